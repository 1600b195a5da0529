cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.engine cimport Engine
from fzn_tree.engine.store cimport Atom, Lit, Store
from fzn_tree.numeric cimport i8, i32, i64


@cython.final
cdef class Exchange:
    cdef Engine engine
    cdef Store store
    cdef readonly i32 variables  # that all workers have
    cdef readonly i32 booleans
    cdef vector[i64] words
    cdef readonly i64 count  # of the clauses in `words`
    cdef vector[i64] known_bounds  # by signed variable: what the others have been told
    cdef vector[i8] is_known  # by Boolean
    cdef i64 root_facts  # how many there were at the last look
    cdef vector[Lit] lits

    cdef bint is_common(self, Atom atom) noexcept
    cdef int note(self, vector[Lit]* lits) except -1
    cdef int note_fact(self, Atom atom) except -1
    cdef bint is_news(self, Atom atom) noexcept
