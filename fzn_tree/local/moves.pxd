from fzn_tree.numeric cimport i32, i64
from fzn_tree.local.arcs cimport Arcs
from fzn_tree.local.rng cimport Rng
from fzn_tree.local.evaluator cimport IncrementalEvaluator


cdef class Moves:
    cdef IncrementalEvaluator evaluator
    cdef Rng rng
    cdef readonly i32 size  # how many decisions it has
    cdef public i32 focus  # the percentage of moves that start at a broken row
    cdef i64 work  # beyond one unit a proposal

    cpdef void reprice(self, double pull)
    cpdef bint build(self) except *
    cpdef void load(self)
    cdef double propose(self, double allowance) except *
    cdef int stage(self) except *
    cdef bint confirm(self) except *
    cdef int discard(self) except *
    cdef double priced_penalty(self) except *
    cdef i32 suspect(self, Arcs arcs) noexcept
