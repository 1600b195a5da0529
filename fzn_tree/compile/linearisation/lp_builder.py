"""Rows over the engine's keys, while they can still be rewritten.

A sum maps keys to weights. Its keys are positive literals and ~variables, with ONE for a constant.
A key with a *form* never appears: the form stands in its place.
"""

from __future__ import annotations

from math import inf

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import (
    TRUE,
    Literal,
    Variable,
    is_negative,
    positive,
    variable_of,
)
from fzn_tree.relaxation.linear.keys import Keys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fzn_tree.compile.context import Context

    Sum = dict[int, int]

ONE: int = TRUE
LARGEST = 2**40  # of a weight, and of a column's bounds
LARGEST_BIG_M = 10**7
OWN = -1  # the source of a row that is not just one constraint's


def add_to(total: Sum, part: Sum, factor: int = 1) -> Sum:
    for key, weight in part.items():
        total[key] = total.get(key, 0) + factor * weight
    return total


def combination(*parts: tuple[int, Sum]) -> Sum:
    total: Sum = {}
    for factor, part in parts:
        add_to(total, part, factor)
    return total


class RangeRow:
    """low <= terms <= high, with no constant among the terms. `source` numbers its constraint."""

    __slots__ = ("high", "low", "source", "terms")

    def __init__(self, terms: Sum, low: float, high: float, source: int) -> None:
        constant = terms.pop(ONE, 0)
        self.terms = terms if all(terms.values()) else {k: w for k, w in terms.items() if w}
        self.low, self.high = low - constant, high - constant
        self.source = source


class LpBuilder:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.b = context.b
        self.keys = Keys(self.b.engine.store)
        self.rows: list[RangeRow] = []
        self.forms: dict[int, Sum] = {}
        self.variables: dict[int, Sum] = {}  # by handle
        self.objective: Sum = {}  # no more than `divisor` times the engine's objective
        self.divisor = 1
        self.hidden: list[Literal] = []  # literals that no constraint of the engine holds

    # Sums. Those that are returned may be shared, and must not be changed.

    def literal(self, lit: Literal) -> Sum:
        if truth := self.b.truth(lit):
            return {ONE: 1} if truth > 0 else {}
        key, is_negated = positive(lit), is_negative(lit)
        form = self.forms.get(key) or {key: 1}
        return add_to({ONE: 1}, form, -1) if is_negated else form

    def literals(self, lits: Iterable[Literal]) -> Sum:
        total: Sum = {}
        for lit in lits:
            add_to(total, self.literal(lit))
        return total

    def engine_variable(self, var: Variable) -> Sum:
        low, high = self.keys.bounds(~var)
        if low == high:
            return {ONE: low}
        key, is_negated = ~positive(var), is_negative(var)
        form = self.forms.get(key) or {key: 1}
        return add_to({}, form, -1) if is_negated else form

    def of_key(self, key: int) -> Sum:
        return self.literal(Literal(key)) if key >= 0 else self.engine_variable(variable_of(key))

    def variable(self, number: int) -> Sum:
        handle = Handle(number)
        found = self.variables.get(handle)
        if found is None:
            b = self.b
            if b.is_fixed(handle):
                found = {ONE: b.lb(handle)}
            else:
                scale, root, offset = b.parts(handle)
                [key] = b.keys([root])
                found = self.of_key(key)
                if scale != 1 or offset:
                    found = add_to({ONE: offset}, found, scale)
            self.variables[handle] = found
        return found

    def takes(self, handle: Handle, value: int) -> Sum | None:
        """None if no literal says so yet."""
        members = self.context.set_members.get(handle)
        if members is not None:
            return self.literal(members[value]) if value in members else {}
        return self.literal(self.b.eq(handle, value)) if self.b.has_equalities(handle) else None

    def span(self, total: Sum) -> tuple[int, int]:
        low = high = 0
        for key, weight in total.items():
            least, most = self.keys.bounds(key)
            low += weight * (least if weight > 0 else most)
            high += weight * (most if weight > 0 else least)
        return low, high

    # Rows. These take the sum for their own.

    def add(self, total: Sum, low: float, high: float, source: int = OWN) -> None:
        row = RangeRow(total, low, high, source)
        if row.terms:
            self.rows.append(row)

    def at_most(self, total: Sum, limit: int, source: int = OWN) -> None:
        self.add(total, -inf, limit, source)

    def at_most_if(self, truth: Sum, total: Sum, limit: int, source: int, most: int) -> None:
        """`truth` is 0 or 1, and the total never passes `most`."""
        if limit < most <= limit + LARGEST_BIG_M:
            self.add(add_to(total, truth, most - limit), -inf, most, source)
