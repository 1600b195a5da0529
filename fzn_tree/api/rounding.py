"""Small integers that stand in for weights of any size, and what they prove about those.

A *choice* is a set of items, and costs the sum of their weights.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, gcd

# Limits on the largest weight times the number of items.
EXACT_ROOM = 2**47  # presolve and the cost bounds take no more
ROUNDED_ROOM = 2**44
DIGIT = 2**10
MOST_DECIMALS = 9
MOST_MULTIPLES = 10**7  # of a unit in the largest weight, past which they might be chance
NOISE = 2**49  # the error of a few float operations is the largest weight over this


@dataclass(frozen=True)
class Rounded:
    """No choice costs less than `unit` times its sum of `weights`, plus `offset`."""

    weights: list[int]
    unit: Fraction
    offset: Fraction

    @staticmethod
    def of(exact: list[int], weights: list[int], unit: Fraction | int) -> Rounded:
        above, below = unit.as_integer_ratio()
        excess = sum(min(0, w * below - q * above) for w, q in zip(exact, weights, strict=True))
        return Rounded(weights, Fraction(unit), Fraction(excess, below))

    def least_cost(self, total: int) -> int:
        return ceil(self.unit * total + self.offset)


def largest(weights: Collection[int]) -> int:
    return max(map(abs, weights), default=0)


def fits(weights: list[int]) -> bool:
    return largest(weights) * len(weights) < EXACT_ROOM


def in_units(weights: list[int], unit: Fraction | int) -> list[int]:
    """To the nearest."""
    above, below = unit.as_integer_ratio()
    return [(2 * weight * below + above) // (2 * above) for weight in weights]


def power_of_two(total: int, room: int) -> int:
    """A unit in which the total is below `room`."""
    return 1 << (total // room).bit_length()


def fine_unit(weights: list[int]) -> int:
    return power_of_two(largest(weights) * len(weights), ROUNDED_ROOM)


def natural_unit(weights: list[int], one: int) -> Fraction | None:
    """A unit of which the weights are small multiples, exactly or but for the noise of floats.

    `one` is the weight that stands for the user's 1.
    """
    common = gcd(*weights) or 1
    if fits([weight // common for weight in weights]):
        return Fraction(common)
    sizes = sorted(set(map(abs, weights)), reverse=True)
    for unit in likely_units(sizes, one):
        multiples = sizes[0] / unit
        is_small = 1 <= round(multiples) <= MOST_MULTIPLES and multiples * len(weights) < EXACT_ROOM
        if is_small and all(is_near_multiple(size, unit, sizes[0]) for size in sizes):
            return unit
    return None


def likely_units(sizes: list[int], one: int) -> Iterator[Fraction]:
    yield from (Fraction(one, 10**decimals) for decimals in range(MOST_DECIMALS + 1))
    unit, multiples = Fraction(sizes[0]), 1
    for size in sizes:
        if not is_near_multiple(size, unit, sizes[0]):
            parts = (size / unit).limit_denominator(MOST_MULTIPLES // multiples).denominator
            unit, multiples = unit / parts, multiples * parts
            if not is_near_multiple(size, unit, sizes[0]):
                return
    yield unit


def is_near_multiple(size: int, unit: Fraction, top: int) -> bool:
    rest = size * unit.denominator % unit.numerator
    return min(rest, unit.numerator - rest) * NOISE <= top * unit.denominator


def equivalent(weights: list[int], one: int, most: int) -> list[int] | None:
    """Smaller weights that put all choices of up to `most` items in the same order, ties too.

    If the remainders of two choices never differ by a whole unit, they only break ties between the
    multiples. A far smaller unit then does as well.
    """
    unit = natural_unit(weights, one)
    if unit is None:
        return None
    above, below = unit.as_integer_ratio()
    multiples = in_units(weights, unit)
    rests = [w * below - q * above for w, q in zip(weights, multiples, strict=True)]
    common = gcd(*rests) or 1
    ordered = sorted(rests)
    spread = sum(r for r in ordered[-most:] if r > 0) - sum(r for r in ordered[:most] if r < 0)
    step = spread // common + 1
    small = [q * step + rest // common for q, rest in zip(multiples, rests, strict=True)]
    return small if spread < above else None


def against(weights: list[int], choice: Collection[int], unit: int) -> list[int]:
    """Rounded up in a choice and down outside it. If it is cheapest even so, it is cheapest."""
    chosen = set(choice)
    return [-(-w // unit) if item in chosen else w // unit for item, w in enumerate(weights)]


def corners(weights: list[int]) -> Iterator[list[int]]:
    """Weights that fit, of which some average is in proportion to these.

    So a choice that is cheapest under each is cheapest. Equal weights stay equal, and with them
    the ties that rounding against a choice would break.
    """
    unit = fine_unit(weights)
    digits = leading = in_units(weights, unit)
    yield leading
    while any(weights := [w - d * unit for w, d in zip(weights, digits, strict=True)]):
        unit = max(1, unit // DIGIT)
        digits = in_units(weights, unit)
        if any(digits):
            yield [lead + digit for lead, digit in zip(leading, digits, strict=True)]


def clipped(weights: list[int], limit: int) -> list[int]:
    return [max(-limit, min(weight, limit)) for weight in weights]
