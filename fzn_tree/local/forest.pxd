cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64
from fzn_tree.local.arcs cimport Arcs
from fzn_tree.local.rng cimport Rng
from fzn_tree.local.evaluator cimport NOTHING

cdef enum:  # in place of a node's arc
    ABSENT = -1
    LOOSE = -2  # selected, but cut off for the moment

cdef struct Link:
    i32 arc
    i32 parent
    i32 child  # the first
    i32 older  # siblings
    i32 younger


@cython.final
cdef class Forest:
    cdef Arcs graph
    cdef vector[Link] links  # by node; the roots are the children of the sink
    cdef vector[pair[i32, i32]] journal  # a node, and the arc that it had
    cdef double change  # in price, since the last `keep` or `undo`
    cdef vector[i32] members
    cdef vector[i32] place  # by node: its index among the members
    cdef vector[i64] marks
    cdef i64 mark
    cdef vector[i32] path
    cdef i64 work

    cdef int hang(self, i32 node, i32 arc) except -1
    cdef void relink(self, i32 node, i32 arc) noexcept
    cdef bint evert(self, i32 arc, i32 last) except -1
    cdef bint exchange(self, i32 arc, Rng* rng, bint cuts_dearest) except -1
    cdef int stage(self) except -1
    cdef int stage_all(self) except -1
    cdef int keep(self) except -1
    cdef void undo(self) noexcept
    cdef void load(self)

    cdef inline bint has(self, i32 node) noexcept:
        return self.links[node].arc != ABSENT

    cdef inline i32 parent(self, i32 node) noexcept:
        """The sink for a root; NOTHING for the sink, and for a node that is loose or absent."""
        return self.links[node].parent

    cdef inline double price(self, i32 node) noexcept:
        """Of a node's arc."""
        return self.graph.arcs[self.links[node].arc].price if self.links[node].arc >= 0 else 0

    cdef inline i32 top(self, i32 node) noexcept:
        """The sink, or the loose node that this one hangs from."""
        while self.parent(node) != NOTHING:
            node = self.parent(node)
        return node

    cdef inline bint is_under(self, i32 node, i32 ancestor) noexcept:
        while node != ancestor and node != NOTHING:
            node = self.parent(node)
        return node == ancestor
