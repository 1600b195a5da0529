"""A number for each node, from any of the forms that a prize, a demand or a node weight takes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import cast

from fzn_tree.api.graph_input import InputGraph, listing
from fzn_tree.api.numeric import Weight, exact, is_finite, is_masked


def node_values(graph: InputGraph, given: object, role: str) -> list[Weight]:
    """`role` is the argument's name. A node that has no value gets 0."""
    numbers = []
    for node, value in zip(graph.nodes, values_given(graph, given, role), strict=True):
        number = 0 if value is None or is_masked(value) else exact(value)
        if number is None or not is_finite(number):
            raise ValueError(f"the {role} of the node {node!r} is {value!r}, not a finite number")
        numbers.append(number)
    return numbers


def values_given(graph: InputGraph, given: object, role: str) -> Sequence[object]:
    if isinstance(given, str):
        values = graph.attribute(given)
        if values and all(value is None for value in values):
            others = (name for names in graph.node_attributes() for name in names if name != given)
            cause = f"{role} names the attribute {given!r}, which no node has"
            raise ValueError(f"{cause}; {listing(others, 'nodes')}")
        return values
    if callable(given):
        return [given(node) for node in graph.nodes]
    if hasattr(given, "items"):
        return mapped(graph, cast("Mapping[Hashable, object]", given), role)
    given = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(given, list | tuple):
        kinds = "a node attribute's name, a mapping from nodes, a function or a list"
        raise TypeError(f"{role} must be {kinds}, not {type(given).__name__}")
    if len(given) != len(graph.nodes):
        raise ValueError(
            f"{role} has {len(given)} values, but the graph has {len(graph.nodes)} nodes"
        )
    return given


def mapped(graph: InputGraph, given: Mapping[Hashable, object], role: str) -> list[object]:
    listed = dict(given.items())
    graph.numbers(listed, f"{role} has a value for")
    if hasattr(given, "__missing__"):
        return [given[node] for node in graph.nodes]
    return [listed.get(node) for node in graph.nodes]
