cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Atom
from fzn_tree.numeric cimport i32, i64, u64
from fzn_tree.relaxation.linear.programme cimport Programme
from fzn_tree.relaxation.linear.working_set cimport WorkingSet

cdef struct History:  # of one direction of one column: the objective's rises for a unit
    double total
    double count


@cython.final
cdef class Branching:
    cdef Programme programme
    cdef WorkingSet work
    cdef vector[History] histories  # by 2 * column, plus 1 for upward
    cdef History overall[2]
    cdef vector[pair[double, i32]] candidates
    cdef i64 probing_work
    cdef u64 seed
    cdef Atom decision

    cdef i32 last_move  # the history that the last decision will add to, or NONE
    cdef double last_distance
    cdef double last_objective

    cdef bint list_fractional(self) except -1
    cdef double expected(self, i32 column, bint is_upward) noexcept
    cdef void record(self, i32 move, double distance, double rise) noexcept
    cdef void learn(self, double objective) noexcept
    cdef void move(self, i32 column, bint is_upward) noexcept
    cdef void choose_by_history(self, double cutoff)
    cdef void choose_for_diving(self) noexcept
    cdef bint choose_to_finish(self) noexcept
