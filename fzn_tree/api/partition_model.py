"""tree(succ, L) on a graph from Python, posted straight into an engine."""

from collections.abc import Hashable
from fractions import Fraction
from math import floor, fsum, log10
from numbers import Integral
from operator import index
from time import monotonic

from fzn_tree.api.graph_input import InputGraph
from fzn_tree.compile.context import Context
from fzn_tree.compile.posters.successors import tree_partition
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.options import Options
from fzn_tree.search.driver import PAUSE_SECONDS, Driver
from fzn_tree.search.outcomes import OUT_OF_TIME
from fzn_tree.search.plan import Plan
from fzn_tree.search.searcher import Searcher
from fzn_tree.solve.diagnosis import explain
from fzn_tree.solve.search_plan import add_fallback


def tree_counts(trees: int | range | None, size: int) -> range:
    """Ascending."""
    if trees is None:
        return range(size + 1)
    if isinstance(trees, Integral) and not isinstance(trees, bool):
        return range(index(trees), index(trees) + 1)
    if not isinstance(trees, range):
        raise TypeError(f"trees must be an int, a range or None, not {trees!r}")
    if not trees:
        raise ValueError(f"trees is the empty {trees!r}")
    return trees if trees.step > 0 else trees[::-1]


class PartitionModel:
    def __init__(self, graph: InputGraph, counts: range) -> None:
        self.graph = graph
        self.allowed = counts
        self.options = Options()
        self.context = Context(FlatModel(), self.options)
        self.b = self.context.b
        self.succ = [self.b.new_choice(heads) for heads in graph.successors]
        self.trees = self.b.new_choice([k for k in range(len(self.succ) + 1) if k in counts])
        tree_partition(self.context, self.succ, self.trees, 0)
        self.plan = Plan(Searcher(self.b.engine))
        self.weights: list[dict[int, float]] = []
        self.unit = Fraction(1)  # of the engine's costs

    def propagate(self) -> bool:
        outcome = OUT_OF_TIME
        while outcome == OUT_OF_TIME:
            self.b.engine.pause_time = monotonic() + PAUSE_SECONDS
            outcome = self.plan.searcher.run(0)
        return not self.b.engine.infeasible

    def diagnose(self) -> str:
        counts, graph = self.allowed, self.graph
        cause = explain(graph.successors, counts[0], counts[-1], graph.nodes.__getitem__)
        return cause or f"no number of trees in {counts!r} is possible"

    def counts(self) -> list[int]:
        return list(self.b.values(self.trees))

    def arcs(self) -> set[tuple[Hashable, Hashable]]:
        nodes = self.graph.nodes
        return {(nodes[i], nodes[j]) for i, h in enumerate(self.succ) for j in self.b.values(h)}

    def solution(self) -> dict[Hashable, Hashable]:
        nodes = self.graph.nodes
        return {nodes[i]: nodes[j] for i, j in enumerate(self.b.solution(self.succ))}

    def cost(self) -> float:
        chosen = [self.weights[i][j] for i, j in enumerate(self.b.solution(self.succ))]
        return sum(chosen) if all(isinstance(w, int) for w in chosen) else fsum(chosen)

    def unscale(self, cost: int) -> float:
        return cost if self.unit == 1 else float(cost * self.unit)

    def search(
        self, enumerate_all: bool = False, weights: list[dict[int, float]] | None = None
    ) -> Driver:
        keys = self.b.keys(self.succ)
        if enumerate_all:
            self.plan.output_keys = keys
        if weights is not None:
            self.minimise(weights)
        self.plan.decision_keys = lambda: keys
        add_fallback(self.context, self.plan, keys, [])
        return Driver(self.plan, self.options)

    def minimise(self, weights: list[dict[int, float]]) -> None:
        from fzn_tree.compile.costs import attach_bounds, heaviest_weight
        from fzn_tree.compile.posters.elements import choose_constant

        c, b = self.context, self.b
        self.weights = weights
        self.unit = choose_unit(
            [w for row in weights for w in row.values()], heaviest_weight(len(weights))
        )
        c.sums.log = []
        parts = []
        for handle, row in zip(self.succ, weights, strict=True):
            entries = [(lit, in_units(row[head], self.unit)) for head, lit in b.choices(handle)]
            parts.append(b.new_integer(min(w for _, w in entries), max(w for _, w in entries)))
            choose_constant(c, entries, parts[-1])
        total = b.new_integer(sum(map(b.lb, parts)), sum(map(b.ub, parts)))
        c.sums.equal([1] * len(parts) + [-1], [*parts, total], 0)
        self.plan.objective = b.var(total)
        self.plan.guides, _ = attach_bounds(c, (total, 1))


def in_units(weight: float, unit: Fraction) -> int:
    return round(weight) if unit == 1 else round(Fraction(weight) / unit)


def choose_unit(weights: list[float], heaviest: int) -> Fraction:
    """The largest power of ten that measures the weights exactly, or the smallest that fits."""
    largest = max(map(abs, weights), default=0)
    if all(isinstance(weight, int) for weight in weights) and largest > heaviest:
        raise ValueError(f"integer weights may be at most {heaviest} on a graph of this size")
    finest = min(floor(log10(heaviest) - log10(largest)), 300) if largest else 0
    for digits in range(min(0, finest), finest):
        if all(round(weight, digits) == weight for weight in weights):
            return Fraction(10) ** -digits
    return Fraction(1) if finest == 0 else Fraction(10) ** -finest
