cimport cython
from libcpp.vector cimport vector

from fzn_tree.graph.weighted_digraph cimport WeightedDigraph
from fzn_tree.numeric cimport i8, i32, i64

cdef struct Exit:
    i64 cost  # less the duals of the sets that it has left so far
    i32 arc
    i32 head

cdef struct NodeSet:
    i64 dual
    i32 parent
    i32 arc


@cython.final
cdef class Arborescence:
    cdef WeightedDigraph digraph
    cdef i64 total
    cdef vector[NodeSet] sets  # the nodes, then the contracted cycles
    # By the node that stands for a group of contracted nodes:
    cdef vector[i32] group
    cdef vector[i32] set_of
    cdef vector[vector[Exit]] exits
    cdef vector[i8] state
    cdef vector[i32] place
    cdef vector[i32] path
    cdef vector[Exit] merged
    cdef vector[i64] above

    cdef bint solve(self, i8* members) except -1
    cdef i32 find(self, i32 node) noexcept
    cdef bint grow(self, i32 start) except -1
    cdef int contract(self, i32 entry) except -1
    cdef int expand(self) except -1
    cdef void reduce_costs(self)
