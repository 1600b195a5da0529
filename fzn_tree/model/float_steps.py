"""The step between the values of a discrete float: a total of prices in cents moves by 0.01.

No value lies within less than a step of another, but for rounding. So a proof may skip that far,
as it skips 1 on an integer objective. Only declarations are read, so this holds for every solution.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import gcd, lcm, ulp

from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fzn_tree.model.float_relations import Definition, FloatRelations, Operand

ROUNDING = 2.0**-50  # more than one operation, or one reading of a constant, is off by
DENOMINATOR = 10_000  # the largest that a constant such as 1 / 3 is tried with
SHARE, MARGIN = 0.9, 40  # of a step that is skipped, if the step is so many times the error
FINEST, FARTHEST = 1e-150, 1e150  # between these, products neither underflow nor overflow


class Grid:
    """Values lie within `error` of offset + k * step for a whole k, and within `reach` of 0."""

    __slots__ = ("error", "offset", "reach", "step")

    def __init__(self, offset: Fraction, step: Fraction, reach: float, error: float) -> None:
        self.offset, self.step, self.reach, self.error = offset, step, reach, error

    def unit(self) -> Fraction:
        return common_divisor((self.offset, self.step))


def common_divisor(numbers: Iterable[Fraction]) -> Fraction:
    distinct = set(numbers)
    return Fraction(gcd(*(x.numerator for x in distinct)), lcm(*(x.denominator for x in distinct)))


@cache
def constant(number: float) -> Grid | None:
    """The short decimal or the simple fraction that it was rounded from, if there is one."""
    if not (number == 0 or FINEST < abs(number) < FARTHEST):
        return None
    short = f"{number:.13g}"
    if number % 1 == 0 and abs(number) <= 2**53:
        meant = Fraction(number)
    elif abs(float(short) - number) <= 2 * ulp(number):
        meant = Fraction(short)
    else:
        meant = Fraction(number).limit_denominator(DENOMINATOR)
        if abs(meant - number) > 2 * ulp(number):
            return None
    return Grid(meant, Fraction(0), abs(number), float(abs(meant - Fraction(number))))


def product(x: Grid, y: Grid) -> Grid:
    parts = x.step * y.step, x.step * y.offset, x.offset * y.step
    reach = x.reach * y.reach
    error = x.error * y.reach + y.error * x.reach + x.error * y.error + ROUNDING * reach
    return Grid(x.offset * y.offset, common_divisor(parts), reach, error)


def total(terms: list[Grid]) -> Grid:
    reach = sum(term.reach for term in terms)
    error = sum(term.error for term in terms) + (len(terms) + 2) * ROUNDING * reach
    offset = sum((term.offset for term in terms), Fraction(0))
    return Grid(offset, common_divisor(term.step for term in terms), reach, error)


def union(options: list[Grid]) -> Grid:
    offset = options[0].offset
    step = common_divisor(x for option in options for x in (option.step, option.offset - offset))
    return Grid(offset, step, max(x.reach for x in options), max(x.error for x in options))


def grid_of(
    definition: Definition, grids: dict[int, Grid | None], doubles: dict[Fraction, float]
) -> Grid | None:
    """`doubles` has the constants so far: two distinct ones must not be read as the same."""

    def read(x: Operand) -> Grid | None:
        if isinstance(x, Reference):
            return grids[x.number]
        grid = constant(x)
        return grid if grid and doubles.setdefault(grid.offset, x) == x else None

    kind, operands = definition.kind, []
    if kind == "whole":
        reach = max(abs(end) for end in definition.operands if not isinstance(end, Reference))
        return Grid(Fraction(0), Fraction(1), min(reach, 2.0**63), 0.0)
    for operand in (*definition.operands, *definition.weights):
        if (grid := read(operand)) is None:
            return None
        operands.append(grid)
    if kind == "sum":
        count = len(definition.weights)
        return total(list(map(product, operands[:count], operands[count:])))
    if kind == "abs":
        return Grid(Fraction(0), operands[0].unit(), operands[0].reach, operands[0].error)
    if kind == "product":
        return product(*operands)
    return union(operands) if kind == "choice" else None


def least_change(relations: FloatRelations, variable: int) -> float:
    """Two values of a variable differ by this much, or only by rounding. 0 if it has no step."""
    grids: dict[int, Grid | None] = {}
    doubles: dict[Fraction, float] = {}
    for definition in relations.in_order(()):
        grid = grid_of(definition, grids, doubles)
        if grid and not (
            grid.reach < FARTHEST and (grid.step == 0 or grid.step > MARGIN * grid.error)
        ):
            grid = None
        grids[definition.result] = grid
        if definition.result == variable:
            return SHARE * float(grid.step) if grid else 0.0
    return 0.0
