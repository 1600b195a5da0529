"""The cheapest tree that joins some terminals, with prizes for the other nodes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from math import inf
from operator import neg

from fzn_tree.api.choice_model import Choice, ChoiceModel
from fzn_tree.api.graph_input import InputGraph
from fzn_tree.api.growth import grow
from fzn_tree.api.minimising import Minimiser
from fzn_tree.api.node_values import node_values
from fzn_tree.api.pictures import Picture
from fzn_tree.api.reach import Reach
from fzn_tree.api.results import Subgraph
from fzn_tree.api.scaling import ScaledWeights
from fzn_tree.api.solving import Settings
from fzn_tree.api.subgraph_models import Arc, SubgraphModel
from fzn_tree.api.terminals import terminal_numbers
from fzn_tree.api.weights import ArcWeights


def steiner_tree(
    graph: object,
    terminals: Iterable[Hashable] = (),
    weight: object = "weight",
    *,
    prize: object = None,
    root: Hashable = None,
    time_limit: float | None = None,
    workers: int = 1,
    progress: bool = False,
    client: object = None,
) -> Subgraph:
    """The tree of least cost that holds the terminals, and `root` if one is given.

    It pays the weights of its edges and the prizes of the nodes that it leaves out. In a directed
    graph its arcs lead away from `root`, or from the best root. `weight` is as for
    `cheapest_partition`; `prize` is a node attribute's name, a mapping, a function or a list.
    `terminals` holds nodes, or is a Boolean mask. Raises InfeasibleError if no tree joins them.
    """
    settings = Settings(time_limit, workers, progress, client)
    source = InputGraph(graph, for_subgraphs=True)
    start = None if root is None else source.numbers([root], "root is")[0]
    required = terminal_numbers(source, terminals, start)
    prizes = [0] * len(source.nodes) if prize is None else node_values(source, prize, "prize")
    given = ArcWeights(source, weight)
    scaled = ScaledWeights([*given.rows, dict(enumerate(prizes))])
    question = Question(source, scaled.rows[:-1], required, start)
    gains = [scaled.rows[-1][node] for node in question.optional]
    at_stake = sum(gain for node, gain in scaled.rows[-1].items() if node not in required)

    def figures(cost: int, bound: int) -> tuple[float, float, bool]:
        return scaled.figures(cost + at_stake, bound + at_stake)

    weights = [-gain for gain in gains] + [scaled.rows[tail][head] for tail, head in question.arcs]
    search = Minimiser(weights, scaled.unit.denominator, settings, figures)
    if len(required) <= 1:
        search.offer([])
    search.run(question.model, lambda: question.grown(weights))
    assert search.best is not None  # the terminals can be joined
    nodes, arcs = question.tree(search.best)
    edges = [given.lightest(*arc) for arc in arcs]
    outcome = figures(search.cost, search.bound)
    picture = Picture.of_subgraph(source, nodes, arcs, outcome, required, start)
    return Subgraph([source.nodes[node] for node in nodes], edges, *outcome)._with(picture)


class Question:
    """The part of the graph that a tree can use. Its items are `optional` and then `arcs`.

    A directed graph whose arcs come in equal pairs is solved as an undirected one, which presolve
    can reduce.
    """

    def __init__(
        self,
        graph: InputGraph,
        rows: list[dict[int, int]],
        required: dict[int, None],
        root: int | None,
    ) -> None:
        self.graph, self.required, self.root = graph, required, root
        arcs = [(tail, head) for tail, row in enumerate(rows) for head in row]
        self.is_directed = graph.is_directed and any(rows[h].get(t) != rows[t][h] for t, h in arcs)
        if self.is_directed:
            arcs = [arc for arc in arcs if arc[1] != root]
        else:
            arcs = [(tail, head) for tail, head in arcs if tail < head]
        reach = Reach(graph.nodes, arcs, self.is_directed)
        self.roots = reach.roots(list(required), root)
        usable = reach.depths(self.roots)
        self.nodes = sorted(usable)
        self.optional = [node for node in self.nodes if node not in required]
        self.arcs = [arc for arc in arcs if arc[0] in usable]

    def model(self) -> ChoiceModel:
        model = SubgraphModel(self.nodes, self.required, self.arcs)
        return model.directed_tree(self.roots) if self.is_directed else model.undirected_tree()

    def grown(self, weights: list[int]) -> Choice:
        count = len(self.optional)
        gains: dict[int, float] = dict(zip(self.optional, map(neg, weights), strict=False))
        root = max(self.roots, key=lambda node: gains.get(node, inf))
        arcs = [(*arc, weight) for arc, weight in zip(self.arcs, weights[count:], strict=True)]
        nodes, used = grow(root, arcs, self.is_directed, gains | dict.fromkeys(self.required, inf))
        kept = [item for item, node in enumerate(self.optional) if node in nodes]
        return kept + [count + arc for arc in sorted(used)]

    def tree(self, choice: Choice) -> tuple[list[int], list[Arc]]:
        count = len(self.optional)
        nodes = sorted([*self.required, *(self.optional[item] for item in choice if item < count)])
        arcs = [self.arcs[item - count] for item in choice if item >= count]
        if arcs and self.graph.is_directed and not self.is_directed:
            root = next(iter(self.required), nodes[0])
            depths = Reach(self.graph.nodes, arcs, False).depths([root])
            arcs = sorted((t, h) if depths[t] < depths[h] else (h, t) for t, h in arcs)
        return nodes, arcs
