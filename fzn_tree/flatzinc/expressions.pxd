cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fzn_tree.flatzinc.lexer cimport Lexer
from fzn_tree.model.flat_model cimport FlatModel, Value
from fzn_tree.flatzinc.symbols cimport Symbols
from fzn_tree.numeric cimport i32, i64


@cython.final
cdef class Expressions:
    cdef FlatModel model
    cdef Lexer lexer
    cdef Symbols symbols
    cdef vector[Value] stack
    cdef vector[pair[i64, i64]] ranges
    cdef bint wants_floats  # whether a range such as 1..infinity is one of floats
    cdef bint is_endless  # whether the last set read is of integers, and has an infinite end

    cdef Value expression(self)
    cdef Value basic(self)
    cdef Value reference(self, Value name)
    cdef Value numeric(self)
    cdef Value set_literal(self)
    cdef i32 add_range(self, i32 kind, Value low, Value high) except -1
    cdef i64 end_as_code(self, i64 end) noexcept
    cdef Value finish_set(self, i32 kind)
    cdef Value annotation(self, i32 depth)
    cdef Value annotation_argument(self, i32 depth)
    cdef bint more(self, const char* closing) except -1
    cdef Value gather(self, i64 start)
