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

cdef enum:  # the places of a constraint's labels
    CONSTRAINT_NAME = 0
    EXPRESSION_NAME = 1
    SOURCE_PATH = 2
    LABEL_COUNT = 3

cdef enum:
    NOWHERE = -1  # the offset of what is not in the text; also no variable, and no labels

cdef struct Value:
    i32 kind
    i32 size
    i64 data

cdef struct Variable:
    Value domain
    i64 offset  # of its name in the text
    i8 type
    i8 is_introduced
    i8 is_defined

cdef struct Constraint:
    i64 first  # argument
    i64 offset
    i32 name
    short arity
    short strength
    i32 defines  # a variable
    i32 labels  # the first of its LABEL_COUNT

cdef struct NamedArray:
    Value name
    Value elements


@cython.final
cdef class FlatModel:
    cdef readonly str path
    cdef readonly bytes text
    cdef public list places
    cdef vector[Value] values
    cdef vector[i64] bounds
    cdef vector[Variable] variables
    cdef vector[Constraint] constraints
    cdef vector[Value] labels
    cdef vector[NamedArray] arrays  # of variables
    cdef dict given_names  # of the variables that are not in the text
    cdef dict user_names  # None until asked for
    cdef dict name_numbers
    cdef readonly list names
    cdef readonly list outputs
    cdef readonly str method
    cdef readonly object objective
    cdef readonly list annotations

    cdef object unpack(self, Value value)
    cdef Value pack(self, object item, bint may_be_array) except *
    cdef Value pack_ranges(self, object ranges, bint as_floats) except *
    cdef Value pack_domain(self, i32 type, object domain) except *
    cdef Constraint pack_constraint(self, str name, list arguments) except *
    cdef i32 name_number(self, str name) except -1
    cdef Variable* variable(self, i64 index) except NULL
    cdef Constraint* numbered(self, i64 number) except NULL
    cdef i32 type_of(self, Value value) noexcept
    cdef str describe(self, Value value)
