"""Comparisons, linear sums and logic, on integers and on Booleans as 0 and 1."""

from cython import bint, cfunc
from cython.cimports.fzn_tree.model.evaluation import arguments
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Array,
    accepts,
    array,
    at,
    contains,
    elements,
    number,
    row,
)
from cython.cimports.fzn_tree.numeric import i64, i128, wide


@cfunc
def compare(a: Arguments) -> bint:
    x, y = number(a, 0), number(a, 1)
    return accepts(a, -1 if x < y else x > y)


@cfunc
def member(a: Arguments) -> bint:
    return contains(elements(a, 1), number(a, 0))


@cfunc
def compare_sum(a: Arguments) -> bint:
    """A few products can pass even 128 bits, so their upper and lower 64 bits are summed apart."""
    weights, xs = array(a, 0), array(a, 1)
    lower_bits: i128 = (wide(1) << 64) - 1
    upper: i128 = 0
    lower: i128 = -wide(number(a, 2))
    for index in range(min(weights.size, xs.size)):
        term: i128 = wide(at(weights, index)) * at(xs, index)
        upper += term >> 64
        lower += term & lower_bits
    upper += lower >> 64
    return accepts(a, -1 if upper < 0 else upper != 0 or lower & lower_bits != 0)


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
    "int_eq": row(compare, 2, arguments.EQ),
    "int_ne": row(compare, 2, arguments.NE),
    "int_le": row(compare, 2, arguments.LE),
    "int_lt": row(compare, 2, arguments.LT),
    "int_ge": row(compare, 2, arguments.GE),
    "int_gt": row(compare, 2, arguments.GT),
    "int_lin_eq": row(compare_sum, 3, arguments.EQ),
    "int_lin_ne": row(compare_sum, 3, arguments.NE),
    "int_lin_le": row(compare_sum, 3, arguments.LE),
    "set_in": row(member, 2),
    "bool2int": row(compare, 2, arguments.EQ),
    "bool_lin_eq": row(compare_sum, 3, arguments.EQ),
    "bool_lin_ne": row(compare_sum, 3, arguments.NE),
    "bool_lin_le": row(compare_sum, 3, arguments.LE),
    "bool_eq": row(compare, 2, arguments.EQ),
    "bool_ne": row(compare, 2, arguments.NE),
    "bool_not": row(compare, 2, arguments.NE),
    "bool_xor": row(compare, 2, arguments.NE),
    "bool_le": row(compare, 2, arguments.LE),
    "bool_lt": row(compare, 2, arguments.LT),
    "bool_and": row(both, 2),
    "bool_or": row(either, 2),
    "bool_clause": row(clause, 2),
    "array_bool_and": row(conjunction, 1),
    "array_bool_or": row(disjunction, 1),
    "array_bool_xor": row(parity, 1),
}
