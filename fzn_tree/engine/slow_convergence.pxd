cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.cycles cimport Cycles
from fzn_tree.engine.store cimport Store, Var
from fzn_tree.numeric cimport i32, i64

cdef struct Held:
    i32 number  # of the propagator
    i32 level
    Var var  # what it was moving


cdef class Accelerator:
    cdef i64 moved_count  # of the bounds that have moved
    cdef i64 work  # of the last acceleration

    cdef i64 note_move(self, Var var, i32 author) except -1
    cdef int forget_moves(self) except -1
    cdef bint accelerate_from(self, Var start) except -1


@cython.final
cdef class SlowConvergence:
    cdef Store store
    cdef Cycles cycles
    cdef Accelerator accelerator  # None until the first long propagation
    cdef i64 repeats  # moves, in this propagation, of bounds that had moved several times
    cdef i64 next_attempt  # how often one bound must have moved
    cdef Var suspect  # a bound to accelerate, or NONE
    cdef Var runaway  # the last bound that was found past all patience

    cdef vector[Held] held
    cdef i64 released  # trailed; the entries of `held` from here on are owed a turn
    cdef readonly Var variable  # the one to branch on while any is owed a turn, or NONE
    cdef readonly i64 stalls
    cdef readonly i64 accelerations

    cdef bint note_moves(self, i32 number, i32 first_change) except -1
    cdef bint accelerate(self, i64* work) except -1
    cdef int forget_moves(self) except -1
    cdef int hold(self, i32 number) except -1
    cdef int release(self) except -1
    cdef int backtrack(self) except -1

    cdef inline bint is_spent(self) noexcept:
        """Whether propagators were held for a variable that has since been fixed."""
        return self.variable >= 0 and self.store.is_fixed(self.variable)
