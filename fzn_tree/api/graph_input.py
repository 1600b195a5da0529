"""The graphs that the Python interface accepts, with their nodes numbered in order."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from math import inf
from numbers import Number
from typing import Protocol, cast

from fzn_tree.api import matrices


class NetworkxGraph(Protocol):
    adj: Mapping[Hashable, Mapping[Hashable, Mapping[Hashable, object]]]

    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...


class InputGraph:
    """`data[tail][head]` is what the graph says of an arc.

    That is None, a weight, a mapping of attributes, or a list or mapping of parallel arcs.
    """

    def __init__(self, graph: object) -> None:
        self.nodes: list[Hashable]
        if matrices.is_matrix(graph):
            rows = matrices.arcs_of(graph)
            self.nodes = list(range(len(rows)))
        else:
            adjacency = adjacency_of(graph)
            self.nodes = list(adjacency)
            numbers = {node: number for number, node in enumerate(self.nodes)}
            rows = [numbered(node, heads, numbers) for node, heads in adjacency.items()]
        self.data = [
            {head: row[head] for head in sorted(row) if not means_no_arc(row[head])} for row in rows
        ]

    def arc(self, tail: int, head: int) -> tuple[Hashable, Hashable]:
        return self.nodes[tail], self.nodes[head]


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
    if not (hasattr(graph, "is_directed") and hasattr(graph, "adj")):
        kinds = "a NetworkX DiGraph, a square matrix, or a mapping from node to successors"
        raise TypeError(f"the graph must be {kinds}, not {type(graph).__name__}")
    network = cast(NetworkxGraph, graph)
    if not network.is_directed():
        raise TypeError("the graph must be directed; use graph.to_directed()")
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
