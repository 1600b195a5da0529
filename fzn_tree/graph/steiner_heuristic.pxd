cimport cython
from libcpp.vector cimport vector

from fzn_tree.graph.arborescence cimport Arborescence
from fzn_tree.graph.weighted_digraph cimport WeightedDigraph
from fzn_tree.numeric cimport i8, i32, i64


@cython.final
cdef class SteinerHeuristic:
    cdef WeightedDigraph digraph
    cdef Arborescence spanning
    cdef vector[i8] members
    cdef vector[i64] distance
    cdef vector[i32] towards
    cdef vector[i32] children

    cdef i64 build(self, i32 dual_weight) except? -1
    cdef bint join_terminals(self, i32 dual_weight) except -1
    cdef i64 span_and_trim(self) except? -1
    cdef i64 improve(self, i64 cost) except? -1
