"""The first cuts of a tree with optional nodes, from a dual ascent that knows prizes.

Each node that is required, or has a prize left to spend, grows the set that it reaches by arcs of
no reduced cost, and pays for the cheapest way out (Wong, 1984). The node of rank 0 stands in for a
free root. The sets only suggest cuts, which are valid whatever the ascent did.
"""

from cython import bint, cast, cclass, cfunc, declare, double, final, void
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.fzn_tree.relaxation.cuts.layout import Layout
from cython.cimports.fzn_tree.relaxation.linear.programme import ALWAYS, NEVER, Programme, Ref
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector

MOST_WORK = declare(i64, 40_000_000)  # links that are read
ENTRIES_PER_LINK = declare(i64, 12)  # the cuts may hold, in all
SLACK = declare(double, 1.25)  # a set goes on while it is at most so much larger than the next


@final
@cclass
class Ascent:
    layout: Layout
    programme: Programme
    reduced: vector[double]  # by link
    budget: vector[double]  # by node
    is_active: vector[i8]
    boundary: vector[i32]
    work: i64

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.programme = layout.programme
        for link in layout.links:
            price = self.cost(link.ref) + self.cost(layout.nodes[link.tail])
            is_barred: bint = layout.rank_of(link) > 0
            self.reduced.push_back(INFINITY if is_barred else max(price, 0.0))
        for node in range(layout.sink):
            self.budget.push_back(INFINITY if layout.nodes[node] == ALWAYS else 0)
            self.move_prize(node)

    @cfunc
    def cost(self, ref: Ref) -> double:
        cost: double = self.programme.columns[ref >> 1].cost
        return -cost if ref & 1 else cost

    @cfunc
    def move_prize(self, node: i32) -> void:
        """A prize is kept as a budget, and taken back out of the prices of the node's arcs."""
        layout = self.layout
        prize = -self.cost(layout.nodes[node])
        if prize > 0 and layout.nodes[node] != NEVER:
            self.budget[node] = prize
            for index in range(layout.first_out[node], layout.first_out[node + 1]):
                if self.reduced[index] != INFINITY:
                    self.reduced[index] = max(self.cost(layout.links[index].ref), 0.0)

    def seed(self) -> list[int]:
        """Put the cuts in the pool. Returns the refs of the links that they have paid for."""
        layout, p = self.layout, self.programme
        queue = priority_queue[pair[i32, i32]]()
        self.is_active.resize(layout.sink + 1)
        for node in range(layout.sink):
            if self.budget[node] > 0:
                self.is_active[node] = True
                queue.push(pair[i32, i32](0, node))
        most_entries: i64 = p.entries.size() + ENTRIES_PER_LINK * layout.links.size()
        while not queue.empty() and self.work < MOST_WORK:
            node = queue.top().second
            queue.pop()
            if not self.grow(node):
                self.is_active[node] = False
            else:
                size: i32 = self.boundary.size()
                if queue.empty() or size <= -SLACK * queue.top().first:
                    self.pay(node)
                    if cast(i64, p.entries.size()) < most_entries:
                        layout.offer_pieces(layout.nodes[node], 1, layout.ranks[node], -INFINITY)
                if self.is_active[node]:
                    queue.push(pair[i32, i32](-size, node))
            layout.clear_set()
        p.work += self.work // 8
        return [layout.links[i].ref for i in range(layout.links.size()) if self.reduced[i] == 0]

    @cfunc
    def grow(self, start: i32) -> bint:
        """Choose what a node reaches. False if that holds the sink or another active node."""
        layout = self.layout
        layout.choose(start)
        self.boundary.clear()
        at: i32 = 0
        while at < cast(i32, layout.chosen.size()):
            node = layout.chosen[at]
            at += 1
            self.work += layout.first_out[node + 1] - layout.first_out[node]
            for index in range(layout.first_out[node], layout.first_out[node + 1]):
                head = layout.links[index].head
                if self.reduced[index] > 0:
                    self.boundary.push_back(index)
                elif head == layout.sink or self.outlasts(head, start):
                    return False
                else:
                    layout.choose(head)
        kept: i32 = 0
        for index in self.boundary:
            self.boundary[kept] = index
            is_open: bint = self.reduced[index] != INFINITY
            kept += is_open and not layout.is_chosen[layout.links[index].head]
        self.boundary.resize(kept)
        return kept > 0

    @cfunc
    def outlasts(self, node: i32, other: i32) -> bint:
        return self.is_active[node] and node != other and self.budget[node] >= self.budget[other]

    @cfunc
    def pay(self, node: i32) -> void:
        amount = self.budget[node]
        for index in self.boundary:
            amount = min(amount, self.reduced[index])
        for index in self.boundary:
            self.reduced[index] -= amount
        self.budget[node] -= amount
        self.is_active[node] = self.budget[node] > 0
