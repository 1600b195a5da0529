"""Seeded weights of the kinds that take each way to an exact optimum."""

from fractions import Fraction
from math import sqrt

WEIGHTS = {
    "small": lambda rng: rng.randint(-2, 7),
    "decimals": lambda rng: rng.randint(-2, 9) / 10,
    "roots": lambda rng: sqrt(rng.choice([0, 1, 2, 3, 5, 8, 18])),
    "floats": lambda rng: rng.uniform(-0.2, 1),
    "big M": lambda rng: rng.choice([1e18, -1e18, 1e300, 1e-300, 1.0, 2.0, sqrt(6)]),
    "close": lambda rng: (
        rng.choice([sqrt(2), sqrt(3), sqrt(2) + sqrt(3)]) + rng.randint(0, 3) * 2**-50
    ),
    "integers": lambda rng: (
        rng.randint(-1, 2) * 3**50 + rng.randint(0, 2) * 2**50 + rng.randint(0, 3)
    ),
    "fractions": lambda rng: Fraction(rng.randint(1, 9), 3) + Fraction(rng.randint(0, 1), 7**30),
}


def as_reported(total, values):
    """An exact total, as a result gives it."""
    return total if all(type(value) is int for value in values) else float(total)
