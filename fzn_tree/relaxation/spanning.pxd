from libcpp.vector cimport vector

from fzn_tree.engine.propagator cimport Propagator
from fzn_tree.engine.store cimport Var
from fzn_tree.graph.arborescence cimport Arborescence
from fzn_tree.numeric cimport i32, i64
from fzn_tree.relaxation.graph_cost cimport GraphCost

cdef struct SideRow:
    Var var
    i64 constant
    bint is_equality
    double norm  # its largest coefficient
    i64 price
    double multiplier
    double best
    double excess  # by how much the last tree breaks it
    double direction

cdef struct Entry:
    i32 row
    i64 coefficient


cdef class SpanningCost(GraphCost):
    cdef Arborescence spanning
    cdef vector[SideRow] rows
    cdef vector[vector[Entry]] entries  # by arc of the graph
    cdef double largest_price
    cdef i64 calls

    cdef void prepare(self, Propagator bound)
    cdef i64 side_signature(self) except *
    cdef bint supports(self, i32 index) except *
    cdef bint relax(self) except *
    cdef void explain_relaxation(self)
    cdef bint evaluate(self) except *
    cdef i32 worst_row(self) noexcept
    cdef void optimise(self, i32 steps)
    cdef bint move(self, double rise) except *
