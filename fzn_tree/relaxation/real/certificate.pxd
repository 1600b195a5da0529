cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Reason, Store
from fzn_tree.numeric cimport i32
from fzn_tree.relaxation.real.programme cimport RealProgramme

cdef struct Term:  # weight * column - doubt * |column|
    long double weight
    long double doubt
    long double least  # within the present bounds
    long double rise  # no less than what that has gained on the root's


@cython.final
cdef class RealCertificate:
    cdef RealProgramme programme
    cdef Store store
    cdef vector[Term] terms
    cdef vector[i32] conditions  # of the rows that were added up
    cdef i32 target
    cdef double sign
    cdef long double limit
    cdef long double rest  # no less than the limit, less every term but the target's
    cdef long double room  # the same, less every term

    cdef bint combine(self, vector[double] multipliers, i32 target, double sign) except -1
    cdef void measure(self) noexcept
    cdef long double least(self, i32 column, long double low, long double high) noexcept
    cdef bint infer(self) except -1
    cdef bint bound_target(self) except -1
    cdef bint narrow(self) except -1
    cdef Reason reason(self, long double excess, i32 skipped) except *
