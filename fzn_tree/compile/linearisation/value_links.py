"""The rows that tie an integer to the literals for its values and bounds, where rows use them."""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.compile.linearisation.lp_builder import ONE, OWN, LpBuilder, add_to
from fzn_tree.engine.terms import (
    Literal,
    Variable,
    is_negative,
    negation,
    positive,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

FEW_MISSING = 8  # values that no row uses get columns all the same, if there are no more


def link_values(lp: LpBuilder, also_used: Iterable[int]) -> None:
    """A variable's form brings in more literals, so this goes on until none is new."""
    used = {*also_used, *lp.objective}
    linked: set[int] = set()
    read = 0
    while True:
        used.update(key for row in lp.rows[read:] for key in row.terms)
        read = len(lp.rows)
        lits: dict[Variable, list[Literal]] = defaultdict(list)
        for lit in [Literal(key) for key in sorted(used - linked) if key > ONE]:
            if (var := lp.keys.encoded_variable(lit)) is not None:
                lits[var].append(lit)
            elif bound := lp.keys.threshold(lit):
                lits[Variable(positive(bound[0]))].append(lit)
        linked |= used
        for var, own in lits.items():
            link(lp, var, own, used)
        if read == len(lp.rows):
            return


def link(lp: LpBuilder, var: Variable, lits: list[Literal], used: set[int]) -> None:
    low, high = lp.keys.bounds(~var)
    thresholds = {lit: bound for lit in lits if (bound := lp.keys.threshold(lit))}
    choices = lp.keys.choices(var)
    taken = [(value, lit) for value, lit in choices if lit in used]
    has_column = ~var in used or ~var in lp.forms
    if len(choices) - len(taken) <= FEW_MISSING and (len(taken) > 1 or has_column or thresholds):
        taken = choices
        used.update(lit for _, lit in choices)
    is_whole = bool(choices) and len(taken) == len(choices)
    if len(taken) > 1:
        lp.add(lp.literals(lit for _, lit in taken), int(is_whole), 1)
    for lit, (signed, value) in thresholds.items():
        sign = -1 if is_negative(signed) else 1
        if is_whole:
            inside = lp.literals(own for v, own in choices if sign * v >= value)
            lp.add(add_to(inside, lp.literal(lit), -1), 0, 0)
        else:
            least, most = lp.keys.bounds(~signed)
            own = lp.engine_variable(signed)
            lp.at_most_if(lp.literal(lit), add_to({}, own, -1), -value, OWN, -least)
            lp.at_most_if(lp.literal(negation(lit)), dict(own), value - 1, OWN, most)
    if taken and (has_column or (thresholds and not is_whole)):
        for end, sign in ((low, -1), (high, 1))[is_whole:]:
            total = add_to({}, lp.engine_variable(var), sign)
            for value, lit in taken:
                add_to(total, lp.literal(lit), sign * (end - value))
            lp.add(total, sign * end if is_whole else float("-inf"), sign * end)
