cimport cython
from libcpp.vector cimport vector

from fzn_tree.graph.digraph cimport Digraph
from fzn_tree.numeric cimport i8, i32

cdef struct Frame:
    i32 node
    i32 cursor
    i32 low
    bint exits  # some node of this component, so far, has an arc to another component


@cython.final
cdef class Components:
    cdef Digraph graph
    cdef vector[i32] leader  # by node: the first node that was found of its component
    cdef vector[i8] is_closed  # by leader: no arc leaves the component
    cdef vector[i32] closed  # those leaders
    cdef vector[i32] number
    cdef vector[i32] open_nodes
    cdef vector[Frame] frames
    cdef i32 visited

    cdef void compute(self)
    cdef int enter(self, i32 node) except -1
    cdef int advance(self) except -1
    cdef int leave(self) except -1
