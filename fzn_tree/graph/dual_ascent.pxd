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
    cdef vector[i64] shifts  # by node: the part of each of its arcs' reduced costs that is its own
    cdef vector[i32] ranks  # by node, if the only root is the selected node of lowest rank
    cdef vector[i32] root_arcs  # while the root is open: the arcs to the sink, by rank
    cdef i32 first_root  # the possible root of lowest rank while the root is open, or NO_NODE
    cdef vector[i64] marks
    cdef i64 mark
    cdef vector[i32] stack
    cdef vector[i32] cut
    cdef i32 open_arcs

    cdef bint solve(self) except -1
    cdef void shift_costs(self)
    cdef void find_roots(self)
    cdef void spend_on_roots(self, i32 terminal) noexcept
    cdef void level_roots(self) noexcept
    cdef bint extend(self, i32 terminal) except -1
    cdef bint ascend(self, i32 terminal) except -1
