cimport cython

from fzn_tree.model.canonical.terms cimport Term


@cython.final
cdef class RangedRow:
    cdef readonly Term term
    cdef readonly object low
    cdef readonly object high
    cdef readonly str family


@cython.final
cdef class Extension:
    cdef readonly Term selector
    cdef readonly list values
    cdef readonly list targets
    cdef readonly list sources
    cdef readonly object carry
    cdef readonly list steps
    cdef readonly list floors
    cdef readonly list ceilings


@cython.final
cdef class Relation:
    cdef readonly RangedRow row
    cdef readonly Term selector
    cdef readonly list values
    cdef readonly list labels
    cdef readonly list weights
    cdef readonly list shifts
    cdef readonly object low
    cdef readonly object high
    cdef readonly Extension extension

    cpdef bint is_equation(self)
    cpdef list rooms(self, limit, weight)
    cpdef Extension extension_into(self, Py_ssize_t side, limit)


cpdef bint is_label(Term term)
cpdef tuple linear(value)
cdef Relation relation_of(tuple limited, list values, dict columns, Term selector)
