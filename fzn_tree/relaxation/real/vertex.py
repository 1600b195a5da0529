"""The simplex's vertex to the last bit, since a sum has only its own rounding to spare.

The errors of the tight rows are computed exactly, and solved away with the simplex's basis.
"""

from __future__ import annotations

from fractions import Fraction
from math import inf

from fzn_tree.propagators.floats.system import real

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from numpy import float64, int32
    from numpy.typing import NDArray

    class Highs(Protocol):
        """What is used of HiGHS, whose own stubs lack it. Each result follows a status."""

        def getBasicVariables(self) -> tuple[object, NDArray[int32]]: ...
        def getBasisSolve(self, sums: NDArray[float64]) -> tuple[object, NDArray[float64]]: ...


ROUNDS = 2
BITS = 160  # after the point, of the numbers worked with
NOISE = 2.0**-80  # a value below this is what refinement leaves of zero


def fixed_point(number: float | Fraction) -> int:
    top, bottom = number.as_integer_ratio()
    return (top << BITS) // bottom


class Vertex:
    """Each row is (terms, limits), in the numbers as they were written, where those are known."""

    def __init__(self) -> None:
        self.rows: list[tuple[list[tuple[int, int]], list[int]]] = []
        self.units: list[float] = []  # by column

    def add_row(
        self, terms: list[tuple[int, float | Fraction]], limits: list[float | Fraction]
    ) -> None:
        whole = [(column, fixed_point(weight)) for column, weight in terms]
        self.rows.append((whole, [fixed_point(x) << BITS for x in limits if abs(x) != inf]))

    def refine(
        self,
        highs: Highs,
        values: list[float],
        bounds: list[tuple[float, float]],
        margins: list[float],
    ) -> list[float]:
        """Just after an optimal solve."""
        import numpy

        basics = highs.getBasicVariables()[1].tolist()
        is_basic = set(basics)
        point = [fixed_point(x if n in is_basic else self.read(n, x)) for n, x in enumerate(values)]
        for _ in range(ROUNDS if len(basics) == len(self.rows) else 0):
            errors = [
                0.0 if ~row in is_basic else self.error(row, point, margins[row])
                for row in range(len(self.rows))
            ]
            largest = max(map(abs, errors))
            if not largest:
                break
            steps = highs.getBasisSolve(numpy.array(errors) / largest)[1] * largest
            for column, step in zip(basics, steps.tolist(), strict=True):
                if column >= 0 and abs(step) < inf:
                    point[column] += fixed_point(step)
        values = [whole / (1 << BITS) for whole in point]
        return [
            min(max(value if abs(value) > NOISE else 0.0, low), high)
            for value, (low, high) in zip(values, bounds, strict=True)
        ]

    def read(self, column: int, value: float) -> Fraction:
        """A bound, as it was written."""
        unit = self.units[column]
        return real(value) if unit == 1 else real(value * unit) / Fraction(unit)

    def error(self, row: int, point: list[int], margin: float) -> float:
        """To the nearer limit."""
        terms, limits = self.rows[row]
        total = sum(weight * point[column] for column, weight in terms)
        total += fixed_point(margin) << BITS
        return min((limit - total for limit in limits), key=abs) / (1 << 2 * BITS)
