"""Tree partitions of a graph: all of them, the cheapest, and the arcs that they use."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterator
from dataclasses import dataclass
from numbers import Integral

from fzn_tree.api import solving
from fzn_tree.api.errors import InfeasibleError
from fzn_tree.api.graph_input import InputGraph
from fzn_tree.api.partition_model import PartitionModel
from fzn_tree.api.reduction import reduce
from fzn_tree.api.scaling import ScaledWeights
from fzn_tree.api.weights import arc_weights, successors_of
from fzn_tree.solve.diagnosis import explain
from fzn_tree.solve.pipeline import Pipeline


@dataclass(frozen=True)
class Partition:
    """No partition costs less than `bound`; `optimal` says that none costs less than this one."""

    __module__ = "fzn_tree.api"  # its public name, in pickles

    successors: dict[Hashable, Hashable]
    cost: float
    bound: float
    optimal: bool


def tree_partitions(
    graph: object, trees: int | range | None = None
) -> Iterator[dict[Hashable, Hashable]]:
    """Lazily yield each partition once, as a mapping from node to successor; a root maps to itself.

    Raises InfeasibleError at once if there is none.
    """
    source = InputGraph(graph)
    question = Question(source.nodes, successors_of(source), trees)
    model, run = question.propagated(question.counts, all_solutions=True)
    return (question.named(model.heads(solution)) for solution in run.solutions())


def feasible_arcs(
    graph: object, trees: int | range | None = None
) -> set[tuple[Hashable, Hashable]]:
    """The arcs, loops included, that lie in some partition. Raises InfeasibleError if none does."""
    source = InputGraph(graph)
    question = Question(source.nodes, successors_of(source), trees)
    model, run = question.propagated(question.counts)
    counts = run.domain(model.trees.number)
    runs = [(model, run)]
    if counts[-1] - counts[0] >= len(counts):
        # Filtering is exact for an interval. All counts between the ends allow the same arcs.
        runs = [question.propagated([k]) for k in {*counts[:2], counts[-1]}]
    return {
        source.arc(tail, head)
        for model, run in runs
        for tail, variable in enumerate(model.succ)
        for head in run.domain(variable.number)
    }


def cheapest_partition(
    graph: object,
    trees: int | range | None = None,
    weight: object = "weight",
    *,
    time_limit: float | None = None,
) -> Partition:
    """The partition of least total weight; a root pays the weight of its loop.

    `weight` names an edge attribute, or is a function of (tail, head), a mapping from such pairs,
    a matrix in the order of the graph's nodes, or None for 1 on every arc. After `time_limit`
    seconds the best partition so far is returned; the search goes on until it has one.
    """
    deadline = solving.deadline_after(time_limit)
    source = InputGraph(graph)
    weights = ScaledWeights(arc_weights(source, weight))
    question = Question(source.nodes, [list(row) for row in weights.rows], trees)
    heads, bound = question.cheapest(weights.rows, deadline)
    total = sum(row[head] for row, head in zip(weights.rows, heads, strict=True))
    cost, is_optimal = weights.nearest(total), total == bound
    return Partition(
        question.named(heads), cost, cost if is_optimal else weights.at_most(bound), is_optimal
    )


class Question:
    """The graph and the numbers of trees that were asked for, to answer in the user's terms."""

    def __init__(
        self, nodes: list[Hashable], successors: list[list[int]], trees: int | range | None
    ) -> None:
        self.nodes = nodes
        self.successors = successors
        self.counts = tree_counts(trees, len(nodes))

    def propagated(
        self, counts: Container[int], all_solutions: bool = False
    ) -> tuple[PartitionModel, Pipeline]:
        """The filter is complete, so a model that survives it has a solution."""
        model = PartitionModel(self.successors, counts)
        run = solving.propagated(model.flat, all_solutions)
        if run is None:
            raise self.infeasible()
        return model, run

    def cheapest(self, weights: list[dict[int, int]], deadline: float) -> tuple[list[int], int]:
        """Each node's successor in the best partition found, and the least cost of any."""
        reduction = None if self.obstacle() else reduce(weights, self.counts)
        if reduction is None:
            raise self.infeasible()
        model = PartitionModel([sorted(row) for row in reduction.rows], [reduction.trees])
        model.minimise(reduction.rows)
        best = solving.minimise(model.flat, deadline)
        assert best is not None  # the reduction keeps a cheapest partition
        return model.heads(best), reduction.optimum

    def named(self, heads: list[int]) -> dict[Hashable, Hashable]:
        return dict(zip(self.nodes, map(self.nodes.__getitem__, heads), strict=True))

    def obstacle(self) -> str:
        return explain(self.successors, self.counts[0], self.counts[-1], self.nodes.__getitem__)

    def infeasible(self) -> InfeasibleError:
        cause = self.obstacle() or f"no number of trees in {self.counts!r} is possible"
        return InfeasibleError(cause)


def tree_counts(trees: object, size: int) -> range:
    """Ascending."""
    if trees is None:
        return range(size + 1)
    if isinstance(trees, Integral) and not isinstance(trees, bool):
        return range(int(trees), int(trees) + 1)
    if not isinstance(trees, range):
        raise TypeError(f"trees must be an int, a range or None, not {trees!r}")
    if not trees:
        raise ValueError(f"trees is the empty {trees!r}")
    return trees if trees.step > 0 else trees[::-1]
