from fzn_tree.engine.store cimport BY_PROPAGATOR, Atom, Lit, Reason, Store, Var
from fzn_tree.numeric cimport i32, i64, u64

cdef enum:  # priorities, most urgent first
    CHEAP = 0
    LINEAR = 1
    GLOBAL = 2
    GRAPH_WIDE = 3
    RELAXATION = 4
    PRIORITIES = 5


cdef class Propagator:
    cdef Store store
    cdef i32 number
    cdef i32 priority

    cdef void post(self)
    cdef bint propagate(self) except *
    cdef bint notify(self, i32 tag, i64 detail) except *
    cdef void explain(self, i32 payload, i32 at, i64 needed)
    cdef Var explain_shift(self, i32 payload, i32 at) except *

    cdef void watch_literal(self, Lit lit, i32 tag=*)
    cdef void watch_lb(self, Var var, i32 tag=*)
    cdef void watch_bounds(self, Var var, i32 tag=*)
    cdef void watch_values(self, Var var, i32 tag=*)
    cdef void watch_fixing(self, Var var, i32 tag=*)


cdef inline Reason lazily(Propagator propagator, i32 payload) noexcept:
    """A reason that `propagator.explain(payload, ...)` spells out if it is ever needed."""
    return (<u64><unsigned int>payload << 32) | (<u64>propagator.number << 3) | BY_PROPAGATOR


cdef inline i32 lazy_author(Reason reason) noexcept:
    return <unsigned int>reason >> 3


cdef class Brancher(Propagator):
    cdef Atom decision

    cdef bint choose(self) except *
