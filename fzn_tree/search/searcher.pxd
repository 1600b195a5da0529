cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.engine cimport CONFLICT, PAUSED, Engine
from fzn_tree.engine.store cimport Atom, Store
from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.search.exchange cimport Exchange
from fzn_tree.search.phases cimport Phases

cdef struct Decision:
    Atom atom
    bint is_last  # its negation has been searched


cdef inline bint propagates(Engine engine) except -1:
    """Go on through every pause. False on a conflict."""
    cdef i32 state = PAUSED
    while state == PAUSED:
        state = engine.propagate()
    return state != CONFLICT


@cython.final
cdef class Searcher:
    cdef readonly Engine engine
    cdef readonly Phases phases
    cdef Store store
    cdef bint learning
    cdef list leading  # branchers that come before activity
    cdef list trailing
    cdef object detours  # made when first needed
    cdef vector[Decision] decisions  # by level, from 1
    cdef readonly i32 floor  # no backjump or restart goes below it
    cdef public bint lists_a_part  # so the end of an enumeration is not the end of the search

    cdef vector[Atom] assumptions
    cdef i64 assumed
    cdef bint are_hard
    cdef i64 confining  # how many of the first assumptions state a subproblem
    cdef i32 confined_level  # those are the decisions up to here
    cdef i32 assumed_level  # and all assumptions, up to here
    cdef public bint pauses_when_assumed  # once, as if out of conflicts
    cdef i64 most_assumed
    cdef readonly i64 refuted  # how often a soft assumption that had been passed was found false
    cdef readonly list core
    cdef public Exchange exchange  # a worker's; None otherwise
    cdef public i64 work_limit  # a run ends there as if out of conflicts; 0 is no limit

    cdef public bint reorders  # until the next restart: see `reorder`
    cdef double recent_glue
    cdef double usual_glue
    cdef i64 watched  # the conflicts whose glue is in those means
    cdef i64 next_reordering  # the earliest, in such conflicts

    cdef readonly double covered  # the sum of 2^-glue over what has been learnt
    cdef readonly i64 reductions  # of the clause database
    cdef i64 reduction_period  # in conflicts; 0 leaves it to the database
    cdef i64 last_reduction

    cdef bint is_reduction_due(self) noexcept
    cdef bint resolve_conflict(self) except -1
    cdef int watch_glue(self, i32 glue) except -1
    cdef bint is_astray(self) noexcept
    cdef int reorder(self) except -1
    cdef bint flip(self, i32 level) except -1
    cdef int decide(self, Atom atom, bint is_last) except -1
    cdef i32 branch(self) except -2
    cdef object get_detours(self)
    cdef bint is_slow_by_conflicts(self, Atom learnt) except -1
    cdef bint take_detour(self) except -1
    cdef bint ask(self, list branchers) except -1
    cdef i32 assume_next(self) except -2
