"""Tree partitions of a graph: all of them, the cheapest, and the arcs that they use."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterator
from numbers import Integral

from fzn_tree.api import solving
from fzn_tree.api.errors import InfeasibleError
from fzn_tree.api.graph_input import InputGraph
from fzn_tree.api.limited_model import LimitedModel
from fzn_tree.api.limits import Limits
from fzn_tree.api.minimising import Minimiser
from fzn_tree.api.partition_model import PartitionModel
from fzn_tree.api.pictures import Picture
from fzn_tree.api.progress import Progress
from fzn_tree.api.reduction import reduce
from fzn_tree.api.results import Partition
from fzn_tree.api.scaling import ScaledWeights
from fzn_tree.api.weights import ArcWeights, successors_of
from fzn_tree.solve.diagnosis import explain
from fzn_tree.solve.pipeline import Pipeline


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
    capacity: float | None = None,
    demand: object = None,
    max_depth: int | None = None,
    max_children: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: bool = False,
    client: object = None,
) -> Partition:
    """The partition of least total weight; a root pays the weight of its loop.

    `weight` names an edge attribute, or is a function of (tail, head) or of (tail, head, data), a
    mapping from (tail, head) or from (tail, head, key), a matrix in the order of the graph's nodes,
    or None for 1 on every arc.

    No arc but a loop carries more than `capacity`, where each node sends its `demand` to its root:
    1, or a node attribute's name, a mapping, a function or a list. No node is more than `max_depth`
    arcs from its root, or has more than `max_children` children.

    After `time_limit` seconds the best partition so far is returned. Limits can make even one hard
    to find; TimeoutError says that there was none by then.
    """
    settings = solving.Settings(time_limit, workers, progress, client)
    source = InputGraph(graph)
    weights = ScaledWeights(ArcWeights(source, weight).rows)
    limits = Limits(source, capacity, demand, max_depth, max_children)
    question = Question(source.nodes, [list(row) for row in weights.rows], trees)
    heads, bound = question.cheapest(weights.rows, settings.deadline)
    is_allowed = limits.allow(heads)
    if not is_allowed:
        heads, bound = question.cheapest_within(limits, weights, settings, heads, bound)
    total = sum(row[head] for row, head in zip(weights.rows, heads, strict=True))
    outcome = weights.figures(total, bound)
    if is_allowed and progress:
        Progress(settings.started).finish(outcome)
    picture = Picture.of_partition(source, heads, outcome)
    return Partition(question.named(heads), *outcome)._with(picture)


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
        reduction = None if self.obstacle(self.successors) else reduce(weights, self.counts)
        if reduction is None:
            raise self.infeasible()
        model = PartitionModel([sorted(row) for row in reduction.rows], [reduction.trees])
        model.minimise(reduction.rows)
        best = solving.minimise(model.flat, deadline)
        assert best is not None  # the reduction keeps a cheapest partition
        return model.heads(best), reduction.optimum

    def cheapest_within(
        self,
        limits: Limits,
        weights: ScaledWeights,
        settings: solving.Settings,
        unlimited: list[int],
        bound: int,
    ) -> tuple[list[int], int]:
        """As `cheapest`, given its answer, which breaks the limits."""
        successors = self.usable_arcs(limits)
        arcs = [(tail, head) for tail, heads in enumerate(successors) for head in heads]
        costs = [weights.rows[tail][head] for tail, head in arcs]
        search = Minimiser(costs, weights.unit.denominator, settings, weights.figures)
        roots = [node for node, head in enumerate(unlimited) if node == head]
        if start := limits.grown(weights.rows, roots):
            search.offer([item for item, (tail, head) in enumerate(arcs) if start[tail] == head])
        search.raise_bound(bound)
        search.run(lambda: LimitedModel(successors, self.counts, limits))
        if search.best is not None:
            return [arcs[item][1] for item in search.best], search.bound
        if search.is_proven:
            raise InfeasibleError(f"the graph has partitions, but none with {limits.words}")
        raise TimeoutError(f"no partition with {limits.words} was found within the time limit")

    def usable_arcs(self, limits: Limits) -> list[list[int]]:
        """Each node's successors, less those that the limits and the number of trees rule out."""
        successors = limits.open_arcs(self.successors)
        if cause := self.obstacle(successors):
            raise InfeasibleError(f"with {limits.words}, {cause}")
        model = PartitionModel(successors, self.counts)
        run = solving.propagated(model.flat)
        if run is None:
            raise InfeasibleError(f"the graph has partitions, but none with {limits.words}")
        return [run.domain(variable.number) for variable in model.succ]

    def named(self, heads: list[int]) -> dict[Hashable, Hashable]:
        return dict(zip(self.nodes, map(self.nodes.__getitem__, heads), strict=True))

    def obstacle(self, successors: list[list[int]]) -> str:
        return explain(successors, self.counts[0], self.counts[-1], self.nodes.__getitem__)

    def infeasible(self) -> InfeasibleError:
        cause = self.obstacle(self.successors)
        return InfeasibleError(cause or f"no number of trees in {self.counts!r} is possible")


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
