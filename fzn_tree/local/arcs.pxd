cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32
from fzn_tree.local.rng cimport Rng, below, small
from fzn_tree.local.evaluator cimport NOTHING, IncrementalEvaluator

cdef enum:
    NEAR = 12  # most moves use one of a node's cheapest arcs
    FAR_ODDS = 12  # one choice in so many is among all of them

cdef struct Arc:
    double price
    i32 tail
    i32 head
    i32 on  # slots; NOTHING where the model has no variable to set
    i32 off
    i32 reverse

cdef struct Node:
    double price  # of being selected
    i32 on
    i32 off
    i32 void  # the slot of a successor that has no arc to take
    i8 is_required
    i8 is_barred


@cython.final
cdef class Arcs:
    cdef IncrementalEvaluator evaluator
    cdef readonly i32 sink  # also the number of nodes
    cdef vector[Arc] arcs  # by tail, cheapest first
    cdef vector[Node] nodes
    cdef vector[i32] first_out
    cdef vector[i32] first_in
    cdef vector[i32] in_arcs
    cdef vector[i32] matrix  # empty if it would be large
    cdef vector[i32] node_of_input
    cdef readonly bint has_optional_nodes

    cpdef void reprice(self, double pull)
    cdef void index(self)

    cdef inline i32 find(self, i32 tail, i32 head) noexcept:
        """The cheapest arc between two nodes, or NOTHING."""
        if not self.matrix.empty():
            return self.matrix[tail * (self.sink + 1) + head]
        for arc in range(self.first_out[tail], self.first_out[tail + 1]):
            if self.arcs[arc].head == head:
                return arc
        return NOTHING

    cdef inline i32 pick_rank(self, Rng* rng, i32 tail) noexcept:
        """A place among the arcs that leave a node, or NOTHING if there are none."""
        cdef i32 degree = self.first_out[tail + 1] - self.first_out[tail]
        if degree == 0:
            return NOTHING
        if degree <= NEAR // 2 or below(rng, FAR_ODDS) == 0:
            return self.first_out[tail] + below(rng, degree)
        return self.first_out[tail] + small(rng, min(degree, <i32>NEAR))

    cdef inline i32 suspect(self, Rng* rng) noexcept:
        """A node that has a part in a broken row, or NOTHING."""
        cdef i32 cell = self.evaluator.suspect(rng)
        return self.node_of_input[cell] if 0 <= cell < <i32>self.node_of_input.size() else NOTHING

    cdef inline bint is_selected(self, i32 node) noexcept:
        """In the evaluator."""
        if self.nodes[node].is_barred:
            return False
        if self.nodes[node].on != NOTHING:
            return self.evaluator.holds(self.nodes[node].on)
        return self.nodes[node].off == NOTHING or not self.evaluator.holds(self.nodes[node].off)

    cdef inline bint is_chosen(self, i32 arc) noexcept:
        """In the evaluator. An arc with no variable counts as chosen."""
        return self.arcs[arc].on == NOTHING or self.evaluator.holds(self.arcs[arc].on)
