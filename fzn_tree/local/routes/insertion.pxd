cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64
from fzn_tree.local.rng cimport Rng
from fzn_tree.local.routes.plan cimport Plan
from fzn_tree.local.routes.resources cimport Span

cdef struct Position:
    double price
    i32 van
    i32 place  # that the stop would have
    i32 second  # for a pair: the place, as the route is now, ahead of which the other would go


@cython.final
cdef class Insertion:
    cdef Plan plan
    cdef Rng rng
    cdef vector[vector[i32]] groups  # by stop: those that share its route, itself included
    cdef vector[vector[i32]] earlier  # by stop: all that must come before it
    cdef vector[vector[i32]] later
    cdef vector[i32] candidates  # vans
    cdef vector[i64] seen  # by kind of van
    cdef i64 stamp
    cdef vector[Span] spans
    cdef i32 most_used
    cdef i32 opening  # the kind of van that may go out, or NOWHERE for any
    cdef bint must_open  # whether the next stop starts a route, if it can
    cdef Position best

    cdef double place(self, i32 stop, double limit) except? -1
    cdef int list_vans(self, i32 stop) except -1
    cdef void search(self, i32 van, i32 stop) noexcept
    cdef void search_pair(self, i32 van, i32 first, i32 second) noexcept
    cdef void follow(self, i32 van, i32 place, i32 first, i32 second, double price) noexcept
    cdef bint step(self, i32 tail, i32 head) noexcept
    cdef bint fits(self, Span* ahead, i32 tail, i32 stop, i32 head, Span* behind) noexcept
    cdef double place_rest(self, vector[i32]* group, i32 van) except? -1
