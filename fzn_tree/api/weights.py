"""The weight of each arc, from any of the forms that the `weight` argument takes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from math import inf
from typing import Protocol, cast

from fzn_tree.api import matrices
from fzn_tree.api.graph_input import Edge, InputGraph, listing, weight_is_nan
from fzn_tree.api.numeric import Weight, exact, is_boolean, is_finite, is_masked
from fzn_tree.api.weight_functions import Given, by_function

DEFAULT = "weight"


class ByEdge(Protocol):
    def __getitem__(self, edge: Edge, /) -> object: ...
    def __contains__(self, edge: Edge, /) -> bool: ...


class ArcWeights:
    """`rows[tail][head]` is the weight of the lightest parallel edge, if that is finite."""

    def __init__(self, graph: InputGraph, weight: object) -> None:
        self.graph = graph
        self.rows: list[dict[int, Weight]] = [{} for _ in graph.nodes]
        self.places: dict[tuple[int, int], int] = {}  # of the lightest edges that are not first
        given = weights_given(graph, weight)
        for tail, row in enumerate(self.rows):
            for head in graph.data[tail]:
                values = given(tail, head)
                for place, value in enumerate(values):
                    number = exact(value)
                    if number is None or not is_finite(number):
                        edge = graph.edge(tail, head, place)
                        require_no_arc(value, edge if len(values) > 1 else edge[:2])
                    elif head not in row or number < row[head]:
                        row[head] = number
                        if place:
                            self.places[tail, head] = place

    def lightest(self, tail: int, head: int) -> Edge:
        return self.graph.edge(tail, head, self.places.get((tail, head), 0))


def require_no_arc(value: object, edge: Edge) -> None:
    """Of a value that is no finite number."""
    number = exact(value)
    if number is None and not is_masked(value):
        raise ValueError(f"the weight of the arc {edge!r} is {value!r}, not a number")
    if number != number:
        raise weight_is_nan(edge)


def successors_of(graph: InputGraph) -> list[list[int]]:
    """For a caller that takes no weights: all arcs but those whose own weight is infinite."""
    return [
        [head for head in row if places_present(graph, tail, head)]
        for tail, row in enumerate(graph.data)
    ]


def places_present(graph: InputGraph, tail: int, head: int) -> list[int]:
    """Likewise, among parallel edges."""
    places = []
    for place, data in enumerate(graph.parallel(tail, head)):
        number = exact(own(data, DEFAULT))
        if number is None or is_finite(number):
            places.append(place)
        else:
            require_no_arc(number, graph.edge(tail, head, place))
    return places


def weights_given(graph: InputGraph, weight: object) -> Given:
    if weight is None:
        return lambda tail, head: [1]
    if isinstance(weight, str):
        require_attribute(graph, weight)
        return lambda tail, head: [own(data, weight) for data in graph.parallel(tail, head)]
    if matrices.is_matrix(weight):
        return by_matrix(graph, weight)
    if callable(weight):
        return by_function(graph, weight)
    if hasattr(weight, "__getitem__") and not hasattr(weight, "columns"):
        return by_mapping(graph, cast(ByEdge, weight))
    kinds = "an attribute's name, a function, a mapping from arcs, a square matrix or None"
    raise TypeError(f"weight must be {kinds}, not {type(weight).__name__}")


def own(data: object, attribute: str) -> object:
    """The weight in a graph's data for an edge. As in NetworkX, an edge with none weighs 1."""
    if type(data) is int or type(data) is float:
        return data
    if type(data) is dict or isinstance(data, Mapping):
        return data.get(attribute, 1)
    return 1 if data is None else data


def require_attribute(graph: InputGraph, name: str) -> None:
    """Counting hops is right only under the default name, on edges that carry no number."""
    others: set[Hashable] = set()
    has_number = False
    for tail, heads in enumerate(graph.data):
        for data in (data for head in heads for data in graph.parallel(tail, head)):
            if data is None:
                continue
            if not isinstance(data, Mapping) or name in data:
                return
            others.update(data)
            has_number = has_number or any(map(is_quantity, data.values()))
    if has_number or (name != DEFAULT and any(graph.data)):
        cause = f"weight names the attribute {name!r}, which no edge has"
        raise ValueError(f"{cause}; {listing(others, 'edges')}. To count hops, give weight=None")


def is_quantity(value: object) -> bool:
    return not is_boolean(value) and getattr(value, "ndim", 0) == 0 and exact(value) is not None


def by_matrix(graph: InputGraph, matrix: object) -> Given:
    places = [list(heads) for heads in graph.data]
    for tail, heads in () if graph.is_directed else enumerate(graph.data):
        for head in heads:
            places[head].append(tail)
    rows = matrices.entries_at(matrix, places)
    if graph.is_directed:
        return lambda tail, head: [rows[tail][head]]
    return lambda t, h: [agreed(graph.arc(t, h), [rows[t][h], rows[h][t]])]


def by_mapping(graph: InputGraph, mapping: ByEdge) -> Given:
    """An edge's entry is that for (tail, head, key), or for (tail, head), or else the default."""

    def ways(edge: Edge) -> list[Edge]:
        return [edge] if graph.is_directed else [edge, (edge[1], edge[0], *edge[2:])]

    def listed(edge: Edge) -> list[Edge]:
        return [way for way in ways(edge) if way in mapping] if hasattr(mapping, "keys") else []

    def entry(edge: Edge) -> object:
        found = []
        for way in listed(edge) or listed(edge[:2]) or ways(edge[:2]):
            try:
                found.append(mapping[way])
            except LookupError:
                continue
        if not found:
            raise ValueError(f"the arc {edge!r} has no weight")
        return agreed(edge, found)

    def given(tail: int, head: int) -> list[object]:
        arc, keyed = graph.arc(tail, head), graph.by_key(tail, head)
        return [entry(arc)] if keyed is None else [entry((*arc, key)) for key in keyed]

    return given


def agreed(edge: Edge, entries: list[object]) -> object:
    """An undirected edge may be entered either way round, or both ways alike."""
    first, last = entries[0], entries[-1]
    if first is last:
        return first
    numbers = exact(first), exact(last)
    for value, number in zip((first, last), numbers, strict=True):
        if number is None or number != number:
            return value  # the caller names it
    if numbers[0] != numbers[1] and not all(number in (inf, -inf) for number in numbers):
        raise ValueError(f"the edge {edge!r} weighs {first!r} one way and {last!r} the other")
    return first
