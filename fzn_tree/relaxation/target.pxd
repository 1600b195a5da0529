cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Lit, Store
from fzn_tree.numeric cimport i32, i128


@cython.final
cdef class Target:
    cdef Store store
    cdef vector[Lit] lits
    cdef i128 weight
    cdef i32 followed  # how many of the literals hold
    cdef i32 followed_level  # where the last of them was decided

    cdef void reset(self, i128 weight) noexcept
    cdef bint is_followed(self) noexcept
    cdef Lit next_literal(self, i128 most) noexcept
