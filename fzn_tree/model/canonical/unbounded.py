"""Derive bounds for integers that the model leaves unbounded.

The engine gives such a variable its widest range. Bounds that follow from the model alone, with
infinity kept as infinity, show that the range cuts nothing off.
"""

from __future__ import annotations

from math import inf

from fzn_tree.model.canonical.elimination import is_refuted
from fzn_tree.model.canonical.intervals import EmptyError, Intervals
from fzn_tree.model.kinds.constraint import LINEAR, Constraint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.canonical.rows import Column
    from fzn_tree.model.kinds.constraint import Interval

MOST_ROUNDS = 30


def infer_bounds(model: CanonicalModel, variables: Collection[int]) -> dict[int, Interval] | None:
    """An interval for each of some integer representatives; None if the model has no solution."""
    numbers = model.occurrences(variables)
    rows = [side for row in model.rows([LINEAR], False, numbers) for side in row.inequalities()]
    constraints = [c for c in model.constraints(Constraint, numbers) if c.is_plain()]
    known = Intervals(model, variables)
    try:
        for _ in range(MOST_ROUNDS):
            known.has_changed = False
            for terms, limit in rows:
                apply_row(known, terms, limit)
            for constraint in constraints:
                constraint.bounds(known)
            if not known.has_changed:
                break
            rows.reverse()
            constraints.reverse()
        if is_refuted(rows, lambda column: interval_of(known, column)):
            return None
        return {variable: known.of_variable(variable) for variable in sorted(variables)}
    except EmptyError:
        return None


def interval_of(known: Intervals, column: Column) -> Interval:
    return known.of_variable(column) if isinstance(column, int) else (0, 1)


def apply_row(known: Intervals, terms: dict[Column, int], limit: int) -> None:
    least = {column: w * interval_of(known, column)[w < 0] for column, w in terms.items()}
    infinite = [column for column in terms if least[column] == -inf]
    room = limit - sum(value for value in least.values() if value != -inf)
    for column in infinite if len(infinite) == 1 else () if infinite else terms:
        if isinstance(column, int):
            bound = (room + (0 if infinite else least[column])) // abs(terms[column])
            known.narrow_variable(column, *((-inf, bound) if terms[column] > 0 else (-bound, inf)))
