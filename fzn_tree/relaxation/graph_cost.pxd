from libcpp.vector cimport vector

from fzn_tree.engine.graph_variable cimport GraphVariable
from fzn_tree.engine.propagator cimport Propagator
from fzn_tree.engine.store cimport Lit, Store, Var
from fzn_tree.graph.weighted_digraph cimport WeightedDigraph
from fzn_tree.numeric cimport i32, i64, i128
from fzn_tree.relaxation.target cimport Target


cdef class GraphCost:
    cdef Store store
    cdef GraphVariable graph
    cdef WeightedDigraph digraph
    cdef vector[i64] weights  # by arc of the graph
    cdef Var total
    cdef i128 offset
    cdef i64 scale  # the digraph's costs are this many times the weights
    cdef vector[i32] numbers  # by arc of the digraph: its number in the graph
    cdef i128 dual  # what `relax` proved
    cdef Target target

    cdef i64 version  # trailed; differs from `latest_version` after a backtrack past a refresh
    cdef i64 latest_version
    cdef i64 signature

    cdef void prepare(self, Propagator bound)
    cdef bint relax(self) except *
    cdef void explain_relaxation(self)
    cdef i64 side_signature(self) except *
    cdef bint supports(self, i32 index) except *

    cdef Lit literal(self, i32 index) noexcept
    cdef i128 limit(self) noexcept
    cdef void rebuild(self)
    cdef bint refresh(self) except *
    cdef void invalidate(self) noexcept
    cdef bint is_current(self) noexcept
    cdef void aim_at_tree(self, i128 weight)
    cdef void charge(self) noexcept
