cimport cython
from libcpp.vector cimport vector

from fzn_tree.compile.views.builder cimport Builder, Handle
from fzn_tree.numeric cimport i32, i64, i128

cdef struct Part:
    i64 weight
    Handle root


@cython.final
cdef class Collected:
    cdef Builder b
    cdef vector[Part] parts  # the sum over distinct open roots
    cdef i128 limit  # and what is left of the constant
    cdef vector[i32] place  # by root: its index in `parts`, if it is there

    cdef void collect(self, list weights, list handles, i128 limit)
    cdef void add(self, i64 weight, Handle handle)
    cdef void add_part(self, i64 weight, Handle handle)
    cdef void drop_empty_parts(self)
    cdef i32 index_of(self, Handle root) noexcept
    cdef void negate(self)
    cdef bint reduce_exactly(self) except -1
