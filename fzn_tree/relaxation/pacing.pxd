cimport cython

from fzn_tree.engine.engine cimport Engine
from fzn_tree.numeric cimport i64


@cython.final
cdef class Pacing:
    cdef Engine engine
    cdef i64 credit  # in runs
    cdef i64 backoff  # without credit, the others get this many times the last run's work
    cdef i64 started  # the engine's work when the last run began
    cdef i64 due  # and when the next may
    cdef i64 node  # the counts of nodes and conflicts when a run last inferred something
    cdef i64 failures

    cdef bint is_due(self) noexcept
    cdef void begin(self) noexcept
    cdef void end(self, bint has_inferred) noexcept
    cdef void reward(self) noexcept
