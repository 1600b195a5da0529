"""Find machines that are written as pairs: `x + d <= y \\/ y + e <= x` for every two of some tasks.

The choice may be a clause or a sum over two switches, or one switch both ways. A switch is the
Boolean of a reified inequality, or the 0/1 variable of a big M.
Clause learning needs exponentially many conflicts to see that such tasks do not fit a window.
"""

from __future__ import annotations

from functools import cache
from itertools import permutations, product

from fzn_tree.model.kinds.constraint import CLAUSE, LINEAR, TRUE, variables_in
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import OnLiterals
from fzn_tree.model.kinds.scheduling import Disjunctive
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import RANGE, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.flat_model import FlatModel

    Orders = dict[int, dict[tuple[int, int], int]]  # what each literal implies: d by x and y
    Gaps = dict[int, dict[int, int]]  # how long after one task another starts, if it comes later

FEWEST_TASKS = 4
MOST_MACHINES_A_TASK = 3


def with_machines(model: CanonicalModel) -> FlatModel | None:
    """A copy that states them as globals, if there are any. It has the same solutions."""
    if not (machines := find_machines(model)):
        return None
    writer = Writer(model.flat.copy())
    for tasks in machines:
        lengths = [min(length, RANGE) for length in tasks.values()]  # a gap may pass 64 bits
        writer.call(Disjunctive, list(map(Reference, tasks)), lengths, True)
    return writer.model


def find_machines(model: CanonicalModel) -> list[dict[int, int]]:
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


def exclusive_pairs(model: CanonicalModel) -> Gaps:
    """Those that one switch orders both ways, directly or through a link to another switch."""
    found = list(precedences(model))
    pairs = {(x, y) for _, x, y, _ in found}
    pairs = {pair for pair in pairs if model.flat.types_of(pair) == {"int"}}  # as the global asks
    for stated_machine in model.constraints(Disjunctive) if pairs else ():  # has its edge finding
        pairs -= set(permutations(variables_in([stated_machine.starts]), 2))
    stated: Orders = {}
    for lit, x, y, gap in found:
        if (y, x) in pairs:
            stated.setdefault(lit, {})[x, y] = gap
    orders = {lit: dict(gaps) for lit, gaps in stated.items()}
    for lit, implied in implications(model, {lit >> 1 for lit in stated}) if stated else ():
        if implied in stated:
            orders.setdefault(lit, {}).update(stated[implied])
    gaps: Gaps = {}
    for lit, ordered in orders.items():
        for (x, y), gap in () if lit & 1 else ordered.items():
            if other_gap := orders.get(lit ^ 1, {}).get((y, x)):
                gaps.setdefault(x, {})[y] = gap
                gaps.setdefault(y, {})[x] = other_gap
    return gaps


def precedences(model: CanonicalModel) -> Iterator[tuple[int, int, int, int]]:
    """The literals that imply `x + d <= y` with a positive d, each with x, y and d.

    A third term is a length, which counts at its least; or in a plain inequality, a big M's switch.
    """
    for inequality in model.constraints(Linear):
        terms, holds = inequality.terms, inequality.holds
        if not 2 <= len(terms) <= 3 or inequality.is_equation:
            continue
        variables, weights = list(terms), tuple(terms.values())
        if holds < 0 and not (holds == TRUE and len(terms) == 3 and max(map(abs, weights)) > 1):
            continue
        for first, second, third in roles(weights):
            amounts: dict[int, float] = {holds: 0}  # the least of the third term, by literal
            if third is not None:
                variable, weight = variables[third], weights[third]
                amounts = {holds: weight * model.bounds(variable)[weight < 0]}
                if holds == TRUE and model.is_binary(variable):
                    amounts = {2 * variable + 1: 0, 2 * variable: weight}
            for lit, amount in amounts.items():
                if lit >= 0 and amount > inequality.limit:
                    yield lit, variables[first], variables[second], int(amount) - inequality.limit


@cache
def roles(weights: tuple[int, ...]) -> list[tuple[int, int, int | None]]:
    """Which terms could be the earlier task, the later one and the third."""
    return [
        (first, second, third[0] if third else None)
        for first, second, *third in permutations(range(len(weights)))
        if (weights[first], weights[second]) == (1, -1)
    ]


def implications(model: CanonicalModel, switches: set[int]) -> Iterator[tuple[int, int]]:
    """Literals and what they imply, by the rows on two 0/1 variables of which one is a switch."""
    numbers = model.occurrences(switches)
    links: list[Linear | OnLiterals] = model.constraints((Linear, OnLiterals), numbers)
    for row in model.rows((LINEAR, CLAUSE), False, [link.number for link in links]):
        terms = [(x, w) for x, w in row.terms.items() if isinstance(x, int)]
        if len(terms) == 2 and all(model.is_binary(x) for x, _ in terms):
            (a, first), (b, second) = terms
            for u, v in product((0, 1), repeat=2):
                total = first * u + second * v
                if total > row.limit or (row.is_equation and total < row.limit):
                    yield 2 * a + 1 - u, 2 * b + v
                    yield 2 * b + 1 - v, 2 * a + u
