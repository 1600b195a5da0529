cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.activity cimport Activity
from fzn_tree.engine.clauses cimport Clauses
from fzn_tree.engine.explainer cimport Explainer
from fzn_tree.engine.overlaps cimport Overlaps
from fzn_tree.engine.store cimport Atom, Lit, Reason, Store
from fzn_tree.numeric cimport i8, i32, i64


@cython.final
cdef class Analysis:
    cdef Store store
    cdef Clauses clauses
    cdef Explainer explainer
    cdef Activity activity
    cdef Overlaps overlaps

    cdef vector[i8] mark  # by trail position
    cdef vector[i64] needed  # by trail position: the weakest bound that will do
    cdef vector[i32] marked
    cdef vector[i32] earlier  # positions of the nogood's atoms from below the conflict level
    cdef vector[i64] level_stamp
    cdef vector[i64] variable_stamp
    cdef vector[i64] failures  # by variable: how many conflicts it took part in
    cdef vector[i8] is_inert  # by variable, up to the last one whose bounds gain no activity
    cdef i64 stamp
    cdef i32 level_start
    cdef i32 pending
    cdef i32 uip  # the position of the one atom that is left from the conflict level
    cdef i64 visits  # of atoms, in the last analysis

    cdef vector[Lit] learnt  # the asserting literal, then one from the backjump level
    cdef i32 conflict_level
    cdef i32 backjump_level
    cdef i32 glue

    cdef Lit scope
    cdef i32 first_named  # the trail position from which atoms enter a nogood

    cdef bint analyse(self) except -1
    cdef int start(self) except -1
    cdef int enter_scope(self) except -1
    cdef int absorb(self) except -1
    cdef int admit(self, Atom atom) except -1
    cdef int resolve(self, i32 at) except -1
    cdef int bump(self, i32 at) except -1
    cdef int bump_causes(self, i32 at) except -1
    cdef bint is_cheap(self, Reason reason) noexcept
    cdef int minimise(self) except -1
    cdef int note_overlaps(self) except -1
    cdef int drop_overlaps(self) except -1
    cdef bint is_implied(self, i32 at, i64 needed, i32 depth) except -1
    cdef bint is_covered(self, Atom atom, i32 effect, i32 depth) except -1
    cdef int build_clause(self) except -1
    cdef Atom atom_at(self, i32 at) noexcept
    cdef int clear_marks(self) except -1
    cdef list decisions_behind(self, Atom atom)
