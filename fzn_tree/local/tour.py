"""A circuit, a subcircuit or a set of paths, as one closed tour in an array.

Paths are joined through copies of the sink. Those copies, and the nodes at which a resource starts
again, are *depots*, and cut the tour into *routes*. Two neighbours that no arc joins make a *gap*,
which is penalised like a broken row, so a sparse graph needs no feasible start.

Each stop has one arc in, so adding a *potential* to every arc into it changes no move's price.
If some potentials make the lengths symmetric, a reversal is priced from its two ends alone.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import cast, declare, double, pointer, void
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.numeric import i8, i32
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.vector import vector

LONGEST_WALK = declare(i32, 30)  # of a reversal that must be priced arc by arc
SHUNNED = declare(double, 1e6)  # times the longest arc
ONE_WAY_SHARE = declare(double, 0.02)  # so few arcs may lack a symmetric reverse


class Tour:
    def __init__(self, graph: Arcs, copies: i32, depots: list[int], gap_cell: i32) -> None:
        self.graph = graph
        self.evaluator = graph.evaluator
        self.gap_cell = gap_cell
        stops: i32 = graph.sink + copies
        self.depots = [*depots, *range(graph.sink, stops)]
        self.position.assign(stops, cast(i32, NOTHING))
        self.is_depot.resize(stops)
        self.is_gap_tail.resize(stops)
        self.route.resize(stops)
        self.route_length.resize(stops)
        for depot in self.depots:
            self.is_depot[depot] = True

    def reprice(self, pull: double) -> void:
        graph = self.graph
        graph.reprice(pull)
        self.fit_potentials()
        self.lengths.clear()
        self.longest = -INFINITY
        for arc in graph.arcs:
            self.lengths.push_back(arc.price + self.potential[arc.head])
            self.longest = max(self.longest, arc.price)
        if self.shuns_gaps:
            self.longest = SHUNNED * (fabs(self.longest) + 1)
        uneven: i32 = 0
        for number in range(graph.arcs.size()):
            arc = graph.arcs[number]
            if max(arc.tail, arc.head) < graph.sink and not (
                self.is_depot[arc.tail] or self.is_depot[arc.head]
            ):
                length = self.lengths[number]
                back = INFINITY if arc.reverse == NOTHING else self.lengths[arc.reverse]
                uneven += fabs(length - back) > 1e-9 * (1 + fabs(length))
        self.is_symmetric = uneven <= ONE_WAY_SHARE * graph.arcs.size()
        if not self.is_symmetric:
            self.potential.assign(graph.sink + 1, 0)
            for number in range(graph.arcs.size()):
                self.lengths[number] = graph.arcs[number].price

    def fit_potentials(self) -> void:
        """Make the lengths symmetric on a spanning forest of the two-way arcs."""
        graph = self.graph
        self.potential.assign(graph.sink + 1, 0)
        is_fitted = vector[i8](graph.sink + 1)
        is_fitted[graph.sink] = True
        for start in range(graph.sink):
            if is_fitted[start] or self.is_depot[start]:
                continue
            is_fitted[start] = True
            self.scratch.assign(1, start)
            while not self.scratch.empty():
                tail = self.scratch.back()
                self.scratch.pop_back()
                for number in range(graph.first_out[tail], graph.first_out[tail + 1]):
                    arc = graph.arcs[number]
                    if arc.reverse != NOTHING and not is_fitted[arc.head]:
                        is_fitted[arc.head] = True
                        tilt = graph.arcs[arc.reverse].price - arc.price
                        self.potential[arc.head] = self.potential[tail] + tilt
                        if not self.is_depot[arc.head]:
                            self.scratch.push_back(arc.head)

    def start(self, order: pointer[vector[i32]]) -> void:
        """Take this order, and stage every arc and node."""
        graph = self.graph
        self.order = order[0]
        self.position.assign(self.position.size(), cast(i32, NOTHING))
        for arc in graph.arcs:
            self.evaluator.release(arc.off)
        for node in graph.nodes:
            self.evaluator.release(node.off)
        self.staged_gaps = 0
        for index in range(cast(i32, self.order.size())):
            self.position[self.order[index]] = index
            self.evaluator.claim(graph.nodes[self.site(self.order[index])].on)
            self.link(self.order[index], self.at(index + 1))
        self.gaps = self.staged_gaps
        self.evaluator.constants[self.gap_cell] = self.gaps
        self.mark_routes()

    def mark_routes(self) -> void:
        if self.depots.empty():
            return
        depot = self.depots[0]
        first = self.position[depot]
        for index in range(first, first + cast(i32, self.order.size())):
            stop = self.at(index)
            if self.is_depot[stop]:
                depot = stop
                self.route_length[depot] = 0
            else:
                self.route_length[depot] += 1
            self.route[stop] = depot

    # Pricing moves.

    def exchange(self, one: Piece, other: Piece) -> double:
        """Let two pieces, either of which may be empty, take each other's places."""
        size: i32 = self.order.size()
        one.start, other.start = self.wrap(one.start), self.wrap(other.start)
        apart = self.wrap(other.start - one.start)
        if apart < one.count or apart + other.count > size or one.count + other.count >= size:
            return INFINITY
        if apart - one.count > size - apart - other.count:  # rewrite the shorter stretch between
            one, other = other, one
            apart = size - apart
        between = Piece(self.wrap(one.start + one.count), apart - one.count, False)
        if between.count == 0 and not (
            (one.count and other.count) or one.is_reversed or other.is_reversed
        ):
            return INFINITY
        self.pieces[0], self.pieces[1], self.pieces[2] = one, between, other
        self.splices.clear()
        change: double = 0
        old = self.at(one.start - 1)
        new = old
        for index in range(3):
            piece = self.pieces[index]
            if piece.count:
                change -= self.length(old, self.order[piece.start])
                old = self.at(piece.start + piece.count - 1)
            piece = self.pieces[2 - index]
            if piece.count:
                first, last = self.order[piece.start], self.at(piece.start + piece.count - 1)
                if piece.is_reversed and piece.count > 1:
                    first, last = last, first
                    change += self.reversal(piece)
                change += self.length(new, first)
                new = last
        end = self.at(other.start + other.count)
        return change + self.length(new, end) - self.length(old, end)

    def reversal(self, piece: Piece) -> double:
        """The change inside a piece. One that holds a depot is never reversed."""
        if not self.depots.empty():
            first = self.order[piece.start]
            depot = self.route[first]
            inside = self.wrap(piece.start - self.position[depot])
            if inside == 0 or inside + piece.count - 1 > self.route_length[depot]:
                return INFINITY
        if self.is_symmetric:
            return 0
        if piece.count > LONGEST_WALK:
            return INFINITY
        change: double = 0
        for index in range(piece.start, piece.start + piece.count - 1):
            tail, head = self.at(index), self.at(index + 1)
            change += self.length(head, tail) - self.length(tail, head)
        return change

    def splice(self, after: i32, count: i32, first: i32) -> double:
        """Add to the move: `count` stops give way to added[first:]. Splices must not touch."""
        start = self.position[after]
        if count >= cast(i32, self.order.size()):
            return INFINITY
        for other in self.splices:
            ahead = self.wrap(self.position[other.after] - start)
            if ahead <= count or self.wrap(-ahead) <= other.count:
                return INFINITY
        self.splices.push_back(Splice(after, count, first, self.added.size()))
        change: double = 0
        for index in range(start + 1, start + count + 1):
            stop = self.at(index)
            if self.is_depot[stop] or self.graph.nodes[stop].is_required:
                return INFINITY
            change -= self.length(self.at(index - 1), stop) + self.visit_price(stop)
        last = after
        for index in range(first, cast(i32, self.added.size())):
            change += self.length(last, self.added[index]) + self.visit_price(self.added[index])
            last = self.added[index]
        end = self.at(start + count + 1)
        return change + self.length(last, end) - self.length(self.at(start + count), end)

    # Staging moves.

    def link(self, tail: i32, head: i32) -> i32:
        arc = self.arc(tail, head)
        if arc != NOTHING:
            return self.evaluator.claim(self.graph.arcs[arc].on)
        self.staged_gaps += 1
        if not self.is_gap_tail[tail]:
            self.is_gap_tail[tail] = True
            self.gap_tails.push_back(tail)
        return self.evaluator.claim(self.graph.nodes[self.site(tail)].void)

    def unlink(self, tail: i32, head: i32) -> i32:
        arc = self.arc(tail, head)
        if arc != NOTHING:
            return self.evaluator.release(self.graph.arcs[arc].off)
        self.staged_gaps -= 1
        return 0

    def stage(self) -> i32:
        self.staged_gaps = self.gaps
        if self.splices.empty():
            self.stage_pieces()
        for splice in self.splices:
            self.stage_splice(splice)
        if self.staged_gaps != self.gaps:
            self.evaluator.add(self.gap_cell, self.staged_gaps - self.gaps)
        return 0

    def stage_pieces(self) -> i32:
        old = self.at(self.pieces[0].start - 1)
        new = old
        for index in range(3):
            piece = self.pieces[index]
            if piece.count:
                self.unlink(old, self.order[piece.start])
                old = self.at(piece.start + piece.count - 1)
            piece = self.pieces[2 - index]
            if piece.count:
                first, last = self.order[piece.start], self.at(piece.start + piece.count - 1)
                if piece.is_reversed:
                    first, last = last, first
                    for place in range(piece.start, piece.start + piece.count - 1):
                        self.unlink(self.at(place), self.at(place + 1))
                        self.link(self.at(place + 1), self.at(place))
                self.link(new, first)
                new = last
        end = self.at(self.pieces[2].start + self.pieces[2].count)
        self.unlink(old, end)
        return self.link(new, end)

    def stage_splice(self, splice: Splice) -> i32:
        start = self.position[splice.after]
        for index in range(start, start + splice.count + 1):
            self.unlink(self.at(index), self.at(index + 1))
            if index > start:
                self.evaluator.release(self.graph.nodes[self.at(index)].off)
        last = splice.after
        for index in range(splice.first, splice.end):
            self.link(last, self.added[index])
            last = self.added[index]
            self.evaluator.claim(self.graph.nodes[last].on)
        return self.link(last, self.at(start + splice.count + 1))

    # Making moves.

    def apply(self) -> i32:
        if self.splices.empty():
            self.apply_pieces()
        for splice in self.splices:
            self.apply_splice(splice)
        self.gaps = self.staged_gaps
        self.evaluator.constants[self.gap_cell] = self.gaps
        self.mark_routes()
        return 0

    def apply_pieces(self) -> i32:
        self.scratch.clear()
        for index in range(2, -1, -1):
            piece = self.pieces[index]
            for step in range(piece.count):
                offset: i32 = piece.count - 1 - step if piece.is_reversed else step
                self.scratch.push_back(self.at(piece.start + offset))
        place = self.pieces[0].start
        for stop in self.scratch:
            self.order[place] = stop
            self.position[stop] = place
            place = self.wrap(place + 1)
        return 0

    def apply_splice(self, splice: Splice) -> i32:
        start = self.position[splice.after]
        self.scratch.assign(1, splice.after)
        for index in range(splice.first, splice.end):
            self.scratch.push_back(self.added[index])
        for index in range(start + 1, start + cast(i32, self.order.size())):
            if index > start + splice.count:
                self.scratch.push_back(self.at(index))
            else:
                self.position[self.at(index)] = NOTHING
        self.order.swap(self.scratch)
        for index in range(cast(i32, self.order.size())):
            self.position[self.order[index]] = index
        return 0
