cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64

cdef enum:  # how a solve ends
    OPTIMAL = 0
    INFEASIBLE = 1  # `duals` holds a Farkas ray
    UNFINISHED = 2  # out of iterations
    CUT_OFF = 3  # the objective has passed the cutoff
    FAILED = 4


@cython.final
cdef class Batch:
    cdef vector[double] costs
    cdef vector[double] lows
    cdef vector[double] highs
    cdef vector[i32] starts
    cdef vector[i32] indices
    cdef vector[double] weights

    cdef void clear(self) noexcept


@cython.final
cdef class Simplex:
    cdef object highs
    cdef object frombuffer
    cdef object outcomes
    cdef object refusal
    cdef object not_started
    cdef bint borrows_scheduler
    cdef object saved_basis
    cdef i64 iteration_limit
    cdef double cutoff
    cdef readonly i32 row_count
    cdef readonly i32 column_count
    cdef readonly i64 iterations
    cdef readonly i64 solves
    cdef i64 last_iterations
    cdef i64 next_memory_check  # in solves
    cdef double objective
    cdef vector[double] values  # by column
    cdef vector[double] duals  # by row; positive where the lower limit binds

    cdef void borrow_scheduler(self)
    cdef void release_scheduler(self)
    cdef object doubles(self, vector[double]* numbers)
    cdef object integers(self, vector[i32]* numbers)
    cdef void add_rows(self, Batch batch)
    cdef void add_columns(self, Batch batch)
    cdef void set_bounds(self, Batch batch)
    cdef void delete_rows(self, vector[i32]* places)
    cdef void delete_columns(self, vector[i32]* places)
    cdef i32 run(self, i64 iteration_limit, double cutoff) except -1
    cdef bint has_memory(self) except -1
    cdef i32 solve(self, i64 iteration_limit, double cutoff) except -1
    cdef bint read_basis(self, vector[i32]* basics) except -1
    cdef bint read_inverse_row(self, i32 position, vector[double]* multipliers) except -1
    cdef void save_basis(self)
    cdef void restore_basis(self)
    cdef void forget_basis(self)
    cdef void perturb_costs(self)
