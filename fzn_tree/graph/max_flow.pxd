cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64

cdef struct Pipe:  # pipes come in pairs, each the other's way back
    double room
    double capacity
    i32 head
    i32 following  # among those of its tail
    i32 rank


cdef inline i32 way_back(i32 pipe) noexcept:
    return pipe ^ 1


@cython.final
cdef class MaxFlow:
    cdef vector[Pipe] pipes
    cdef vector[i32] first
    cdef vector[i8] is_sink
    cdef vector[i32] sources
    cdef i32 last_rank  # pipes of a higher rank are shut
    cdef vector[i32] reached
    cdef vector[i32] way  # by node: the pipe that reached it
    cdef vector[i64] seen
    cdef i64 search
    cdef vector[i32] used
    cdef i64 work

    cdef void reset(self, i32 size)
    cdef i32 add(self, i32 tail, i32 head, double capacity, double back, i32 rank) except -1
    cdef double push(self, double wanted) except -1
    cdef i32 find_way(self) except -2
    cdef void widen(self, i32 pipe, double room)
    cdef void restore(self) noexcept

    cdef inline bint is_reached(self, i32 node) noexcept:
        return self.seen[node] == self.search
