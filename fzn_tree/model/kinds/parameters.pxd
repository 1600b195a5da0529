# Whether a value fits a parameter's code, which signatures.py makes.

from fzn_tree.model.flat_model cimport FLOAT, FLOAT_SET, INT, SET, VARIABLE, FlatModel, Value
from fzn_tree.numeric cimport i32

cdef enum:
    TYPE_MASK = 7
    IS_VARIABLE = 8
    AS_LITERAL = 16
    IS_ARRAY = 32


cdef inline bint fits(FlatModel model, Value value, i32 code) noexcept:
    cdef i32 wanted = code & TYPE_MASK
    if value.kind == VARIABLE:
        return code & IS_VARIABLE and model.variables[value.data].type == wanted
    if value.kind == wanted:
        return True
    return (wanted == FLOAT and value.kind == INT) or (wanted == FLOAT_SET and value.kind == SET)
