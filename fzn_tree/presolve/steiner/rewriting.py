"""A model with a smaller graph, and the way back from its solutions."""

from __future__ import annotations

from array import array
from math import inf

from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.graphs import OnEdges, Tree
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Call, Ranges, Reference
from fzn_tree.presolve.steering import has_restart_hooks, steered_variables
from fzn_tree.presolve.steiner.graph import PrizeGraph
from fzn_tree.presolve.steiner.recognition import (
    LARGEST_TOTAL,
    CostOnlyTree,
    UnsuitableError,
    demand,
)
from fzn_tree.presolve.steiner.reduction import reduce

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    Item = TypeVar("Item")

MOST_TRIED = 4  # tree constraints


def reduce_a_tree(flat: FlatModel, numbers: list[int], is_search_free: bool) -> Reduced | None:
    """The first of these tree constraints that can be reduced."""
    model = CanonicalModel(flat)
    if has_restart_hooks(model):
        return None
    steered = steered_variables(model, is_search_free)
    for graph in model.constraints(OnEdges, numbers[:MOST_TRIED]):
        try:
            tree = CostOnlyTree(model, graph)
            decided = {*tree.own, *tree.sums, *tree.loose}
            dropped = {alias for variable in decided for alias in model.aliases(variable)}
            demand(model.is_well_formed and steered.isdisjoint(decided))
            demand("float" not in flat.types_of(dropped))
            return Reduced(tree, reduced_graph(tree), dropped)
        except UnsuitableError:
            continue
    return None


def reduced_graph(tree: CostOnlyTree) -> PrizeGraph:
    """A tree has one node more than edges, so all weights and prizes can be raised alike."""
    costs, size = tree.costs(), tree.size
    shift = max(0, *costs[:size], *[-cost for cost in costs[size:]])
    demand(shift * len(costs) < LARGEST_TOTAL)
    root = tree.root - tree.first if isinstance(tree.root, int) else None
    prizes = [None if tree.items[v] is True or v == root else shift - costs[v] for v in range(size)]
    weighted = zip(tree.ends, costs[size:], strict=True)
    graph = PrizeGraph(prizes, [(tail, head, cost + shift) for (tail, head), cost in weighted])
    for item, value in enumerate(tree.items):
        if value is False:
            graph.forbid(item)
    for edge, value in enumerate(tree.items[size:]):
        if value is True:
            demand(graph.require_edge(edge))
    demand(reduce(graph))
    return graph


