"""Moves on connected regions: one set of nodes, or several that share none.

A node on a border changes sides, alone or with some neighbours, and perhaps another changes back.
Whether the regions are still connected is checked last, and only for a move that would be taken.
"""

from cython import (
    address,
    bint,
    cast,
    ccall,
    cclass,
    cfunc,
    declare,
    double,
    exceptval,
    final,
    void,
)
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.local.moves import Moves
from cython.cimports.fzn_tree.local.rng import below, percent, small
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

OUTSIDE = declare(i32, -1)  # the region of a node that is in none
BARRED = declare(i32, -2)  # in place of the slot that would put a node in a region
TRIES = declare(i32, 8)  # to find a border node
LARGEST_PATCH = declare(i32, 6)
FRESH_TRIES = declare(i32, 20)


@final
@cclass
class RegionMoves(Moves):
    graph: Arcs
    count: i32  # of regions
    on: vector[i32]  # by node and region: a slot; NOTHING if it needs none, or BARRED
    off: vector[i32]
    may_leave: vector[i32]  # by node: whether it may be outside
    region: vector[i32]
    members: vector[vector[i32]]  # by region
    place: vector[i32]
    journal: vector[pair[i32, i32]]  # a node, and the region that it had
    change: double
    pull: double
    marks: vector[i64]
    mark: i64
    queue: vector[i32]

    def __init__(self, graph: Arcs, count: i32, seed: u64) -> None:
        Moves.__init__(self, graph.evaluator, graph.sink, seed)
        self.graph = graph
        self.count = count
        self.on.assign(graph.sink * count, BARRED)
        self.off.assign(graph.sink * count, cast(i32, NOTHING))
        self.may_leave.resize(graph.sink)
        self.region.assign(graph.sink, OUTSIDE)
        self.members.resize(count)
        self.place.resize(graph.sink)
        self.marks.resize(graph.sink)

    def allow(self, node: i32, region: i32, on: i32, off: i32) -> None:
        self.on[node * self.count + region] = on
        self.off[node * self.count + region] = off
        if on != NOTHING:
            self.graph.node_of_input[self.evaluator.slots[on].cell] = node

    def allow_outside(self, node: i32) -> None:
        self.may_leave[node] = True

    @ccall
    def reprice(self, pull: double) -> void:
        self.pull = pull

    @cfunc
    @exceptval(check=False)
    def is_allowed(self, node: i32, region: i32) -> bint:
        if region == OUTSIDE:
            return self.may_leave[node]
        return self.on[node * self.count + region] != BARRED

    @cfunc
    @exceptval(check=False)
    def price(self, node: i32, region: i32) -> double:
        """Against being outside."""
        if region == OUTSIDE:
            return 0
        index = node * self.count + region
        evaluator = self.evaluator
        return evaluator.price(self.on[index], self.pull) - evaluator.price(
            self.off[index], self.pull
        )

    @cfunc
    def put(self, node: i32, region: i32) -> i32:
        old = self.region[node]
        if old != OUTSIDE:
            members = address(self.members[old])
            members[0][self.place[node]] = members.back()
            self.place[members.back()] = self.place[node]
            members.pop_back()
        self.region[node] = region
        if region != OUTSIDE:
            self.place[node] = self.members[region].size()
            self.members[region].push_back(node)
        return 0

    @cfunc
    def flip(self, node: i32, region: i32) -> bint:
        old = self.region[node]
        if old == region or not self.is_allowed(node, region):
            return False
        self.journal.push_back(pair[i32, i32](node, old))
        self.change += self.price(node, region) - self.price(node, old)
        self.put(node, region)
        return True

    # Starting.

    @ccall
    def build(self) -> bint:
        for _ in range(FRESH_TRIES):
            if self.flood():
                self.stage_all()
                return True
        return False

    @cfunc
    def flood(self) -> bint:
        """Grow each region from a random seed, by turns, as far as it can go."""
        graph = self.graph
        for node in range(graph.sink):
            self.put(node, OUTSIDE)
        for region in range(self.count):
            if not self.sow(region):
                return False
        scanned = vector[i32](self.count)
        is_growing: bint = True
        while is_growing:
            is_growing = False
            for region in range(self.count):
                if scanned[region] == cast(i32, self.members[region].size()):
                    continue
                is_growing = True
                node = self.members[region][scanned[region]]
                scanned[region] += 1
                for arc in range(graph.first_out[node], graph.first_out[node + 1]):
                    head = graph.arcs[arc].head
                    if self.region[head] == OUTSIDE and self.is_allowed(head, region):
                        self.put(head, region)
        self.work += graph.arcs.size()
        for node in range(graph.sink):
            if not self.is_allowed(node, self.region[node]):
                return False
        return True

    @cfunc
    def sow(self, region: i32) -> bint:
        """Seed a region, with a node that can be nowhere else if there is one."""
        best: i32 = NOTHING
        best_score: i32 = -1
        for node in range(self.graph.sink):
            if self.region[node] == OUTSIDE and self.is_allowed(node, region):
                score = below(address(self.rng), 1 << 20)
                if self.on[node * self.count + region] == NOTHING:
                    score += 1 << 20
                if score > best_score:
                    best, best_score = node, score
        if best != NOTHING:
            self.put(best, region)
        return best != NOTHING

    @ccall
    def load(self) -> void:
        for node in range(self.graph.sink):
            self.put(node, OUTSIDE)
            for region in range(self.count):
                slot = self.on[node * self.count + region]
                if slot == NOTHING or (slot != BARRED and self.evaluator.holds(slot)):
                    self.put(node, region)
        self.stage_all()

    @cfunc
    def stage_all(self) -> void:
        for slot in self.off:
            self.evaluator.release(slot)
        for node in range(self.graph.sink):
            if self.region[node] != OUTSIDE:
                self.evaluator.claim(self.on[node * self.count + self.region[node]])

    # Proposing.

    @cfunc
    def propose(self, allowance: double) -> double:
        rng = address(self.rng)
        self.work += 2
        node = self.suspect(self.graph)
        if node == NOTHING:
            node = self.pick_near(below(rng, self.count))
        old = self.region[node]
        new = self.side_for(node)
        if not self.flip(node, new):
            return INFINITY
        draw = below(rng, 100)
        if draw < 15:
            self.spread(node, old, new)
        if draw < 5 or draw >= 50:
            self.give_back(node, old, new)
        return self.change

    @cfunc
    @exceptval(check=False)
    def pick_near(self, region: i32) -> i32:
        """A node of a region, or one beside it; more often one on its border."""
        rng = address(self.rng)
        node: i32 = 0
        for _ in range(TRIES):
            node = self.members[region][below(rng, self.members[region].size())]
            other = self.neighbour(node)
            if self.region[other] != region:
                return other if below(rng, 2) else node
            if self.may_leave[node] and percent(rng, 30):
                break
        return node

    @cfunc
    @exceptval(check=False)
    def neighbour(self, node: i32) -> i32:
        graph = self.graph
        degree = graph.first_out[node + 1] - graph.first_out[node]
        if degree == 0:
            return node
        return graph.arcs[graph.first_out[node] + below(address(self.rng), degree)].head

    @cfunc
    @exceptval(check=False)
    def side_for(self, node: i32) -> i32:
        """The region of a neighbour that differs from the node's own; failing that, outside."""
        graph = self.graph
        first = graph.first_out[node]
        degree = graph.first_out[node + 1] - first
        index = below(address(self.rng), degree)
        for _ in range(degree):
            region = self.region[graph.arcs[first + index].head]
            if region != self.region[node]:
                return region
            index = index + 1 if index + 1 < degree else 0
        return OUTSIDE

    @cfunc
    def spread(self, node: i32, old: i32, new: i32) -> i32:
        """Take some more of the old region along."""
        for _ in range(2 + 2 * small(address(self.rng), LARGEST_PATCH)):
            other = self.neighbour(node)
            if self.region[other] == old and self.flip(other, new) and below(address(self.rng), 2):
                node = other
        return 0

    @cfunc
    def give_back(self, moved: i32, old: i32, new: i32) -> i32:
        """Let the region that grew give up a node, or the one that shrank gain one."""
        rng = address(self.rng)
        for _ in range(TRIES):
            self.work += 1
            if new == OUTSIDE or percent(rng, 25):
                node = self.neighbour(self.neighbour(moved))
            else:
                node = self.members[new][below(rng, self.members[new].size())]
            if node != moved and self.region[node] == new:
                side = OUTSIDE if old == OUTSIDE else self.side_for(node)
                if (side == old or (side != OUTSIDE and percent(rng, 30))) and self.flip(
                    node, side
                ):
                    if percent(rng, 10):
                        self.spread(node, new, side)
                    break
        return 0

    @cfunc
    def stage(self) -> i32:
        for entry in self.journal:
            node = entry.first
            if entry.second != OUTSIDE:
                self.evaluator.release(self.off[node * self.count + entry.second])
            if self.region[node] != OUTSIDE:
                self.evaluator.claim(self.on[node * self.count + self.region[node]])
        return 0

    @cfunc
    def confirm(self) -> bint:
        if self.journal.size() > 1 or self.journal[0].second != OUTSIDE:
            for index in range(cast(i32, self.journal.size())):
                for region in (self.journal[index].second, self.region[self.journal[index].first]):
                    if self.is_first_touch(region, index) and not self.is_connected(region):
                        return False
        self.journal.clear()
        self.change = 0
        return True

    @cfunc
    @exceptval(check=False)
    def is_first_touch(self, region: i32, index: i32) -> bint:
        for earlier in range(index):
            entry = self.journal[earlier]
            if region == entry.second or region == self.region[entry.first]:
                return False
        return region != OUTSIDE

    @cfunc
    def is_connected(self, region: i32) -> bint:
        """Every piece of a region would hold or touch a node that moved, so join just those."""
        graph = self.graph
        self.mark += 2
        wanted, found = self.mark, self.mark + 1
        missing: i32 = 0
        for entry in self.journal:
            for arc in range(graph.first_out[entry.first] - 1, graph.first_out[entry.first + 1]):
                node = entry.first if arc < graph.first_out[entry.first] else graph.arcs[arc].head
                if self.region[node] == region and self.marks[node] != wanted:
                    self.marks[node] = wanted
                    self.queue.assign(1, node)
                    missing += 1
        if missing == 0:
            return False
        self.marks[self.queue[0]] = found
        missing -= 1
        index: i32 = 0
        while missing and index < cast(i32, self.queue.size()):
            node = self.queue[index]
            index += 1
            self.work += 1
            for arc in range(graph.first_out[node], graph.first_out[node + 1]):
                head = graph.arcs[arc].head
                if self.region[head] == region and self.marks[head] != found:
                    missing -= self.marks[head] == wanted
                    self.marks[head] = found
                    self.queue.push_back(head)
        return missing == 0

    @cfunc
    def discard(self) -> i32:
        for index in range(cast(i32, self.journal.size()) - 1, -1, -1):
            self.put(self.journal[index].first, self.journal[index].second)
        self.journal.clear()
        self.change = 0
        return 0
