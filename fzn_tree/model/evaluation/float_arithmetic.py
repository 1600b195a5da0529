"""The arithmetic of docs/floats.md, for checking solutions. Close calls use whole numbers."""

from __future__ import annotations

import math
import operator
from itertools import product
from sys import float_info

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Terms = list[tuple[float, float]]  # (weight, value)

SHORT_DIGITS = 12
WIDEST_GAP = 1e-6
FRACTION_BITS = 2 * 1074  # enough for any product of two doubles
LIBRARY = "sqrt exp log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh pow"
FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in LIBRARY.split()},
    "times": operator.mul,
    "div": operator.truediv,
    "ln": math.log,
    "log2": lambda x: math.log(x) / math.log(2),
}


def is_exact(number: float) -> bool:
    if number % (math.ulp(number) * 2**16) == 0:
        return True
    return number % 1 == 0 and (abs(number) < 2**51 or number % 1e6 == 0)


def is_short(number: float) -> bool:
    return float(f"{number:.{SHORT_DIGITS}g}") == number


def is_plain(number: float) -> bool:
    return is_exact(number) or is_short(number)


def neighbours(number: float) -> tuple[float, float]:
    return math.nextafter(number, -float_info.max), math.nextafter(number, float_info.max)


def readings(number: float) -> tuple[float, ...]:
    """The ends of the interval that a number stands for."""
    return (number,) if is_exact(number) else neighbours(number)


def scaled_product(a: float, b: float) -> int:
    (a_top, a_bottom), (b_top, b_bottom) = a.as_integer_ratio(), b.as_integer_ratio()
    return a_top * b_top << FRACTION_BITS + 2 - a_bottom.bit_length() - b_bottom.bit_length()


def order(x: float, y: float) -> int:
    return (x > y) - (x < y)


def is_comparison(terms: Terms, limit: float) -> bool:
    if len(terms) == 2:
        return limit == 0 and terms[0][0] == -terms[1][0] != 0
    return len(terms) == 1 and abs(terms[0][0]) == 1


def compare(terms: Terms, limit: float) -> int:
    """-1 or 1 if the sum is below or above the limit, and 0 if they tie."""
    if math.isinf(limit):
        return order(0, limit)
    if not is_comparison(terms, limit):
        return compare_readings(terms, limit)
    weight, value = terms[0]
    other = weight * limit if len(terms) == 1 else terms[1][1]
    return order(weight, 0) * order(value, other)


def compare_readings(terms: Terms, limit: float, is_closed: bool = True) -> int:
    """If `is_closed`, a weight or a limit with a fraction also stands for its neighbours."""
    parts = [(weight, value) for weight, value in [*terms, (-1.0, limit)] if weight and value]
    size = sum((abs(weight) + 1e-100) * (abs(value) + 1e-100) for weight, value in parts)
    estimate = sum(weight * value for weight, value in parts)
    if abs(estimate) > size * 1e-14 * len(parts):
        return order(estimate, 0)
    least = most = 0
    for weight, value in parts:
        ends = [scaled_product(w, v) for w in readings(weight) for v in readings(value)]
        least, most = least + min(ends), most + max(ends)
    used = [(weight, value) for weight, value in terms if weight and value]
    constants = [limit, *(weight for weight, _ in used)]
    has_ends = all(
        is_exact(x) or (is_closed and x % 1 and abs(x) >= float_info.min) for x in constants
    )
    if has_ends and all(is_exact(value) for _, value in used):
        return (least > 0) - (most < 0)
    return (least >= 0) - (most <= 0)


def computed_sum(terms: Terms, total: float) -> float:
    result = 0.0
    for weight, value in terms:  # the builtin sum would compensate for rounding
        result += weight * value
    return result - total


def fits_result(terms: Terms, total: float) -> bool:
    """Whether the last value ties with the sum of the rest, or lies towards the computed sum."""
    side, computed = compare_readings(terms, total), computed_sum(terms[:-1], total)
    return side == 0 or (math.isfinite(computed) and order(computed, terms[-1][1]) != side)


def value_of_sum(terms: Terms, total: float) -> float:
    """NaN if it overflows."""
    computed = computed_sum(terms, total)
    if not math.isfinite(computed):
        return math.nan
    if not is_short(computed):  # few bits do not make it exact: cancellation leaves few
        for shorter in [0.0, *(float(f"{computed:.{n + 1}g}") for n in range(SHORT_DIGITS))]:
            if math.isfinite(shorter) and not compare_readings(
                [*terms, (-1.0, shorter)], total, False
            ):
                return shorter
    return computed


def computed_value(name: str, inputs: tuple[float, ...]) -> float | None:
    try:
        value = FUNCTIONS[name](*inputs)
    except (ValueError, ArithmeticError):
        return None
    return value if math.isfinite(value) else None


def is_value(name: str, inputs: list[tuple[float, bool]], result: float) -> bool:
    """Each input comes with whether it is continuous."""
    computed = computed_value(name, tuple(x for x, _ in inputs))
    if computed is None or computed == result:
        return computed == result
    gap = WIDEST_GAP * max(1, abs(computed))
    choices = [
        (x, *neighbours(x)) if is_free and not is_plain(x) else (x,) for x, is_free in inputs
    ]
    near = [v for point in product(*choices) if (v := computed_value(name, point)) is not None]
    return min(near) < result < max(near) and computed - gap <= result <= computed + gap
