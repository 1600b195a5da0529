cimport cython

from fzn_tree.engine.store cimport Atom, Store, Var
from fzn_tree.numeric cimport i32, i64, u64
from fzn_tree.search.phases cimport Phases


@cython.final
cdef class ValueChoice:
    cdef Store store
    cdef Phases phases
    cdef i32 rule
    cdef u64 random
    cdef Var target_var  # on its way to `target`, which takes two decisions without an encoding
    cdef i64 target

    cdef Atom for_literal(self, i32 lit)
    cdef Atom for_variable(self, Var var)
    cdef Atom least(self, Var var)
    cdef Atom by_phase(self, Var var)
    cdef Atom assign(self, Var var, i64 value)
    cdef i64 pick(self, Var var) except? -1
    cdef i64 nth_value(self, Var var, u64 rank) noexcept
    cdef i64 random_value(self, Var var) noexcept
    cdef i64 nearest_value(self, Var var) noexcept
    cdef i64 first_gap(self, Var var) noexcept
