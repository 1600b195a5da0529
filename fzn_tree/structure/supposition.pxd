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
    cdef readonly object value
    cdef readonly Term source
    cdef readonly object carry
    cdef readonly object step
    cdef public object floor
    cdef public object ceiling


@cython.final
cdef class Relation:
    cdef readonly RangedRow row
    cdef readonly Term selector
    cdef readonly object value
    cdef readonly list labels
    cdef readonly list weights
    cdef readonly object low
    cdef readonly object high
    cdef readonly Extension extension

    cpdef bint is_equation(self)
    cpdef Extension extension_into(self, Py_ssize_t side, limit)


cpdef bint is_label(Term term)
cpdef tuple linear(value)
cdef Relation relation_of(tuple limited)
