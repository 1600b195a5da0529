"""An interval that holds what a function computes, in doubles, anywhere in a box.

It is empty if low > high. A result that is infinite or undefined need not be held.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import bint, cfunc, declare, double
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.propagators.floats.intervals import Interval, above, below
from cython.cimports.libc import math
from cython.cimports.libc.math import INFINITY, M_PI

NAMES = (  # in the order of the enumeration in images.pxd
    *("plus", "times", "div", "square", "sqrt", "pow", "exp", "sinh", "tanh", "atan", "asinh"),
    *("ln", "log10", "log2", "asin", "atanh", "acosh", "acos", "cosh", "sin", "cos", "tan"),
)
# The C library's functions are taken to be monotone to within this many units in the last place,
LIBRARY_ERROR = declare(i32, 4)
# and to be constant between two arguments this many doubles apart that give the same result.
FLAT_SPAN = declare(i64, 1 << 20)
EMPTY = declare(Interval, Interval(1, 0))
EVERYTHING = declare(Interval, Interval(-INFINITY, INFINITY))


def evaluate(function: i32, x: double, y: double) -> double:
    return (
        x + y if function == PLUS
        else x * y if function == TIMES
        else x / y if function == DIV
        else x * x if function == SQUARE
        else math.sqrt(x) if function == SQRT
        else math.pow(x, y) if function == POW
        else math.exp(x) if function == EXP
        else math.sinh(x) if function == SINH
        else math.tanh(x) if function == TANH
        else math.atan(x) if function == ATAN
        else math.asinh(x) if function == ASINH
        else math.log(x) if function == LN
        else math.log10(x) if function == LOG10
        else math.log(x) / math.log(2.0) if function == LOG2  # as MiniZinc does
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
def hull(one: Interval, other: Interval) -> Interval:
    if one.low > one.high or other.low > other.high:
        return other if one.low > one.high else one
    return Interval(min(one.low, other.low), max(one.high, other.high))


@cfunc
def magnitudes(x: Interval) -> Interval:
    return Interval(max(0.0, x.low, -x.high), max(x.high, -x.low))


@cfunc
def corners(function: i32, x: Interval, y: Interval) -> Interval:
    """For a function that is monotone in each argument over the box."""
    if x.low > x.high or y.low > y.high:
        return EMPTY
    a, b = evaluate(function, x.low, y.low), evaluate(function, x.high, y.low)
    c, d = a, b
    if y.low < y.high:
        c, d = evaluate(function, x.low, y.high), evaluate(function, x.high, y.high)
    return Interval(min(a, b, c, d), max(a, b, c, d))


@cfunc
def is_long(x: Interval) -> bint:
    return code_of(x.high) - FLAT_SPAN > code_of(x.low)


@cfunc
def library_corners(function: i32, x: Interval, y: Interval) -> Interval:
    result = corners(function, x, y)
    is_point: bint = x.low == x.high and y.low == y.high
    is_flat: bint = result.low == result.high and (is_long(x) or is_long(y))
    for _ in range(0 if is_point or is_flat or result.low > result.high else LIBRARY_ERROR):
        result = Interval(below(result.low), above(result.high))
    return result


@cfunc
def quotient(x: Interval, y: Interval, z: Interval) -> Interval:
    """Across zero the image is two rays, and z may rule one out."""
    result = EMPTY
    for side in range(2):
        divisors = Interval(max(y.low, float_of(1)), y.high)
        if side:
            divisors = Interval(y.low, min(y.high, float_of(-1)))
        ray = corners(DIV, x, divisors)
        result = hull(result, Interval(max(ray.low, z.low), min(ray.high, z.high)))
    return result


@cfunc
def may_hold(x: Interval, point: double, period: double) -> bint:
    """Whether x may hold point + k * period for an integer k."""
    margin = 1e-15 * (max(x.high, -x.low) + 1)
    return math.floor((x.high - point) / period + margin) >= (x.low - point) / period - margin


@cfunc
def monotone(function: i32, x: Interval) -> Interval:
    anchor: double = 0  # where the result is exact, and no neighbour's result crosses it
    if function in (LN, LOG10, LOG2):
        x.low, anchor = max(x.low, float_of(1)), 1
    elif function in (ASIN, ACOS):
        x, anchor = Interval(max(x.low, -1.0), min(x.high, 1.0)), function == ACOS
    elif function == ATANH:
        x = Interval(max(x.low, above(-1.0)), min(x.high, below(1.0)))
    elif function == ACOSH:
        x.low, anchor = max(x.low, 1.0), 1
    result = library_corners(function, x, Interval(0, 0))
    if result.low > result.high:
        return result
    pivot = evaluate(function, anchor, 0)
    if x.low >= anchor or function == ACOS:
        result.low = max(result.low, pivot)
    elif x.high <= anchor:
        result.high = min(result.high, pivot)
    if function == TANH:
        return Interval(max(result.low, -1.0), min(result.high, 1.0))
    return Interval(max(result.low, 0.0), result.high) if function == EXP else result


@cfunc
def tangent(x: Interval, z: Interval) -> Interval:
    if x.high - x.low > 1:
        return EVERYTHING
    if not may_hold(x, M_PI / 2, M_PI):
        is_central: bint = x.low >= -1 and x.high <= 1
        return monotone(TAN, x) if is_central else library_corners(TAN, x, Interval(0, 0))
    if may_hold(x, 0, M_PI):
        return EVERYTHING
    # Round a pole the image is two rays, and z may rule one out.
    least = min(abs(math.tan(x.low)), abs(math.tan(x.high))) * (1 - 1e-15)
    if z.high < least:
        return Interval(-INFINITY, -least)
    return Interval(least if z.low > -least else -INFINITY, INFINITY)


@cfunc
def wave(function: i32, x: Interval) -> Interval:
    if x.high - x.low > 7:
        return Interval(-1, 1)
    if function == SIN and x.low >= -1 and x.high <= 1:
        return monotone(SIN, x)
    result = library_corners(function, x, Interval(0, 0))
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
    result = library_corners(POW, x, y)
    if (x.low >= 1 and y.low >= 0) or (x.high <= 1 and y.high <= 0):
        result.low = max(result.low, 1.0)
    if (x.high <= 1 and y.low >= 0) or (x.low >= 1 and y.high <= 0):
        result.high = min(result.high, 1.0)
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
    """It need hold only the values that lie in z. A function of one argument ignores y."""
    if function in (PLUS, TIMES):
        return corners(function, x, y)
    if function == DIV:
        return quotient(x, y, z)
    if function == SQUARE:
        return corners(SQUARE, magnitudes(x), Interval(0, 0))
    if function == SQRT:
        return corners(SQRT, Interval(max(x.low, 0.0), x.high), Interval(0, 0))
    if function == POW:
        return power(x, y)
    if function == TAN:
        return tangent(x, z)
    if function in (SIN, COS):
        return wave(function, x)
    return monotone(function, magnitudes(x) if function == COSH else x)
