cimport cython
from libcpp.vector cimport vector

from fzn_tree.graph.digraph cimport Digraph
from fzn_tree.graph.dominators cimport Dominators
from fzn_tree.graph.witnesses cimport Witnesses
from fzn_tree.numeric cimport i32, i64

cdef struct Guard:  # a node that was found, in the given round, to dominate this one
    i32 node
    i32 depth
    i64 round

cdef struct Guarded:
    i32 node
    i32 guard

cdef struct Bucket:
    i32 first
    i32 last

cdef struct Link:
    i32 node
    i32 following


@cython.final
cdef class LocalDominators:
    cdef Digraph graph
    cdef Witnesses forest
    cdef vector[i32] doomed  # arcs that close a cycle
    cdef i32 stranded  # a node that cannot reach the sink

    cdef vector[Guard] guards
    cdef vector[Guarded] new_guards
    cdef vector[i64] rounds  # the first `depth` of them still hold
    cdef i64 depth
    cdef i64 round
    cdef vector[i64] tested

    cdef vector[i32] path
    cdef vector[i32] place
    cdef vector[Bucket] buckets
    cdef vector[Link] links
    cdef vector[i32] dominators

    cdef i32 update(self, vector[i32]* orphans, vector[i32]* changed) except -1
    cdef void look_ahead(self, i32 node)
    cdef i32 examine(self, i32 node) except -1
    cdef bint sweep(self, i32 start, i32 limit) except -1
    cdef int enqueue(self, i32 node, i32 bucket) except -1
    cdef bint test_arcs(self, i32 node) except -1
    cdef int open_round(self) except -1
    cdef void adopt(self, Dominators dominators)
