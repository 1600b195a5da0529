cimport cython

from fzn_tree.numeric cimport i32, i64
from fzn_tree.local.evaluator cimport IncrementalEvaluator
from fzn_tree.local.routes.arc_table cimport ArcTable
from fzn_tree.local.routes.plan cimport Plan
from fzn_tree.local.weights cimport Weights


@cython.final
cdef class SideConstraints:
    cdef IncrementalEvaluator evaluator
    cdef Weights weights
    cdef ArcTable slots
    cdef list voids
    cdef bint is_current  # whether the evaluator holds the plan as it was last committed
    cdef bint has_costs

    cdef double rise(self, Plan plan) except? -1
    cdef int claim(self, i32 tail, i32 head) except -1
