"""Weights from a function of (tail, head), or of (tail, head, data) as in NetworkX."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from inspect import signature
from math import inf

from fzn_tree.api.graph_input import Attributes, InputGraph

# From a tail and a head to the weight of each parallel edge, or to one weight for all of them.
Given = Callable[[int, int], list[object]]
Function = Callable[..., object]


def by_function(graph: InputGraph, function: Function) -> Given:
    takes_data = arity(function) == 3

    def given(tail: int, head: int) -> list[object]:
        arc = graph.arc(tail, head)
        try:
            if not takes_data:
                return [function(*arc)]
            keyed = graph.by_key(tail, head)
            if keyed is None:
                values = [function(*arc, attributes_of(graph.data[tail][head]))]
            else:
                edges = {key: attributes_of(data) for key, data in keyed.items()}
                values = parallel_weights(lambda data: function(*arc, data), edges)
        except LookupError as error:
            raise ValueError(f"the arc {arc!r} has no weight: {error!r}") from error
        return [inf if value is None else value for value in values]  # None hides an edge

    return given


def arity(function: Function) -> int:
    """Two if it can do with two."""
    try:
        parameters = signature(function)
    except ValueError:  # some built-in functions have none
        return 2
    for count in (2, 3):
        with suppress(TypeError):
            parameters.bind(*[None] * count)
            return count
    raise TypeError(f"a weight function takes (tail, head) or (tail, head, data), not {parameters}")


def attributes_of(data: object) -> Attributes:
    """As NetworkX would hold a graph's own entry."""
    if isinstance(data, Mapping):
        return data
    return {} if data is None else {"weight": data}


class ParallelEdges(dict[Hashable, Attributes]):
    """Their attributes by key. It notes whether it was taken for the attributes of one edge."""

    is_mistaken = False

    def __missing__(self, key: Hashable) -> Attributes:
        self.is_mistaken |= isinstance(key, str)
        raise KeyError(key)

    def get(self, key: Hashable, default: object = None) -> object:  # type: ignore[override]
        try:
            return self[key]
        except KeyError:
            return default


def parallel_weights(
    weigh: Callable[[object], object], edges: dict[Hashable, Attributes]
) -> list[object]:
    """NetworkX passes all parallel edges at once. A function that expects one gets each in turn."""
    together = ParallelEdges(edges)
    try:
        weight = weigh(together)
    except Exception:
        if not together.is_mistaken:
            raise
    if together.is_mistaken:
        return [weigh(attributes) for attributes in edges.values()]
    for place, key in enumerate(edges if len(edges) > 1 else ()):
        with suppress(Exception):  # the function need not accept a part of the edges
            if weigh({key: edges[key]}) == weight:
                return [*[inf] * place, weight]
    return [weight]
