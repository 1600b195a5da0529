cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64

cdef enum:
    GONE = -1  # what a deleted node or edge follows; also no node, and no edge

cdef struct Edge:
    i64 weight
    i32 tail
    i32 head
    bint is_favoured  # it was in the best tree so far


@cython.final
cdef class PrizeGraph:
    cdef readonly i32 size
    cdef vector[Edge] edges
    cdef vector[i64] prizes  # FAR for a terminal
    cdef vector[vector[i32]] incident
    cdef vector[i32] follows  # by item: itself while it is in the graph
    cdef readonly i32 node_count
    cdef readonly i32 edge_count
    cdef readonly i64 steps  # visits to edges, as a measure of time

    cdef bint has_node(self, i32 node) noexcept
    cdef bint has_edge(self, i32 edge) noexcept
    cdef i32 across(self, i32 edge, i32 node) noexcept
    cdef i32 richest(self) noexcept
    cdef void detach(self, i32 edge, i32 node) noexcept
    cdef void delete_edge(self, i32 edge) noexcept
    cdef void delete_node(self, i32 node) noexcept
    cdef void move_end(self, i32 edge, i32 old, i32 new)
    cdef i32 contract(self, i32 edge) except -1
    cdef void bypass(self, i32 node)
