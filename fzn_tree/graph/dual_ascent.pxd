cimport cython
from libcpp.vector cimport vector

from fzn_tree.graph.weighted_digraph cimport WeightedDigraph
from fzn_tree.numeric cimport i8, i32, i64


@cython.final
cdef class DualAscent:
    cdef WeightedDigraph digraph
    cdef i64 total
    cdef vector[i8] is_used  # by node: some cut counts on its being required
    cdef vector[i8] is_active
    cdef vector[i64] shifts
    cdef vector[i64] marks
    cdef i64 mark
    cdef vector[i32] stack
    cdef vector[i32] cut
    cdef i32 open_arcs

    cdef bint solve(self) except -1
    cdef void shift_costs(self)
    cdef bint extend(self, i32 terminal) except -1
    cdef bint ascend(self, i32 terminal) except -1
