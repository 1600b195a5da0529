"""The Python interface: tree partitions of a graph, and the solver for minizinc-python.

A `graph` is a NetworkX DiGraph, a NumPy or SciPy sparse matrix, or a mapping from each node to its
successors. A loop marks a potential root. `trees` is a number, a range, or None for any number.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from time import monotonic
from typing import TYPE_CHECKING, Any

from fzn_tree.api.graph_input import InputGraph, Weight
from fzn_tree.api.partition_model import PartitionModel, tree_counts

if TYPE_CHECKING:
    import minizinc


class InfeasibleError(ValueError):
    """The graph has no partition into the number of trees asked for. The message says why."""


@dataclass(frozen=True)
class Partition:
    """No partition costs less than `bound`; `optimal` says that none costs less than this one."""

    successors: dict[Hashable, Hashable]
    cost: float
    bound: float
    optimal: bool


def tree_partitions(
    graph: Any, trees: int | range | None = None
) -> Iterator[dict[Hashable, Hashable]]:
    """Lazily yield each partition once, as a mapping from node to successor; a root maps to itself.

    Raises InfeasibleError at once if there is none.
    """
    model = _feasible_model(InputGraph(graph), trees)
    return (model.solution() for found in model.search(enumerate_all=True).events() if found)


def cheapest_partition(
    graph: Any,
    trees: int | range | None = None,
    weight: Weight = "weight",
    *,
    time_limit: float | None = None,
) -> Partition:
    """The partition of least total weight; a root pays the weight of its loop.

    `weight` names an edge attribute, or is a function of (tail, head), a mapping from such pairs,
    or a matrix. After `time_limit` seconds the best partition so far is returned; the search goes
    on until it has one.
    """
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"time_limit must be a number of seconds, not {time_limit!r}")
    deadline = monotonic() + (float("inf") if time_limit is None else time_limit)
    source = InputGraph(graph)
    weights = source.weights(weight)
    model = _feasible_model(source, trees)
    driver = model.search(weights=weights)
    best = None
    for found in driver.events():
        if found:
            best = model.solution(), model.cost()
        if best and monotonic() >= deadline:
            break
    assert best is not None  # the filter is complete, so a model that survives it has a solution
    successors, cost = best
    is_optimal = driver.bound() == driver.best
    return Partition(
        successors, cost, cost if is_optimal else model.unscale(driver.bound()), is_optimal
    )


def feasible_arcs(graph: Any, trees: int | range | None = None) -> set[tuple[Hashable, Hashable]]:
    """The arcs, loops included, that lie in some partition. Raises InfeasibleError if none does."""
    source = InputGraph(graph)
    model = _feasible_model(source, trees)
    counts = model.counts()
    if not counts or counts[-1] - counts[0] < len(counts):
        return model.arcs()
    # Filtering is exact for an interval. All counts between the ends allow the same arcs.
    return {
        arc for count in {*counts[:2], counts[-1]} for arc in _feasible_model(source, count).arcs()
    }


def minizinc_solver() -> minizinc.Solver:
    """fzn-tree as a solver for minizinc-python. It needs no registration."""
    try:
        import minizinc
    except ImportError as error:
        raise ImportError(
            "minizinc_solver() needs minizinc-python: pip install minizinc"
        ) from error
    from fzn_tree.minizinc.configuration import private_configuration

    return minizinc.Solver(**private_configuration())


def _feasible_model(graph: InputGraph, trees: int | range | None) -> PartitionModel:
    model = PartitionModel(graph, tree_counts(trees, len(graph.nodes)))
    if not model.propagate():
        raise InfeasibleError(model.diagnose())
    return model
