"""Linear rows, clauses and at-most-ones over a model's variables, and how a kind adds its own."""

from __future__ import annotations

from math import gcd, inf, isfinite, lcm

from cython import bint, cclass, declare, final

from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Protocol

    from fzn_tree.model.canonical.terms import Number

    # A variable; or (variable, value), which is 1 if it takes or holds the value, and else 0.
    Column = int | tuple[int, int]
    Item = int | Reference | tuple[int, int]  # an operand, or such a pair

    class Domains(Protocol):
        def domain(self, variable: int) -> Ranges: ...


TRUE = -2  # as a literal
MOST_VALUES = 2000  # all_different has rows for domains up to this size, or to its length
# Each term adds to a float sum's doubt at most one part in so many of the sum of all magnitudes.
PARTS = 2**48


@final
@cclass
class Row:
    """condition -> sum(weight * column) <= limit, or = limit. No weight is 0.

    A REAL row has its coefficients as written in decimal, scaled to integers. Ties and rounding let
    a solution's sum pass its limit, but by no more than `doubt`.
    """

    form = declare(object, visibility="public")
    terms = declare(dict, visibility="public")
    limit = declare(object, visibility="public")
    is_equation = declare(bint, visibility="public")
    condition = declare(object, visibility="public")  # a literal
    doubt = declare(object, visibility="public")
    constraint = declare(object, visibility="public")  # its number in the flat model

    def __init__(self, terms: dict[Column, int], limit: int, is_equation: bint = False) -> None:
        self.terms = terms
        self.limit = limit
        self.is_equation = is_equation
        self.form: int = 0
        self.condition: int = TRUE
        self.doubt: Number = 0
        self.constraint: int = -1

    def __repr__(self) -> str:
        sign = "=" if self.is_equation else "<="
        return f"<row: {self.condition} -> {self.terms} {sign} {self.limit}>"

    def inequalities(self) -> list[tuple[dict[Column, int], int]]:
        """One or two (terms, upper limit)."""
        sides = [(self.terms, self.limit)]
        if self.is_equation:
            sides.append(({column: -w for column, w in self.terms.items()}, -self.limit))
        return sides


def collect(
    weights: Sequence[Number], items: Sequence[Item], limit: Number
) -> tuple[dict[Column, int], int]:
    """The weight of each column, and the limit less the constants."""
    terms = {}
    may_cancel: bint = False
    if len(weights) != len(items):
        raise ValueError("the arrays have unequal lengths")
    for place in range(len(items)):
        item, weight = items[place], weights[place]
        if type(item) is not Reference and type(item) is not tuple:
            limit = limit - weight * item
            continue
        column = item.number if type(item) is Reference else item
        if column in terms:
            weight = weight + terms[column]
        terms[column] = weight
        may_cancel |= not weight
    return {column: w for column, w in terms.items() if w} if may_cancel else terms, limit


def weighted_sum(
    is_equation: bool, weights: list[int], items: list[Item], limit: Item
) -> tuple[dict[Column, int], int, bool]:
    if type(limit) is Reference:
        weights, items, limit = [*weights, -1], [*items, limit], 0
    terms, rest = collect(weights, items, limit)
    return terms, rest, is_equation


def comparison(
    is_equation: bool, weights: list[int], limit: Number, *items: Item
) -> tuple[dict[Column, int], int, bool]:
    terms, rest = collect(weights, items, limit)
    return terms, rest, is_equation


def decimal(number: Number) -> Number:
    from fractions import Fraction

    return int(number) if number == int(number) and abs(number) < 2**53 else Fraction(repr(number))


def magnitude(number: Number) -> Number:
    """Below the least normal double, doubles lie no closer together."""
    size = abs(number) if not 0 < abs(number) < 2.0**-1022 else 2.0**-1022
    return decimal(size) if type(size) is float else size


