cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport BY_PROPAGATOR, Atom, Lit, Reason, Store, Var, minus_if
from fzn_tree.numeric cimport i32, i64, i128, u64

cdef enum:  # priorities, most urgent first
    CHEAP = 0
    LINEAR = 1
    GLOBAL = 2
    GRAPH_WIDE = 3
    RELAXATION = 4
    PRIORITIES = 5

cdef struct Source:
    i64 weight  # positive
    Var var

cdef struct Case:  # divisor * target >= constant + the sources since the last case's `end`
    i128 constant
    i64 divisor  # positive
    i32 end


@cython.final
cdef class Rule:
    cdef vector[Source] sources
    cdef vector[Case] cases

    cdef inline int add(self, i64 weight, Var var) except -1:
        if weight:
            self.sources.push_back(Source(max(weight, -weight), minus_if(var, weight < 0)))

    cdef inline int end_case(self, i64 divisor, i128 constant) except -1:
        self.cases.push_back(Case(constant, divisor, self.sources.size()))

    cdef inline int at_least(self, Var var) except -1:
        """The case `target >= var`."""
        self.add(1, var)
        self.end_case(1, 0)


cdef class Propagator:
    cdef Store store
    cdef i32 number
    cdef i32 priority
    cdef public bint is_expensive

    cdef void post(self)
    cdef bint propagate(self) except *
    cdef bint notify(self, i32 tag, i64 detail) except *
    cdef void explain(self, i32 payload, i32 at, i64 needed)
    cdef Var explain_shift(self, i32 payload, i32 at) except *
    cdef bint describe(self, Var target, Rule rule) except *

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


cdef inline i32 lazy_payload(Reason reason) noexcept:
    return reason >> 32


cdef class Brancher(Propagator):
    cdef Atom decision

    cdef bint choose(self) except *
