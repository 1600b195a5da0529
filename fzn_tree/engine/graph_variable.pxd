cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.engine cimport Engine
from fzn_tree.engine.propagator cimport Propagator
from fzn_tree.engine.store cimport Lit, Var
from fzn_tree.graph.digraph cimport Digraph
from fzn_tree.numeric cimport i32, i64


@cython.final
cdef class GraphVariable(Propagator):
    cdef Engine engine
    cdef Digraph envelope
    cdef vector[Lit] arc_lits
    cdef vector[Lit] node_lits
    cdef vector[Var] successors  # empty unless built from successor variables
    cdef vector[i32] arc_of_boolean  # by node: added to a Boolean of its successor, gives the arc
    cdef bint one_successor
    cdef vector[i32] subscribers

    cdef vector[i32] removed  # the feed: its first `removals` entries are the absent arcs, in order
    cdef i64 removals
    cdef i64 applied  # how many of them the envelope reflects

    cdef vector[i64] marks
    cdef i64 mark
    cdef vector[i32] region

    cdef void subscribe(self, Propagator propagator)
    cdef int show(self, i64 count) except -1
    cdef int rewind(self, i32 at) except -1
    cdef i32 chosen_arc(self, i32 node, i32 at) noexcept
    cdef void explain_cut(self, i32 start, i32 skipped_node, i32 skipped_arc, i32 at)
    cdef int explain_absence(self, i32 arc, i32 at) except -1

    cdef inline int sync(self) except -1:
        """Bring the envelope up to date. A propagator's own removals show only in its next call."""
        self.show(self.removals)
