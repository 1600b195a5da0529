"""A FlatZinc model in flat arrays, with names resolved."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython.cimports.fzn_tree.float_codes import float_of
from cython.cimports.fzn_tree.numeric import i32, i64

from fzn_tree.errors import InputError
from fzn_tree.model.values import Call, Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

TYPE_NAMES = ("int", "bool", "float", "set of int", "set of float")


class FlatModel:
    """`outputs` holds (name, value, index ranges or None).

    `places` names each line of a text that was translated from another format.
    """

    def __init__(self, path: str = "", text: bytes = b"") -> None:
        self.path = path
        self.text = text
        self.places = []
        self.names = []
        self.outputs = []
        self.annotations = []
        self.method = "satisfy"

    def place(self, offset: i64) -> str:
        line = self.text.count(b"\n", 0, offset)
        if self.places:
            return f"{self.path}: {self.places[min(line, len(self.places) - 1)]}"
        column = offset - self.text.rfind(b"\n", 0, offset)
        return f"{self.path}:{line + 1}:{column}"

    def error(self, offset: i64, cause: str) -> InputError:
        return InputError(f"{self.place(offset)}: {cause}")

    def type_of(self, value: Value) -> i32:
        return self.variables[value.data].type if value.kind == VARIABLE else value.kind

    def describe(self, value: Value) -> str:
        if value.kind == ARRAY:
            return "an array"
        if value.kind > ARRAY:
            return "a string" if value.kind == STRING else "an annotation"
        return ("var " if value.kind == VARIABLE else "") + TYPE_NAMES[self.type_of(value)]

    def unpack(self, value: Value) -> Any:
        start = value.data
        if value.kind == INT:
            return value.data
        if value.kind == BOOL:
            return value.data != 0
        if value.kind == FLOAT:
            return float_of(value.data)
        if value.kind == VARIABLE:
            return Reference(value.data)
        if value.kind == ARRAY:
            return [self.unpack(self.values[start + i]) for i in range(value.size)]
        if value.kind == STRING:
            return self.text[start : start + value.size].decode(errors="replace")
        if value.kind == CALL:
            arguments = self.unpack(Value(ARRAY, value.size, start + 1))
            return Call(self.unpack(self.values[start]), arguments)
        if value.kind == ABSENT:
            return None
        ends = [self.bounds[start + i] for i in range(2 * value.size)]
        if value.kind == FLOAT_SET:
            ends = [float_of(end) for end in ends]
        return Ranges(list(zip(ends[::2], ends[1::2], strict=True)))

    def variable_count(self) -> int:
        return self.variables.size()

    def variable_type(self, index: i32) -> str:
        return TYPE_NAMES[self.variables[index].type]

    def variable_domain(self, index: i32) -> Any:
        return self.unpack(self.variables[index].domain)

    def variable_offset(self, index: i32) -> int:
        return self.variables[index].offset

    def variable_name(self, index: i32) -> str:
        start = self.variables[index].offset
        words = self.text[start : start + 200].replace(b":", b" ").replace(b";", b" ").split()
        return words[0].decode(errors="replace")

    def count_by_type(self) -> list:
        counts = [0] * 4
        for variable in self.variables:
            counts[variable.type] += 1
        return counts

    def variables_of_type(self, name: str) -> list:
        wanted: i32 = TYPE_NAMES.index(name)
        return [i for i in range(self.variables.size()) if self.variables[i].type == wanted]

    def decision_variables(self) -> list:
        """The integers and Booleans that the modeller declared, or else all the integers."""
        discrete = [i for i in range(self.variables.size()) if self.variables[i].type <= BOOL]
        own = [i for i in discrete if not self.variables[i].introduced]
        return own or self.variables_of_type("int")

    def types_of(self, variables: list) -> set:
        return {TYPE_NAMES[self.variables[index].type] for index in variables}

    def constraints_on(self, variables: object) -> list:
        """(name, arguments) of each constraint that mentions one of `variables`; None is all."""
        wanted = bytearray(self.variables.size())
        for index in variables or ():
            wanted[index] = True
        found = []
        for constraint in self.constraints:
            mentions = variables is None
            for at in range(constraint.first, constraint.first + constraint.arity):
                array = self.values[at] if self.values[at].kind == ARRAY else Value(ARRAY, 1, at)
                for item in range(array.data, array.data + array.size):
                    if self.values[item].kind == VARIABLE and wanted[self.values[item].data]:
                        mentions = True
            if mentions:
                arguments = self.unpack(Value(ARRAY, constraint.arity, constraint.first))
                found.append((self.names[constraint.name], arguments))
        return found
