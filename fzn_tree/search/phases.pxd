cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Atom, Lit, Store, Var
from fzn_tree.numeric cimport i8, i32, i64


@cython.final
cdef class Phases:
    cdef Store store
    cdef public bint guiding
    cdef vector[i64] values  # by variable
    cdef vector[i8] truths  # by Boolean
    cdef vector[i8] other_signs

    cpdef void save(self)
    cdef Lit polarity(self, i32 boolean) noexcept
    cdef int append_atoms(self, i32 key, vector[Atom]* atoms) except -1

    cdef inline bint knows(self, Var var) noexcept:
        return self.guiding and (var >> 1) < <i32>self.values.size()

    cdef inline i64 value(self, Var var) noexcept:
        return -self.values[var >> 1] if var & 1 else self.values[var >> 1]
