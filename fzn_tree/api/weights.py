"""The weight of each arc, from any of the forms that the `weight` argument takes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from fractions import Fraction
from math import nan
from numbers import Complex, Integral, Real
from typing import Protocol, cast

from fzn_tree.api import matrices
from fzn_tree.api.graph_input import InputGraph, means_no_arc

Weight = int | float | Fraction  # finite, and exactly the number that the user gave


class ByArc(Protocol):
    def __getitem__(self, arc: tuple[Hashable, Hashable], /) -> object: ...


def arc_weights(graph: InputGraph, weight: object) -> list[dict[int, Weight]]:
    """By tail and head. An arc that weighs infinity or NaN is left out."""
    given = weights_given(graph, weight)
    rows: list[dict[int, Weight]] = [{} for _ in graph.nodes]
    for tail, heads in enumerate(graph.data):
        for head in heads:
            try:
                values = given(tail, head)
            except (KeyError, IndexError):
                raise ValueError(f"the arc {graph.arc(tail, head)!r} has no weight") from None
            for value in values:  # the lightest of parallel arcs counts
                number = exact(value)
                if number is None:
                    arc = graph.arc(tail, head)
                    raise ValueError(f"the weight of the arc {arc!r} is {value!r}, not a number")
                if not means_no_arc(number) and number <= rows[tail].get(head, number):
                    rows[tail][head] = number
    return rows


def successors_of(graph: InputGraph) -> list[list[int]]:
    """For a caller that takes no weights: all arcs but those whose own weight means no arc."""
    return [
        [head for head, data in row.items() if not all(map(means_no_arc, own(data, "weight")))]
        for row in graph.data
    ]


def weights_given(graph: InputGraph, weight: object) -> Callable[[int, int], list[object]]:
    """A function from a tail and a head to the weights of the arcs between them."""
    if weight is None:
        return lambda tail, head: [1]
    if isinstance(weight, str):
        return lambda tail, head: own(graph.data[tail][head], weight)
    if matrices.is_matrix(weight):
        rows = matrix_rows(graph, weight)
        return at_both_ends(graph, lambda t, h: nan if rows[t][h] is None else rows[t][h])
    if callable(weight):
        return lambda tail, head: [weight(*graph.arc(tail, head))]
    if hasattr(weight, "__getitem__") and not hasattr(weight, "columns"):
        return at_both_ends(graph, lambda tail, head: cast(ByArc, weight)[graph.arc(tail, head)])
    kinds = "an attribute's name, a function, a mapping from arcs, a square matrix or None"
    raise TypeError(f"weight must be {kinds}, not {type(weight).__name__}")


def matrix_rows(graph: InputGraph, matrix: object) -> list[dict[int, object]]:
    places = [list(heads) for heads in graph.data]
    for tail, heads in () if graph.is_directed else enumerate(graph.data):
        for head in heads:
            places[head].append(tail)
    entries = matrices.entries_at(matrix, places)
    return [dict(zip(*pair, strict=True)) for pair in zip(places, entries, strict=True)]


def at_both_ends(
    graph: InputGraph, entry: Callable[[int, int], object]
) -> Callable[[int, int], list[object]]:
    """An undirected edge may be entered either way round, or both ways alike."""
    if graph.is_directed:
        return lambda tail, head: [entry(tail, head)]

    def either(tail: int, head: int) -> list[object]:
        found = []
        for ends in ((tail, head), (head, tail)):
            with suppress(KeyError):
                found.append(entry(*ends))
        if not found:
            raise KeyError
        first, last = found[0], found[-1]
        if first != last and not (means_no_arc(first) and means_no_arc(last)):
            edge = graph.arc(tail, head)
            raise ValueError(f"the edge {edge!r} weighs {first!r} one way and {last!r} the other")
        return [first]

    return either


def own(data: object, attribute: str) -> list[object]:
    """The weights in a graph's data for an arc. As in NetworkX, an arc with none weighs 1."""
    if data is None:
        return [1]
    if type(data) is int or type(data) is float:
        return [data]
    if isinstance(data, Mapping):
        is_plain = not data or type(data.get(attribute)) in (int, float)
        if is_plain or not all(isinstance(value, Mapping) for value in data.values()):
            return [data.get(attribute, 1)]
        return [attributes.get(attribute, 1) for attributes in data.values()]  # a multigraph's
    if isinstance(data, list) and data:
        return [weight for parallel in data for weight in own(parallel, attribute)]
    return [data]


def exact(value: object) -> Weight | None:
    """A real number of any library as one of Python's own; None for anything else."""
    if type(value) is int or type(value) is float:
        return value
    if isinstance(value, Integral):
        return int(value)
    is_complex = isinstance(value, Complex) and not isinstance(value, Real)
    if is_complex or isinstance(value, str | bytes) or not hasattr(value, "__float__"):
        return None
    if hasattr(value, "as_integer_ratio") and not (isinstance(value, float) or means_no_arc(value)):
        return Fraction(*value.as_integer_ratio())
    try:
        return float(value)
    except TypeError:  # an array
        return None
