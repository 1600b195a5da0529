"""tree(succ, L) within limits, worded so that its loads and depths are recognised as resources."""

from __future__ import annotations

from collections.abc import Container
from math import gcd

from fzn_tree.api import rounding
from fzn_tree.api.choice_model import Choice, ChoiceModel
from fzn_tree.api.limits import Limits
from fzn_tree.api.partition_model import PartitionModel
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import Reference

LOAD_ROOM = 2**36  # for the total demand; capacity cuts take no more than 2**40


class LimitedModel(ChoiceModel):
    """The items are the arcs, loops included, in the order of `successors`."""

    def __init__(self, successors: list[list[int]], counts: Container[int], limits: Limits) -> None:
        partition = PartitionModel(successors, counts)
        super().__init__(partition.flat, len(successors))
        self.successors, self.succ, self.limits = successors, partition.succ, limits
        self.arcs = [(tail, head) for tail, heads in enumerate(successors) for head in heads]
        self.loops: dict[int, Reference] = {}
        # By head: the tails of its arcs, with their counters.
        self.entering: list[dict[int, Reference]] = [{} for _ in successors]
        for tail, head in self.arcs:
            item = self.add_item(is_introduced=True)
            self.writer.test(self.succ[tail], head, head, item)
            if tail == head:
                self.loops[tail] = self.counters[-1]
            else:
                self.entering[head][tail] = self.counters[-1]
        if limits.capacity < sum(limits.demands):
            self.limit_loads(*small_loads(limits))
        if limits.depth < limits.size:
            self.limit_depths()
        for counters in self.entering:
            if len(counters) > limits.children:
                self.writer.linear([1] * len(counters), list(counters.values()), limits.children)

    def integer(self, low: int, high: int, is_introduced: bool = False) -> Reference:
        return self.writer.integer(range(low, high + 1), is_introduced)

    def limit_loads(self, demands: list[int], capacity: int) -> None:
        """A node that may be a root can gather more than an arc carries, but only as a root."""
        writer, total = self.writer, sum(demands)
        loads = {
            node: self.integer(demands[node], total if node in self.loops else capacity)
            for node, heads in enumerate(self.successors)
            if heads != [node]
        }
        for node, load in loads.items():
            parts = []
            for tail, counter in self.entering[node].items():
                parts.append(self.integer(0, capacity, is_introduced=True))
                writer.product(loads[tail], counter, parts[-1])
            writer.linear([1] + [-1] * len(parts), [load, *parts], demands[node], True, load)
            if node in self.loops:
                writer.linear([1, capacity - total], [load, self.loops[node]], capacity)

    def limit_depths(self) -> None:
        """A root is its own successor, and looks up -1 in its own place."""
        writer, deepest = self.writer, self.limits.depth
        depths: list[Reference | int] = [
            0 if heads == [node] else self.integer(0 if node in heads else 1, deepest)
            for node, heads in enumerate(self.successors)
        ]
        for node, (heads, depth) in enumerate(zip(self.successors, depths, strict=True)):
            if isinstance(depth, Reference):
                table = [-1 if other == node else depths[other] for other in range(heads[-1] + 1)]
                index = self.integer(1, len(table), is_introduced=True)
                above = self.integer(-1 if node in heads else 0, deepest - 1, is_introduced=True)
                writer.linear([1, -1], [index, self.succ[node]], 1, True, index)
                writer.element(index, table, above, is_defined=True)
                writer.linear([1, -1], [depth, above], 1, True, depth)

    def refuses(self, choice: Choice, flat: FlatModel) -> bool:
        subtree = set(self.limits.overloaded([self.arcs[item][1] for item in choice]))
        if subtree:
            arcs = [self.items[item] for item in choice if self.arcs[item][0] in subtree]
            for model in (self.flat, flat):
                Writer(model).clause([], arcs)
        return bool(subtree)


def small_loads(limits: Limits) -> tuple[list[int], int]:
    """Demands and a capacity that the solver takes, and that allow every load that is allowed.

    Failing equivalent ones they are rounded down, and then allow a little more.
    """
    common = gcd(*limits.demands)
    values = [*limits.demands, limits.capacity]
    if sum(limits.demands) // common >= LOAD_ROOM:
        same = rounding.equivalent(values, limits.one, len(values))
        if same and sum(same) < LOAD_ROOM:
            values, common = same, 1
        else:
            common = rounding.power_of_two(sum(values), LOAD_ROOM)
    return [value // common for value in values[:-1]], values[-1] // common
