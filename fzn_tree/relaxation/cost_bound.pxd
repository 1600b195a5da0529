from libcpp.vector cimport vector

from fzn_tree.engine.graph_variable cimport GraphVariable
from fzn_tree.engine.propagator cimport Brancher
from fzn_tree.engine.store cimport Lit, Var
from fzn_tree.graph.weighted_digraph cimport WeightedDigraph
from fzn_tree.numeric cimport i32, i64, i128


cdef class CostBound(Brancher):
    cdef GraphVariable graph
    cdef WeightedDigraph digraph
    cdef vector[i64] weights  # by arc of the graph
    cdef Var total
    cdef i128 offset
    cdef i64 scale  # the digraph's costs are this many times the weights
    cdef vector[i32] numbers  # by arc of the digraph: its number in the graph
    cdef i128 dual  # what `relax` proved, before the nodes' shares
    cdef i128 bound
    cdef vector[i64] shares  # by node: the least reduced cost that it can pay
    cdef vector[i64] distance

    cdef i64 version  # trailed; differs from `latest_version` after a backtrack past a call
    cdef i64 latest_version
    cdef i64 signature
    cdef vector[Lit] target  # literals of a tree that is within the limit
    cdef i128 target_weight
    cdef i32 followed  # how many of them hold
    cdef i32 followed_level  # where the last of them was decided

    cdef bint relax(self) except *
    cdef void explain_relaxation(self)
    cdef void rebuild(self)
    cdef i64 side_signature(self) except *
    cdef bint supports(self, i32 index) except *
    cdef bint branch(self) except *

    cdef bint refresh(self) except *
    cdef i128 limit(self) noexcept
    cdef void add_shares(self)
    cdef bint filter(self) except *
    cdef void explain_bound(self, i128 slack, bint with_distances)
    cdef void explain_node(self, i32 node, bint with_distances)
    cdef void aim_at_tree(self, i128 weight)
    cdef bint is_following(self) noexcept
    cdef bint follow_target(self) except *

    cdef Lit literal(self, i32 index) noexcept
