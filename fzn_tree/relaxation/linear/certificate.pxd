cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fzn_tree.engine.propagator cimport Propagator
from fzn_tree.engine.store cimport Atom, Reason, Store, Var
from fzn_tree.numeric cimport i32, i64, i128
from fzn_tree.relaxation.linear.programme cimport Programme
from fzn_tree.relaxation.linear.working_set cimport WorkingSet

cdef struct Cause:  # a bound that has moved since the root, and what that adds to `least`
    i128 rise
    Atom atom

cdef struct Claim:  # an inference, which holds though its causes lose up to `excess`
    i128 excess
    i64 ceiling  # the objective's upper bound that it counts on
    i32 first  # of its causes, smallest first
    i32 end


@cython.final
cdef class Certificate:
    cdef Programme programme
    cdef Store store
    cdef Var objective
    cdef i64 unit  # 0 for a Farkas ray
    cdef vector[i128] weights  # by column
    cdef i128 least  # of the weighted columns and the constant, within the present bounds
    cdef vector[pair[double, i32]] ranking

    cdef vector[Cause] causes
    cdef vector[Claim] claims
    cdef i64 cause_count  # these two follow backtracking
    cdef i64 claim_count
    cdef i32 first_cause  # of the present inequality, once they are listed

    cdef bint combine(self, WorkingSet work, bint is_ray) except -1
    cdef bint is_refutation(self) noexcept
    cdef i128 room(self) noexcept
    cdef i32 price(self, WorkingSet work) except -1
    cdef bint infer(self, Propagator author) except -1
    cdef bint narrow(self, Propagator author, i128 room) except -1
    cdef Reason reason(self, Propagator author, i128 excess, i64 ceiling) except? 0
    cdef void list_causes(self)
    cdef void explain(self, i32 claim)
