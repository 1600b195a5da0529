"""Dominators toward the sink, by semi-NCA (Georgiadis, 2005), without recursion.

v dominates w when every path from w to the sink passes v.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, cfunc, declare, void
from cython.cimports.fzn_tree.graph.digraph import NO_NODE, Digraph, ListDigraph, Span
from cython.cimports.fzn_tree.graph.memory import CACHED_NODES, prefetch, reserve_large
from cython.cimports.fzn_tree.numeric import i32

LOOKAHEAD = declare(i32, 4)  # vertices between the stages of prefetching
MOST_PREFETCHED_ARCS = declare(i32, 8)


@cfunc
def look_ahead(self: Dominators, current: i32) -> void:
    """Load what the coming vertices will read. Each stage follows the pointers of the last."""
    vertices, graph = self.vertices.data(), self.graph
    prefetch(address(graph.out[vertices[current - 5 * LOOKAHEAD].node]))
    prefetch(graph.head.data() + graph.out[vertices[current - 4 * LOOKAHEAD].node].first)
    for stage in range(1, 4):
        node = vertices[current - stage * LOOKAHEAD].node
        first = graph.out[node].first
        for arc in range(first, min(graph.out[node + 1].first, first + MOST_PREFETCHED_ARCS)):
            number = address(self.number[graph.head[arc]])
            if stage == 3:
                prefetch(number)
            elif number[0] > current:
                prefetch(vertices + (number[0] if stage == 2 else vertices[number[0]].ancestor))


@cfunc
def look_below(self: Dominators, predecessors: Span) -> void:
    """Load side by side what the search reads of a vertex's children."""
    graph = cast(ListDigraph, self.graph)
    for index in range(min(predecessors.count, MOST_PREFETCHED_ARCS)):
        prefetch(address(self.number[predecessors.items[index]]))
        prefetch(address(graph.into[predecessors.items[index]]))


class Dominators:
    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        reserve_large(self.number, graph.size)
        reserve_large(self.vertices, graph.size)
        reserve_large(self.immediate, graph.size)
        reserve_large(self.subtree, graph.size)
        self.immediate.resize(graph.size)
        self.subtree.resize(graph.size)
        self.vertices.resize(graph.size)

    def compute(self) -> void:
        self.search()
        vertices = self.vertices.data()
        looks_ahead: bint = self.graph.size > CACHED_NODES
        for current in range(self.reached - 1, 0, -1):
            if looks_ahead and current >= 5 * LOOKAHEAD:
                look_ahead(self, current)
            semi = vertices[current].parent
            successors = self.graph.successors(vertices[current].node)
            for index in range(successors.count):
                other = self.number[successors.items[index]]
                if other > current:
                    semi = min(semi, self.lowest_semi(other, current))
                elif other != NO_NODE:
                    semi = min(semi, other)
            vertices[current].semi = vertices[current].lowest = semi
        for current in range(1, self.reached):  # from here on, `parent` is the immediate dominator
            dominator = vertices[current].parent
            while dominator > vertices[current].semi:
                dominator = vertices[dominator].parent
            vertices[current].parent = dominator
        self.label_tree()

    def search(self) -> void:
        """Number the nodes depth first, from the sink against the arcs."""
        self.number.assign(self.graph.size, NO_NODE)
        self.number[self.graph.sink] = 0
        self.vertices[0] = Vertex(self.graph.sink, NO_NODE, NO_NODE, 0, 0, 0)
        self.reached = 1
        current: i32 = 0
        looks_ahead: bint = self.graph.size > CACHED_NODES and isinstance(self.graph, ListDigraph)
        while current != NO_NODE and self.reached < self.graph.size:
            vertex = address(self.vertices[current])
            predecessors = self.graph.predecessors(vertex.node)
            cursor = vertex.cursor
            if looks_ahead and cursor == 0:
                look_below(self, predecessors)
            while cursor < predecessors.count and self.number[predecessors.items[cursor]] >= 0:
                cursor += 1
            if cursor == predecessors.count:
                current = vertex.parent
                continue
            vertex.cursor = cursor + 1
            node = predecessors.items[cursor]
            self.vertices[self.reached] = Vertex(node, current, current, 0, 0, 0)
            current = self.number[node] = self.reached
            self.reached += 1

    def lowest_semi(self, vertex: i32, current: i32) -> i32:
        """The least semidominator among the ancestors of `vertex` numbered above `current`."""
        vertices = self.vertices.data()
        while vertices[vertex].ancestor > current:
            self.stack.push_back(vertex)
            vertex = vertices[vertex].ancestor
        while not self.stack.empty():
            below = self.stack.back()
            self.stack.pop_back()
            vertices[below].lowest = min(vertices[below].lowest, vertices[vertex].lowest)
            vertices[below].ancestor = vertices[vertex].ancestor
            vertex = below
        return vertices[vertex].lowest

    def label_tree(self) -> void:
        """Give each subtree its interval. `semi` counts nodes; `cursor` is the next start."""
        vertices = self.vertices.data()
        for current in range(self.reached):
            vertices[current].semi = 1
        for current in range(self.reached - 1, 0, -1):
            vertices[vertices[current].parent].semi += vertices[current].semi
        self.subtree[self.graph.sink] = Interval(0, self.reached)
        self.immediate[self.graph.sink] = NO_NODE
        vertices[0].cursor = 1
        for current in range(1, self.reached):
            vertex = address(vertices[current])
            dominator = address(vertices[vertex.parent])
            self.immediate[vertex.node] = dominator.node
            self.subtree[vertex.node] = Interval(dominator.cursor, vertex.semi)
            vertex.cursor = dominator.cursor + 1
            dominator.cursor += vertex.semi
