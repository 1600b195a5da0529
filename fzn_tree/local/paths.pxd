cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64


@cython.final
cdef class Paths:
    cdef vector[double] distance
    cdef vector[i32] arc  # by node: the one that reached it
    cdef vector[i64] stamps
    cdef i64 stamp
    cdef vector[pair[double, i32]] heap  # minus the distance, and the node

    cdef void begin(self) noexcept
    cdef int offer(self, i32 node, double distance, i32 arc) except -1
    cdef i32 nearest(self) noexcept

    cdef inline bint is_reached(self, i32 node) noexcept:
        return self.stamps[node] == self.stamp
