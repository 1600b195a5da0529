cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.local.arcs cimport Arcs
from fzn_tree.local.rng cimport Rng
from fzn_tree.local.forest cimport Forest
from fzn_tree.local.paths cimport Paths


@cython.final
cdef class Regrowth:
    cdef Forest forest
    cdef Arcs graph
    cdef Paths paths
    cdef i32 fewest  # nodes
    cdef i32 most
    cdef vector[i32] grown  # parents before children
    cdef vector[i32] up  # by node: its arc in the grown forest, or ABSENT
    cdef vector[i8] is_target
    cdef vector[double] noise  # by node
    cdef vector[i8] is_kept
    cdef vector[double] worth
    cdef vector[vector[double]] best  # by node and size: the cheapest subtree from it
    cdef vector[vector[i32]] share  # by node and its parent's size so far: how much lies below it
    cdef i64 work

    cdef bint span(self, Rng* rng) except -1
    cdef bint regrow(self, Rng* rng, bint is_fresh) except -1
    cdef void begin(self, Rng* rng, double noise)
    cdef i32 pick_root(self, Rng* rng, bint is_fresh) noexcept
    cdef void grow(self, i32 root_arc, i32 limit, bint favours_old)
    cdef void attach(self, i32 node)
    cdef i32 prune(self) except -2
    cdef i32 prune_to_size(self) except -2
    cdef void merge(self, i32 child)
    cdef double node_price(self, i32 node) noexcept
    cdef bint adopt(self, i32 root) except -1
