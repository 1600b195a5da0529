"""Find a combination of linear bounds that contradicts itself, in exact fractions.

This is the general simplex of Dutertre and de Moura (CAV 2006). Each variable is either given, or
defined as a sum of given ones; only the bounds change, so each check starts from the last basis.
"""

from __future__ import annotations

from fractions import Fraction

Terms = dict[int, Fraction]
ZERO = Fraction(0)
GREEDY_PIVOTS = 50  # then Bland's rule takes over, which cannot cycle


class Simplex:
    """`work` counts arithmetic operations, and counts those on long numbers for more."""

    def __init__(self) -> None:
        self.values: list[Fraction] = []
        self.lower: list[Fraction | None] = []
        self.upper: list[Fraction | None] = []
        self.rows: dict[int, Terms] = {}  # each basic variable, in terms of the others
        self.columns: list[set[int]] = []  # the rows that hold each variable
        self.suspects: set[int] = set()  # holds every basic variable that is out of bounds
        self.pivots = 0  # since the last verdict
        self.work = 0

    def add_variable(self, terms: Terms | None = None) -> int:
        """Before the first bound is set."""
        variable = len(self.values)
        self.values.append(ZERO)
        self.lower.append(None)
        self.upper.append(None)
        self.columns.append(set())
        if terms is not None:
            self.rows[variable] = dict(terms)
            for other in terms:
                self.columns[other].add(variable)
        return variable

    def set_bounds(self, variable: int, lower: Fraction | None, upper: Fraction | None) -> None:
        """The lower must not pass the upper."""
        self.lower[variable], self.upper[variable] = lower, upper
        self.work += 2
        if variable in self.rows:
            self.suspects.add(variable)
        elif (target := self.broken_bound(variable)) is not None:
            self.move(variable, target - self.values[variable])

    def broken_bound(self, variable: int) -> Fraction | None:
        value, lower, upper = self.values[variable], self.lower[variable], self.upper[variable]
        if lower is not None and value < lower:
            return lower
        return upper if upper is not None and value > upper else None

    def move(self, variable: int, step: Fraction) -> None:
        self.values[variable] += step
        for basic in self.columns[variable]:
            self.values[basic] += self.rows[basic][variable] * step
        self.suspects |= self.columns[variable]
        self.work += len(self.columns[variable]) * cost_of(step)

    def contradiction(self, work_limit: int) -> Terms | None:
        """Multipliers whose sum with the variables is zero, though the bounds make it negative.

        A positive multiplier stands for an upper bound. None if the bounds can be met, or if the
        work has reached its limit.
        """
        while self.work < work_limit:
            self.work += len(self.suspects)
            self.suspects = {
                v for v in self.suspects if v in self.rows and self.broken_bound(v) is not None
            }
            if not self.suspects:
                self.pivots = 0
                break
            basic = min(self.suspects)
            target = self.broken_bound(basic)
            assert target is not None
            step, row = target - self.values[basic], self.rows[basic]
            rises = step > 0
            free = [v for v, weight in row.items() if self.can_move(v, (weight > 0) == rises)]
            self.work += len(row)
            if not free:
                self.pivots = 0
                sign = 1 if rises else -1
                return {basic: Fraction(-sign)} | {v: sign * weight for v, weight in row.items()}
            is_greedy = self.pivots < GREEDY_PIVOTS
            entering = min(free, key=lambda v: len(self.columns[v])) if is_greedy else min(free)
            self.move(entering, step / row[entering])
            self.pivot(basic, entering)
        return None

    def can_move(self, variable: int, upward: bool) -> bool:
        bound = (self.upper if upward else self.lower)[variable]
        return bound is None or bound != self.values[variable]

    def pivot(self, leaving: int, entering: int) -> None:
        self.pivots += 1
        old = self.rows.pop(leaving)
        for variable in old:
            self.columns[variable].remove(leaving)
        inverse = 1 / old.pop(entering)
        new = {variable: -weight * inverse for variable, weight in old.items()} | {leaving: inverse}
        for basic in self.columns[entering]:
            row = self.rows[basic]
            factor = row.pop(entering)
            self.work += len(new) * cost_of(factor)
            for variable, weight in new.items():
                if total := row.get(variable, ZERO) + factor * weight:
                    row[variable] = total
                    self.columns[variable].add(basic)
                else:
                    del row[variable]
                    self.columns[variable].remove(basic)
        self.columns[entering] = set()
        self.rows[entering] = new
        for variable in new:
            self.columns[variable].add(entering)
        self.suspects.add(entering)


def cost_of(number: Fraction) -> int:
    return 1 + (number.denominator.bit_length() >> 8) ** 2
