cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64, u64

cdef enum:
    NO_NODE = -1

cdef struct Span:  # valid until the next call of the same method, or the next change
    i32* items
    i32 count

cdef struct Incidence:
    i32 first  # slot
    i32 degree


cdef class Digraph:
    cdef i32 size
    cdef i32 sink
    cdef i64 present
    cdef vector[i32] tail
    cdef vector[i32] head
    cdef vector[Incidence] out

    cdef void add_arc(self, i32 tail, i32 head)
    cdef void finish(self)
    cdef int remove(self, i32 arc) except -1
    cdef int restore(self, i32 arc) except -1
    cdef Span successors(self, i32 node)
    cdef Span predecessors(self, i32 node)
    cdef Span arcs_out(self, i32 node)


cdef struct Slots:
    i32 out
    i32 into


@cython.final
cdef class ListDigraph(Digraph):
    cdef vector[Incidence] into
    cdef vector[i32] out_arcs, out_nodes, in_arcs, in_nodes
    cdef vector[Slots] slots


@cython.final
cdef class MatrixDigraph(Digraph):
    cdef i64 words
    cdef vector[u64] rows, columns
    cdef vector[i32] found_out, found_in, found_arcs

    cdef int toggle(self, i32 arc) except -1
    cdef Span decode(self, u64* bits, i32* found)
