"""tree(succ, L) on a graph from Python, as a flat model."""

from __future__ import annotations

from collections.abc import Container, Iterable

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Reference


def listed(items: Iterable[object]) -> str:
    return ",".join(map(str, items))


class PartitionModel:
    """Nodes are numbered from 0, and so are their successor variables."""

    def __init__(self, successors: list[list[int]], counts: Container[int]) -> None:
        size = len(successors)
        self.succ = [Reference(node) for node in range(size)]
        self.trees = Reference(size)
        self.variables = [
            f"var {{{listed(heads)}}}: s{node} :: output_var;"
            for node, heads in enumerate(successors)
        ]
        allowed = listed(count for count in range(size + 1) if count in counts)
        self.variables.append(f"var {{{allowed}}}: trees :: var_is_introduced;")
        names = listed(f"s{node}" for node in range(size))
        self.constraints = [f"constraint fzntree_partition([{names}], trees, 0);"]
        self.goal = "satisfy"

    def minimise(self, weights: list[dict[int, int]]) -> None:
        arcs = [(tail, head) for tail, row in enumerate(weights) for head in row]
        for tail, head in arcs:
            self.variables.append(f"var bool: a{tail}_{head} :: var_is_introduced;")
            self.constraints.append(f"constraint int_eq_reif(s{tail}, {head}, a{tail}_{head});")
        low, high = (sum(end(row.values()) for row in weights) for end in (min, max))
        self.variables.append(f"var {low}..{high}: cost :: var_is_introduced;")
        costs = listed(weights[tail][head] for tail, head in arcs)
        names = listed(f"a{tail}_{head}" for tail, head in arcs)
        self.constraints.append(f"constraint bool_lin_eq([{costs}], [{names}], cost);")
        self.goal = "minimize cost"

    @property
    def flat(self) -> FlatModel:
        items = [*self.variables, *self.constraints, f"solve {self.goal};"]
        return read("\n".join(items).encode(), "the graph")

    def heads(self, solution: Solution) -> list[int]:
        return solution.values[: len(self.succ)].tolist()
