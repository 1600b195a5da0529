"""Derive bounds for integers that the model leaves unbounded.

The engine gives such a variable its widest range. Bounds that follow from the model alone, with
infinity kept as infinity, show that the range cuts nothing off.
"""

from __future__ import annotations

from contextlib import suppress
from math import inf

from fzn_tree.errors import ConstraintError
from fzn_tree.model.rows.reading import read_rows
from fzn_tree.model.rows.row import LINEAR
from fzn_tree.presolve.elimination import is_refuted
from fzn_tree.presolve.intervals import EmptyError, Intervals, times
from fzn_tree.presolve.narrowing import RULES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.rows.row import Term
    from fzn_tree.presolve.intervals import Interval

MOST_ROUNDS = 30


def infer_bounds(model: FlatModel, variables: Collection[int]) -> dict[int, Interval] | None:
    """An interval for each of some integer variables; None if the model has no solution."""
    numbers = model.constraints_mentioning(variables)
    rows = [
        side for row in read_rows(model, [LINEAR], False, numbers) for side in row.inequalities()
    ]
    functions = [model.constraint(number) for number in model.constraints_named(RULES, numbers)]
    known = Intervals(model, variables)
    try:
        for _ in range(MOST_ROUNDS):
            known.has_changed = False
            for terms, limit in rows:
                apply_row(known, terms, limit)
            for name, arguments in functions:
                arity, rule = RULES[name]
                if len(arguments) == arity:
                    with suppress(ConstraintError):  # compiling the constraint will report it
                        rule(known, *arguments)
            if not known.has_changed:
                break
            rows.reverse()
            functions.reverse()
        if is_refuted(rows, known.of_term):
            return None
        return {variable: known.of_term(variable) for variable in sorted(variables)}
    except EmptyError:
        return None


def apply_row(known: Intervals, terms: dict[Term, int], limit: int) -> None:
    least = {term: times(w, known.of_term(term)[w < 0]) for term, w in terms.items()}
    infinite = [term for term in terms if least[term] == -inf]
    room = limit - sum(value for value in least.values() if value != -inf)
    for term in infinite if len(infinite) == 1 else () if infinite else terms:
        if isinstance(term, int):
            bound = (room + (0 if infinite else least[term])) // abs(terms[term])
            known.narrow_variable(term, *((-inf, bound) if terms[term] > 0 else (-bound, inf)))
