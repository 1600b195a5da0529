cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Store
from fzn_tree.numeric cimport i32

cdef struct Popped:
    i32 boolean
    i32 level


@cython.final
cdef class Activity:
    cdef Store store
    cdef vector[double] score
    cdef vector[i32] heap
    cdef vector[i32] place  # by Boolean: its index in the heap, OUTSIDE, or POPPED
    cdef vector[Popped] popped
    cdef double increment
    cdef vector[double] other_score
    cdef vector[i32] other_place
    cdef vector[i32] other_heap
    cdef double other_increment
    cdef double decay_factor

    cdef int bump(self, i32 boolean) except -1
    cdef int decay(self) except -1
    cdef i32 pop_unassigned(self) except -2
    cdef bint is_ahead(self, i32 boolean, i32 other) noexcept
    cdef int restore(self, i32 level) except -1
    cdef int insert(self, i32 boolean) except -1
    cdef int sift_up(self, i32 index) except -1
    cdef int remove_top(self) except -1
