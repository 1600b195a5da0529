from libcpp.vector cimport vector

from fzn_tree.engine.slow_convergence cimport Accelerator
from fzn_tree.engine.explainer cimport Explainer
from fzn_tree.engine.propagator cimport Rule
from fzn_tree.engine.rule_system cimport RuleSystem
from fzn_tree.engine.store cimport Store, Var
from fzn_tree.numeric cimport i32, i64

cdef enum:
    AUTHORS = 4  # how many of a bound's latest propagators are remembered

cdef struct Mover:
    i64 moves
    i32 authors[AUTHORS]  # latest first, then NONE
    i32 member  # its number in the system, or NONE


cdef class BoundAcceleration(Accelerator):
    cdef Store store
    cdef Explainer explainer
    cdef vector[Mover] movers  # by signed variable
    cdef vector[Var] moved
    cdef vector[Var] members
    cdef Rule rule
    cdef RuleSystem system

    cdef i64 note_move(self, Var var, i32 author) except -1
    cdef int forget_moves(self) except -1
    cdef bint accelerate_from(self, Var start) except -1
    cdef Var find_cycle(self, Var start) except? -1
    cdef int gather(self, Var start, i32 authors) except -1
    cdef i32 enlist(self, Var var) except -1
    cdef bint add_rule(self, i32 member, i32 author) except -1
    cdef bint read_rule(self, Var target, i32 author) except -1
    cdef bint find_limits(self) except -1
    cdef bint raise_to_limits(self) except -1
    cdef bint diverges(self) except -1
