"""Integer arithmetic, and the elements of arrays of integers or Booleans."""

from cython import bint, cfunc
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Set,
    array,
    at,
    contains,
    elements,
    index_of,
    number,
    row,
)
from cython.cimports.fzn_tree.numeric import LIMIT, i64, i128, wide


@cfunc
def plus(a: Arguments) -> bint:
    return wide(number(a, 0)) + number(a, 1) == number(a, 2)


@cfunc
def times(a: Arguments) -> bint:
    return wide(number(a, 0)) * number(a, 1) == number(a, 2)


@cfunc
def quotient(a: Arguments) -> bint:
    """FlatZinc rounds toward zero, as compiled code does."""
    return number(a, 1) != 0 and wide(number(a, 0)) // number(a, 1) == number(a, 2)


@cfunc
def remainder(a: Arguments) -> bint:
    return number(a, 1) != 0 and wide(number(a, 0)) % number(a, 1) == number(a, 2)


@cfunc
def power(a: Arguments) -> bint:
    """A negative exponent gives 1 div base ** -exponent."""
    base, exponent, result = number(a, 0), number(a, 1), number(a, 2)
    if base == 0:
        return exponent >= 0 and result == (1 if exponent == 0 else 0)
    if -1 <= base <= 1:
        return result == (1 if exponent % 2 == 0 else base)
    if exponent < 0:
        return result == 0
    product: i128 = 1
    while exponent > 0 and -LIMIT <= product <= LIMIT:
        product *= base
        exponent -= 1
    return exponent == 0 and product == result


@cfunc
def absolute(a: Arguments) -> bint:
    return max(number(a, 0), -number(a, 0)) == number(a, 1)


@cfunc
def larger(a: Arguments) -> bint:
    return max(number(a, 0), number(a, 1)) == number(a, 2)


@cfunc
def smaller(a: Arguments) -> bint:
    return min(number(a, 0), number(a, 1)) == number(a, 2)


@cfunc
def is_extreme(a: Arguments) -> bint:
    """The variant is 1 for a maximum, and -1 for a minimum."""
    extreme, xs, sign = number(a, 0), array(a, 1), a.variant
    is_taken: bint = False
    for index in range(xs.size):
        if sign * at(xs, index) > sign * extreme:
            return False
        is_taken = is_taken or at(xs, index) == extreme
    return is_taken


@cfunc
def element(a: Arguments) -> bint:
    xs = array(a, 1)
    index = index_of(number(a, 0), 1, xs.size)
    return index >= 0 and at(xs, index) == number(a, 2)


@cfunc
def element_2d(a: Arguments) -> bint:
    """Each index set is one range, and the array lists the cells row by row."""
    i: i64 = number(a, 0)
    j: i64 = number(a, 2)
    rows: Set = elements(a, 1)
    columns: Set = elements(a, 3)
    xs = array(a, 4)
    if not (contains(rows, i) and contains(columns, j)):
        return False
    width: i128 = wide(columns.ends[1]) - columns.ends[0] + 1
    cell: i128 = (wide(i) - rows.ends[0]) * width + j - columns.ends[0]
    return 0 <= cell < xs.size and at(xs, cell) == number(a, 5)


TESTS = {
    "int_plus": row(plus, 3),
    "int_times": row(times, 3),
    "int_div": row(quotient, 3),
    "int_mod": row(remainder, 3),
    "int_pow": row(power, 3),
    "int_pow_fixed": row(power, 3),
    "int_abs": row(absolute, 2),
    "int_max": row(larger, 3),
    "int_min": row(smaller, 3),
    "array_int_maximum": row(is_extreme, 2, 1),
    "array_int_minimum": row(is_extreme, 2, -1),
    "array_int_element": row(element, 3),
    "array_bool_element": row(element, 3),
    "array_var_int_element": row(element, 3),
    "array_var_bool_element": row(element, 3),
    "array_var_int_element_nonshifted": row(element, 3),
    "array_var_bool_element_nonshifted": row(element, 3),
    "fzntree_element_2d": row(element_2d, 6),
}
