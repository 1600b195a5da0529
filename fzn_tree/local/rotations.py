"""Close the gaps of a tour through a sparse graph by Pósa's rotations on its two-way arcs.

A rotation joins one end of a gap to a neighbour and reverses what lies between, which moves the gap
or closes it. Done on the order alone, it costs a small part of what the evaluator would ask.
"""

from cython import address, bint, cclass, cfunc, declare, exceptval, final, void
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.local.rng import Rng, below, seeded, small
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libcpp.vector import vector

ROTATIONS = declare(i64, 40)  # for each node, in all


@final
@cclass
class Rotations:
    graph: Arcs
    order: vector[i32]
    position: vector[i32]
    rng: Rng
    work = declare(i64, visibility="readonly")

    def __init__(self, graph: Arcs, order: list[int], seed: u64) -> None:
        self.graph = graph
        self.order = order
        self.rng = seeded(seed)
        self.position.resize(graph.sink)
        for index in range(self.order.size()):
            self.position[self.order[index]] = index

    @cfunc
    @exceptval(check=False)
    def beside(self, node: i32, side: i32) -> i32:
        size: i32 = self.order.size()
        return self.order[(self.position[node] + side + size) % size]

    @cfunc
    @exceptval(check=False)
    def are_joined(self, one: i32, other: i32) -> bint:
        arc = self.graph.find(one, other)
        return arc != NOTHING and self.graph.arcs[arc].reverse != NOTHING

    def close_gaps(self) -> list[int]:
        """Returns the new order."""
        left: i64 = ROTATIONS * self.order.size()
        is_closed: bint = False
        while left > 0 and not is_closed:
            is_closed = True
            for node in range(self.graph.sink):
                one, other = node, self.beside(node, 1)
                while left > 0 and not self.are_joined(one, other):
                    is_closed = False
                    left -= 1
                    if below(address(self.rng), 2):
                        one, other = other, one
                    one = self.rotate(one, other)
        return self.order

    @cfunc
    def rotate(self, end: i32, other: i32) -> i32:
        """The gap is between two nodes. Returns the one that then lies across it from `other`."""
        graph = self.graph
        side: i32 = 1 if self.beside(end, 1) == other else -1
        first, degree = graph.first_out[end], graph.first_out[end + 1] - graph.first_out[end]
        chosen: i32 = NOTHING
        start = small(address(self.rng), max(degree, 1))  # the arcs are in order of price
        for index in range(degree):
            near = graph.arcs[first + (start + index) % degree].head
            if near != self.beside(end, -side) and near != end and self.are_joined(end, near):
                closes: bint = self.are_joined(self.beside(near, side), other)
                if chosen == NOTHING or closes:
                    chosen = near
                if closes:
                    break
        self.work += 4 * degree
        if chosen == NOTHING:
            return end
        freed = self.beside(chosen, side)
        if side > 0:
            self.reverse(self.position[other], self.position[chosen])
        else:
            self.reverse(self.position[chosen], self.position[other])
        return freed

    @cfunc
    def reverse(self, first: i32, last: i32) -> void:
        """Round the circle, or else all the rest if that is shorter."""
        size: i32 = self.order.size()
        count = (last - first + size) % size + 1
        if 2 * count > size:
            first, last, count = (last + 1) % size, (first - 1 + size) % size, size - count
        self.work += count // 32
        for _ in range(count // 2):
            one, other = self.order[first], self.order[last]
            self.order[first], self.order[last] = other, one
            self.position[other], self.position[one] = first, last
            first = 0 if first + 1 == size else first + 1
            last = size - 1 if last == 0 else last - 1
