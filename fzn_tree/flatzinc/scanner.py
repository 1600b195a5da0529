"""Read the items of a FlatZinc text straight into a flat model, as `grammar.lark` defines them."""

from cython import bint, cast, cclass, cfunc, declare, double, final, p_const_char, struct, void
from cython.cimports.fzn_tree.flatzinc.expressions import Expressions
from cython.cimports.fzn_tree.flatzinc.lexer import Lexer
from cython.cimports.fzn_tree.flatzinc.symbols import Symbols
from cython.cimports.fzn_tree.float_codes import code_of
from cython.cimports.fzn_tree.graph.memory import reserve_ahead
from cython.cimports.fzn_tree.model.flat_model import (
    ABSENT,
    ANY_STRENGTH,
    ARRAY,
    BOOL,
    BOUNDS_STRENGTH,
    CONSTRAINT_NAME,
    DOMAIN_STRENGTH,
    EXPRESSION_NAME,
    FLOAT,
    FLOAT_SET,
    INT,
    LABEL_COUNT,
    NOWHERE,
    SET,
    SOURCE_PATH,
    STRING,
    VALUE_STRENGTH,
    VARIABLE,
    Constraint,
    FlatModel,
    NamedArray,
    Value,
    Variable,
)
from cython.cimports.fzn_tree.numeric import LIMIT, i32, i64
from cython.cimports.libc.string import strlen, strncmp

from fzn_tree.model.flat_model import TYPE_NAMES
from fzn_tree.model.values import Ranges

MAX_VARIABLES = declare(i64, 2**28)
MAX_ARITY = declare(i32, 1000)
FIRST_FORECAST = declare(i64, 1 << 20)  # bytes read
EQUALITY = ("int_eq", "bool_eq", "float_eq", "set_eq")
MEMBERSHIP = ("set_in", "", "float_set_in", "set_subset")

Type = struct(base=i32, is_variable=bint, domain=Value, is_endless=bint)


