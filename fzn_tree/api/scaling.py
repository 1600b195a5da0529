"""Weights as whole multiples of one unit, with nothing rounded."""

from __future__ import annotations

from fractions import Fraction
from math import inf, lcm, nextafter

from fzn_tree.api.numeric import Weight


class ScaledWeights:
    """An arc weighs `unit * rows[tail][head]`. The integers may be of any size."""

    def __init__(self, weights: list[dict[int, Weight]]) -> None:
        self.is_integral = all(type(weight) is int for row in weights for weight in row.values())
        ratios = [[weight.as_integer_ratio() for weight in row.values()] for row in weights]
        common = lcm(*{below for row in ratios for _, below in row})
        self.unit = Fraction(1, common)
        self.rows = [
            dict(zip(heads, [above * (common // below) for above, below in row], strict=True))
            for heads, row in zip(weights, ratios, strict=True)
        ]

    def nearest(self, total: int) -> float:
        """A total in the user's terms: exact if the weights were integers."""
        if self.is_integral:
            return total
        try:
            return float(total * self.unit)
        except OverflowError:
            return inf if total > 0 else -inf

    def at_most(self, total: int) -> float:
        """As `nearest`, but rounded down, so that a lower bound stays one."""
        value = self.nearest(total)
        return nextafter(value, -inf) if value > total * self.unit else value

    def figures(self, total: int, bound: int) -> tuple[float, float, bool]:
        """The `cost`, `bound` and `optimal` of a result."""
        cost, is_optimal = self.nearest(total), bound >= total
        return cost, cost if is_optimal else self.at_most(bound), is_optimal
