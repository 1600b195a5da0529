"""Trees and connected sets on a graph from Python, as flat models."""

from __future__ import annotations

from collections.abc import Container

from fzn_tree.api.choice_model import ChoiceModel
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.graphs import Tree
from fzn_tree.model.values import Reference

Arc = tuple[int, int]


class SubgraphModel(ChoiceModel):
    """The items are the nodes that are not required, in order, and then any edges."""

    def __init__(self, nodes: list[int], required: Container[int], arcs: list[Arc]) -> None:
        super().__init__(FlatModel("the graph"), 2 * len(nodes))
        self.places = {node: place for place, node in enumerate(nodes)}
        self.kept: list[Reference | bool] = [node in required or self.add_item() for node in nodes]
        self.pairs = [(self.places[tail], self.places[head]) for tail, head in arcs]

    def undirected_tree(self) -> SubgraphModel:
        return self.spanned_by([self.add_item() for _ in self.pairs])

    def directed_tree(self, roots: list[int]) -> SubgraphModel:
        used = [self.add_item() for _ in self.pairs]
        root = self.writer.integer(self.places[node] for node in roots)
        self.writer.on_edges(Tree, self.pairs, self.kept, used, ends=[root], is_directed=True)
        return self

    def connected_set(self) -> SubgraphModel:
        """As a tree whose edges are no items: presolve reduces that, and not `connected`."""
        return self.spanned_by([self.writer.boolean() for _ in self.pairs])

    def spanned_by(self, used: list[Reference]) -> SubgraphModel:
        self.takes_starts = False  # a start would keep presolve off, which finds its own
        self.writer.on_edges(Tree, self.pairs, self.kept, used)
        return self
