"""tree(succ, L) within limits, worded so that its loads and depths are recognised as resources."""

from __future__ import annotations

from collections.abc import Container
from math import gcd

from fzn_tree.api import rounding
from fzn_tree.api.choice_model import Choice, ChoiceModel
from fzn_tree.api.limits import Limits
from fzn_tree.api.partition_model import PartitionModel
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import Ranges, Reference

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
            self.flat.add_constraint("int_eq_reif", [self.succ[tail], head, item], defines=item)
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
                row = [[1] * len(counters), list(counters.values()), limits.children]
                self.flat.add_constraint("int_lin_le", row)  # type: ignore[arg-type]

    def integer(self, low: int, high: int, is_introduced: bool = False) -> Reference:
        return self.flat.add_variable("int", Ranges([(low, high)]), is_introduced=is_introduced)

    def limit_loads(self, demands: list[int], capacity: int) -> None:
        """A node that may be a root can gather more than an arc carries, but only as a root."""
        flat, total = self.flat, sum(demands)
        loads = {
            node: self.integer(demands[node], total if node in self.loops else capacity)
            for node, heads in enumerate(self.successors)
            if heads != [node]
        }
        for node, load in loads.items():
            parts = []
            for tail, counter in self.entering[node].items():
                parts.append(self.integer(0, capacity, is_introduced=True))
                flat.add_constraint(
                    "int_times", [loads[tail], counter, parts[-1]], defines=parts[-1]
                )
            factors = [1] + [-1] * len(parts)
            flat.add_constraint(
                "int_lin_eq", [factors, [load, *parts], demands[node]], defines=load
            )
            if node in self.loops:
                terms = [load, self.loops[node]]
                flat.add_constraint("int_lin_le", [[1, capacity - total], terms, capacity])

    def limit_depths(self) -> None:
        """A root is its own successor, and looks up -1 in its own place."""
        flat, deepest = self.flat, self.limits.depth
        depths: list[Reference | int] = [
            0 if heads == [node] else self.integer(0 if node in heads else 1, deepest)
            for node, heads in enumerate(self.successors)
        ]
        for node, (heads, depth) in enumerate(zip(self.successors, depths, strict=True)):
            if isinstance(depth, Reference):
                table = [-1 if other == node else depths[other] for other in range(heads[-1] + 1)]
                index = self.integer(1, len(table), is_introduced=True)
                above = self.integer(-1 if node in heads else 0, deepest - 1, is_introduced=True)
                flat.add_constraint(
                    "int_lin_eq", [[1, -1], [index, self.succ[node]], 1], defines=index
                )
                flat.add_constraint("array_var_int_element", [index, table, above], defines=above)
                flat.add_constraint("int_lin_eq", [[1, -1], [depth, above], 1], defines=depth)

    def refuses(self, choice: Choice, flat: FlatModel) -> bool:
        subtree = set(self.limits.overloaded([self.arcs[item][1] for item in choice]))
        if subtree:
            arcs = [self.items[item] for item in choice if self.arcs[item][0] in subtree]
            for model in (self.flat, flat):
                model.add_constraint("bool_clause", [[], arcs])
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
