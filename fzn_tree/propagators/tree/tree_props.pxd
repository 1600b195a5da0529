from fzn_tree.engine.graph_variable cimport GraphVariable
from fzn_tree.engine.propagator cimport Propagator
from fzn_tree.graph.digraph cimport Digraph
from fzn_tree.graph.dominators cimport Dominators
from fzn_tree.numeric cimport i32, i64


cdef class TreeProps(Propagator):
    cdef GraphVariable graph
    cdef Digraph envelope
    cdef Dominators dominators
    cdef i64 read  # how far into the feed; -1 before the first pass

    cdef bint has_news(self) except -1
    cdef bint full_pass(self) except *
    cdef bint remove(self, i32 arc) except -1
    cdef bint strand(self, i32 node) except -1
    cdef bint is_own_removal(self, i32 arc) noexcept
