"""Float constraints. docs/floats.md gives their meaning, and float_arithmetic.py computes it."""

from cython import bint, cast, cfunc, double
from cython.cimports.fzn_tree.float_codes import float_of
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Array,
    array,
    at,
    elements,
    index_of,
    number,
    row,
)
from cython.cimports.fzn_tree.model.flat_model import ABSENT, INT, SET, VARIABLE, Value
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libc import math

from fzn_tree.model.evaluation import float_arithmetic as arithmetic
from fzn_tree.model.evaluation.float_roles import CONTINUOUS, DISCRETE, SUM


@cfunc
def real(a: Arguments, position: i32) -> double:
    """An integer constant may stand where a float is wanted."""
    if a.given[position].kind == INT:
        return number(a, position)
    return float_of(number(a, position))


@cfunc
def real_at(xs: Array, index: i64) -> double:
    if xs.items[index].kind == INT:
        return at(xs, index)
    return float_of(at(xs, index))


@cfunc
def is_extreme(a: Arguments, sign: double) -> bint:
    xs = array(a, 1)
    extreme: double = -math.INFINITY
    for index in range(xs.size):
        extreme = max(extreme, sign * real_at(xs, index))
    return xs.size > 0 and sign * extreme == real(a, 0)


@cfunc
def element(a: Arguments) -> bint:
    xs = array(a, 1)
    index = index_of(number(a, 0), 1, xs.size)
    return index >= 0 and real_at(xs, index) == real(a, 2)


