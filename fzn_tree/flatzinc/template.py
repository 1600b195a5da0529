"""Text with a place for each variable of the output, filled without a Python object for each."""

from cython import cast, cclass, cfunc, char, declare, final, p_const_char, pointer, void
from cython.cimports.fzn_tree.numeric import i8, i32, i64, u64
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

INTEGER = declare(i8, 0)
TRUTH = declare(i8, 1)
GIVEN = declare(i8, 2)


@final
@cclass
class Template:
    """A place shows a variable as an integer or a truth value, or shows a text that is given."""

    fixed: string
    offsets: vector[i64]  # of the places, in `fixed`
    kinds: vector[i8]
    variables: vector[i32]
    filled: string

    def add_text(self, text: str) -> None:
        self.fixed.append(cast(string, text.encode()))

    def add_place(self, variable: i32, variable_type: str) -> None:
        self.offsets.push_back(self.fixed.size())
        self.variables.push_back(variable)
        is_integer, is_truth = variable_type == "int", variable_type == "bool"
        self.kinds.push_back(INTEGER if is_integer else TRUTH if is_truth else GIVEN)

    def fill(self, data: bytes, given: list[str]) -> bytes:
        """`data` is a solution's. `given` has a text for each place of a float or a set."""
        values = cast(pointer[i64], cast(p_const_char, data))
        start: i64 = 0
        used: i32 = 0
        self.filled.clear()
        for place in range(self.offsets.size()):
            self.filled.append(self.fixed, start, self.offsets[place] - start)
            start = self.offsets[place]
            if self.kinds[place] == INTEGER:
                self.put_integer(values[self.variables[place]])
            elif self.kinds[place] == TRUTH:
                self.filled.append(
                    cast(p_const_char, b"true")
                    if values[self.variables[place]]
                    else cast(p_const_char, b"false")
                )
            else:
                self.filled.append(cast(string, given[used].encode()))
                used += 1
        self.filled.append(self.fixed, start, self.fixed.size() - start)
        return self.filled

    @cfunc
    def put_integer(self, value: i64) -> void:
        digits = declare(char[20])
        rest: u64 = -cast(u64, value) if value < 0 else value
        count: i32 = 0
        while rest or not count:
            digits[count] = ord("0") + rest % 10
            rest //= 10
            count += 1
        if value < 0:
            self.filled.push_back(ord("-"))
        while count:
            count -= 1
            self.filled.push_back(digits[count])
