"""Rounded capacity cuts: a set falls into at least ceil(demand / capacity) pieces.

They need exact degrees, and that no connected piece of the member nodes holds more demand than the
capacity. Only required nodes count toward the demand. The sets are found by growing one from each
node along the heaviest links, and by then moving single nodes in and out.
"""

from cython import address, bint, cast, cclass, cfunc, declare, double, exceptval, final, void
from cython.cimports.fzn_tree.numeric import i8, i32, i64, random_below, u64
from cython.cimports.fzn_tree.relaxation.cuts.layout import Layout
from cython.cimports.fzn_tree.relaxation.linear.programme import ALWAYS, LARGEST_ENTRY
from cython.cimports.fzn_tree.relaxation.linear.separator import Separator
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.unordered_set import unordered_set
from cython.cimports.libcpp.vector import vector

LEAST_VIOLATION = declare(double, 0.01)
MOST_CUTS = declare(i32, 100)  # in a round
MOST_SEEDS = declare(i32, 120)
LARGEST_SET = declare(i32, 150)
WALK = declare(i32, 24)  # moves after each growth
TABU = declare(i32, 5)
DEMAND_PULL = declare(double, 0.6)  # the most that a capacity's worth of demand adds to a score


@final
@cclass
class CapacityCuts(Separator):
    layout: Layout
    capacity: i64
    demands: vector[i64]
    is_member: vector[i8]
    near: vector[vector[pair[i32, double]]]  # in the support, either way
    tags: vector[u64]  # by node: a random number; their sum names a set
    seen: unordered_set[u64]
    seed: u64
    found: i32

    is_in: vector[i8]
    pull: vector[double]  # by node: its links with the set
    touched: vector[i32]
    moved_at: vector[i32]  # by node; 0 unless touched
    demand: i64
    exits: double  # the set's nodes less the links within it
    name: u64
    size: i32

    def __init__(self, layout: Layout, demands: list[int | None], capacity: i64) -> None:
        """A node whose demand is None is no member."""
        self.layout = layout
        self.capacity = capacity
        for node, demand in enumerate(demands):
            self.is_member.push_back(demand is not None)
            self.demands.push_back(demand if demand and layout.nodes[node] == ALWAYS else 0)
            self.tags.push_back(random_below(address(self.seed), 1 << 62))
        self.is_member.push_back(False)
        self.near.resize(layout.sink)
        self.is_in.resize(layout.sink)
        self.pull.resize(layout.sink)
        self.moved_at.resize(layout.sink)

    @cfunc
    def separate(self, work: WorkingSet) -> void:
        layout, p = self.layout, work.programme
        layout.read_support()
        for node in range(layout.sink):
            self.near[node].clear()
        for link in layout.support:
            if self.is_member[link.tail] and self.is_member[link.head]:
                self.near[link.tail].push_back(pair[i32, double](link.head, p.value(link.ref)))
                if layout.is_directed:
                    self.near[link.head].push_back(pair[i32, double](link.tail, p.value(link.ref)))
        self.seen.clear()
        self.found = 0
        start: i32 = random_below(address(self.seed), layout.sink)
        for index in range(layout.sink):
            node = (start + index) % layout.sink
            is_due: bint = random_below(address(self.seed), layout.sink) < MOST_SEEDS
            if is_due and self.demands[node] and self.found < MOST_CUTS:
                self.search_from(node)

    @cfunc
    def search_from(self, seed: i32) -> void:
        """Grow as far as possible, go back to the best set on the way, and walk on from there."""
        order = vector[i32]()
        bias = DEMAND_PULL * random_below(address(self.seed), 3) / 2 / self.capacity
        best_size: i32 = 0
        best: double = -INFINITY
        node = seed
        while node >= 0 and self.size < LARGEST_SET:
            self.flip(node)
            order.push_back(node)
            score = self.violation() + random_below(address(self.seed), 100) / 1000.0
            if score > best and self.demand > self.capacity:
                best, best_size = score, self.size
            self.try_set()
            node = self.best_addition(bias)
        while self.size > max(best_size, 1):
            self.flip(order[self.size - 1])
        for step in range(TABU + 2, TABU + 2 + (WALK if best_size else 0)):
            node = self.best_move(step)
            if node < 0:
                break
            self.flip(node)
            self.moved_at[node] = step
            self.try_set()
        for node in self.touched:
            self.is_in[node], self.pull[node], self.moved_at[node] = False, 0, 0
        self.touched.clear()
        self.demand, self.exits, self.name, self.size = 0, 0, 0, 0

    @cfunc
    def touch(self, node: i32) -> i32:
        if not self.moved_at[node]:
            self.moved_at[node] = 1
            self.touched.push_back(node)
        return 0

    @cfunc
    @exceptval(check=False)
    def rise(self, node: i32) -> double:
        """Of `exits`, were the node to join."""
        return self.layout.programme.value(self.layout.nodes[node]) - self.pull[node]

    @cfunc
    def flip(self, node: i32) -> i32:
        sign: i32 = -1 if self.is_in[node] else 1
        self.touch(node)
        self.is_in[node] = sign > 0
        self.size += sign
        self.demand += sign * self.demands[node]
        self.exits += sign * self.rise(node)
        self.name ^= self.tags[node]
        for entry in self.near[node]:
            self.touch(entry.first)
            self.pull[entry.first] += sign * entry.second
        self.layout.programme.work += 1 + self.touched.size() // 16
        return 0

    @cfunc
    @exceptval(check=False)
    def pieces(self, demand: i64) -> i64:
        return (demand + self.capacity - 1) // self.capacity

    @cfunc
    @exceptval(check=False)
    def violation(self) -> double:
        return self.pieces(self.demand) - self.exits

    @cfunc
    @exceptval(check=False)
    def best_addition(self, bias: double) -> i32:
        best: i32 = -1
        best_score: double = -INFINITY
        for node in self.touched:
            if not self.is_in[node]:
                score = bias * self.demands[node] - self.rise(node)
                if score > best_score:
                    best, best_score = node, score
        return best

    @cfunc
    @exceptval(check=False)
    def best_move(self, step: i32) -> i32:
        best: i32 = -1
        best_score: double = -INFINITY
        for node in self.touched:
            is_near: bint = self.size > 1 if self.is_in[node] else self.pull[node] > 1e-6
            if is_near and self.moved_at[node] + TABU < step:
                sign: i32 = -1 if self.is_in[node] else 1
                demand = self.demand + sign * self.demands[node]
                score = (self.pieces(demand) + cast(double, demand) / self.capacity) / 2
                score -= sign * self.rise(node)
                if score > best_score:
                    best, best_score = node, score
        return best

    @cfunc
    def try_set(self) -> i32:
        if (
            self.violation() < LEAST_VIOLATION
            or self.found >= MOST_CUTS
            or self.seen.count(self.name)
        ):
            return 0
        layout = self.layout
        self.seen.insert(self.name)
        for node in self.touched:
            if self.is_in[node]:
                layout.choose(node)
        count = min(self.pieces(self.demand), LARGEST_ENTRY)
        self.found += layout.offer_pieces(ALWAYS, count, layout.sink, LEAST_VIOLATION / 2)
        layout.clear_set()
        return 0
