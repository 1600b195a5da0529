cimport cython
from libcpp.vector cimport vector

from fzn_tree.graph.digraph cimport Digraph
from fzn_tree.numeric cimport i32

cdef struct Vertex:  # indexed by depth-first number
    i32 node
    i32 parent
    i32 ancestor
    i32 lowest  # the least semidominator on the compressed path to `ancestor`
    i32 semi
    i32 cursor

cdef struct Interval:
    i32 start
    i32 size


@cython.final
cdef class Dominators:
    cdef Digraph graph
    cdef i32 reached
    cdef vector[i32] number  # by node; NO_NODE if it cannot reach the sink
    cdef vector[i32] immediate  # by node
    cdef vector[Interval] subtree  # by node: a preorder interval of the dominator tree
    cdef vector[Vertex] vertices
    cdef vector[i32] stack

    cdef void compute(self)
    cdef void search(self)
    cdef i32 lowest_semi(self, i32 vertex, i32 current) except -1
    cdef void label_tree(self)

    cdef inline bint dominates(self, i32 node, i32 other) noexcept:
        """Whether every path from `other` passes `node`. Both must reach the sink."""
        cdef i32 distance = self.subtree[other].start - self.subtree[node].start
        return <unsigned int>distance < <unsigned int>self.subtree[node].size
