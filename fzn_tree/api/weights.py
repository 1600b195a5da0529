"""The weight of each arc, from any of the forms that the `weight` argument takes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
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
        entries = matrices.entries_at(weight, [list(heads) for heads in graph.data])
        rows = [dict(zip(*pair, strict=True)) for pair in zip(graph.data, entries, strict=True)]
        return lambda tail, head: [nan if rows[tail][head] is None else rows[tail][head]]
    if callable(weight):
        return lambda tail, head: [weight(*graph.arc(tail, head))]
    if hasattr(weight, "__getitem__") and not hasattr(weight, "columns"):
        return lambda tail, head: [cast(ByArc, weight)[graph.arc(tail, head)]]
    kinds = "an attribute's name, a function, a mapping from arcs, a square matrix or None"
    raise TypeError(f"weight must be {kinds}, not {type(weight).__name__}")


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
