"""Float constraints. docs/floats.md gives their meaning, and float_arithmetic.py computes it."""

from cython import bint, cast, cfunc, double
from cython.cimports.fzn_tree.float_codes import float_of
from cython.cimports.fzn_tree.model.evaluation import arguments
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Array,
    accepts,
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

# Each with the number of its inputs.
FUNCTIONS = [(name, 2 if name in ("times", "div", "pow") else 1) for name in arithmetic.FUNCTIONS]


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
def is_extreme(a: Arguments) -> bint:
    """The variant is 1 for a maximum, and -1 for a minimum."""
    xs, sign = array(a, 1), a.variant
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
def compare(a: Arguments) -> bint:
    x, y = real(a, 0), real(a, 1)
    return accepts(a, -1 if x < y else x > y)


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
def role(a: Arguments, value: Value) -> i32:
    return a.float_roles[value.data] if value.kind == VARIABLE else DISCRETE


@cfunc
def terms_of(a: Arguments) -> list:
    weights, xs = array(a, 0), array(a, 1)
    return [(real_at(weights, i), real_at(xs, i)) for i in range(min(weights.size, xs.size))]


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
def compare_sum(a: Arguments) -> bint:
    return accepts(a, arithmetic.compare(terms_of(a), real(a, 2)))


@cfunc
def is_value(a: Arguments) -> bint:
    """Whether the last argument is a value of the function, which the variant numbers."""
    name, count = FUNCTIONS[a.variant]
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
def is_rounded(a: Arguments) -> bint:
    """The variant is 1 for up, -1 for down, and 0 for the nearest."""
    x = real(a, 0)
    whole: double = math.ceil(x) if a.variant > 0 else math.floor(x) if a.variant else math.round(x)
    return -(2.0**63) < whole < 2.0**63 and cast(i64, whole) == number(a, 1)


TESTS = {
    "float_eq": row(compare, 2, arguments.EQ),
    "float_lin_eq": row(sum_equal, 3),
    "float_ne": row(compare, 2, arguments.NE),
    "float_lin_ne": row(compare_sum, 3, arguments.NE),
    "float_le": row(compare, 2, arguments.LE),
    "float_lin_le": row(compare_sum, 3, arguments.LE),
    "float_lt": row(compare, 2, arguments.LT),
    "float_lin_lt": row(compare_sum, 3, arguments.LT),
    "float_in": row(between, 3),
    "float_dom": row(in_ranges, 2),
    "float_set_in": row(member, 2),
    "float_plus": row(plus, 3),
    "float_abs": row(absolute, 2),
    "float_max": row(larger, 3),
    "float_min": row(smaller, 3),
    "array_float_maximum": row(is_extreme, 2, 1),
    "array_float_minimum": row(is_extreme, 2, -1),
    "array_float_element": row(element, 3),
    "array_var_float_element": row(element, 3),
    "array_var_float_element_nonshifted": row(element, 3),
    "int2float": row(from_integer, 2),
    "float_ceil": row(is_rounded, 2, 1),
    "float_floor": row(is_rounded, 2, -1),
    "float_round": row(is_rounded, 2, 0),
}
for place, (function, input_count) in enumerate(FUNCTIONS):
    TESTS[f"float_{function}"] = row(is_value, input_count + 1, place)
