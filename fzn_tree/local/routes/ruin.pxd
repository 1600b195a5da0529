cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.local.rng cimport Rng
from fzn_tree.local.routes.insertion cimport Insertion
from fzn_tree.local.routes.plan cimport Plan


@cython.final
cdef class Ruin:
    cdef Plan plan
    cdef Insertion insertion
    cdef Rng rng
    cdef vector[i32] stops
    cdef public vector[i32] focus
    cdef vector[vector[i32]] near  # by stop: itself, and then others by their distance
    cdef vector[i32] removed
    cdef i32 seed
    cdef vector[i64] struck  # by van: the last of the `strikes` that cut its route
    cdef i64 strikes
    cdef bint has_kinds

    cdef int strike(self) except -1
    cdef int cut(self, i32 stop, i32 length) except -1
    cdef int remove(self, i32 stop) except -1
    cdef int exchange(self, bint is_whole) except -1
    cdef int remove_parted(self, i32 van) except -1
    cdef int close_up(self) except -1
