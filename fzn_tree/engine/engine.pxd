cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.activity cimport Activity
from fzn_tree.engine.analysis cimport Analysis
from fzn_tree.engine.clauses cimport Clauses
from fzn_tree.engine.slow_convergence cimport SlowConvergence
from fzn_tree.engine.explainer cimport Explainer
from fzn_tree.engine.propagator cimport PRIORITIES, Propagator
from fzn_tree.engine.store cimport Change, Lit, Store, Var, Watch
from fzn_tree.numeric cimport i8, i32, i64

cdef enum:  # outcomes of Engine.propagate
    CONFLICT = 0
    FIXPOINT = 1
    PAUSED = 2

cdef struct Slot:  # a propagator's place in the queue of its priority
    i32 following
    i8 priority
    i8 queued  # or kept out of the queue, by SlowConvergence
    i8 is_expensive
    i8 is_dormant

cdef struct Counters:
    i64 nodes
    i64 failures
    i64 restarts
    i64 propagations
    i64 nogoods
    i64 backjumps
    i64 peak_depth


@cython.final
cdef class Engine:
    cdef readonly Store store
    cdef Clauses clauses
    cdef Explainer explainer
    cdef Activity activity
    cdef Analysis analysis
    cdef readonly SlowConvergence convergence
    cdef i64 runs  # of propagators since the last fixpoint or conflict
    cdef readonly list owned
    cdef vector[void*] propagators
    cdef vector[Slot] slots
    cdef i32 queue_head[5]
    cdef i32 queue_tail[5]
    cdef vector[Lit] scratch
    cdef readonly i64 work  # a repeatable stand-in for time
    cdef i64 next_clock_check
    cdef public double pause_time  # on the clock of time.monotonic
    cdef public Counters counters
    cdef readonly bint infeasible
    cdef public object observer
    cdef public bint resting
    cdef public bint has_solution
    cdef public i64 patience  # in conflicts
    cdef vector[i32] dormant  # expensive propagators that missed a turn

    cpdef void post(self, Propagator propagator)
    cdef void add_clause(self, vector[Lit]* lits, i32 glue)
    cdef i32 propagate(self) except -1
    cdef int resume(self) except -1
    cdef int end_propagation(self) except -1
    cdef bint affords_expense(self) noexcept
    cdef bint watch_convergence(self, i32 number, i32 first_change) except -1
    cdef bint is_time_to_pause(self) except -1
    cdef bint run_propagator(self, i32 number) except -1
    cdef bint visit_watches(self) except -1
    cdef bint visit_change(self, Change change) except -1
    cdef bint visit_literal(self, Lit lit) except -1
    cdef int wake_all(self, vector[Watch]* watches, i64 detail) except -1
    cdef int wake_sums(self, Var var, i64 rise) except -1
    cdef int schedule(self, i32 number) except -1
    cdef i32 dequeue(self) noexcept
    cdef int backtrack(self, i32 level) except -1
