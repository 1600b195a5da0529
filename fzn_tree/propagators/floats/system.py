"""The linear float constraints as one system over the reals, and what refutes it.

A refutation counts only if it leaves a gap that rounding cannot explain, or if it shows a strict
inequality to fail without help from rounding.
"""

from __future__ import annotations

from decimal import Context
from fractions import Fraction
from functools import cache

from fzn_tree.propagators.floats.simplex import ZERO, Simplex, Terms

STRICTNESS = Fraction(1, 10**40)  # stands in for an infinitesimal; no verdict rests on its size
ROUNDING = Fraction(1, 2**50)  # more than the doubt in one product, as a share of it
TINY = Fraction(1, 2**1000)  # below this, doubt no longer shrinks with the number
FARTHEST = 1e100  # a bound beyond this is left out
NEAREST = 1e-100  # one within this counts as zero, or it would hide the strict inequality behind it
SHORT_DIGITS = 12
WORST_CANCELLATION = 10**9

# A side of a variable of the simplex: True for its upper bound.
Side = tuple[int, bool]


def real(number: float) -> Fraction:
    """The decimal that was written, or the double itself where that is the simpler."""
    if abs(number) < 2**53 and number == int(number):
        return Fraction(int(number))
    return min(Fraction(number), Fraction(repr(number)), key=lambda value: value.denominator)


@cache
def may_be_rounded(weight: Fraction) -> bool:
    """Unless it is a short decimal, or has as few significant bits."""
    odd_part = abs(weight.numerator) // (weight.numerator & -weight.numerator)
    if odd_part < 2**37 and weight.denominator.bit_count() == 1:
        return False
    return Context(prec=SHORT_DIGITS).divide(weight.numerator, weight.denominator) != weight


class Inequality:
    """sum <= limit, or with `is_upper` false >=, for the sum that is the simplex's `variable`."""

    def __init__(self, variable: int, is_upper: bool, limit: Fraction, is_strict: bool) -> None:
        self.variable, self.is_upper = variable, is_upper
        self.limit, self.is_strict = limit, is_strict
        self.bound = limit - STRICTNESS * is_strict * (1 if is_upper else -1)


class System:
    """Columns and inequalities are numbered as they are added, and all columns come first.

    A column is *rounded* if it is discrete and may hold the result of rounding, so that no real
    number near its value need satisfy the constraints.
    """

    def __init__(self) -> None:
        self.simplex = Simplex()
        self.rounded: dict[int, Fraction] = {}  # column: the largest magnitude it may have
        self.units: list[Fraction] = []  # by column, its scale
        self.sums: dict[int, Terms] = {}
        self.variable_of: dict[tuple[tuple[int, Fraction], ...], int] = {}
        self.inequalities: list[Inequality] = []
        self.active: dict[int, set[int]] = {}  # by variable, the inequalities that must hold
        self.tightest: dict[Side, int] = {}
        self.changed: set[int] = set()

    def add_column(self, is_rounded: bool, unit: float) -> None:
        self.units.append(Fraction(unit))
        column = self.simplex.add_variable()
        if is_rounded:
            self.rounded[column] = ZERO

    def add_inequality(self, terms: list[tuple[float, int]], limit: float, is_strict: bool) -> None:
        """`terms` are (weight, column). Inequalities on the same sum share its variable."""
        merged: Terms = {}
        for weight, column in terms:
            merged[column] = merged.get(column, ZERO) + real(weight)
        pairs = sorted(pair for pair in merged.items() if pair[1])
        sign = -1 if pairs and pairs[0][1] < 0 else 1
        key = tuple((variable, sign * weight) for variable, weight in pairs)
        if key not in self.variable_of:
            self.variable_of[key] = self.simplex.add_variable(dict(key))
            self.sums[self.variable_of[key]] = dict(key)
        variable = self.variable_of[key]
        self.inequalities.append(Inequality(variable, sign > 0, sign * real(limit), is_strict))

    def set_range(self, column: int, low: float, high: float) -> None:
        lower = real(0.0 if 0 < low < NEAREST else low) if abs(low) < FARTHEST else None
        upper = real(0.0 if 0 < -high < NEAREST else high) if abs(high) < FARTHEST else None
        self.simplex.set_bounds(column, lower, upper)
        self.simplex.work += 4
        if column in self.rounded:
            self.rounded[column] = Fraction(max(-low, high))

    def toggle(self, index: int) -> None:
        """An inequality comes into force, or goes out of it."""
        variable = self.inequalities[index].variable
        active = self.active.setdefault(variable, set())
        active ^= {index}
        self.changed.add(variable)

    def refute(self, effort: int) -> tuple[list[int], list[Side]] | None:
        """Inequalities, and sides of columns, that cannot hold together."""
        for variable in list(self.changed):
            lower, upper = self.tighten(variable, False), self.tighten(variable, True)
            if lower is not None and upper is not None and lower > upper:
                clash = {(variable, False): Fraction(1), (variable, True): Fraction(1)}
                if self.is_convincing(clash):
                    return self.premises(clash)
                lower, upper = upper, lower
            self.simplex.set_bounds(variable, lower, upper)
            self.changed.remove(variable)
        multipliers = self.simplex.contradiction(self.simplex.work + effort)
        if multipliers is None:
            return None
        sides = {(variable, weight > 0): abs(weight) for variable, weight in multipliers.items()}
        return self.premises(sides) if self.is_convincing(sides) else None

    def tighten(self, variable: int, is_upper: bool) -> Fraction | None:
        rows = self.inequalities
        bounds = [(rows[i].bound, i) for i in self.active[variable] if rows[i].is_upper == is_upper]
        if not bounds:
            return None
        bound, self.tightest[variable, is_upper] = min(bounds) if is_upper else max(bounds)
        return bound

    def is_convincing(self, sides: dict[Side, Fraction]) -> bool:
        gap = doubt = strictness = cancelled = ZERO
        has_rounded = False
        for (variable, is_upper), multiplier in sides.items():
            if variable in self.sums:
                inequality = self.inequalities[self.tightest[variable, is_upper]]
                limit, terms = inequality.limit, self.sums[variable]
                if inequality.is_strict:
                    strictness += multiplier * self.unit_of(terms)
            else:
                bound = (self.simplex.upper if is_upper else self.simplex.lower)[variable]
                assert bound is not None
                limit, terms = bound, {}
            gap -= multiplier * (limit if is_upper else -limit)
            parts = ((abs(w) + TINY) * (self.magnitude(v) + TINY) for v, w in terms.items())
            size = abs(limit) + TINY + sum(parts)
            doubt += multiplier * size * (len(terms) + 1) * ROUNDING
            inexact = (abs(w) * self.units[v] for v, w in terms.items() if may_be_rounded(w))
            cancelled += multiplier * sum(inexact)
            has_rounded = has_rounded or any(v in self.rounded for v in terms)
            self.simplex.work += 4 + 2 * len(terms)
        if gap > doubt + cancelled * ROUNDING:
            return True
        return gap >= 0 and not has_rounded and cancelled < strictness * WORST_CANCELLATION

    def unit_of(self, terms: Terms) -> Fraction:
        return max((abs(w) * self.units[v] for v, w in terms.items()), default=Fraction(1))

    def magnitude(self, variable: int) -> Fraction:
        return self.rounded.get(variable) or abs(self.simplex.values[variable])

    def premises(self, sides: dict[Side, Fraction]) -> tuple[list[int], list[Side]]:
        inequalities = [self.tightest[side] for side in sides if side[0] in self.sums]
        return inequalities, [side for side in sides if side[0] not in self.sums]
