cimport cython
from libcpp.vector cimport vector

from fzn_tree.graph.components cimport Components
from fzn_tree.graph.digraph cimport Digraph
from fzn_tree.graph.witnesses cimport Witnesses
from fzn_tree.numeric cimport i8, i32, i64

cdef packed struct Membership:
    i32 leader  # of the component that the node was last found in
    i64 survey  # which search found it there


@cython.final
cdef class ClosedSets:
    cdef Digraph graph
    cdef Witnesses forest
    cdef i32 count  # of nodes with no witness; never less than the number of sink components
    cdef vector[i32] leaders  # those nodes, and some former ones
    cdef vector[i8] is_listed
    cdef vector[i32] pending
    cdef vector[Membership] members
    cdef vector[i64] last_survey  # by leader
    cdef vector[i8] has_shrunk  # by leader: its component lost arcs since its last survey
    cdef i64 surveys

    cdef void adopt(self, Components components)
    cdef int note_removal(self, i32 arc) except -1
    cdef int add_leader(self, i32 node) except -1
    cdef void doubt_all(self)
    cdef bint settle(self) except -1
    cdef int record(self, i32 leader) except -1
    cdef bint survey(self, i32 leader, i8* exits, i32 enough) except -1
    cdef bint is_leader(self, i32 node) noexcept
    cdef bint is_inside(self, i32 node) noexcept
