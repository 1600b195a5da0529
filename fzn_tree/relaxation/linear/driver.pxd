from fzn_tree.engine.engine cimport Engine
from fzn_tree.engine.propagator cimport Brancher
from fzn_tree.numeric cimport i32, i64
from fzn_tree.relaxation.linear.simplex cimport Simplex

cdef enum:
    MOST_FAILURES = 20  # of the simplex in a row, after which the relaxation gives up


cdef class LpDriver(Brancher):
    cdef Engine engine
    cdef Simplex simplex
    cdef i32 failures
    cdef public bint is_diving
    cdef readonly double trivial_bound  # from the columns' bounds alone
    cdef readonly double root_objective
    cdef readonly dict root_solution  # by key
    cdef readonly i64 refutations
    cdef public object tamper

    cdef void post(self)
    cdef void queue_step(self)
