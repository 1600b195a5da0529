cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32
from fzn_tree.local.arcs cimport Arcs
from fzn_tree.local.evaluator cimport NOTHING, IncrementalEvaluator

cdef struct Piece:  # consecutive stops
    i32 start  # a position
    i32 count
    bint is_reversed

cdef struct Splice:  # the `count` stops that follow `after` give way to added[first:end]
    i32 after
    i32 count
    i32 first
    i32 end


@cython.final
cdef class Tour:
    cdef Arcs graph
    cdef IncrementalEvaluator evaluator
    cdef vector[i32] order
    cdef vector[i32] position  # by stop; NOTHING if it is not visited
    cdef vector[i8] is_depot
    cdef vector[i32] depots
    cdef vector[i32] route  # by stop: the depot before it, or itself
    cdef vector[i32] route_length  # by depot: the stops up to the next one
    cdef vector[double] lengths  # by arc: its price plus the potential of its head
    cdef vector[double] potential
    cdef bint is_symmetric
    cdef double longest
    cdef bint shuns_gaps  # no move that opens one is worth a look
    cdef i32 gap_cell  # counts the neighbours that no arc joins
    cdef i32 gaps
    cdef i32 staged_gaps
    cdef vector[i32] gap_tails  # holds every stop that a gap follows, and some that none does
    cdef vector[i8] is_gap_tail

    cdef Piece pieces[3]  # the move: these, in reverse order
    cdef vector[Splice] splices  # or else these
    cdef vector[i32] added
    cdef vector[i32] scratch

    cdef void reprice(self, double pull)
    cdef void fit_potentials(self)
    cdef void start(self, vector[i32]* order)
    cdef double exchange(self, Piece one, Piece other) noexcept
    cdef double reversal(self, Piece piece) noexcept
    cdef double splice(self, i32 after, i32 count, i32 first) except? -1
    cdef int stage(self) except -1
    cdef int stage_pieces(self) except -1
    cdef int stage_splice(self, Splice splice) except -1
    cdef int link(self, i32 tail, i32 head) except -1
    cdef int unlink(self, i32 tail, i32 head) except -1
    cdef int apply(self) except -1
    cdef int apply_pieces(self) except -1
    cdef int apply_splice(self, Splice splice) except -1
    cdef void mark_routes(self) noexcept

    cdef inline i32 wrap(self, i32 position) noexcept:
        """A position that is less than one lap out, brought into the tour."""
        cdef i32 size = self.order.size()
        return position + size if position < 0 else position - size if position >= size else position

    cdef inline i32 at(self, i32 position) noexcept:
        return self.order[self.wrap(position)]

    cdef inline i32 site(self, i32 stop) noexcept:
        return min(stop, self.graph.sink)

    cdef inline i32 arc(self, i32 tail, i32 head) noexcept:
        return self.graph.find(self.site(tail), self.site(head))

    cdef inline double gap_weight(self) noexcept:
        return self.evaluator.rows[self.evaluator.cells[self.gap_cell].row].weight

    cdef inline double length(self, i32 tail, i32 head) noexcept:
        cdef i32 arc = self.arc(tail, head)
        if arc == NOTHING:
            return self.longest + self.gap_weight() + self.potential[self.site(head)]
        return self.lengths[arc]

    cdef inline double visit_price(self, i32 stop) noexcept:
        return self.graph.nodes[stop].price - self.potential[stop]
