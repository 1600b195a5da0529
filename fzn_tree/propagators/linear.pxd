cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.propagator cimport Propagator
from fzn_tree.engine.store cimport Lit, Room, Store
from fzn_tree.numeric cimport i32, i64, i128

cdef struct Term:
    i64 weight
    i32 item  # a variable or a literal


@cython.final
cdef class Linear(Propagator):
    cdef Room room  # kept only if it is `narrow`, and no pair
    cdef Lit condition
    cdef bint narrow  # whether every partial sum fits in 64 bits
    cdef bint is_pair  # narrow, and of two variables with unit weights
    cdef i32 literal_count  # the terms start with the literals, heaviest first
    cdef vector[Term] terms
    cdef i128 limit

    @staticmethod
    cdef Linear create(
        Store store, vector[Term]* literals, vector[Term]* variables, i128 limit, Lit condition
    )
    cdef void watch_variable(self, i32 index)
    cdef i128 slack_at(self, i32 at, i32 skipped) noexcept
    cdef bint prune(self, i128 slack) except -1
    cdef void lower_limit(self, i128 limit)
