"""The graphs that the Python interface accepts, as numbered adjacency lists with weights."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from math import isfinite
from numbers import Integral
from typing import Any

Weight = str | Callable[[Any, Any], float] | Mapping[Any, float] | Any


class InputGraph:
    """NetworkX, NumPy and SciPy are recognised by their methods, and never imported."""

    def __init__(self, graph: Any) -> None:
        # tail: head: a matrix entry, or a list of attribute mappings, or None
        adjacency: Mapping[Hashable, Any]
        if hasattr(graph, "shape"):
            adjacency = matrix_rows(graph)
        elif hasattr(graph, "is_directed"):
            if not graph.is_directed():
                raise TypeError("the graph must be directed; use graph.to_directed()")
            is_multi = graph.is_multigraph()
            adjacency = {
                tail: {
                    head: list(data.values()) if is_multi else data for head, data in heads.items()
                }
                for tail, heads in graph.adj.items()
            }
        elif isinstance(graph, Mapping):
            adjacency = graph
        else:
            kinds = (
                "a NetworkX DiGraph, a NumPy or SciPy matrix, or a mapping from node to successors"
            )
            raise TypeError(f"the graph must be {kinds}, not {type(graph).__name__}")
        self.nodes = list(adjacency)
        numbers = {node: number for number, node in enumerate(self.nodes)}
        self.data: list[dict[int, Any]] = []
        for node, heads in adjacency.items():
            if not isinstance(heads, Iterable):
                raise TypeError(f"the successors of {node!r} must be a collection, not {heads!r}")
            data = heads if isinstance(heads, Mapping) else dict.fromkeys(heads)
            for head in data:
                if head not in numbers:
                    raise ValueError(f"{node!r} has the successor {head!r}, which is not a node")
            self.data.append({numbers[head]: value for head, value in data.items()})
        self.successors = [sorted(data) for data in self.data]

    def weights(self, weight: Weight) -> list[dict[int, float]]:
        return [
            {head: self.checked_weight(tail, head, weight) for head in heads}
            for tail, heads in enumerate(self.successors)
        ]

    def checked_weight(self, tail: int, head: int, weight: Weight) -> float:
        arc = self.nodes[tail], self.nodes[head]
        try:
            if isinstance(weight, str):
                value = own_weight(self.data[tail][head], weight)
            else:
                value = weight(*arc) if callable(weight) else weight[arc]
        except (KeyError, IndexError):
            raise ValueError(f"the arc {arc!r} has no weight") from None
        if isinstance(value, Integral):
            return int(value)
        if isinstance(value, str) or not hasattr(value, "__float__") or not isfinite(value):
            raise ValueError(f"the weight of the arc {arc!r} is {value!r}, not a finite number")
        return float(value)


def own_weight(data: Any, attribute: str) -> Any:
    """As in NetworkX, an arc with no weight weighs 1, and the lightest of parallel arcs counts."""
    if isinstance(data, list):
        return min(own_weight(parallel, attribute) for parallel in data)
    if isinstance(data, Mapping):
        return data.get(attribute, 1)
    return 1 if data is None else data


def matrix_rows(matrix: Any) -> dict[Hashable, dict[int, Any]]:
    """The arcs of a dense matrix are its nonzero entries; of a sparse one, its stored entries."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, not of shape {matrix.shape}")
    if not hasattr(matrix, "tocsr"):
        rows = matrix.tolist()
        return {i: {j: value for j, value in enumerate(row) if value} for i, row in enumerate(rows)}
    matrix = matrix.tocsr(copy=True)
    matrix.sum_duplicates()
    starts, heads, values = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    return {
        i: dict(
            zip(heads[starts[i] : starts[i + 1]], values[starts[i] : starts[i + 1]], strict=True)
        )
        for i in range(matrix.shape[0])
    }
