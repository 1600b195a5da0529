cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64, i128

cdef struct Summand:
    i64 weight
    i32 member

cdef struct Form:  # (constant + terms[first:end]) / divisor
    i128 constant
    i64 divisor
    i32 first
    i32 end

cdef struct Bound:  # member >= the least of forms[first:end]
    i32 member
    i32 first
    i32 end


@cython.final
cdef class RuleSystem:
    cdef vector[Summand] terms
    cdef vector[Form] forms
    cdef vector[Bound] rules
    cdef vector[i64] lower  # by member, as are the points below
    cdef vector[i64] root_lower
    cdef i64 sweeps  # the most that one iteration may take
    cdef i64 work

    cdef vector[i128] start
    cdef vector[i128] limits
    cdef vector[i128] trial
    cdef vector[i8] has_fired  # by rule
    cdef bint is_shift  # whether the period found would repeat from any lower bounds

    cdef int clear(self) except -1
    cdef int add_member(self, i64 lower, i64 root_lower) except -1
    cdef int add_term(self, i64 weight, i32 member) except -1
    cdef int end_case(self, i64 divisor, i128 constant) except -1
    cdef bint end_rule(self, i32 member) except -1
    cdef i128 value(self, Bound rule, i128* point, bint is_scaled) noexcept
    cdef bint descend(self, vector[i128]* point, i64 margin) noexcept
    cdef int place(self, vector[i128]* point, vector[i64]* bounds, i128 rise) except -1
    cdef bint find_start(self) except -1
    cdef bint find_limits(self) except -1
    cdef i64 start_of(self, i32 member) noexcept
    cdef i64 limit_of(self, i32 member) noexcept
    cdef bint find_period(self) except -1
    cdef bint keeps_pace(self) noexcept
