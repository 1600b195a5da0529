"""tree(succ, L) on a graph from Python, as a flat model."""

from __future__ import annotations

from collections.abc import Container

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.graphs import Forest
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Ranges


class PartitionModel:
    """Nodes are numbered from 0, and so are their successor variables."""

    def __init__(self, successors: list[list[int]], counts: Container[int]) -> None:
        self.flat = FlatModel("the graph")
        self.writer = Writer(self.flat)
        self.succ = list(map(self.writer.integer, successors))
        allowed = Ranges.of(count for count in range(len(successors) + 1) if count in counts)
        self.trees = self.flat.add_variable("int", allowed, "trees", is_introduced=True)
        self.flat.add_output("successor", self.succ, [(0, len(successors) - 1)])
        self.writer.on_successors(Forest, self.succ, 0, self.trees)

    def minimise(self, weights: list[dict[int, int]]) -> None:
        flat, writer = self.flat, self.writer
        costs, arcs = [], []
        for successor, row in zip(self.succ, weights, strict=True):
            for head, weight in row.items():
                costs.append(weight)
                arcs.append(writer.boolean(is_introduced=True))
                writer.test(successor, head, head, arcs[-1])
        low, high = (sum(end(row.values()) for row in weights) for end in (min, max))
        cost = flat.add_variable("int", Ranges([(low, high)]), "cost", is_introduced=True)
        writer.total(costs, arcs, cost)
        flat.set_goal("minimize", cost)

    def heads(self, solution: Solution) -> list[int]:
        return solution.values[: len(self.succ)].tolist()
