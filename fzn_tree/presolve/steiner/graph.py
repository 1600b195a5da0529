"""A prize-collecting Steiner problem that can be shrunk, and remembers how.

The task is a tree, of one node at least, with the least weight plus prizes left out. No weight or
prize is negative. A terminal is a node with the prize FAR.

The nodes and then the edges are numbered as *items*. An item that leaves the graph is either never
selected, or *follows* another: it is selected exactly when that one is.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, void
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR
from cython.cimports.fzn_tree.numeric import i32


class PrizeGraph:
    def __init__(self, prizes: list[int | None], edges: list[tuple[int, int, int]]) -> None:
        """A terminal's prize is None. An edge is (tail, head, weight)."""
        self.size = self.node_count = len(prizes)
        self.incident.resize(self.size)
        for prize in prizes:
            self.prizes.push_back(FAR if prize is None else prize)
        for item in range(self.size + len(edges)):
            self.follows.push_back(item)
        for tail, head, weight in edges:
            edge: i32 = self.edges.size()
            self.edges.push_back(Edge(weight, tail, head, False))
            if tail == head:
                self.follows[self.size + edge] = GONE
                continue
            self.incident[tail].push_back(edge)
            self.incident[head].push_back(edge)
            self.edge_count += 1

    def shrinkage(self) -> float:
        """The edges that were given, over those that are left."""
        return (self.edges.size() + 1.0) / (self.edge_count + 1)

    def forbid(self, item: i32) -> None:
        if item < self.size:
            self.delete_node(item)
        elif self.has_edge(item - self.size):
            self.delete_edge(item - self.size)

    def require_edge(self, edge: i32) -> bool:
        """False if no tree can hold it."""
        if not self.has_edge(edge):
            return False
        self.prizes[self.contract(edge)] = FAR
        return True

    def leaders(self) -> list[int]:
        """By item: the item in the graph that it follows, or -1."""
        for item in range(cast(i32, self.follows.size())):
            leader: i32 = item
            while leader != GONE and self.follows[leader] != leader:
                leader = self.follows[leader]
            step: i32 = item
            while step != leader:
                onward = self.follows[step]
                self.follows[step] = leader
                step = onward
        return self.follows

    def nodes_left(self) -> list[tuple[int, bool]]:
        """Each with whether it is a terminal."""
        return [(v, self.prizes[v] == FAR) for v in range(self.size) if self.has_node(v)]

    def edges_left(self) -> list[tuple[int, int, int, bool]]:
        """The item, its ends, and whether it was in the best tree found."""
        return [
            (self.size + e, self.edges[e].tail, self.edges[e].head, self.edges[e].is_favoured)
            for e in range(cast(i32, self.edges.size()))
            if self.has_edge(e)
        ]

    def has_node(self, node: i32) -> bint:
        return self.follows[node] == node

    def has_edge(self, edge: i32) -> bint:
        return self.follows[self.size + edge] == self.size + edge

    def across(self, edge: i32, node: i32) -> i32:
        return self.edges[edge].tail ^ self.edges[edge].head ^ node

    def richest(self) -> i32:
        """The first node with the highest prize: a terminal, or else the best tree of one node."""
        best: i32 = GONE
        for node in range(self.size):
            if self.has_node(node) and (best == GONE or self.prizes[node] > self.prizes[best]):
                best = node
        return best

    def detach(self, edge: i32, node: i32) -> void:
        edges = address(self.incident[node])
        place: i32 = edges.size() - 1
        while edges[0][place] != edge:
            place -= 1
        edges[0][place] = edges.back()
        edges.pop_back()

    def delete_edge(self, edge: i32) -> void:
        self.detach(edge, self.edges[edge].tail)
        self.detach(edge, self.edges[edge].head)
        self.follows[self.size + edge] = GONE
        self.edge_count -= 1

    def delete_node(self, node: i32) -> void:
        while not self.incident[node].empty():
            self.delete_edge(self.incident[node].back())
        self.follows[node] = GONE
        self.node_count -= 1

    def move_end(self, edge: i32, old: i32, new: i32) -> void:
        """An edge that would become a loop is deleted."""
        other = self.across(edge, old)
        if other == new:
            self.delete_edge(edge)
            return
        self.detach(edge, old)
        self.edges[edge].tail, self.edges[edge].head = other, new
        self.incident[new].push_back(edge)

    def contract(self, edge: i32) -> i32:
        """The edge and its ends are selected together or not at all. Returns the end that stays."""
        kept, merged = self.edges[edge].tail, self.edges[edge].head
        if self.incident[kept].size() < self.incident[merged].size():
            kept, merged = merged, kept
        if self.prizes[kept] == FAR or self.prizes[merged] == FAR:
            self.prizes[kept] = FAR
        else:
            self.prizes[kept] += self.prizes[merged] - self.edges[edge].weight
        while not self.incident[merged].empty():
            self.move_end(self.incident[merged].back(), merged, kept)
        self.delete_node(merged)
        self.follows[merged] = self.follows[self.size + edge] = kept
        return kept

    def bypass(self, node: i32) -> void:
        """Make one edge of a node's two, which lead to different neighbours."""
        kept, merged = self.incident[node][0], self.incident[node][1]
        self.edges[kept].weight += self.edges[merged].weight - self.prizes[node]
        self.move_end(kept, node, self.across(merged, node))
        self.delete_node(node)
        self.follows[node] = self.follows[self.size + merged] = self.size + kept