@cclass
class Rows:
    """Gathers rows in `found`. Each gets the present `form`, `condition` and `constraint`."""

    domains = declare(object, visibility="readonly")
    found = declare(list, visibility="public")
    form = declare(object, visibility="public")
    condition = declare(object, visibility="public")
    constraint = declare(object, visibility="public")

    def __init__(self, domains: Domains) -> None:
        self.domains = domains
        self.found: list[Row] = []
        self.form: int = 0
        self.condition: int = TRUE
        self.constraint: int = -1

    # What is known of an operand.

    def bounds(self, item: Reference | Number) -> tuple[Number, Number]:
        if type(item) is not Reference:
            return item, item
        pairs = self.domains.domain(item.number).pairs
        return (pairs[0][0], pairs[-1][1]) if pairs else (-inf, inf)

    def size(self, item: Reference | int) -> Number:
        if type(item) is not Reference:
            return 1
        return sum([high - low + 1 for low, high in self.domains.domain(item.number).pairs])

    def values(self, item: Reference | int, low: Number = -inf, high: Number = inf) -> list[int]:
        """Those within limits. For a set variable, its possible elements."""
        is_variable: bint = type(item) is Reference
        values = []
        for start, end in self.domains.domain(item.number).pairs if is_variable else [(item, item)]:
            values.extend(range(max(start, low), min(end, high) + 1))
        return values

    def takes(self, item: Reference | int, value: int) -> Item:
        return (item.number, value) if type(item) is Reference else int(item == value)

    # Adding.

    def add_terms(self, terms: dict[Column, int], limit: Number, is_equation: bint = False) -> None:
        row = Row(terms, limit, is_equation)
        row.form, row.condition, row.constraint = self.form, self.condition, self.constraint
        self.found.append(row)

    def add(
        self,
        weights: Sequence[int],
        items: Sequence[Item],
        limit: Number,
        is_equation: bint = False,
    ) -> None:
        terms, rest = collect(weights, items, limit)
        self.add_terms(terms, rest, is_equation)

    def clause(self, literals: list[int]) -> None:
        terms, limit = {}, -1
        for lit in literals:
            if lit == TRUE:
                return
            if lit >= 0:
                weight = 1 if lit & 1 else -1
                if terms.setdefault(lit >> 1, weight) != weight:
                    return
        for weight in terms.values():
            limit += weight > 0
        self.add_terms(terms, limit)

    def count(self, truths: list[Item], total: Item) -> None:
        self.add([1] * len(truths) + [-1], [*truths, total], 0, True)

    def expansion(self, result: object, weights: list[int], truths: list[Item]) -> None:
        if type(result) is Reference:
            self.add([-1, *weights], [result, *truths], 0, True)

    def all_different(self, items: list[Reference | int], spared: Ranges | None = None) -> None:
        """Variables with large domains are left out."""
        takers, most = {}, max(MOST_VALUES, len(items))
        for item in items:
            for value in self.values(item) if self.size(item) <= most else ():
                takers.setdefault(value, []).append(self.takes(item, value))
        for value, truths in sorted(takers.items()):
            if len(truths) > 1 and (spared is None or value not in spared):
                self.add([1] * len(truths), truths, 1)

    def real(
        self,
        weights: list[float],
        items: list[float | Reference],
        limit: Number,
        is_equation: bint,
        is_exact: bint,
    ) -> None:
        """A sum of floats. It has no row if a number in it is infinite."""
        from fractions import Fraction

        constants = [item for item in items if type(item) is not Reference]
        if not all(map(isfinite, [*weights, *constants, limit])):
            return
        factors = list(map(decimal, weights))
        operands = [item if type(item) is Reference else decimal(item) for item in items]
        terms, room = collect(factors, operands, decimal(limit))
        unit = lcm(room.denominator, *[weight.denominator for weight in terms.values()])
        scale = Fraction(unit, gcd(*[int(n * unit) for n in (room, *terms.values())]) or 1)
        self.add_terms(
            {v: int(w * scale) for v, w in terms.items()}, int(room * scale), is_equation
        )
        if is_exact and not constants:
            return
        doubt = magnitude(limit)
        for factor, item in zip(factors, items, strict=True):
            size = max(map(abs, self.bounds(item))) if factor else 0
            if size == inf:
                self.found[-1].doubt = inf
                return
            doubt += magnitude(factor) * magnitude(size)
        self.found[-1].doubt = doubt * scale * (len(items) + 1) / PARTS
