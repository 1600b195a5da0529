cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.clauses cimport Clauses
from fzn_tree.engine.store cimport Atom, Reason, Store, Var
from fzn_tree.numeric cimport i32, i64


@cython.final
cdef class Explainer:
    cdef Store store
    cdef Clauses clauses
    cdef vector[void*]* propagators

    cdef int explain(self, Reason reason, i32 at, i64 needed) except -1
    cdef int explain_conflict(self) except -1
    cdef int explain_holes(self, Var var, i64 old, i64 needed) except -1
