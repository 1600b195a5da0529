cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.local.routes.arc_table cimport ArcTable

cdef struct Span:  # the values that a label may have; none if low > high
    double low
    double high

cdef struct Rule:  # a view of a RouteResource, for the inner loops
    Span* steps
    Span* windows
    Span* starts
    i64 size


cdef inline Span common(Span one, Span other) noexcept:
    return Span(max(one.low, other.low), min(one.high, other.high))

cdef inline bint is_empty(Span span) noexcept:
    return span.low > span.high + 1e-9

cdef inline Span forward(Rule* rule, Span at_tail, i32 tail, i32 head) noexcept:
    """The values at an arc's head that these at its tail allow."""
    cdef Span step = rule.steps[tail * rule.size + head]
    return common(Span(at_tail.low + step.low, at_tail.high + step.high), rule.windows[head])

cdef inline Span backward(Rule* rule, Span at_head, i32 tail, i32 head) noexcept:
    cdef Span step = rule.steps[tail * rule.size + head]
    return common(Span(at_head.low - step.high, at_head.high - step.low), rule.windows[tail])


@cython.final
cdef class RouteResource:
    cdef i32 size
    cdef i32 sink
    cdef vector[Span] steps  # by arc: the label at its head, less that at its tail
    cdef vector[Span] windows
    cdef vector[Span] starts  # the label on leaving a node, if that starts a route
    cdef vector[i32] stops
    cdef vector[double] leaving  # a step is at least `leaving` at its tail
    cdef vector[double] entering  # plus `entering` at its head
    cdef readonly i32 sign
    cdef readonly bint is_monotone
    cdef readonly bint is_additive
    cdef readonly bint is_two_sided
    cdef readonly bint is_constant

    cdef Rule rule(self) noexcept
    cdef bint is_limited(self, ArcTable arcs, i32 tail, i32 head) noexcept
    cdef void orient(self, ArcTable arcs) noexcept
    cdef void split_steps(self, ArcTable arcs) noexcept
