from fzn_tree.engine.propagator cimport Brancher
from fzn_tree.numeric cimport i64
from fzn_tree.relaxation.graph_cost cimport GraphCost


cdef class Guide(Brancher):
    cdef GraphCost cost
    cdef i64 next_first_tree  # the engine's work from which to try again

    cdef void find_first_tree(self)
    cdef bint catch_up(self) except *
    cdef bint branch(self) except *
    cdef bint follow_target(self) except *
