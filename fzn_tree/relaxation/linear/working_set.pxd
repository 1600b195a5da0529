cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64, u64
from fzn_tree.relaxation.linear.programme cimport Programme
from fzn_tree.relaxation.linear.simplex cimport Batch, Simplex


@cython.final
cdef class WorkingSet:
    cdef readonly Programme programme
    cdef readonly Simplex simplex
    cdef Batch batch
    cdef vector[i32] rows  # by place in the simplex
    cdef vector[i32] columns
    cdef vector[i32] entering  # columns that `admit_columns` will add
    cdef vector[i32] rebounded  # columns whose bounds the simplex has yet to hear
    cdef vector[double] duals  # by place, in the programme's own units
    cdef vector[i32] basics
    cdef vector[i8] is_basic
    cdef vector[pair[double, i32]] ranking
    cdef vector[pair[double, i32]] idle
    cdef double cost_scale  # the simplex sees the costs times this
    cdef readonly double objective  # of the last solve, in the units of the engine's objective
    cdef i64 entry_count  # in the simplex, roughly
    cdef i64 solves_since_tidying
    cdef i32 interruptions  # of the present solve; each doubles the next step
    cdef i64 work

    cdef void start(self)
    cdef bint read_bounds(self) except -1
    cdef i32 solve(self, double cutoff) except -1
    cdef double probe(self, i32 column, i64 low, i64 high, double cutoff, i64 iterations) except? -1
    cdef double scaled(self, double objective) noexcept
    cdef double unscaled(self, double objective) noexcept
    cdef void count_work(self) noexcept
    cdef i64 iteration_work(self) noexcept
    cdef void send_bounds(self)
    cdef void admit_columns(self)
    cdef void stage_row(self, i32 number)
    cdef i32 admit_rows(self, i32 first) except -1
    cdef void age_rows(self) noexcept
    cdef void tidy(self, bint is_root)
    cdef void drop_rows(self)
    cdef void list_idle_columns(self)
    cdef u64 spare_columns(self) noexcept
    cdef void shelve_columns(self)
    cdef void remove_columns(self, vector[i32]* places)
    cdef bint drop_columns(self) except -1
