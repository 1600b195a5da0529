"""Check a constraint's arguments against its signature and turn them into what posters take."""

from cython import cclass, cfunc, final
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.float_codes import code_of
from cython.cimports.fzn_tree.model.flat_model import (
    ARRAY,
    FLOAT,
    INT,
    SET,
    VARIABLE,
    FlatModel,
    Value,
)
from cython.cimports.fzn_tree.model.kinds.parameters import (
    AS_LITERAL,
    IS_ARRAY,
    IS_VARIABLE,
    TYPE_MASK,
    fits,
)
from cython.cimports.fzn_tree.numeric import i32, i64

from fzn_tree.errors import ConstraintError
from fzn_tree.model.kinds.signatures import WORDS


@final
@cclass
class Arguments:
    """`vint`, `vbool` and `vfloat` give handles; `lit` a literal; `vset` a variable or Ranges."""

    b: Builder
    model: FlatModel
    loaded: i64  # how many variables are the handles of their own numbers
    added: list  # the handles of the others

    def __init__(self, builder: Builder, model: FlatModel, added: list[Handle]) -> None:
        self.b, self.model = builder, model
        self.loaded, self.added = builder.model.variables.size(), added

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
        if not fits(self.model, value, code):
            found = self.model.describe(value)
            raise self.mismatch(
                f"an array with {found}" if code & IS_ARRAY else found, code, position
            )
        if wanted == SET and value.kind == VARIABLE:
            return value.data
        if not code & IS_VARIABLE or wanted == SET:
            return self.model.unpack(value)
        handle: Handle = value.data if value.kind == VARIABLE else self.b.constant(value.data)
        if value.kind == VARIABLE and value.data >= self.loaded:
            handle = self.added[value.data - self.loaded]
        return self.b.lit(handle) if code & AS_LITERAL else handle

    @cfunc
    def mismatch(self, found: str, code: i32, position: i32) -> object:
        wanted = dict(WORDS.values())[code & ~IS_ARRAY]
        if code & IS_ARRAY:
            wanted = f"an array of {wanted}"
        return ConstraintError(f"argument {position + 1} must be {wanted}, not {found}")
