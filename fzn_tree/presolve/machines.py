"""Find machines that are written as pairs: `x + d <= y \\/ y + e <= x` for every two of some tasks.

The choice may be a clause or a sum over two switches, or one switch both ways. A switch is the
Boolean of a reified inequality, or the 0/1 variable of a big M.
Clause learning needs exponentially many conflicts to see that such tasks do not fit a window.
"""

from __future__ import annotations

from functools import cache
from itertools import permutations, product

from fzn_tree.model.shapes import array
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from fzn_tree.model.flat_model import FlatModel

    Case = tuple[int, int]  # a 0/1 variable and a value of it
    Orders = dict[Case, dict[tuple[int, int], int]]  # what each implies: d by x and y
    Gaps = dict[int, dict[int, int]]  # how long after one task another starts, if it comes later

INEQUALITIES = ("int_lin_le", "int_lin_le_reif", "int_lin_le_imp", "int_lt_reif", "int_lt_imp")
LINKS = ["bool_clause", "array_bool_or", "bool_or", "bool_le", "bool_not", "bool_xor", "bool_eq"]
LINKS += ["bool2int", "int_lin_le", "int_lin_eq"]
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
    """Those that one switch orders both ways, directly or through a link to another switch."""
    found = list(precedences(model))
    pairs = {(x, y) for _, x, y, _ in found}
    for number in model.constraints_named(["fzntree_disjunctive"]) if pairs else ():
        starts = array(model.constraint(number)[1][0])  # these have their edge finding already
        pairs -= set(permutations([s.number for s in starts if isinstance(s, Reference)], 2))
    stated: Orders = {}
    for case, x, y, gap in found:
        if (y, x) in pairs:
            stated.setdefault(case, {})[x, y] = gap
    orders = {case: dict(gaps) for case, gaps in stated.items()}
    for case, implied in links(model, {switch for switch, _ in stated}) if stated else ():
        if implied in stated:
            orders.setdefault(case, {}).update(stated[implied])
    gaps: Gaps = {}
    for (switch, value), ordered in orders.items():
        for (x, y), gap in ordered.items() if value else ():
            if other_gap := orders.get((switch, 0), {}).get((y, x)):
                gaps.setdefault(x, {})[y] = gap
                gaps.setdefault(y, {})[x] = other_gap
    return gaps


def precedences(model: FlatModel) -> Iterator[tuple[Case, int, int, int]]:
    """The cases that imply `x + d <= y` with a positive d, each with x, y and d.

    A third term is a length, which counts at its least; or in a plain inequality, a big M's switch.
    The arguments are read directly, since rows of them all would take several times as long.
    """
    for number in model.constraints_named(INEQUALITIES):
        name, arguments = model.constraint(number)
        parts: list[Any] = arguments
        if name.startswith("int_lt"):
            parts = [[1, -1], parts[:2], -1, parts[2]]
        weights, items, limit, *truth = parts
        is_plain = not truth or truth[0] is True
        if not 2 <= len(weights) <= 3 or (is_plain and max(map(abs, weights)) < 2):
            continue
        if not all(type(item) is Reference for item in items + ([] if is_plain else truth)):
            continue
        for first, second, third in roles(tuple(weights)):
            x, y = items[first].number, items[second].number
            ends = (0,) if third is None else range_of(model, items[third].number)
            weight = 0 if third is None else weights[third]
            cases: dict[Case, int] = {}
            if not is_plain and ends:
                cases = {(truth[0].number, 1): min(weight * ends[0], weight * ends[-1])}
            elif third is not None and ends == (0, 1):
                cases = {(items[third].number, value): weight * value for value in ends}
            for case, amount in cases.items():
                if amount > limit and x != y:
                    yield case, x, y, amount - limit


@cache
def roles(weights: tuple[int, ...]) -> list[tuple[int, int, int | None]]:
    """Which terms could be the earlier task, the later one and the third."""
    return [
        (first, second, third[0] if third else None)
        for first, second, *third in permutations(range(len(weights)))
        if (weights[first], weights[second]) == (1, -1)
    ]


def links(model: FlatModel, switches: set[int]) -> Iterator[tuple[Case, Case]]:
    """Cases and what they imply, by the rows on two 0/1 variables of which one is a switch."""
    from fzn_tree.model.rows.reading import rows_of

    for number in model.constraints_named(LINKS, model.constraints_mentioning(switches)):
        for row in rows_of(model, number):
            terms = [(x, w) for x, w in row.terms.items() if isinstance(x, int)]
            if row.condition or [range_of(model, x) for x, _ in terms] != [(0, 1), (0, 1)]:
                continue
            (a, first), (b, second) = terms
            for u, v in product((0, 1), repeat=2):
                total = first * u + second * v
                if total > row.limit or (row.is_equation and total < row.limit):
                    yield (a, u), (b, 1 - v)
                    yield (b, v), (a, 1 - u)


def range_of(model: FlatModel, variable: int) -> tuple[int, ...]:
    """Its least and greatest value, or nothing if it has no bounds."""
    if model.variable_type(variable) == "bool":
        return 0, 1
    domain = model.variable_domain(variable)
    return (domain.pairs[0][0], domain.pairs[-1][1]) if domain is not None and domain.pairs else ()
