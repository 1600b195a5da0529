"""The arcs that a tour is likely to use, by how little each would add to its Held-Karp bound.

Subgradient steps on spanning trees give each node a price for leaving it and one for entering it.
An arc's *nearness* is then what forcing it into the tree would cost (Helsgaun, 2000).
"""

from cython import (
    address,
    bint,
    cast,
    cclass,
    cfunc,
    declare,
    double,
    exceptval,
    final,
    pointer,
    struct,
    void,
)
from cython.cimports.fzn_tree.local.routes.arc_table import NOWHERE, ArcTable
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.algorithm import partial_sort, sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

SPARSE = declare(i32, 7)  # arcs from each node, on which the steps are taken
PERIOD = declare(i32, 50)  # steps between two choices of those
RISE = declare(double, 0.5)  # of the bound, in steps for each step, below which they are halved
MOST_RANKED = declare(i32, 20_000)  # nodes; nearness takes quadratic time

Link = struct(cost=double, tail=i32, head=i32)


@final
@cclass
class Ranking:
    is_symmetric = declare(bint, visibility="readonly")
    leaving = declare(vector[double], visibility="readonly")
    entering = declare(vector[double], visibility="readonly")
    work = declare(i64, visibility="public")
    costs: ArcTable
    size: i32
    links: vector[Link]
    tree: vector[Link]  # at their priced costs
    leader: vector[i32]
    excess: vector[double]  # by side and node: its degree in the tree, less that in a tour
    step: double
    bound = declare(double, visibility="readonly")  # nearly: that of the latest steps

    def __init__(self, costs: ArcTable) -> None:
        self.costs, self.size, self.is_symmetric = costs, costs.size, True
        self.leaving.resize(self.size)
        self.entering.resize(self.size)
        self.excess.resize(2 * self.size)
        for tail in range(self.size):
            for place in range(costs.first[tail], costs.first[tail + 1]):
                self.is_symmetric &= costs.cells[place] == costs.at(
                    costs.head_at(tail, place), tail
                )
        if not self.is_symmetric:
            for tail in range(self.size):
                self.leaving[tail] = -min(costs.extremes(tail, False)[0], costs.missing)
        self.bound, self.work = -INFINITY, costs.cells.size() // 8

    @cfunc
    @exceptval(check=False)
    def priced(self, cost: double, tail: i32, head: i32) -> double:
        return cost + self.leaving[tail] + self.entering[head]

    @cfunc
    def span(self) -> void:
        """A cheapest tree on the links."""
        order = vector[pair[double, i32]]()
        for index in range(self.links.size()):
            link = self.links[index]
            order.push_back(pair[double, i32](self.priced(link.cost, link.tail, link.head), index))
        sort(order.begin(), order.end())
        self.leader.assign(self.size, cast(i32, NOWHERE))
        self.tree.clear()
        for entry in order:
            link = self.links[entry.second]
            one, other = self.find(link.tail), self.find(link.head)
            if one != other:
                self.leader[one] = other
                self.tree.push_back(Link(entry.first, link.tail, link.head))
        self.work += 4 * order.size()

    @cfunc
    @exceptval(check=False)
    def find(self, node: i32) -> i32:
        while self.leader[node] != NOWHERE:
            if self.leader[self.leader[node]] != NOWHERE:
                self.leader[node] = self.leader[self.leader[node]]
            node = self.leader[node]
        return node

    @cfunc
    def choose_links(self) -> void:
        """Each node's cheapest arcs; and, until they span, each piece's cheapest way out."""
        costs = self.costs
        self.links.clear()
        near = self.nearest(SPARSE, False, False)
        for tail in range(self.size):
            for head in near[tail]:
                if not self.is_symmetric or tail < head or tail not in near[head]:
                    self.links.push_back(Link(costs.at(tail, head), tail, head))
        known: i32 = 0
        while known < cast(i32, self.links.size()):
            known = self.links.size()
            self.span()
            ways = vector[Link](self.size, Link(INFINITY, 0, 0))
            for tail in range(self.size if cast(i32, self.tree.size()) < self.size - 1 else 0):
                own = self.find(tail)
                for place in range(costs.first[tail], costs.first[tail + 1]):
                    head = costs.head_at(tail, place)
                    price = self.priced(costs.cells[place], tail, head)
                    is_arc: bint = costs.cells[place] < costs.missing
                    if price < ways[own].cost and is_arc and self.find(head) != own:
                        ways[own] = Link(price, tail, head)
                self.work += (costs.first[tail + 1] - costs.first[tail]) // 12
            for way in ways:
                if way.cost < INFINITY:
                    self.links.push_back(Link(costs.at(way.tail, way.head), way.tail, way.head))

    def ascend(self) -> bool:
        """Take some steps. Returns whether more would help."""
        self.choose_links()
        length: double = 0
        for link in self.tree:
            length += fabs(link.cost) / self.size
        self.step, before = self.step or 0.05 * length, self.bound
        self.bound = -INFINITY
        for _ in range(PERIOD):
            self.span()
            bound: double = 0
            for link in self.tree:
                bound += link.cost
            bound *= self.size / (self.size - 1.0)
            for node in range(self.size):
                bound -= self.leaving[node] + self.entering[node]
            self.bound = max(self.bound, bound)
            degrees = vector[double](2 * self.size, -1)
            for link in self.tree:
                degrees[link.tail] += 1
                degrees[self.size + link.head] += 1
            for node in range(self.size):
                leaves, enters = degrees[node], degrees[self.size + node]
                if self.is_symmetric:
                    leaves = enters = leaves + enters
                self.leaving[node] += self.step * (0.7 * leaves + 0.3 * self.excess[node])
                self.entering[node] += self.step * (
                    0.7 * enters + 0.3 * self.excess[self.size + node]
                )
                self.excess[node], self.excess[self.size + node] = leaves, enters
            self.center(self.leaving.data())
            self.center(self.entering.data())
        if self.bound - before < RISE * self.step * PERIOD:
            self.step /= 2
        return self.step > 0.002 * length

    @cfunc
    @exceptval(check=False)
    def center(self, prices: pointer[double]) -> void:
        """A tree has one arc too few, which would let all prices sink."""
        for node in range(self.size):
            prices[node] += self.step * (1 + self.is_symmetric) / self.size

    def nearest(self, count: i32, is_inward: bint, by_nearness: bint) -> list[list[int]]:
        """For each node, the far ends of its best arcs."""
        costs, found = self.costs, []
        by_nearness &= self.size <= MOST_RANKED
        inward = vector[vector[i32]](self.size if is_inward and not costs.is_dense else 0)
        for tail in range(cast(i32, inward.size())):
            for place in range(costs.first[tail], costs.first[tail + 1]):
                inward[costs.heads[place]].push_back(tail)
        around = vector[vector[Link]](self.size)
        if by_nearness:
            self.choose_links()
            for link in self.tree:
                around[link.tail].push_back(link)
                around[link.head].push_back(Link(link.cost, link.head, link.tail))
        dearest, ranking = vector[double](self.size), vector[pair[double, i32]]()
        for node in range(self.size):
            if by_nearness:
                self.walk(address(around), node, dearest.data())
            ranking.clear()
            degree = (
                costs.first[node + 1] - costs.first[node] if inward.empty() else inward[node].size()
            )
            for index in range(degree):
                other = (
                    costs.head_at(node, costs.first[node] + index)
                    if inward.empty()
                    else inward[node][index]
                )
                tail, head = (other, node) if is_inward else (node, other)
                cost = costs.at(tail, head)
                if cost < costs.missing and other != node:
                    price = self.priced(cost, tail, head)
                    ranking.push_back(pair[double, i32](price * 1.001 - dearest[other], other))
            kept: i32 = min(count, cast(i32, ranking.size()))
            partial_sort(ranking.begin(), ranking.begin() + kept, ranking.end())
            found.append([ranking[rank].second for rank in range(kept)])
            self.work += 10 + degree // 6 + by_nearness * self.size // 4
        return found

    @cfunc
    def walk(
        self, around: pointer[vector[vector[Link]]], start: i32, dearest: pointer[double]
    ) -> void:
        """Note the dearest arc on the tree's path to each node."""
        stack = vector[pair[i32, i32]](1, pair[i32, i32](start, start))
        dearest[start] = -INFINITY
        while not stack.empty():
            node, above = stack.back().first, stack.back().second
            stack.pop_back()
            for link in around[0][node]:
                if link.head != above:
                    dearest[link.head] = max(dearest[node], link.cost)
                    stack.push_back(pair[i32, i32](link.head, node))
