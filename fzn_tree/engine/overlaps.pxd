cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Atom, Store, Var
from fzn_tree.numeric cimport i32, i64

cdef struct Strongest:  # of the atoms on one signed variable; a position of 0 means none
    i64 value
    i32 bound_at
    i32 equality_at


@cython.final
cdef class Overlaps:
    cdef Store store
    cdef vector[Strongest] strongest  # by signed variable
    cdef vector[Var] noted

    cdef int clear(self) except -1
    cdef int note(self, Atom atom, i32 at) except -1
    cdef i32 strongest_over(self, Atom atom) noexcept
    cdef i32 merged(self, Atom atom, i32 at) noexcept
