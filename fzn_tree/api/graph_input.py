"""The graphs that the Python interface accepts, with their nodes numbered in order."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from math import inf
from numbers import Number
from operator import lt, ne
from typing import Protocol, cast

from fzn_tree.api import matrices

Edge = tuple[Hashable, ...]  # its ends, and in a multigraph its key


class NetworkxGraph(Protocol):
    adj: Mapping[Hashable, Mapping[Hashable, Mapping[Hashable, object]]]
    nodes: Mapping[Hashable, Mapping[Hashable, object]]

    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...


class InputGraph:
    """`data[tail][head]` is what the graph says of an arc.

    That is None, a weight, a mapping of attributes, or a list or mapping of parallel arcs. An
    undirected edge is listed once, at its earlier node. `for_subgraphs` allows those, and leaves
    the loops out.
    """

    def __init__(self, graph: object, for_subgraphs: bool = False) -> None:
        self.nodes: list[Hashable]
        self.network = cast(NetworkxGraph, graph) if is_networkx(graph) else None
        self.is_directed = self.network is None or self.network.is_directed()
        if not (self.is_directed or for_subgraphs):
            raise TypeError("the graph must be directed; use graph.to_directed()")
        if matrices.is_matrix(graph):
            rows = matrices.arcs_of(graph)
            self.nodes = list(range(len(rows)))
        else:
            adjacency = adjacency_of(graph)
            self.nodes = list(adjacency)
            numbers = {node: number for number, node in enumerate(self.nodes)}
            rows = [numbered(node, heads, numbers) for node, heads in adjacency.items()]
        if for_subgraphs:
            is_listed = ne if self.is_directed else lt
            rows = [{h: row[h] for h in row if is_listed(t, h)} for t, row in enumerate(rows)]
        self.data = [
            {head: row[head] for head in sorted(row) if not means_no_arc(row[head])} for row in rows
        ]

    def arc(self, tail: int, head: int) -> tuple[Hashable, Hashable]:
        return self.nodes[tail], self.nodes[head]

    def numbers(self, nodes: Iterable[object], role: str) -> list[int]:
        """Of nodes that the user named. `role` starts the message if one is unknown."""
        known: dict[object, int] = {node: number for number, node in enumerate(self.nodes)}
        found = []
        for node in nodes:
            try:
                found.append(known[node])
            except (KeyError, TypeError):
                raise ValueError(f"{role} {node!r}, which is not a node of the graph") from None
        return found

    def attribute(self, name: str) -> list[object]:
        """By node; None where a node has none."""
        if self.network is None:
            return [None] * len(self.nodes)
        return [attributes.get(name) for attributes in self.network.nodes.values()]

    def parallel_edges(self, tail: int, head: int) -> dict[Edge, object]:
        """The user's name for each edge between two nodes, with its data."""
        ends = self.arc(tail, head)
        if self.network is None or not self.network.is_multigraph():
            return {ends: self.data[tail][head]}
        return {(*ends, key): data for key, data in self.network.adj[ends[0]][ends[1]].items()}


def is_networkx(graph: object) -> bool:
    return (
        not isinstance(graph, Mapping) and hasattr(graph, "is_directed") and hasattr(graph, "adj")
    )


def means_no_arc(weight: object) -> bool:
    """Whether it is infinite or NaN."""
    if type(weight) is float:
        return not -inf < weight < inf
    if weight is None or type(weight) is int or type(weight) is dict:
        return False
    is_number = isinstance(weight, Number)
    return is_number and (weight != weight or weight in (inf, -inf))


def adjacency_of(graph: object) -> Mapping[Hashable, object]:
    if isinstance(graph, Mapping):
        return graph
    if not is_networkx(graph):
        kinds = "a NetworkX graph, a square matrix, or a mapping from node to successors"
        raise TypeError(f"the graph must be {kinds}, not {type(graph).__name__}")
    network = cast(NetworkxGraph, graph)
    if not network.is_multigraph():
        return network.adj
    return {
        tail: {head: list(parallel.values()) for head, parallel in heads.items()}
        for tail, heads in network.adj.items()
    }


def numbered(tail: Hashable, heads: object, numbers: dict[Hashable, int]) -> dict[int, object]:
    if not isinstance(heads, Iterable):
        raise TypeError(f"the successors of {tail!r} must be a collection, not {heads!r}")
    row = {}
    for head, data in heads.items() if isinstance(heads, Mapping) else ((h, None) for h in heads):
        try:
            row[numbers[head]] = data
        except (KeyError, TypeError):
            raise ValueError(f"{tail!r} has the successor {head!r}, which is not a node") from None
    return row
