"""Find machines that are written as pairs: `x + d <= y \\/ y + e <= x` for every two of some tasks.

Clause learning needs exponentially many conflicts to see that such tasks do not fit a window.
"""

from __future__ import annotations

from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fzn_tree.model.flat_model import FlatModel

    Gaps = dict[int, dict[int, int]]  # how long after one task another starts, if it comes later

FEWEST_TASKS = 4
MOST_MACHINES_A_TASK = 3


def find_machines(model: FlatModel) -> list[dict[int, int]]:
    """Each gives variables lengths, such that no two of those tasks overlap in any solution."""
    gaps = exclusive_pairs(model)
    tasks = sorted(gaps, key=lambda task: -min(gaps[task].values()))
    rank = {task: place for place, task in enumerate(tasks)}
    uses = dict.fromkeys(tasks, 0)
    machines = []
    for first in tasks:
        members, candidates = [first], set(() if uses[first] else gaps[first])
        for task in sorted(candidates, key=rank.__getitem__):
            if task in candidates and uses[task] < MOST_MACHINES_A_TASK:
                members.append(task)
                candidates &= gaps[task].keys()
        if len(members) >= FEWEST_TASKS:
            machines.append({x: min(gaps[x][y] for y in members if y != x) for x in members})
            for task in members:
                uses[task] += 1
    return machines


def exclusive_pairs(model: FlatModel) -> Gaps:
    orders = precedences(model)
    gaps: Gaps = {}
    for number in model.constraints_named(["bool_clause", "array_bool_or"]) if orders else ():
        arguments: list[Any] = model.constraint(number)[1]
        if len(arguments[0]) != 2 or arguments[1:] not in ([], [[]], [True]):
            continue
        one, other = (orders.get(truth) for truth in arguments[0])
        if one and other and (one[0], one[1]) == (other[1], other[0]):
            gaps.setdefault(one[0], {})[one[1]] = one[2]
            gaps.setdefault(one[1], {})[one[0]] = other[2]
    return gaps


def precedences(model: FlatModel) -> dict[Reference, tuple[int, int, int]]:
    """For Booleans that imply `x + d <= y` with a positive d: x, y and d."""
    found = {}
    names = [f"{name}_{form}" for name in ("int_lin_le", "int_lt") for form in ("reif", "imp")]
    for number in model.constraints_named(names):
        arguments: list[Any] = model.constraint(number)[1]
        if len(arguments) == 3:
            arguments = [[1, -1], arguments[:2], -1, arguments[2]]
        weights, pair, limit, truth = arguments
        if weights not in ([1, -1], [-1, 1]) or limit >= 0:
            continue
        x, y = pair[:: weights[0]]
        if type(x) is type(y) is type(truth) is Reference and x != y:
            found[truth] = x.number, y.number, -limit
    return found
