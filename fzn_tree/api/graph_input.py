"""The graphs that the Python interface accepts, with their nodes numbered in order."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from math import inf
from operator import lt, ne
from typing import Protocol, cast

from fzn_tree.api import matrices
from fzn_tree.api.numeric import exact, is_finite

Edge = tuple[Hashable, ...]  # its ends, and in a multigraph its key
Attributes = Mapping[Hashable, object]


class NetworkxGraph(Protocol):
    adj: Mapping[Hashable, Mapping[Hashable, Attributes]]
    nodes: Mapping[Hashable, Attributes]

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
        self.is_multigraph = self.network is not None and self.network.is_multigraph()
        if not (self.is_directed or for_subgraphs):
            raise TypeError("the graph must be directed; use graph.to_directed()")
        if matrices.is_matrix(graph):
            rows = matrices.arcs_of(graph)
            self.nodes = list(range(len(rows)))
        else:
            adjacency = Adjacency(graph if self.network is None else self.network.adj)
            self.nodes, rows = list(adjacency.numbers), adjacency.rows
        if for_subgraphs:
            is_listed = ne if self.is_directed else lt
            rows = [{h: row[h] for h in row if is_listed(t, h)} for t, row in enumerate(rows)]
        self.data = [
            {head: row[head] for head in sorted(row) if self.is_arc(tail, head, row[head])}
            for tail, row in enumerate(rows)
        ]

    def is_arc(self, tail: int, head: int, data: object) -> bool:
        """Not if the graph's own entry is infinite."""
        if self.network is not None or data is None or type(data) in (int, dict):
            return True
        if type(data) is float and -inf < data < inf:
            return True
        number = exact(data)
        if number != number:
            raise weight_is_nan(self.arc(tail, head))
        return number is None or is_finite(number)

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

    def node_attributes(self) -> Iterable[Attributes]:
        return [{}] * len(self.nodes) if self.network is None else self.network.nodes.values()

    def attribute(self, name: str) -> list[object]:
        """By node; None where a node has none."""
        return [attributes.get(name) for attributes in self.node_attributes()]

    def by_key(self, tail: int, head: int) -> Mapping[Hashable, object] | None:
        """The data of each parallel edge, if the graph lists the arc as a multigraph does."""
        data = self.data[tail][head]
        if self.network is not None:
            return cast(Attributes, data) if self.is_multigraph else None
        if data is None or type(data) is int or type(data) is float:
            return None
        if isinstance(data, Mapping):
            is_keyed = data and all(isinstance(value, Mapping) for value in data.values())
            return data if is_keyed else None
        return dict(enumerate(data)) if isinstance(data, list) and data else None

    def parallel(self, tail: int, head: int) -> Iterable[object]:
        """The data of each edge between two nodes."""
        keyed = self.by_key(tail, head)
        return (self.data[tail][head],) if keyed is None else keyed.values()

    def edge(self, tail: int, head: int, place: int) -> Edge:
        """The user's name for one of the `parallel` edges."""
        if not self.is_multigraph:
            return self.arc(tail, head)
        return (*self.arc(tail, head), list(cast(Attributes, self.data[tail][head]))[place])


def is_networkx(graph: object) -> bool:
    return (
        not isinstance(graph, Mapping) and hasattr(graph, "is_directed") and hasattr(graph, "adj")
    )


def weight_is_nan(edge: Edge) -> ValueError:
    advice = "give it a number, or infinity to leave it out"
    return ValueError(f"the weight of the edge {edge!r} is NaN; {advice}")


def listing(attributes: Iterable[Hashable], owners: str) -> str:
    """The end of a message about an attribute that is missing."""
    names = ", ".join(sorted(set(map(repr, attributes))))
    return f"the {owners} have {names or 'no attributes'}"


class Adjacency:
    """A mapping from node to successors. A successor that is no key is a leaf, numbered last."""

    def __init__(self, graph: object) -> None:
        if not isinstance(graph, Mapping):
            kinds = "a NetworkX graph, a square matrix, or a mapping from node to successors"
            raise TypeError(f"the graph must be {kinds}, not {type(graph).__name__}")
        self.graph: Mapping[Hashable, object] = graph
        self.numbers = {node: number for number, node in enumerate(self.graph)}
        self.rows = [self.row(tail, heads) for tail, heads in self.graph.items()]
        self.rows += [{} for _ in range(len(self.numbers) - len(self.rows))]

    def row(self, tail: Hashable, heads: object) -> dict[int, object]:
        if not isinstance(heads, Iterable):
            raise TypeError(f"the successors of {tail!r} must be a collection, not {heads!r}")
        row, numbers = {}, self.numbers
        arcs = heads.items() if isinstance(heads, Mapping) else ((head, None) for head in heads)
        for head, data in arcs:
            try:
                row[numbers[head]] = data
            except (KeyError, TypeError):
                if cause := self.mistake(head, heads):
                    words = f"{tail!r} has the successor {head!r}, which is not a node"
                    raise ValueError(f"{words}; {cause}") from None
                row[numbers.setdefault(head, len(numbers))] = data
        return row

    def mistake(self, head: object, heads: object) -> str:
        """Why a successor that is no key cannot be meant as a leaf, if so."""
        try:
            hash(head)
        except TypeError:
            return "a node must be hashable"
        if head is None:
            return "a node with no successor has an empty list"
        if isinstance(heads, str):
            return f"the string {heads!r} is read letter by letter, so put it in a list"
        if isinstance(head, str | int) and str(head) in self.spellings:
            return f"the key {self.spellings[str(head)]!r} is of another type"
        is_pair = isinstance(head, tuple) and len(head) == 2 and not isinstance(heads, Mapping)
        if is_pair and not self.has_tuples and cast("Edge", head)[0] in self.numbers:
            return "give weights as a mapping from successor to weight"
        return ""

    @cached_property
    def spellings(self) -> dict[str, Hashable]:
        """JSON turns the keys into strings, but not the successors in a list."""
        return {str(node): node for node in self.graph if isinstance(node, str | int)}

    @cached_property
    def has_tuples(self) -> bool:
        return any(isinstance(node, tuple) for node in self.graph)