class Reduced:
    """`model` has a solution as good as any of `original`, and `restore` keeps the objective."""

    def __init__(self, tree: CostOnlyTree, graph: PrizeGraph, dropped: set[int]) -> None:
        self.tree, self.original = tree, tree.model.flat
        self.model = FlatModel(self.original.path)
        self.writer = Writer(self.model)
        self.nodes, self.edges = graph.node_count, graph.edge_count
        # What stands for each original variable, but for those that `restore` works out.
        self.images: dict[int, Reference | bool] = {}
        self.add_the_rest(dropped)
        self.add_tree(graph)
        self.add_objective()
        for alias in dropped:
            if (variable := tree.model.representative(alias)) in self.images:
                self.images[alias] = self.images[variable]
        self.model.annotations.extend(self.translate(self.original.annotations))
        count = self.model.variable_count()  # `restore` puts a 0 and a 1 after the values
        images = [self.images.get(v, False) for v in range(self.original.variable_count())]
        self.sources = [i.number if isinstance(i, Reference) else count + i for i in images]

    def describe(self) -> str:
        before = f"{self.tree.size} nodes and {len(self.tree.ends)} edges"
        return f"presolve reduced a tree's graph from {before} to {self.nodes} and {self.edges}"

    def statistics(self) -> dict[str, int]:
        return {"presolvedNodes": self.nodes, "presolvedEdges": self.edges}

    def translate(self, value: Item) -> Item:
        """An image is an operand, as its variable was."""
        if isinstance(value, Reference):
            return self.images.get(value.number, 0)  # type: ignore[arg-type, return-value]
        if isinstance(value, Call):
            return Call(value.name, self.translate(value.arguments))  # type: ignore[return-value]
        return list(map(self.translate, value)) if isinstance(value, list) else value  # type: ignore[return-value]

    def add_the_rest(self, dropped: set[int]) -> None:
        """The constraints that made aliases and domains of the dropped variables go with them."""
        original, model = self.original, self.model
        spent = self.tree.constraints.union(original.constraints_mentioning(dropped))
        for variable in range(original.variable_count()):
            if variable not in dropped:
                self.images[variable] = model.add_variable(
                    original.variable_type(variable),
                    original.variable_domain(variable),
                    original.user_name(variable) or "",
                    original.is_introduced(variable),
                )
        for number in range(original.constraint_count()):
            if number not in spent:
                name, arguments = original.constraint(number)
                defined = self.images.get(original.defined_variable(number))  # type: ignore[arg-type]
                model.add_constraint(
                    name,
                    self.translate(arguments),
                    original.constraint_strength(number),
                    defined if isinstance(defined, Reference) else None,
                )

    def add_tree(self, graph: PrizeGraph) -> None:
        """Search starts from the best tree that the tests found."""
        model, tree = self.model, self.tree
        nodes, edges = graph.nodes_left(), graph.edges_left()
        selectors: dict[int, Reference | bool] = {-1: False}
        for node, is_terminal in nodes:
            selectors[node] = is_terminal or len(nodes) == 1 or model.add_variable("bool")
        for edge, *_ in edges:
            selectors[edge] = model.add_variable("bool")
        for item, leader in zip(tree.items, graph.leaders(), strict=True):
            if isinstance(item, Reference):
                self.images[item.number] = selectors[leader]
        if len(nodes) == 1:
            return
        places = {node: place for place, (node, _) in enumerate(nodes, 1)}
        pairs = [(places[edge[1]], places[edge[2]]) for edge in edges]
        used = [selectors[edge[0]] for edge in edges]
        kept = [selectors[node] for node in places]
        self.writer.on_edges(Tree, pairs, kept, used, 1)
        model.annotations.append(Call("warm_start", [used, [edge[3] for edge in edges]]))

    def add_objective(self) -> None:
        model, tree = self.model, self.tree
        terms, constant = tree.sums[tree.objective]
        low, high = tree.model.bounds(tree.objective)
        least, most = tree.range_of(terms, constant)
        span = min(least, high) if low == -inf else low, max(most, low) if high == inf else high
        weights: dict[Reference, int] = {}
        for variable, weight in terms.items():
            image = self.images[variable]
            if isinstance(image, Reference):
                weights[image] = weights.get(image, 0) + weight
            else:
                constant += weight * image
        integers = [self.writer.as_integer(image) for image, weight in weights.items() if weight]
        total = model.add_variable("int", Ranges([span]))
        factors = [*filter(None, weights.values()), -1]
        self.writer.linear(factors, [*integers, total], -constant, True, total)
        model.set_goal(self.original.method, total)
        self.images[tree.objective] = total

    def restore(self, solution: Solution) -> Solution:
        tree = self.tree
        reduced = [*solution.values, 0, 1]
        values = array("q", [reduced[source] for source in self.sources])
        found = {edge: int(all(values[end] for end in ends)) for edge, ends in tree.induced.items()}
        for variable, (weights, constant) in tree.sums.items():
            if variable != tree.objective:
                found[variable] = constant + sum([values[v] * w for v, w in weights.items()])
        if isinstance(tree.root, Reference):
            found[tree.root.number] = tree.first + next(
                node
                for node, item in enumerate(tree.items)
                if (values[item.number] if isinstance(item, Reference) else item)
            )
        for variable, value in found.items():
            for alias in tree.model.aliases(variable):
                values[alias] = value
        kept = self.original.variables_of_type("set of int") if solution.sets else []
        return Solution(values.tobytes(), {v: solution.sets[self.sources[v]] for v in kept})
