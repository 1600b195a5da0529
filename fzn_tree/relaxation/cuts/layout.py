"""A graph in the columns of the programme, and the rows that count a set's pieces.

Each selected node reaches the sink. A directed layout does so along its arcs. An undirected one is
a set of routes through the sink, and holds each edge once from either end. With *exact degrees* a
selected node has one arc out, or two edges, so a set's boundary can be counted from its inside.

Where the root is the first selected node in some order, `ranks` gives that order.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, pointer, void
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.relaxation.linear.programme import ALWAYS, NEVER, Programme, Ref
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

PRESENT = declare(double, 1e-6)  # a smaller value is no part of the support


class Layout:
    def __init__(
        self,
        programme: Programme,
        nodes: list[int],
        links: list[tuple[int, int, int]],
        ranks: list[int],
        is_directed: bint,
        has_exact_degrees: bint,
    ) -> None:
        """Nodes and links come with their refs. The sink follows the last node, and is no tail."""
        self.programme = programme
        self.sink = len(nodes)
        self.nodes = nodes
        self.ranks = ranks or [0] * len(nodes)
        self.is_directed = is_directed
        self.has_exact_degrees = has_exact_degrees
        self.is_chosen.resize(self.sink + 1)
        for tail, head, ref in links:
            self.links.push_back(Link(tail, head, ref))
            if not is_directed and head != self.sink:
                self.links.push_back(Link(head, tail, ref))
        self.index(address(self.links), address(self.first_out))
        for node in range(self.sink):
            if self.nodes[node] != NEVER:
                self.add_target([node], self.nodes[node])

    def add_target(self, members: list[int], ref: Ref = ALWAYS) -> None:
        first: i32 = self.members.size()
        rank: i32 = 0
        for node in members:
            self.members.push_back(node)
            rank = max(rank, self.ranks[self.members.back()])
        self.targets.push_back(Target(ref, first, self.members.size(), rank))

    def index(self, links: pointer[vector[Link]], first: pointer[vector[i32]]) -> void:
        """Sort links by their tails."""
        first.assign(self.sink + 2, 0)
        for link in links[0]:
            first[0][link.tail + 2 if link.tail < self.sink else 0] += 1
        for node in range(self.sink):
            first[0][node + 2] += first[0][node + 1]
        unsorted = links[0]
        for link in unsorted:
            links[0][first[0][link.tail + 1]] = link
            first[0][link.tail + 1] += 1

    def read_support(self) -> void:
        p = self.programme
        if self.pruned_at != cast(i64, p.live.size()):
            self.pruned_at = p.live.size()
            kept: i32 = 0
            for link in self.links:
                self.links[kept] = link
                kept += not p.is_spent(link.ref) or p.value(link.ref) > 0
            self.links.resize(kept)
            self.index(address(self.links), address(self.first_out))
        self.support.clear()
        for link in self.links:
            if p.value(link.ref) > PRESENT:
                self.support.push_back(link)
        self.index(address(self.support), address(self.first_support))
        p.work += self.links.size() // 16 + self.support.size()

    def order_targets(self, least: double) -> void:
        """Those whose value passes `least`, the heaviest first, and then by rank."""
        self.order.clear()
        for number in range(cast(i32, self.targets.size())):
            value = self.programme.value(self.targets[number].ref)
            if value > least:
                key = pair[double, i32](-cast(i32, 1e4 * value + 0.5), self.targets[number].rank)
                self.order.push_back(pair[pair[double, i32], i32](key, number))
        sort(self.order.begin(), self.order.end())

    def clear_set(self) -> void:
        for node in self.chosen:
            self.is_chosen[node] = False
        self.chosen.clear()

    def prefers_inside(self) -> bint:
        """Whether that gives the shorter row."""
        inside: i64 = 0
        outside: i64 = 0
        optional: i64 = 0
        for node in self.chosen:
            optional += self.nodes[node] > ALWAYS
            for index in range(self.first_out[node], self.first_out[node + 1]):
                inside += self.is_chosen[self.links[index].head]
                outside += not self.is_chosen[self.links[index].head]
        self.programme.work += (inside + outside) // 8
        return (inside if self.is_directed else inside // 2) + optional < outside

    def write_inside(self, weight: i64) -> void:
        """The links within the set, less its nodes."""
        p = self.programme
        for node in self.chosen:
            p.add_ref(self.nodes[node], -weight)
            for index in range(self.first_out[node], self.first_out[node + 1]):
                link = self.links[index]
                if self.is_chosen[link.head] and (self.is_directed or node < link.head):
                    p.add_ref(link.ref, weight)

    def write_boundary(self, weight: i64, last_rank: i32) -> void:
        for node in self.chosen:
            for index in range(self.first_out[node], self.first_out[node + 1]):
                link = self.links[index]
                if not self.is_chosen[link.head] and self.rank_of(link) <= last_rank:
                    self.programme.add_ref(link.ref, weight)

    def offer_pieces(self, ref: Ref, count: i64, last_rank: i32, least_violation: double) -> bint:
        """If `ref` holds, the set is left at least `count` times, and not by a later root."""
        p = self.programme
        if not (self.has_exact_degrees and self.prefers_inside()):
            self.write_boundary(-1, last_rank)
            p.add_ref(ref, count if self.is_directed else 2 * count)
            return p.offer_cut(0, least_violation)
        self.write_inside(1)
        for node in self.chosen:
            if self.ranks[node] > last_rank:
                for index in range(self.first_out[node], self.first_out[node + 1]):
                    if self.links[index].head == self.sink:
                        p.add_ref(self.links[index].ref, 1)
        p.add_ref(ref, count)
        return p.offer_cut(0, least_violation if self.is_directed else least_violation / 2)
