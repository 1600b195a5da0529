"""Comparisons, linear sums and logic, on integers and on Booleans as 0 and 1."""

from cython import bint, cfunc
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Array,
    array,
    at,
    contains,
    elements,
    number,
    row,
)
from cython.cimports.fzn_tree.numeric import i32, i64, i128, wide


@cfunc
def equal(a: Arguments) -> bint:
    return number(a, 0) == number(a, 1)


@cfunc
def unequal(a: Arguments) -> bint:
    return number(a, 0) != number(a, 1)


@cfunc
def at_most(a: Arguments) -> bint:
    return number(a, 0) <= number(a, 1)


@cfunc
def below(a: Arguments) -> bint:
    return number(a, 0) < number(a, 1)


@cfunc
def at_least(a: Arguments) -> bint:
    return number(a, 0) >= number(a, 1)


@cfunc
def above(a: Arguments) -> bint:
    return number(a, 0) > number(a, 1)


@cfunc
def member(a: Arguments) -> bint:
    return contains(elements(a, 1), number(a, 0))


@cfunc
def excess(a: Arguments) -> i32:
    """The sign of the weighted sum less its limit.

    A few products can pass even 128 bits, so their upper and lower 64 bits are summed apart.
    """
    weights, xs = array(a, 0), array(a, 1)
    lower_bits: i128 = (wide(1) << 64) - 1
    upper: i128 = 0
    lower: i128 = -wide(number(a, 2))
    for index in range(min(weights.size, xs.size)):
        term: i128 = wide(at(weights, index)) * at(xs, index)
        upper += term >> 64
        lower += term & lower_bits
    upper += lower >> 64
    if upper < 0:
        return -1
    return upper != 0 or lower & lower_bits != 0


@cfunc
def sum_equal(a: Arguments) -> bint:
    return excess(a) == 0


@cfunc
def sum_unequal(a: Arguments) -> bint:
    return excess(a) != 0


@cfunc
def sum_at_most(a: Arguments) -> bint:
    return excess(a) <= 0


@cfunc
def has(xs: Array, value: i64) -> bint:
    for index in range(xs.size):
        if at(xs, index) == value:
            return True
    return False


@cfunc
def both(a: Arguments) -> bint:
    return number(a, 0) + number(a, 1) == 2


@cfunc
def either(a: Arguments) -> bint:
    return number(a, 0) + number(a, 1) > 0


@cfunc
def clause(a: Arguments) -> bint:
    return has(array(a, 0), 1) or has(array(a, 1), 0)


@cfunc
def conjunction(a: Arguments) -> bint:
    return not has(array(a, 0), 0)


@cfunc
def disjunction(a: Arguments) -> bint:
    return has(array(a, 0), 1)


@cfunc
def parity(a: Arguments) -> bint:
    xs = array(a, 0)
    count: i64 = 0
    for index in range(xs.size):
        count += at(xs, index)
    return count % 2 == 1


TESTS = {
    "int_eq": row(equal, 2),
    "int_ne": row(unequal, 2),
    "int_le": row(at_most, 2),
    "int_lt": row(below, 2),
    "int_ge": row(at_least, 2),
    "int_gt": row(above, 2),
    "int_lin_eq": row(sum_equal, 3),
    "int_lin_ne": row(sum_unequal, 3),
    "int_lin_le": row(sum_at_most, 3),
    "set_in": row(member, 2),
    "bool2int": row(equal, 2),
    "bool_lin_eq": row(sum_equal, 3),
    "bool_lin_ne": row(sum_unequal, 3),
    "bool_lin_le": row(sum_at_most, 3),
    "bool_eq": row(equal, 2),
    "bool_ne": row(unequal, 2),
    "bool_not": row(unequal, 2),
    "bool_xor": row(unequal, 2),
    "bool_le": row(at_most, 2),
    "bool_lt": row(below, 2),
    "bool_and": row(both, 2),
    "bool_or": row(either, 2),
    "bool_clause": row(clause, 2),
    "array_bool_and": row(conjunction, 1),
    "array_bool_or": row(disjunction, 1),
    "array_bool_xor": row(parity, 1),
}
