cimport cython
from libcpp.vector cimport vector

from fzn_tree.compile.views.builder cimport Handle
from fzn_tree.compile.views.collected cimport Collected, Part
from fzn_tree.numeric cimport i32, i64

cdef struct Definition:  # head = the sum of bodies[first:end], less the limit
    Handle head
    i32 first
    i32 end
    i32 previous  # the definition before it with the same highest root
    i64 limit


@cython.final
cdef class Definitions:
    cdef Collected sum
    cdef vector[Definition] known
    cdef vector[Part] bodies
    cdef vector[i32] latest  # by the highest root of a body

    cdef void define(self, Handle head)
    cdef void substitute(self, i32 count)
    cdef i64 factor_of(self, Definition definition) noexcept
