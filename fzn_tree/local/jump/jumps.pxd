cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64
from fzn_tree.local.jump.system cimport Column, Constraint, Link, System
from fzn_tree.local.rng cimport Rng

cdef struct Jump:
    i64 value
    double gain  # in weighted violation; -infinity if the column has nowhere to go

cdef struct Bend:  # from some value on, the penalty is greater by slope * (value - now) + constant
    double slope
    double constant
    i32 bars  # while these add up to more than 0, the values are not to be taken


@cython.final
cdef class Jumps:
    cdef System system
    cdef Rng rng
    cdef Column column
    cdef bint is_narrow  # then `bends` has a place for each value, and needs no sorting
    cdef vector[Bend] bends
    cdef vector[pair[i64, i32]] order  # (value, place in `bends`)
    cdef i64 work

    cdef Jump best(self, i32 column) noexcept
    cdef double gain(self, i32 column, i64 value) noexcept
    cdef void add(self, i64 low, i64 high, Bend bend) noexcept
    cdef void add_stretch(self, Constraint* row, i64 low, i64 high, double slope, double activity) noexcept
    cdef double add_link(self, Link* link) noexcept
    cdef Jump sweep(self, double present) noexcept