@final
@cclass
class Scanner:
    model: FlatModel
    lexer: Lexer
    parser: Expressions
    predicates: Symbols
    item_start = declare(i64, visibility="readonly")
    # What the annotations of the current item said.
    is_output: bint
    is_introduced: bint
    is_defined: bint
    defines: i32
    labels: i32
    strength: i32
    index_sets: object

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.lexer = Lexer(model)
        self.parser = Expressions(self.lexer)
        self.predicates = Symbols(model.text)

    def scan(self) -> None:
        lexer = self.lexer
        next_forecast: i64 = FIRST_FORECAST
        while not lexer.accept(b"solve"):
            if lexer.at >= next_forecast:
                self.make_room(lexer.end / cast(double, lexer.at))
                next_forecast = 2 * lexer.at
            if lexer.accept(b"constraint"):
                self.constraint()
            elif lexer.accept(b"predicate"):
                self.predicate()
            elif lexer.accept(b"array"):
                self.array_declaration()
            else:
                self.declaration()
            lexer.expect(b";")
            self.item_start = lexer.at
            self.parser.wants_floats = False
        self.solve_item()
        lexer.expect(b";")
        if lexer.at != lexer.end:
            lexer.reject("the end of the file after the solve item")

    @cfunc
    def make_room(self, growth: double) -> void:
        """Expect the rest of the text to be like the part read, to spare copying the arrays."""
        reserve_ahead(self.model.values, growth)
        reserve_ahead(self.model.bounds, growth)
        reserve_ahead(self.model.variables, growth)
        reserve_ahead(self.model.constraints, growth)
        reserve_ahead(self.parser.symbols.symbols, growth)

    @cfunc
    def predicate(self) -> void:
        lexer = self.lexer
        lexer.name()
        lexer.expect(b"(")
        going = not lexer.accept(b")")
        while going:
            if lexer.accept(b"array"):
                lexer.expect(b"[")
                while going:
                    if not lexer.accept(b"int"):
                        self.index_set()
                    going = self.parser.more(b"]")
                lexer.expect(b"of")
            self.basic_type()
            lexer.expect(b":")
            lexer.name()
            going = self.parser.more(b")")

    @cfunc
    def index_set(self) -> i64:
        offset = self.lexer.at
        low = self.lexer.number()
        self.lexer.expect(b"..")
        high = self.lexer.number()
        if low.kind != INT or high.kind != INT or low.data != 1:
            raise self.model.error(offset, "an array's index set must be 1..n")
        return max(high.data, 0)

    @cfunc
    def basic_type(self) -> Type:
        lexer = self.lexer
        result = Type(INT, lexer.accept(b"var"), Value(ABSENT, 0, 0), False)
        is_set = lexer.accept(b"set")
        if is_set:
            lexer.expect(b"of")
        if not is_set and lexer.accept(b"bool"):
            result.base = BOOL
        elif lexer.accept(b"float"):
            result.base = FLOAT
        elif not lexer.accept(b"int"):
            if lexer.peek() not in b"{-0123456789":
                lexer.reject("a type" if result.is_variable or is_set else "an item")
            result.domain = self.parser.basic()
            result.is_endless = self.parser.is_endless and not is_set
            if result.domain.kind != SET and result.domain.kind != FLOAT_SET:
                lexer.reject("'..'")
            result.base = INT if result.domain.kind == SET else FLOAT
        if is_set:
            if result.is_variable and result.base == FLOAT:
                raise self.model.error(self.item_start, "a set variable cannot hold floats")
            result.base = SET if result.base == INT else FLOAT_SET
        self.parser.wants_floats = result.base == FLOAT_SET
        return result

    @cfunc
    def declared_name(self) -> Value:
        self.lexer.expect(b":")
        name = self.lexer.name()
        known = self.parser.symbols.find(name)
        if known:
            cause = f"'{self.model.unpack(name)}' is already declared"
            raise self.model.error(name.data, f"{cause} at {self.model.place(known.name.data)}")
        self.annotations(False)
        return name

    @cfunc
    def declaration(self) -> void:
        declared = self.basic_type()
        name = self.declared_name()
        value = Value(ABSENT, 0, 0)
        if self.lexer.accept(b"="):
            value = self.conform(self.parser.expression(), declared, name)
        elif not declared.is_variable:
            self.reject_unassigned(name)
        if declared.is_variable:
            assigned = value
            if declared.base == SET and declared.domain.kind == ABSENT:
                is_alias = value.kind == VARIABLE
                declared.domain = self.model.variables[value.data].domain if is_alias else value
            value = self.new_variable(declared, name)
            if assigned.kind != ABSENT:
                self.imply(EQUALITY[declared.base], value, assigned)
        self.parser.symbols.add(name, value)
        if self.is_output:
            self.model.outputs.append((self.model.unpack(name), self.model.unpack(value), None))

    @cfunc
    def reject_unassigned(self, name: Value) -> void:
        self.lexer.expect(b";")
        cause = f"the parameter '{self.model.unpack(name)}' has no value"
        raise self.model.error(name.data, cause)

    @cfunc
    def array_declaration(self) -> void:
        model = self.model
        self.lexer.expect(b"[")
        length = self.index_set()
        self.lexer.expect(b"]")
        self.lexer.expect(b"of")
        declared = self.basic_type()
        name = self.declared_name()
        if self.lexer.accept(b"="):
            array = self.elements(length, declared, name)
        else:
            if not declared.is_variable:
                self.reject_unassigned(name)
            self.check_room(length, name)
            array = Value(ARRAY, length, model.values.size())
            for _ in range(length):
                model.values.push_back(self.new_variable(declared, name))
        self.parser.symbols.add(name, array)
        if declared.is_variable and not self.is_introduced:
            model.arrays.push_back(NamedArray(name, array))
        if self.index_sets is not None:
            shape = self.output_shape(length, name)
            model.outputs.append((model.unpack(name), model.unpack(array), shape))

    @cfunc
    def elements(self, length: i64, declared: Type, name: Value) -> Value:
        model = self.model
        literal_start: i64 = model.values.size()
        array = self.parser.expression()
        if array.kind != ARRAY or array.size != length:
            given = f"{array.size}" if array.kind == ARRAY else model.describe(array)
            cause = f"'{model.unpack(name)}' is declared with {length} elements but given {given}"
            raise model.error(name.data, cause)
        for index in range(array.data, array.data + array.size):
            element = self.conform(model.values[index], declared, name)
            if array.data >= literal_start:  # another name's array must keep its own type
                model.values[index] = element
            if declared.is_variable and declared.domain.kind != ABSENT:
                self.imply(MEMBERSHIP[declared.base], element, declared.domain)
        return array

    @cfunc
    def output_shape(self, length: i64, name: Value) -> list:
        shape = []
        count: int = 1
        for ranges in self.index_sets if isinstance(self.index_sets, list) else [None]:
            if not isinstance(ranges, Ranges) or len(ranges.pairs) > 1:
                raise self.model.error(name.data, "output_array takes a list of ranges")
            low, high = ranges.pairs[0] if ranges.pairs else (1, 0)
            shape.append((low, high))
            count *= high - low + 1
        if count != length or not shape:
            cause = f"the ranges of output_array do not cover the array's {length} elements"
            raise self.model.error(name.data, cause)
        return shape

    @cfunc
    def conform(self, value: Value, declared: Type, name: Value) -> Value:
        if value.kind == INT and declared.base == FLOAT:
            value = Value(FLOAT, 0, code_of(value.data))
        if value.kind == SET and declared.base == FLOAT_SET and value.size == 0:
            return value
        if self.model.type_of(value) != declared.base or (
            value.kind == VARIABLE and not declared.is_variable
        ):
            cause = f"'{self.model.unpack(name)}' takes {TYPE_NAMES[declared.base]} values"
            raise self.model.error(name.data, f"{cause}, not {self.model.describe(value)}")
        if not declared.is_variable and declared.domain.kind != ABSENT:
            self.check_parameter(value, declared.domain, name)
        return value

    @cfunc
    def check_parameter(self, value: Value, domain: Value, name: Value) -> void:
        from bisect import bisect_right

        given, allowed = self.model.unpack(value), self.model.unpack(domain).pairs
        for low, high in given.pairs if isinstance(given, Ranges) else [(given, given)]:
            place = bisect_right(allowed, (low, float("inf")))
            if place == 0 or high > allowed[place - 1][1]:
                cause = f"the value of '{self.model.unpack(name)}' lies outside its domain"
                raise self.model.error(name.data, cause)

    @cfunc
    def check_room(self, count: i64, name: Value) -> void:
        if count > MAX_VARIABLES - self.model.variables.size():
            raise self.model.error(name.data, f"a model may have at most {MAX_VARIABLES} variables")

    @cfunc
    def new_variable(self, declared: Type, name: Value) -> Value:
        self.check_room(1, name)
        variable = Variable(
            declared.domain, name.data, declared.base, self.is_introduced, self.is_defined
        )
        self.model.variables.push_back(variable)
        value = Value(VARIABLE, 0, self.model.variables.size() - 1)
        if declared.is_endless and declared.domain.size:
            self.leave_unbounded(value, declared.domain)
        return value

    @cfunc
    def leave_unbounded(self, variable: Value, domain: Value) -> void:
        """State a domain with an infinite end as constraints, as MiniZinc does."""
        model = self.model
        model.variables[variable.data].domain = Value(ABSENT, 0, 0)
        if domain.size > 1:
            self.imply("set_in", variable, domain)
            return
        low, high = model.bounds[domain.data], model.bounds[domain.data + 1]
        if low >= -LIMIT:
            self.imply("int_le", Value(INT, 0, low), variable)
        if high <= LIMIT:
            self.imply("int_le", variable, Value(INT, 0, high))

    @cfunc
    def imply(self, name: str, left: Value, right: Value) -> void:
        """Add a constraint that a declaration implies."""
        first: i64 = self.model.values.size()
        self.model.values.push_back(left)
        self.model.values.push_back(right)
        constraint = Constraint(
            first, self.item_start, self.model.name_number(name), 2, ANY_STRENGTH, NOWHERE, NOWHERE
        )
        self.model.constraints.push_back(constraint)

    @cfunc
    def constraint(self) -> void:
        name = self.lexer.name()
        if not self.predicates.find(name):
            word: str = self.model.unpack(name)
            kind: i32 = FLOAT if word.startswith("float_") else INT
            self.predicates.add(name, Value(kind, 0, self.model.name_number(word)))
        predicate = self.predicates.find(name).value
        self.parser.wants_floats = predicate.kind == FLOAT
        self.lexer.expect(b"(")
        going = not self.lexer.accept(b")")
        while going:
            argument = self.parser.expression()
            self.parser.stack.push_back(argument)
            going = self.parser.more(b")")
        arguments = self.parser.gather(0)
        if arguments.size > MAX_ARITY:
            raise self.model.error(name.data, f"a constraint takes at most {MAX_ARITY} arguments")
        self.annotations(True)
        number: i32 = predicate.data
        constraint = Constraint(
            arguments.data,
            name.data,
            number,
            arguments.size,
            self.strength,
            self.defines,
            self.labels,
        )
        self.model.constraints.push_back(constraint)

    @cfunc
    def annotations(self, on_constraint: bint) -> void:
        """Note the annotations that matter on a variable or a constraint, and drop them all."""
        model = self.model
        self.is_output = self.is_introduced = self.is_defined = False
        self.defines = self.labels = NOWHERE
        self.strength = ANY_STRENGTH
        self.index_sets = None
        value_count = model.values.size()
        bound_count = model.bounds.size()
        while self.lexer.accept(b"::"):
            call = self.parser.annotation(0)
            name = model.values[call.data]
            if self.spells(name, b"var_is_introduced"):
                self.is_introduced = True
            elif self.spells(name, b"is_defined_var"):
                self.is_defined = True
            elif self.spells(name, b"output_var"):
                self.is_output = True
            elif self.spells(name, b"output_array") and call.size == 1:
                self.index_sets = model.unpack(model.values[call.data + 1])
            elif self.spells(name, b"domain") or self.spells(name, b"domain_propagation"):
                self.strength = DOMAIN_STRENGTH
            elif self.spells(name, b"value_propagation"):
                self.strength = VALUE_STRENGTH
            elif self.spells(Value(name.kind, min(name.size, 6), name.data), b"bounds"):
                self.strength = BOUNDS_STRENGTH
            elif on_constraint and call.size == 1:
                self.note(name, model.values[call.data + 1])
        model.values.resize(value_count)
        model.bounds.resize(bound_count)

    @cfunc
    def note(self, name: Value, argument: Value) -> void:
        if argument.kind == VARIABLE and self.spells(name, b"defines_var"):
            self.defines = argument.data
        elif argument.kind == STRING and self.spells(name, b"mzn_constraint_name"):
            self.label(CONSTRAINT_NAME, argument)
        elif argument.kind == STRING and self.spells(name, b"mzn_expression_name"):
            self.label(EXPRESSION_NAME, argument)
        elif argument.kind == STRING and self.spells(name, b"mzn_path"):
            self.label(SOURCE_PATH, argument)

    @cfunc
    def label(self, kind: i32, string: Value) -> void:
        if self.labels == NOWHERE:
            self.labels = self.model.labels.size()
            self.model.labels.resize(self.labels + LABEL_COUNT, Value(ABSENT, 0, 0))
        self.model.labels[self.labels + kind] = string

    @cfunc
    def spells(self, name: Value, word: p_const_char) -> bint:
        text: p_const_char = self.model.text
        return name.size == strlen(word) and not strncmp(text + name.data, word, name.size)

    @cfunc
    def solve_item(self) -> void:
        model = self.model
        lexer = self.lexer
        while lexer.accept(b"::"):
            model.annotations.append(model.unpack(self.parser.annotation(0)))
        if lexer.accept(b"satisfy"):
            return
        model.method = "minimize" if lexer.accept(b"minimize") else "maximize"
        if model.method == "maximize" and not lexer.accept(b"maximize"):
            lexer.reject("'satisfy', 'minimize' or 'maximize'")
        offset = lexer.at
        objective = self.parser.basic()
        if model.type_of(objective) > FLOAT:
            raise model.error(offset, f"the objective is {model.describe(objective)}, not a number")
        model.objective = model.unpack(objective)
