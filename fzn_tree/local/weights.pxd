cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.local.evaluator cimport IncrementalEvaluator


@cython.final
cdef class Weights:
    cdef IncrementalEvaluator evaluator
    cdef vector[vector[i32]] groups  # of rows
    cdef vector[i32] group_of  # by row
    cdef vector[double] bias  # by row
    cdef vector[double] units  # by row: a typical violation
    cdef vector[double] levels  # by group
    cdef vector[i8] is_broken
    cdef public double broken_share  # of the time, that a group is meant to be broken

    cdef void adapt(self, double temperature, bint is_urgent)
