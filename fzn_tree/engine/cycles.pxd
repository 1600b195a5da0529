cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.explainer cimport Explainer
from fzn_tree.numeric cimport i32, i64

cdef struct Visit:
    i64 walk
    i32 atoms  # how many had been named by then


@cython.final
cdef class Cycles:
    cdef Explainer explainer
    cdef vector[Visit] visits  # by signed variable
    cdef i64 walk

    cdef bint check(self) except -1
    cdef bint follow(self, i32 change) except -1
