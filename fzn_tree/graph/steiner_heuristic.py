"""A good Steiner arborescence, quickly.

Join the nearest required node by a shortest path, again and again (Takahashi and Matsuyama, 1980);
then take the cheapest arborescence on those nodes, and trim the leaves that only cost.
"""

from cython import bint
from cython.cimports.fzn_tree.graph.arborescence import Arborescence
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, HEAP_STEPS, WeightedDigraph
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue


class SteinerHeuristic:
    def __init__(self, digraph: WeightedDigraph) -> None:
        self.digraph = digraph
        self.spanning = Arborescence(digraph)
        self.towards.resize(digraph.sink + 1)

    def build(self, dual_weight: i32) -> i64:
        """Fill the digraph's `tree` and return its cost, or FAR.

        Paths are measured by cost plus `dual_weight` times reduced cost.
        """
        return self.span_and_trim() if self.join_terminals(dual_weight) else FAR

    def join_terminals(self, dual_weight: i32) -> bint:
        digraph = self.digraph
        self.members.assign(digraph.sink + 1, False)
        self.distance.assign(digraph.sink + 1, FAR)
        self.members[digraph.sink] = True
        self.distance[digraph.sink] = 0
        queue = priority_queue[pair[i64, i32]]()
        queue.push(pair[i64, i32](0, digraph.sink))
        while not queue.empty():
            length, node = -queue.top().first, queue.top().second
            queue.pop()
            digraph.steps += HEAP_STEPS + digraph.first_in[node + 1] - digraph.first_in[node]
            if length > self.distance[node]:
                continue
            if digraph.is_required[node] and not self.members[node]:
                while not self.members[node]:
                    self.members[node] = True
                    self.distance[node] = 0
                    queue.push(pair[i64, i32](0, node))
                    node = self.towards[node]
                continue
            for slot in range(digraph.first_in[node], digraph.first_in[node + 1]):
                arc = digraph.arcs.data() + digraph.in_arcs[slot]
                through = length + max(arc.cost, 0) + dual_weight * max(arc.reduced, 0)
                if arc.is_present and through < self.distance[arc.tail]:
                    self.distance[arc.tail] = through
                    self.towards[arc.tail] = node
                    queue.push(pair[i64, i32](-through, arc.tail))
        for node in range(digraph.sink):
            if digraph.is_required[node] and not self.members[node]:
                return False
        return True

    def span_and_trim(self) -> i64:
        digraph = self.digraph
        if not self.spanning.solve(self.members.data()):
            return FAR
        cost = self.spanning.total
        self.children.assign(digraph.sink + 1, 0)
        for index in digraph.tree:
            if index != NO_NODE:
                self.children[digraph.arcs[index].head] += 1
        for leaf in range(digraph.sink):
            node = leaf
            while digraph.tree[node] != NO_NODE and not self.children[node]:
                arc = digraph.arcs[digraph.tree[node]]
                if digraph.is_required[node] or arc.cost < 0:
                    break
                cost -= arc.cost
                digraph.tree[node] = NO_NODE
                self.members[node] = False
                node = arc.head
                self.children[node] -= 1
        return cost

    def improve(self, cost: i64) -> i64:
        """After `build`, try adding or dropping each node in turn; returns the new cost."""
        digraph = self.digraph
        best = self.members
        for node in range(digraph.sink):
            neighbours: i32 = 0
            for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
                neighbours += digraph.arcs[index].is_present * best[digraph.arcs[index].head]
            if digraph.is_required[node] or neighbours < 2:
                continue
            self.members = best
            self.members[node] = not best[node]
            trial = self.span_and_trim()
            if trial < cost:
                cost, best = trial, self.members
        self.members = best
        return self.span_and_trim()
