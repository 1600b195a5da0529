cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, u64
from fzn_tree.local.routes.plan cimport Plan

cdef struct Pooled:
    vector[i32] nodes
    double cost
    double merit  # the cost of the best plan that held it
    i32 van
    u64 key
    bint is_news


@cython.final
cdef class Pool:
    cdef Plan plan
    cdef vector[u64] keys  # by node, and then by kind of van
    cdef vector[Pooled] routes
    cdef unordered_map[u64, i32] places

    cdef int add(self, i32 van, vector[i32]* nodes, double merit, bint is_news) except -1
    cdef int thin(self, i32 count) except -1
    cdef bint can_drive(self, i32 van, vector[i32] nodes) noexcept
