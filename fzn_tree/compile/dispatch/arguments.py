"""Check a constraint's arguments against its signature and turn them into what posters take."""

from cython import bint, cclass, cfunc, declare, final
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.float_codes import code_of
from cython.cimports.fzn_tree.model.flat_model import (
    ARRAY,
    BOOL,
    FLOAT,
    FLOAT_SET,
    INT,
    SET,
    VARIABLE,
    FlatModel,
    Value,
)
from cython.cimports.fzn_tree.numeric import i32, i64

from fzn_tree.errors import ConstraintError

# A parameter's code is a FlatZinc type plus flags.
TYPE_MASK = declare(i32, 7)
IS_VARIABLE = declare(i32, 8)
AS_LITERAL = declare(i32, 16)
IS_ARRAY = declare(i32, 32)
# word in a signature: its code, and its name in messages
WORDS = {
    "int": (INT, "int"),
    "float": (FLOAT, "float"),
    "bool": (BOOL, "bool"),
    "set": (SET, "set of int"),
    "fset": (FLOAT_SET, "set of float"),
    "vint": (INT | IS_VARIABLE, "var int"),
    "vbool": (BOOL | IS_VARIABLE, "var bool"),
    "lit": (BOOL | IS_VARIABLE | AS_LITERAL, "var bool"),
    "vfloat": (FLOAT | IS_VARIABLE, "var float"),
    "vset": (SET | IS_VARIABLE, "var set of int"),
}


def parse_signature(signature: str) -> bytes:
    return bytes([WORDS[w.strip("[]")][0] | IS_ARRAY * (w[0] == "[") for w in signature.split()])


@final
@cclass
class Arguments:
    """`vint`, `vbool` and `vfloat` give handles; `lit` a literal; `vset` a variable or Ranges."""

    b: Builder
    model: FlatModel

    def __init__(self, builder: Builder) -> None:
        self.b = builder
        self.model = builder.model

    def decode(self, number: i64, codes: bytes, longest: i32) -> object:
        """The arguments of a constraint, or None if an array is longer than `longest`."""
        first = self.model.constraints[number].first
        arguments = []
        for position in range(len(codes)):
            code: i32 = codes[position]
            value = self.model.values[first + position]
            if not code & IS_ARRAY:
                arguments.append(self.convert(value, code, position))
            elif value.kind != ARRAY:
                raise self.mismatch(self.model.describe(value), code, position)
            elif value.size > longest:
                return None
            else:
                arguments.append(
                    [
                        self.convert(self.model.values[index], code, position)
                        for index in range(value.data, value.data + value.size)
                    ]
                )
        return arguments

    @cfunc
    def convert(self, value: Value, code: i32, position: i32) -> object:
        wanted = code & TYPE_MASK
        if value.kind == INT and wanted == FLOAT:
            value = Value(FLOAT, 0, code_of(value.data))
        if not self.fits(value, code):
            found = self.model.describe(value)
            raise self.mismatch(
                f"an array with {found}" if code & IS_ARRAY else found, code, position
            )
        if wanted == SET and value.kind == VARIABLE:
            return value.data
        if not code & IS_VARIABLE or wanted == SET:
            return self.model.unpack(value)
        handle: Handle = value.data if value.kind == VARIABLE else self.b.constant(value.data)
        return self.b.lit(handle) if code & AS_LITERAL else handle

    @cfunc
    def fits(self, value: Value, code: i32) -> bint:
        if value.kind == VARIABLE and not code & IS_VARIABLE:
            return False
        wanted = code & TYPE_MASK
        return self.model.type_of(value) == wanted or (wanted == FLOAT_SET and value.kind == SET)

    @cfunc
    def mismatch(self, found: str, code: i32, position: i32) -> object:
        wanted = dict(WORDS.values())[code & ~IS_ARRAY]
        if code & IS_ARRAY:
            wanted = f"an array of {wanted}"
        return ConstraintError(f"argument {position + 1} must be {wanted}, not {found}")
