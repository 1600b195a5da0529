"""Trees and connected sets on a graph from Python, as flat models."""

from __future__ import annotations

from collections.abc import Container

from fzn_tree.api.choice_model import ChoiceModel
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import Ranges, Reference

Arc = tuple[int, int]


class SubgraphModel(ChoiceModel):
    """The items are the nodes that are not required, in order, and then any edges."""

    def __init__(self, nodes: list[int], required: Container[int], arcs: list[Arc]) -> None:
        super().__init__(FlatModel("the graph"), 2 * len(nodes))
        self.places = {node: place for place, node in enumerate(nodes)}
        self.kept: list[Reference | bool] = [node in required or self.add_item() for node in nodes]
        self.tails = [self.places[tail] for tail, _ in arcs]
        self.heads = [self.places[head] for _, head in arcs]

    def undirected_tree(self) -> SubgraphModel:
        return self.spanned_by([self.add_item() for _ in self.tails])

    def directed_tree(self, roots: list[int]) -> SubgraphModel:
        used = [self.add_item() for _ in self.tails]
        root = self.flat.add_variable("int", Ranges.of(self.places[node] for node in roots))
        self.flat.add_constraint(
            "fzntree_dtree", [self.tails, self.heads, self.kept, used, 0, root]
        )
        return self

    def connected_set(self) -> SubgraphModel:
        """As a tree whose edges are no items: presolve reduces that, and not `connected`."""
        return self.spanned_by([self.flat.add_variable("bool") for _ in self.tails])

    def spanned_by(self, used: list[Reference]) -> SubgraphModel:
        self.takes_starts = False  # a start would keep presolve off, which finds its own
        self.flat.add_constraint(
            "fzntree_unrooted_tree", [self.tails, self.heads, self.kept, used, 0]
        )
        return self
