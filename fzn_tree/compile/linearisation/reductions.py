"""Rewrite the rows so that the simplex sees less: each step keeps every row valid."""

from __future__ import annotations

from collections import defaultdict, deque
from math import inf

from fzn_tree.compile.linearisation.lp_builder import LARGEST, ONE, OWN, LpBuilder, RangeRow, add_to
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import (
    Literal,
    positive,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

MOST_CLIQUE_WORK = 300_000
MOST_SIDE_COLUMNS = 200
LARGEST_DIVISOR = 2**10


def open_objective(lp: LpBuilder) -> None:
    """Replace each variable of the objective that only one equation holds by the rest of that.

    The equation stays as the variable's bounds, except for the objective itself.
    """
    rows_of: dict[int, list[RangeRow]] = defaultdict(list)
    for row in lp.rows:
        for key in row.terms:
            if key < 0:
                rows_of[key].append(row)
    objective = lp.objective
    own = set(objective)
    waiting = deque(key for key in objective if key < 0)
    while waiting:
        key = waiting.popleft()
        rows = [row for row in rows_of[key] if key in row.terms]
        equations = [row for row in rows if row.low == row.high]
        if key in own and len(rows) == 1 and is_pressed(rows[0], key, objective.get(key, 0)):
            rows[0].low = rows[0].high  # the row goes, and leaves the objective no larger
            equations = rows
        if not objective.get(key) or len(equations) != 1 or (len(rows) > 1 and key not in own):
            continue
        [row] = equations
        weight = row.terms[key]
        if objective[key] % weight:
            if lp.divisor * abs(weight) > LARGEST_DIVISOR:
                continue
            lp.divisor *= abs(weight)
            add_to(objective, dict(objective), abs(weight) - 1)
        add_to(objective, row.terms | {ONE: -int(row.low)}, -objective[key] // weight)
        waiting += [other for other in row.terms if other < 0 and other != key]
        if len(rows) == 1:
            del row.terms[key]
            ends = sorted(row.low - weight * end for end in lp.keys.bounds(key))
            row.low, row.high = (-inf, inf) if key in own else ends
    lp.objective = {key: weight for key, weight in objective.items() if weight}
    lp.rows = [row for row in lp.rows if row.terms and (row.low, row.high) != (-inf, inf)]


def is_pressed(row: RangeRow, key: int, cost: int) -> bool:
    """Whether the row is an inequality that keeps this term of the objective up."""
    return row.low == -inf and cost * row.terms[key] < 0 and cost % row.terms[key] == 0


def drop_unused_definitions(lp: LpBuilder, kept: Collection[int]) -> None:
    """The rows that define a Boolean say nothing once no other row holds it."""
    model, b = lp.b.model, lp.b
    sources: dict[int, set[int]] = defaultdict(set)
    for row in lp.rows:
        for key in row.terms:
            sources[key].add(row.source)
    by_source: dict[int, list[RangeRow]] = defaultdict(list)
    for row in lp.rows:
        by_source[row.source].append(row)
    results = {}
    for source in by_source.keys() - {OWN}:
        variable = model.defined_variable(source)
        handle = Handle(variable or 0)
        if variable is not None and b.is_boolean(handle) and not b.is_fixed(handle):
            key = positive(lit := b.lit(handle))
            is_plain = lp.keys.encoded_variable(lit) is None and not lp.keys.threshold(lit)
            if is_plain and key not in lp.objective and key not in kept:
                results[key] = source
    waiting = list(results)
    while waiting:
        key = waiting.pop()
        if key in results and sources[key] <= {results[key]}:
            source = results.pop(key)
            for other in {other for row in by_source.pop(source) for other in row.terms}:
                sources[other].discard(source)
                waiting.append(other)
    lp.rows = [row for rows in by_source.values() for row in rows]


def drop_side_rows(lp: LpBuilder, drawn: set[int]) -> None:
    """Beside a graph that carries the objective, a host of other columns is not worth its cost.

    They are the loads and times of each arc, whose rows are weak, and for which the cuts stand in.
    """
    central = drawn | lp.objective.keys()
    others = {key for row in lp.rows for key in row.terms} - central
    is_on_graph = 2 * len(drawn & lp.objective.keys()) > len(lp.objective)
    if is_on_graph and len(others) > MOST_SIDE_COLUMNS + len(drawn) // 4:
        lp.rows = [row for row in lp.rows if central.issuperset(row.terms)]


def drop_oversized(lp: LpBuilder) -> bool:
    """Returns whether the objective is small enough itself."""
    keys = {key for row in lp.rows for key in row.terms if key < 0}
    keys.update(key for key in lp.objective if key < 0)
    wide = {key for key in keys if max(map(abs, lp.keys.bounds(key))) > LARGEST}
    lp.rows = [
        row
        for row in lp.rows
        if wide.isdisjoint(row.terms) and max(map(abs, row.terms.values())) <= LARGEST
        if all(abs(limit) == inf or abs(limit) < LARGEST << 16 for limit in (row.low, row.high))
    ]
    costs = [weight for key, weight in lp.objective.items() if key != ONE]
    is_small = max(map(abs, costs), default=0) <= LARGEST << 10
    return is_small and wide.isdisjoint(lp.objective) and abs(lp.objective.get(ONE, 0)) < 2**62


def excluded_pair(row: RangeRow) -> tuple[int, int] | None:
    """Two literals, if the row says just that they do not both hold."""
    if len(row.terms) != 2 or row.low != -inf or min(row.terms) < 0:
        return None
    (one, a), (other, b) = row.terms.items()
    most = max(a, 0) + max(b, 0)
    if not most - min(abs(a), abs(b)) <= row.high < most:
        return None
    return one + (a < 0), other + (b < 0)


def merge_cliques(lp: LpBuilder) -> None:
    """Grow each excluded pair into a set of which at most one holds, and let that replace it."""
    pairs = {row: pair for row in lp.rows if (pair := excluded_pair(row))}
    against: dict[int, set[int]] = defaultdict(set)
    for one, other in pairs.values():
        against[one].add(other)
        against[other].add(one)
    covered: set[tuple[int, int]] = set()
    replaced = set()
    work = 0
    for row, (one, other) in pairs.items():
        if (one, other) not in covered and work < MOST_CLIQUE_WORK:
            clique, open_lits = [one, other], against[one] & against[other]
            work += min(len(against[one]), len(against[other]))
            while open_lits:
                clique.append(max(open_lits, key=lambda lit: (len(against[lit]), lit)))
                work += len(open_lits) + len(clique)
                open_lits &= against[clique[-1]]
            if len(clique) > 2:
                covered.update((first, second) for first in clique for second in clique)
                lp.at_most(lp.literals(map(Literal, clique)), 1)
        if (one, other) in covered:
            replaced.add(row)
    lp.rows = [row for row in lp.rows if row not in replaced]
