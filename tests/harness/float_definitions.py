"""What each float constraint means, from docs/floats.md, in exact fractions."""

import itertools
import math
import operator
import sys
from fractions import Fraction


class Continuous(float):
    """A value of a continuous variable."""


class Summed(Continuous):
    """A value of a variable that a sum of discrete ones defines; `ends` is its declared range."""


def is_exact(number):
    value = abs(Fraction(number))
    odd_part = value.numerator // (value.numerator & -value.numerator or 1)
    has_few_bits = odd_part < 2**37 and value % Fraction(2**16, 2**1074) == 0
    return has_few_bits or (value.denominator == 1 and (value < 2**51 or value % 10**6 == 0))


def is_short(number):
    return float(format(number, ".11e")) == number


def is_plain(number):
    return is_exact(number) or is_short(number)


def neighbours(number):
    return [math.nextafter(number, sign * sys.float_info.max) for sign in (-1, 1)]


def ends(number):
    return [Fraction(end) for end in ([number] if is_exact(number) else neighbours(number))]


def reading(weights, values, limit, with_neighbours=True):
    """The sign of the sum less its limit, and 0 if some reading of the numbers makes them equal."""
    pairs = [*zip(weights, values, strict=True), (-1.0, limit)]
    products = [[a * b for a in ends(weight) for b in ends(value)] for weight, value in pairs]
    low, high = sum(map(min, products)), sum(map(max, products))
    used = [pair for pair in pairs[:-1] if all(pair)]
    constants = [limit, *(weight for weight, _ in used)]
    are_ends_read = all(is_exact(value) for _, value in used) and all(
        is_exact(x) or (with_neighbours and x != int(x) and abs(x) >= sys.float_info.min)
        for x in constants
    )
    return 0 if low < 0 < high or (are_ends_read and low <= 0 <= high) else 1 if high > 0 else -1


def is_comparison(weights, limit):
    are_opposite = len(weights) == 2 and weights[0] == -weights[1] != 0
    return weights in ([1], [-1]) or (are_opposite and limit == 0)


def difference(weights, values, limit):
    if not is_comparison(weights, limit):
        return reading(weights, values, limit)
    terms = [Fraction(w) * Fraction(v) for w, v in zip(weights, values, strict=True)]
    return sum(terms) - Fraction(limit)


def equation(weights, values, limit):
    side = difference(weights, values, limit)
    if weights[-1:] != [-1] or is_comparison(weights, limit):
        return side == 0
    total = 0.0
    for weight, value in zip(weights[:-1], values, strict=False):
        total += weight * value
    total -= limit
    result = values[-1]
    if type(result) is Summed:
        if not math.isfinite(total):
            return False
        shorter = [] if is_short(total) else [0.0, *(float(f"{total:.{n}e}") for n in range(12))]
        ties = [x for x in shorter if reading(weights, [*values[:-1], x], limit, False) == 0]
        if result != sorted([*result.ends, [*ties, total][0]])[1]:
            return False
    return side == 0 or (
        math.isfinite(total) and (result >= total if side > 0 else result <= total)
    )


def nearest_double(operation):
    return lambda x, y: float(operation(Fraction(x), Fraction(y)))


def computed(function, inputs):
    try:
        return function(*inputs)
    except (ValueError, ArithmeticError):
        return None


def graph_of(function):
    def holds(*arguments):
        *inputs, result = arguments
        value = computed(function, inputs)
        if value is None or value == result:
            return value is not None
        choices = [
            [x, *neighbours(x)] if type(x) is Continuous and not is_plain(x) else [x]
            for x in inputs
        ]
        near = {computed(function, point) for point in itertools.product(*choices)} - {None}
        return min(near) < result < max(near) and abs(result - value) <= 1e-6 * max(1, abs(value))

    return holds


def plus(x, y, total):
    if Continuous in (type(x), type(y)):
        return equation([1.0, 1.0, -1.0], [x, y, total], 0.0)
    return computed(FUNCTIONS["float_plus"], [x, y]) == total


def round_half_away(x):
    return math.floor(abs(Fraction(x)) + Fraction(1, 2)) * (1 if x > 0 else -1)


LIBRARY = "sqrt exp log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh pow"
FUNCTIONS = {
    **{f"float_{name}": getattr(math, name) for name in LIBRARY.split()},
    "float_ln": math.log,
    "float_log2": lambda x: math.log(x) / math.log(2),
    "float_plus": nearest_double(operator.add),
    "float_times": nearest_double(operator.mul),
    "float_div": nearest_double(operator.truediv),
}
SELECTIONS = {"float_abs": abs, "float_max": max, "float_min": min}
ROUNDINGS = {"float_floor": math.floor, "float_ceil": math.ceil, "float_round": round_half_away}
ORDERS = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt")}
RELATIONS = {
    **{f"float_{name}": order for name, order in ORDERS.items()},
    **{
        f"float_lin_{name}": lambda *arguments, order=order: order(difference(*arguments), 0)
        for name, order in ORDERS.items()
    },
    "float_in": lambda x, low, high: low <= x <= high,
    "float_dom": lambda x, e: any(e[i] <= x <= e[i + 1] for i in range(0, len(e), 2)),
    "float_set_in": lambda x, elements: x in elements,
}
CONSTRAINTS = {
    **{name: graph_of(function) for name, function in FUNCTIONS.items()},
    **{
        name: lambda *arguments, f=f: f(*arguments[:-1]) == arguments[-1]
        for name, f in (SELECTIONS | ROUNDINGS).items()
    },
    "float_plus": plus,
    "float_lin_eq": equation,
    "int2float": lambda n, x: float(n) == x,
    "array_float_maximum": lambda m, xs: m == max(xs, default=None),
    "array_float_minimum": lambda m, xs: m == min(xs, default=None),
}
