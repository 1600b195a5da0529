cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.local.routes.resources cimport Rule, Span

cdef struct Vehicle:
    double* costs  # matrices, by tail and then by head
    double* prices
    double* prices_in  # by head and then by tail
    double idle  # the price of staying at home
    double idle_cost
    i32 kind

cdef struct Route:
    vector[i32] nodes  # with both ends
    vector[double] links  # the price of the arc that leaves each
    vector[Span] ahead  # by place and then by resource: the labels that the way there allows
    vector[Span] behind  # and those that allow the way on
    double price


@cython.final
cdef class Plan:
    cdef object owners  # of the memory that the pointers lead to
    cdef i64 size
    cdef i32 count  # of vans
    cdef i32 width  # the number of resources
    cdef i32 dimensions  # the number of loads
    cdef vector[Vehicle] vans
    cdef vector[Rule] rules
    cdef vector[Rule] checks
    cdef vector[double] demands  # by node, van and load; infinite where a van may not serve
    cdef vector[double] capacities  # by van and load
    cdef vector[double] rooms

    cdef vector[Route] routes
    cdef vector[i32] van_of  # by stop; NOWHERE if it is on no route
    cdef vector[i32] place_of
    cdef vector[i32] absent
    cdef double price  # of all routes
    cdef i32 used  # vans that go out
    cdef i64 work

    cdef vector[i32] touched  # vans, since the last commit
    cdef vector[i8] is_touched
    cdef vector[Route] saved
    cdef vector[double] saved_rooms
    cdef vector[i32] saved_absent
    cdef double saved_price
    cdef i32 saved_used

    cdef int touch(self, i32 van) except -1
    cdef int commit(self) except -1
    cdef int rollback(self) except -1
    cdef i32 summarise(self, i32 van) except -2
    cdef i32 carry_forward(self, Route* route, i32 first, bint may_stop) noexcept
    cdef void carry_backward(self, Route* route, i32 last, bint may_stop) noexcept
    cdef int insert(self, i32 van, i32 place, i32 stop) except -1
    cdef bint meets(self, vector[Rule]* rules, vector[i32]* nodes) noexcept
    cdef double cost_of(self, i32 van, vector[i32]* nodes) noexcept

    cdef inline i32 length(self, i32 van) noexcept:
        """The number of its stops."""
        return self.routes[van].nodes.size() - 2

    cdef inline double* demand(self, i32 stop, i32 van) noexcept:
        return self.demands.data() + (<i64>stop * self.count + van) * self.dimensions

    cdef inline bint has_room(self, i32 van, i32 stop) noexcept:
        cdef i32 load
        for load in range(self.dimensions):
            if self.demand(stop, van)[load] > self.rooms[van * self.dimensions + load]:
                return False
        return True
