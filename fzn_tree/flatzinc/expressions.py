"""Parse FlatZinc expressions and annotations into a model's value arrays."""

from cython import NULL, bint, cast, cfunc, declare, p_const_char
from cython.cimports.fzn_tree.flatzinc.lexer import Lexer, is_digit, starts_name
from cython.cimports.fzn_tree.flatzinc.symbols import Symbols
from cython.cimports.fzn_tree.float_codes import LARGEST_CODE, code_of
from cython.cimports.fzn_tree.model.flat_model import (
    ARRAY,
    BOOL,
    CALL,
    FLOAT,
    FLOAT_SET,
    INT,
    SET,
    Value,
)
from cython.cimports.fzn_tree.numeric import LIMIT, i32, i64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

MAX_NESTING = declare(i32, 200)
MAX_LENGTH = declare(i64, 2**30)


@cfunc
def is_infinite(number: Value) -> bint:
    return number.kind == FLOAT and not -LARGEST_CODE <= number.data <= LARGEST_CODE


@cfunc
def as_integer(number: Value) -> Value:
    """Infinity becomes the 64-bit integer that lies just beyond the range of any variable."""
    if not is_infinite(number):
        return number
    return Value(INT, 0, LIMIT + 1 if number.data > 0 else -LIMIT - 1)


