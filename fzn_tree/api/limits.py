"""Limits on a partition's loads, depths and numbers of children, in exact integers."""

from __future__ import annotations

from heapq import heappop, heappush
from math import inf

from fzn_tree.api.graph_input import InputGraph
from fzn_tree.api.node_values import node_values
from fzn_tree.api.numeric import Weight, exact, is_finite
from fzn_tree.api.reach import Reach
from fzn_tree.api.scaling import ScaledWeights
from fzn_tree.api.solving import whole_number


class Limits:
    """The arc out of a node carries its demand and that of all behind it. A loop carries nothing.

    A limit that was not given, or that no partition can pass, has a value that none can pass.
    """

    def __init__(
        self,
        graph: InputGraph,
        capacity: object,
        demand: object,
        max_depth: object,
        max_children: object,
    ) -> None:
        self.nodes = graph.nodes
        self.size = size = len(graph.nodes)
        given = {"capacity": capacity, "max_depth": max_depth, "max_children": max_children}
        self.words = " and ".join(f"{k}={v!r}" for k, v in given.items() if v is not None)
        self.depth, self.children = (
            size if given[role] is None else min(size, whole_number(given[role], role, 0))
            for role in ("max_depth", "max_children")
        )
        if capacity is None and demand is not None:
            raise ValueError("demand has no effect without a capacity")
        demands = demands_of(graph, demand)
        limit = None if capacity is None or capacity == inf else capacity_of(capacity)
        scaled = ScaledWeights([dict(enumerate(demands)), {0: limit or 0}])
        self.one = scaled.unit.denominator  # the load that stands for the user's 1
        self.demands = list(scaled.rows[0].values())
        total = sum(self.demands)
        self.capacity = total if limit is None else min(total, scaled.rows[1][0])

    def open_arcs(self, successors: list[list[int]]) -> list[list[int]]:
        """Those that can carry their tail's demand and pass it on, within reach of a root."""
        demands = self.demands
        roots = {node for node, heads in enumerate(successors) if node in heads}
        passed_on = [0 if node in roots else demand for node, demand in enumerate(demands)]
        rooms = [self.capacity - demand if self.children else -1 for demand in demands]
        successors = [
            [head for head in heads if head == tail or passed_on[head] <= rooms[tail]]
            for tail, heads in enumerate(successors)
        ]
        arcs = ((tail, head) for tail, heads in enumerate(successors) for head in heads)
        depths = Reach(self.nodes, arcs, True).depths(roots, is_backward=True)
        return [
            [head for head in heads if head == tail or depths.get(head, inf) < self.depth]
            for tail, heads in enumerate(successors)
        ]

    def overloaded(self, heads: list[int]) -> list[int]:
        """The nodes behind an arc that carries too much, its tail first; none if no arc does."""
        order, behind = top_down(heads)
        loads = self.demands.copy()
        for node in reversed(order):
            if heads[node] != node:
                if loads[node] > self.capacity:
                    subtree = [node]
                    for member in subtree:
                        subtree += behind[member]
                    return subtree
                loads[heads[node]] += loads[node]
        return []

    def allow(self, heads: list[int]) -> bool:
        order, behind = top_down(heads)
        depths = [-1] * self.size
        for node in order:
            depths[node] = depths[heads[node]] + 1
        is_shallow = max(depths, default=0) <= self.depth
        is_narrow = max(map(len, behind), default=0) <= self.children
        return is_shallow and is_narrow and not self.overloaded(heads)

    def grown(self, weights: list[dict[int, int]], roots: list[int]) -> list[int] | None:
        """Grow trees from the roots by the lightest arcs that keep the limits, if that succeeds."""
        entering: list[list[tuple[int, int, int]]] = [[] for _ in weights]
        for tail, row in enumerate(weights):
            for head, weight in row.items():
                entering[head].append((weight, tail, head))
        heads = dict(zip(roots, roots, strict=True))
        depths, children, loads = ([0] * self.size for _ in range(3))
        branches = list(range(self.size))  # the last node before the root
        heap = sorted(arc for root in roots for arc in entering[root])
        while heap and len(heads) < self.size:
            _, tail, head = heappop(heap)
            branch = branches[head] if depths[head] else tail
            is_full = depths[head] >= self.depth or children[head] >= self.children
            if tail in heads or is_full or loads[branch] + self.demands[tail] > self.capacity:
                continue
            heads[tail], branches[tail], depths[tail] = head, branch, depths[head] + 1
            children[head] += 1
            loads[branch] += self.demands[tail]
            for arc in entering[tail]:
                if arc[1] not in heads:
                    heappush(heap, arc)
        return [heads[node] for node in range(self.size)] if len(heads) == self.size else None


def top_down(heads: list[int]) -> tuple[list[int], list[list[int]]]:
    """The nodes with each after its successor, and the children of each."""
    behind: list[list[int]] = [[] for _ in heads]
    order: list[int] = []
    for node, head in enumerate(heads):
        (order if head == node else behind[head]).append(node)
    for node in order:
        order += behind[node]
    return order, behind


def demands_of(graph: InputGraph, demand: object) -> list[Weight]:
    if demand is None:
        return [1] * len(graph.nodes)
    demands = node_values(graph, demand, "demand")
    for node, value in zip(graph.nodes, demands, strict=True):
        if value < 0:
            raise ValueError(f"the demand of the node {node!r} is {value}, which is negative")
    return demands


def capacity_of(capacity: object) -> Weight:
    number = None if isinstance(capacity, bool) else exact(capacity)
    if number is None or not is_finite(number) or number < 0:
        error = TypeError if number is None else ValueError
        raise error(f"capacity must be a number that is not negative, not {capacity!r}")
    return number
