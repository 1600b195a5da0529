cimport cython

from fzn_tree.numeric cimport i32

cpdef enum:  # the operations
    VARIABLE
    SUM
    TABLE
    RANGE
    LOOKUP
    PRODUCT
    MAXIMUM
    CHOICE
    ARRAY
    ELEMENT
    QUOTIENT
    REMAINDER
    RATIO


@cython.final
cdef class Term:
    cdef readonly i32 operation
    cdef readonly list arguments
    cdef readonly object low
    cdef readonly object high
    cdef readonly bint is_integer
    cdef readonly Term selector
    cdef readonly bint is_open
    cdef readonly i32 depth
    cdef readonly object number
    cdef public object values
    cdef readonly list weights
    cdef readonly object constant
    cdef readonly dict table
    cdef readonly tuple limits

    cpdef bint is_boolean(self)
    cpdef bint is_tabular(self)


@cython.final
cdef class Addition:
    cdef list terms
    cdef list weights
    cdef dict places
    cdef object constant

    cdef add(self, weight, value)
    cdef add_term(self, weight, Term term)
    cdef result(self)


cdef Addition addition(constant)
cpdef lowest(value)
cpdef highest(value)
cpdef bint is_whole(value)
cpdef ratio(one, other)
cpdef list results(Term term, list values)
cdef tuple unwrap(Term term, low, high)
cpdef within(value, low, high)
cpdef element(index, Term entries)