@cfunc
def in_ranges(a: Arguments) -> bint:
    ends = array(a, 1)
    for index in range(ends.size // 2):
        if real_at(ends, 2 * index) <= real(a, 0) <= real_at(ends, 2 * index + 1):
            return True
    return False


@cfunc
def member(a: Arguments) -> bint:
    s, x = elements(a, 1), real(a, 0)
    for index in range(s.size):
        low, high = s.ends[2 * index], s.ends[2 * index + 1]
        if low <= x <= high if a.given[1].kind == SET else float_of(low) <= x <= float_of(high):
            return True
    return False


@cfunc
def equal(a: Arguments) -> bint:
    return real(a, 0) == real(a, 1)


@cfunc
def unequal(a: Arguments) -> bint:
    return real(a, 0) != real(a, 1)


@cfunc
def at_most(a: Arguments) -> bint:
    return real(a, 0) <= real(a, 1)


@cfunc
def below(a: Arguments) -> bint:
    return real(a, 0) < real(a, 1)


@cfunc
def between(a: Arguments) -> bint:
    return real(a, 1) <= real(a, 0) <= real(a, 2)


@cfunc
def absolute(a: Arguments) -> bint:
    return math.fabs(real(a, 0)) == real(a, 1)


@cfunc
def larger(a: Arguments) -> bint:
    return max(real(a, 0), real(a, 1)) == real(a, 2)


@cfunc
def smaller(a: Arguments) -> bint:
    return min(real(a, 0), real(a, 1)) == real(a, 2)


@cfunc
def maximum(a: Arguments) -> bint:
    return is_extreme(a, 1)


@cfunc
def minimum(a: Arguments) -> bint:
    return is_extreme(a, -1)


@cfunc
def role(a: Arguments, value: Value) -> i32:
    return a.float_roles[value.data] if value.kind == VARIABLE else DISCRETE


@cfunc
def terms_of(a: Arguments) -> list:
    weights, xs = array(a, 0), array(a, 1)
    return [(real_at(weights, i), real_at(xs, i)) for i in range(min(weights.size, xs.size))]


@cfunc
def side(a: Arguments) -> i32:
    return arithmetic.compare(terms_of(a), real(a, 2))


@cfunc
def declared_range(a: Arguments, variable: i64) -> tuple:
    domain = a.variables[variable].domain
    if domain.kind == ABSENT or not domain.size:
        return -math.INFINITY, math.INFINITY
    ends = a.bounds + domain.data
    return float_of(ends[0]), float_of(ends[2 * domain.size - 1])


@cfunc
def result_place(a: Arguments, count: i32) -> i32:
    """Which term of an equation is the result of the others; -1 if none is."""
    weights, xs = array(a, 0), array(a, 1)
    for place in range(count):
        is_defined: bint = xs.items[place].kind == VARIABLE and xs.items[place].data == a.defined
        if is_defined and math.fabs(real_at(weights, place)) == 1:
            return place
    return count - 1 if count and real_at(weights, count - 1) == -1 else -1


@cfunc
def sum_equal(a: Arguments) -> bint:
    terms, total = terms_of(a), real(a, 2)
    place = result_place(a, len(terms))
    if a.is_reified or place < 0 or math.isinf(total) or arithmetic.is_comparison(terms, total):
        return arithmetic.compare(terms, total) == 0
    sign: double = -terms[place][0]
    terms.append(terms.pop(place))
    terms, total = [(sign * weight, value) for weight, value in terms], sign * total
    last = array(a, 1).items[place]
    if role(a, last) == SUM:
        low, high = declared_range(a, last.data)
        if terms[-1][1] != min(max(arithmetic.value_of_sum(terms[:-1], total), low), high):
            return False
    return arithmetic.fits_result(terms, total)


@cfunc
def sum_unequal(a: Arguments) -> bint:
    return side(a) != 0


@cfunc
def sum_at_most(a: Arguments) -> bint:
    return side(a) <= 0


@cfunc
def sum_below(a: Arguments) -> bint:
    return side(a) < 0


@cfunc
def is_value(a: Arguments, name: str, count: i32) -> bint:
    """Whether the argument after the first `count` is a value of the function of those."""
    inputs = [(real(a, i), role(a, a.given[i]) == CONTINUOUS) for i in range(count)]
    return arithmetic.is_value(name, inputs, real(a, count))


@cfunc
def plus(a: Arguments) -> bint:
    if role(a, a.given[0]) != CONTINUOUS and role(a, a.given[1]) != CONTINUOUS:
        return real(a, 0) + real(a, 1) == real(a, 2)
    return arithmetic.fits_result([(1.0, real(a, 0)), (1.0, real(a, 1)), (-1.0, real(a, 2))], 0.0)


@cfunc
def from_integer(a: Arguments) -> bint:
    return cast(double, number(a, 0)) == real(a, 1)


@cfunc
def is_integer(a: Arguments, whole: double) -> bint:
    return -(2.0**63) < whole < 2.0**63 and cast(i64, whole) == number(a, 1)


@cfunc
def ceiling(a: Arguments) -> bint:
    return is_integer(a, math.ceil(real(a, 0)))


@cfunc
def round_down(a: Arguments) -> bint:
    return is_integer(a, math.floor(real(a, 0)))


@cfunc
def nearest(a: Arguments) -> bint:
    return is_integer(a, math.round(real(a, 0)))


@cfunc
def times(a: Arguments) -> bint:
    return is_value(a, "times", 2)


@cfunc
def divide(a: Arguments) -> bint:
    return is_value(a, "div", 2)


@cfunc
def power(a: Arguments) -> bint:
    return is_value(a, "pow", 2)


@cfunc
def is_sqrt(a: Arguments) -> bint:
    return is_value(a, "sqrt", 1)


@cfunc
def is_exp(a: Arguments) -> bint:
    return is_value(a, "exp", 1)


@cfunc
def is_ln(a: Arguments) -> bint:
    return is_value(a, "ln", 1)


@cfunc
def is_log10(a: Arguments) -> bint:
    return is_value(a, "log10", 1)


@cfunc
def is_log2(a: Arguments) -> bint:
    return is_value(a, "log2", 1)


@cfunc
def is_sin(a: Arguments) -> bint:
    return is_value(a, "sin", 1)


@cfunc
def is_cos(a: Arguments) -> bint:
    return is_value(a, "cos", 1)


@cfunc
def is_tan(a: Arguments) -> bint:
    return is_value(a, "tan", 1)


@cfunc
def is_asin(a: Arguments) -> bint:
    return is_value(a, "asin", 1)


@cfunc
def is_acos(a: Arguments) -> bint:
    return is_value(a, "acos", 1)


@cfunc
def is_atan(a: Arguments) -> bint:
    return is_value(a, "atan", 1)


@cfunc
def is_sinh(a: Arguments) -> bint:
    return is_value(a, "sinh", 1)


@cfunc
def is_cosh(a: Arguments) -> bint:
    return is_value(a, "cosh", 1)


@cfunc
def is_tanh(a: Arguments) -> bint:
    return is_value(a, "tanh", 1)


@cfunc
def is_asinh(a: Arguments) -> bint:
    return is_value(a, "asinh", 1)


@cfunc
def is_acosh(a: Arguments) -> bint:
    return is_value(a, "acosh", 1)


@cfunc
def is_atanh(a: Arguments) -> bint:
    return is_value(a, "atanh", 1)


TESTS = {
    "float_eq": row(equal, 2),
    "float_lin_eq": row(sum_equal, 3),
    "float_ne": row(unequal, 2),
    "float_lin_ne": row(sum_unequal, 3),
    "float_le": row(at_most, 2),
    "float_lin_le": row(sum_at_most, 3),
    "float_lt": row(below, 2),
    "float_lin_lt": row(sum_below, 3),
    "float_in": row(between, 3),
    "float_dom": row(in_ranges, 2),
    "float_set_in": row(member, 2),
    "float_plus": row(plus, 3),
    "float_times": row(times, 3),
    "float_div": row(divide, 3),
    "float_pow": row(power, 3),
    "float_abs": row(absolute, 2),
    "float_max": row(larger, 3),
    "float_min": row(smaller, 3),
    "array_float_maximum": row(maximum, 2),
    "array_float_minimum": row(minimum, 2),
    "array_float_element": row(element, 3),
    "array_var_float_element": row(element, 3),
    "array_var_float_element_nonshifted": row(element, 3),
    "int2float": row(from_integer, 2),
    "float_ceil": row(ceiling, 2),
    "float_floor": row(round_down, 2),
    "float_round": row(nearest, 2),
    "float_sqrt": row(is_sqrt, 2),
    "float_exp": row(is_exp, 2),
    "float_ln": row(is_ln, 2),
    "float_log10": row(is_log10, 2),
    "float_log2": row(is_log2, 2),
    "float_sin": row(is_sin, 2),
    "float_cos": row(is_cos, 2),
    "float_tan": row(is_tan, 2),
    "float_asin": row(is_asin, 2),
    "float_acos": row(is_acos, 2),
    "float_atan": row(is_atan, 2),
    "float_sinh": row(is_sinh, 2),
    "float_cosh": row(is_cosh, 2),
    "float_tanh": row(is_tanh, 2),
    "float_asinh": row(is_asinh, 2),
    "float_acosh": row(is_acosh, 2),
    "float_atanh": row(is_atanh, 2),
}
