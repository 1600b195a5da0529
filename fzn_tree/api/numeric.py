"""The numbers and truth values of any library, as Python's own."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from math import inf, nan
from numbers import Complex, Integral, Real

Weight = int | float | Fraction  # exactly the number that the user gave


def exact(value: object) -> Weight | None:
    """None for anything but a real number. Infinities and NaN are floats."""
    if type(value) is int or type(value) is float:
        return value
    if isinstance(value, Integral):
        return int(value)
    is_complex = isinstance(value, Complex) and not isinstance(value, Real)
    if is_complex or isinstance(value, str | bytes) or not hasattr(value, "__float__"):
        return None
    if is_masked(value):
        return None
    if isinstance(value, Decimal) and value.is_nan():  # a signalling one cannot be compared
        return nan
    is_ratio = hasattr(value, "as_integer_ratio") and not isinstance(value, float)
    if is_ratio and value == value and value not in (inf, -inf):
        return Fraction(*value.as_integer_ratio())  # type: ignore[attr-defined]
    try:
        return float(value)
    except (TypeError, ValueError):  # an array
        return None


def is_finite(number: Weight) -> bool:
    return type(number) is not float or -inf < number < inf


def is_masked(value: object) -> bool:
    """Whether it is what a masked array gives for a masked entry."""
    return getattr(value, "shape", None) == () and bool(getattr(value, "mask", False))


def is_boolean(value: object) -> bool:
    return type(value) is bool or getattr(getattr(value, "dtype", None), "kind", "") == "b"