class Expressions:
    def __init__(self, lexer: Lexer) -> None:
        self.model = lexer.model
        self.lexer = lexer
        self.symbols = Symbols(lexer.model.text)

    def expression(self) -> Value:
        if not self.lexer.accept(b"["):
            return self.basic()
        start: i64 = self.model.values.size()
        offset = self.lexer.at
        going = not self.lexer.accept(b"]")
        while going:
            item = self.basic()
            if item.kind == ARRAY:
                raise self.model.error(offset, "an array cannot hold an array")
            self.model.values.push_back(item)
            going = self.more(b"]")
        if self.model.values.size() - start > MAX_LENGTH:
            raise self.model.error(offset, f"an array may hold at most {MAX_LENGTH} elements")
        return Value(ARRAY, self.model.values.size() - start, start)

    def more(self, closing: p_const_char) -> bint:
        """After an element of a list: whether another follows."""
        if self.lexer.accept(b","):
            return not self.lexer.accept(closing)
        if not self.lexer.accept(closing):
            self.lexer.reject(f"',' or '{cast(bytes, closing).decode()}'")
        return False

    def basic(self) -> Value:
        lexer = self.lexer
        byte = lexer.peek()
        if is_digit(byte) or byte == ord("-"):
            return self.numeric()
        if lexer.accept(b"{"):
            return self.set_literal()
        if lexer.accept(b"true") or lexer.accept(b"false"):
            return Value(BOOL, 0, byte == ord("t"))
        start = lexer.at
        if lexer.accept(b"infinity"):
            lexer.at = start
            return self.numeric()
        if not starts_name(byte):
            lexer.reject("a value")
        return self.reference(lexer.name())

    def reference(self, name: Value) -> Value:
        symbol = self.symbols.find(name)
        if not symbol:
            if self.lexer.at == self.lexer.end:
                self.lexer.reject("the rest of the item")
            word = self.model.unpack(name).strip("'")
            raise self.model.error(name.data, f"'{word}' is not declared")
        value = symbol.value
        if not self.lexer.accept(b"["):
            return value
        index = self.lexer.number()
        self.lexer.expect(b"]")
        if value.kind != ARRAY or index.kind != INT or not 1 <= index.data <= value.size:
            element = f"{self.model.unpack(name)}[{self.model.unpack(index)}]"
            raise self.model.error(name.data, f"there is no element {element}")
        return self.model.values[value.data + index.data - 1]

    def numeric(self) -> Value:
        """A number, a range, or a union of ranges."""
        lexer = self.lexer
        low = lexer.number()
        if not lexer.accept(b".."):
            return low
        self.ranges.clear()
        self.is_endless = False
        kind = self.add_range(SET, low, lexer.number())
        while lexer.accept(b"union"):
            low = lexer.number()
            lexer.expect(b"..")
            kind = self.add_range(kind, low, lexer.number())
        return self.finish_set(kind)

    def set_literal(self) -> Value:
        self.ranges.clear()
        self.is_endless = False
        kind: i32 = SET
        going = not self.lexer.accept(b"}")
        while going:
            element = self.lexer.number()
            kind = self.add_range(kind, element, element)
            going = self.more(b"}")
        return self.finish_set(kind)

    def add_range(self, kind: i32, low: Value, high: Value) -> i32:
        """Add to the set being read, which is a float set once any number in it is a float.

        As in MiniZinc, `infinity` alone does not make it one.
        """
        is_whole: bint = as_integer(low).kind == INT and as_integer(high).kind == INT
        if kind == SET and is_whole and not self.wants_floats:
            self.is_endless |= is_infinite(low) or is_infinite(high)
            low, high = as_integer(low), as_integer(high)
        if kind == SET and (low.kind == FLOAT or high.kind == FLOAT):
            kind = FLOAT_SET
            for index in range(self.ranges.size()):
                self.ranges[index].first = self.end_as_code(self.ranges[index].first)
                self.ranges[index].second = self.end_as_code(self.ranges[index].second)
            self.is_endless = False
        if kind == FLOAT_SET:
            low.data = low.data if low.kind == FLOAT else code_of(low.data)
            high.data = high.data if high.kind == FLOAT else code_of(high.data)
        if low.data <= high.data:
            self.ranges.push_back(pair[i64, i64](low.data, high.data))
        return kind

    def end_as_code(self, end: i64) -> i64:
        if self.is_endless and not -LIMIT <= end <= LIMIT:
            return LARGEST_CODE + 1 if end > 0 else -LARGEST_CODE - 1
        return code_of(end)

    def finish_set(self, kind: i32) -> Value:
        model = self.model
        sort(self.ranges.begin(), self.ranges.end())
        result = Value(kind, 0, model.bounds.size())
        for span in self.ranges:
            if result.size and (
                span.first <= model.bounds.back() or span.first - 1 == model.bounds.back()
            ):
                model.bounds[model.bounds.size() - 1] = max(model.bounds.back(), span.second)
            else:
                model.bounds.push_back(span.first)
                model.bounds.push_back(span.second)
                result.size += 1
        return result

    def annotation(self, depth: i32) -> Value:
        start: i64 = self.stack.size()
        self.stack.push_back(self.lexer.name())
        going = self.lexer.accept(b"(") and not self.lexer.accept(b")")
        while going:
            argument = self.annotation_argument(depth + 1)
            self.stack.push_back(argument)
            going = self.more(b")")
        parts = self.gather(start)
        return Value(CALL, parts.size - 1, parts.data)

    def annotation_argument(self, depth: i32) -> Value:
        lexer = self.lexer
        offset = lexer.at
        if depth > MAX_NESTING:
            raise self.model.error(offset, f"annotations may nest at most {MAX_NESTING} deep")
        if lexer.peek() == ord('"'):
            return lexer.string()
        if lexer.accept(b"["):
            start: i64 = self.stack.size()
            going = not lexer.accept(b"]")
            while going:
                item = self.annotation_argument(depth + 1)
                self.stack.push_back(item)
                going = self.more(b"]")
            return self.gather(start)
        is_value: bint = not starts_name(lexer.peek())
        if not (is_value or lexer.accept(b"true") or lexer.accept(b"false")):
            is_value = lexer.accept(b"infinity") or self.symbols.find(lexer.name()) != NULL
            if not is_value or lexer.peek() == ord("("):
                lexer.at = offset
                return self.annotation(depth)
        lexer.at = offset
        return self.basic()

    def gather(self, start: i64) -> Value:
        """Move the top of the stack into the model, as an array."""
        values = Value(ARRAY, self.stack.size() - start, self.model.values.size())
        for index in range(start, start + values.size):
            self.model.values.push_back(self.stack[index])
        self.stack.resize(start)
        return values
