"""A model's rows as sums of features, without the integers that equations define.

A move then keeps those equations true.
"""

from __future__ import annotations

from math import inf

from fzn_tree.local.jump.features import add_to, total
from fzn_tree.model.canonical.rows import Rows
from fzn_tree.model.kinds.constraint import AT_MOST_ONE, CLAUSE, EXPANSION, LINEAR, TRUE, Constraint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.local.jump.features import Features, Form

FORMS = LINEAR, CLAUSE, AT_MOST_ONE, EXPANSION
MOST_GROWTH = 2  # new terms for each that there was
NEVER: Form = {}, 0


class Sum:
    """low <= sum(weight * feature) <= high, unless the waiver, a form of value 0 or 1, is 1."""

    __slots__ = ("defined", "high", "low", "terms", "waiver")

    def __init__(self, form: Form, low: float, high: float, waiver: Form = NEVER) -> None:
        self.terms, constant = form
        self.low, self.high = low - constant, high - constant
        self.waiver = waiver
        self.defined = -1  # the root that the model defines by this equation


def sums_of(features: Features) -> Iterator[Sum]:
    """Rows on the members of a set are left out."""
    model = features.model
    for test in features.repeated:
        sides = [(1, features.of_test(test)), (-1, features.of_literal(test.truth()))]
        yield Sum(total(sides), 0, 0)
    kept = {c.number: c for c in model.constraints(Constraint) if c.number not in features.spent}
    rows, sets = Rows(model), set(model.flat.variables_of_type("set of int"))
    for constraint in kept.values():
        if constraint.is_function and not constraint.is_real():
            rows.condition = TRUE
            constraint.envelope(rows)
    for row in model.rows(FORMS, True, kept) + rows.found:
        waiver = NEVER if row.condition == TRUE else features.of_literal(row.condition ^ 1)
        if waiver == ({}, 1) or (
            sets and any(type(c) is tuple and c[0] in sets for c in row.terms)
        ):
            continue
        form = total([(weight, features.of_column(column)) for column, weight in row.terms.items()])
        own = Sum(form, row.limit if row.is_equation else -inf, row.limit, waiver)
        if row.is_equation and row.terms and row.constraint in kept:
            defined = (
                next(iter(row.terms)) if row.form == EXPANSION else kept[row.constraint].defines
            )
            own.defined = features.view(defined)[1] if isinstance(defined, int) else -1
        yield own


def substitute(features: Features, sums: list[Sum]) -> None:
    """Each equation that is used up stays, as the bounds of the integer that it defined."""
    uses: dict[int, dict[Sum, None]] = {}  # by root, in order
    tested = {f if isinstance(f, int) else f[0] for own in sums for f in own.waiver[0]}
    for own in sums:
        for feature in own.terms:
            if isinstance(feature, int):
                uses.setdefault(feature, {})[own] = None
            else:
                tested.add(feature[0])
    room = MOST_GROWTH * sum(len(own.terms) for own in sums)
    for own in (own for own in sums if own.low == own.high and not own.waiver[0]):
        units = [f for f, weight in own.terms.items() if isinstance(f, int) and abs(weight) == 1]
        root = pivot(features, own, [root for root in units if root not in tested])
        if root is None or (growth := (len(uses[root]) - 1) * (len(own.terms) - 2)) > room:
            continue
        room -= growth
        sign, limit = own.terms[root], own.high
        for other in uses.pop(root):
            if other is not own and root in other.terms:
                factor = -sign * other.terms[root]
                add_to(other.terms, factor, own.terms)
                other.low, other.high = other.low + factor * limit, other.high + factor * limit
                for feature in own.terms:
                    if isinstance(feature, int) and feature != root:
                        uses[feature][other] = None
        del own.terms[root]
        own.low, own.high = sorted(limit - sign * end for end in features.span(root))


def pivot(features: Features, own: Sum, roots: list[int]) -> int | None:
    """The root that the model defines here, or else a lone or widest integer."""
    if own.defined in roots:
        return own.defined
    widths = sorted((features.span(root)[1] - features.span(root)[0], root) for root in roots)
    if widths and widths[-1][0] > 1 and (len(widths) == 1 or widths[-1][0] > widths[-2][0]):
        return widths[-1][1]
    return None
