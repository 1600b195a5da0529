"""An interval that holds every value of a function over a box. It is empty if low > high."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import bint, cfunc, declare, double
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.propagators.floats.intervals import Interval, below, lowest_product
from cython.cimports.libc import math
from cython.cimports.libc.math import INFINITY, M_PI

NAMES = (  # in the order of the enumeration in images.pxd
    *("exp", "sinh", "tanh", "atan", "asinh", "ln", "log10", "log2", "asin", "atanh", "acosh"),
    *("acos", "cosh", "sin", "cos", "tan", "times", "square", "pow"),
)
# The C library's functions are taken to be right to within this many units in the last place.
LIBRARY_ERROR = declare(i32, 4)
EMPTY = declare(Interval, Interval(1, 0))
EVERYTHING = declare(Interval, Interval(-INFINITY, INFINITY))


@cfunc
def evaluate(function: i32, x: double) -> double:
    return (
        math.exp(x) if function == EXP
        else math.sinh(x) if function == SINH
        else math.tanh(x) if function == TANH
        else math.atan(x) if function == ATAN
        else math.asinh(x) if function == ASINH
        else math.log(x) if function == LN
        else math.log10(x) if function == LOG10
        else math.log2(x) if function == LOG2
        else math.asin(x) if function == ASIN
        else math.atanh(x) if function == ATANH
        else math.acosh(x) if function == ACOSH
        else math.acos(x) if function == ACOS
        else math.cosh(x) if function == COSH
        else math.sin(x) if function == SIN
        else math.cos(x) if function == COS
        else math.tan(x)
    )  # fmt: skip


@cfunc
def around(one: double, other: double) -> Interval:
    """The interval between two results of the C library."""
    result = Interval(min(one, other), max(one, other))
    for _ in range(LIBRARY_ERROR):
        result = Interval(below(result.low), -below(-result.high))
    return result


@cfunc
def hull(one: Interval, other: Interval) -> Interval:
    if one.low > one.high or other.low > other.high:
        return other if one.low > one.high else one
    return Interval(min(one.low, other.low), max(one.high, other.high))


@cfunc
def magnitudes(x: Interval) -> Interval:
    return Interval(max(0.0, x.low, -x.high), max(x.high, -x.low))


@cfunc
def product(x: Interval, y: Interval) -> Interval:
    return Interval(lowest_product(x, y), -lowest_product(x, Interval(-y.high, -y.low)))


@cfunc
def may_hold(x: Interval, point: double, period: double) -> bint:
    """Whether x may hold point + k * period for an integer k."""
    margin = 1e-15 * (max(x.high, -x.low) + 1)
    return math.floor((x.high - point) / period + margin) >= (x.low - point) / period - margin


@cfunc
def monotone(function: i32, x: Interval) -> Interval:
    if function in (LN, LOG10, LOG2):
        if x.high <= 0:
            return EMPTY
        x.low = max(x.low, 0.0)
    elif function in (ASIN, ACOS, ATANH):
        x = Interval(max(x.low, -1.0), min(x.high, 1.0))
        if function == ATANH and (x.low == 1 or x.high == -1):
            return EMPTY
    elif function == ACOSH:
        x.low = max(x.low, 1.0)
    if x.low > x.high:
        return EMPTY
    result = around(evaluate(function, x.low), evaluate(function, x.high))
    if x.low == x.high and (x.low == 0 or x.low == 1):
        exact = evaluate(function, x.low)  # these arguments give 0 or 1 only exactly
        if exact == 0 or exact == 1:
            return Interval(exact, exact)
    return result


@cfunc
def tangent(x: Interval, z: Interval) -> Interval:
    if x.high - x.low > 1:
        return EVERYTHING
    if not may_hold(x, M_PI / 2, M_PI):
        return monotone(TAN, x)
    if may_hold(x, 0, M_PI):
        return EVERYTHING
    # Round a pole the image is two rays, and z may rule one out.
    least = around(abs(math.tan(x.low)), abs(math.tan(x.high))).low
    if z.high < least:
        return Interval(-INFINITY, -least)
    return Interval(least if z.low > -least else -INFINITY, INFINITY)


@cfunc
def wave(function: i32, x: Interval) -> Interval:
    if x.high - x.low > 7:
        return Interval(-1, 1)
    result = monotone(function, x)
    peak: double = M_PI / 2 if function == SIN else 0
    return Interval(
        -1 if may_hold(x, peak + M_PI, 2 * M_PI) else max(result.low, -1.0),
        1 if may_hold(x, peak, 2 * M_PI) else min(result.high, 1.0),
    )


@cfunc
def positive_power(x: Interval, y: Interval) -> Interval:
    """x is not negative."""
    if x.high == 0 and y.high < 0:
        return EMPTY
    if y.low == y.high and 0 <= y.low <= 16 and y.low == math.floor(y.low):
        result = Interval(1, 1)
        for _ in range(int(y.low)):
            result = product(result, x)
        return result
    result = hull(
        around(math.pow(x.low, y.low), math.pow(x.low, y.high)),
        around(math.pow(x.high, y.low), math.pow(x.high, y.high)),
    )
    return Interval(max(result.low, 0.0), result.high)


@cfunc
def power(x: Interval, y: Interval) -> Interval:
    result = EMPTY
    if x.high >= 0:
        result = positive_power(Interval(x.low if x.low > 0 else 0, x.high), y)
    y = Interval(math.ceil(y.low), math.floor(y.high))  # a negative base needs a whole exponent
    if x.low >= 0 or y.low > y.high:
        return result
    size = positive_power(Interval(-x.high if x.high < 0 else 0, -x.low), y)
    if y.low < y.high or math.fmod(y.low, 2) == 0:
        result = hull(result, size)
    if y.low < y.high or math.fmod(y.low, 2) != 0:
        result = hull(result, Interval(-size.high, -size.low))
    return result


def image(function: i32, x: Interval, y: Interval, z: Interval) -> Interval:
    """It need hold only the values that lie in z."""
    if function == TIMES:
        return product(x, y)
    if function == SQUARE:
        return product(magnitudes(x), magnitudes(x))
    if function == POW:
        return power(x, y)
    if function == TAN:
        return tangent(x, z)
    if function in (SIN, COS):
        return wave(function, x)
    return monotone(function, magnitudes(x) if function == COSH else x)
