cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.propagator cimport Propagator
from fzn_tree.engine.store cimport Lit, Store
from fzn_tree.numeric cimport i32, i64, i128

cdef struct Term:
    i64 weight
    i32 item  # a variable or a literal


@cython.final
cdef class Linear(Propagator):
    cdef i64 slack  # kept only while `narrow`
    cdef i64 widest  # nothing follows while the slack is at least this
    cdef Lit condition
    cdef bint narrow  # whether every partial sum fits in 64 bits
    cdef i32 literal_count  # the terms start with the literals, heaviest first
    cdef vector[Term] terms
    cdef i128 limit

    @staticmethod
    cdef Linear create(
        Store store, vector[Term]* literals, vector[Term]* variables, i128 limit, Lit condition
    )
    cdef i128 slack_at(self, i32 at, i32 skipped) noexcept
    cdef bint prune(self, i128 slack) except -1
    cdef void lower_limit(self, i128 limit)
