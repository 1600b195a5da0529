"""The terminals of a tree, from a collection of nodes or from a mask."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_tree.api.graph_input import InputGraph
from fzn_tree.api.numeric import is_boolean, is_masked

ROLE = "the terminals include"


def terminal_numbers(graph: InputGraph, terminals: object, root: int | None) -> dict[int, None]:
    """An ordered set, with the root first."""
    is_one_name = isinstance(terminals, str) and len(terminals) > 1 and terminals in graph.nodes
    if is_one_name or not isinstance(terminals, Iterable):
        raise TypeError(f"terminals must be a collection of nodes, not {terminals!r}")
    numbers = sorted(numbers_given(graph, terminals))
    return dict.fromkeys(numbers if root is None else [root, *numbers])


def numbers_given(graph: InputGraph, terminals: Iterable[object]) -> list[int]:
    """True and False equal 1 and 0, but they name nodes only in a graph that has such nodes."""
    labelled = list(terminals.items()) if hasattr(terminals, "items") else []
    if is_mask([flag for _, flag in labelled]):
        return graph.numbers((node for node, flag in labelled if flag), ROLE)
    listed = list(terminals)
    if not is_mask(listed) or any(map(is_boolean, graph.nodes)):
        return graph.numbers(listed, ROLE)
    if len(listed) != len(graph.nodes):
        sizes = f"{len(listed)} values, but the graph has {len(graph.nodes)} nodes"
        raise ValueError(f"the mask of terminals has {sizes}")
    return [number for number, flag in enumerate(listed) if flag]


def is_mask(values: list[object]) -> bool:
    """A masked entry counts as False."""
    return bool(values) and all(
        is_masked(value) or (is_boolean(value) and not getattr(value, "shape", ()))
        for value in values
    )
