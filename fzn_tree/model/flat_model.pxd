cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64

cdef enum:  # kinds of value; the first four are also the types of variable
    INT = 0
    BOOL = 1
    FLOAT = 2  # data is the float's code
    SET = 3  # `size` ranges, starting at bounds[data]
    FLOAT_SET = 4
    VARIABLE = 5
    ARRAY = 6  # `size` values, starting at values[data]
    STRING = 7  # `size` bytes, starting at text[data]
    CALL = 8  # the name at values[data], then `size` arguments
    ABSENT = 9

cdef enum:  # propagation strength that a constraint asks for
    ANY_STRENGTH = 0
    VALUE_STRENGTH = 1
    BOUNDS_STRENGTH = 2
    DOMAIN_STRENGTH = 3

cdef struct Value:
    i32 kind
    i32 size
    i64 data

cdef struct Variable:
    Value domain
    i64 offset  # of its name in the text
    i8 type
    i8 introduced

cdef struct Constraint:
    i64 first  # argument
    i64 offset
    i32 name
    short arity
    short strength


@cython.final
cdef class FlatModel:
    cdef readonly str path
    cdef readonly bytes text
    cdef public list places
    cdef vector[Value] values
    cdef vector[i64] bounds
    cdef vector[Variable] variables
    cdef vector[Constraint] constraints
    cdef readonly list names
    cdef readonly list outputs
    cdef readonly str method
    cdef readonly object objective
    cdef readonly list annotations

    cdef object unpack(self, Value value)
    cdef i32 type_of(self, Value value) noexcept
    cdef str describe(self, Value value)
