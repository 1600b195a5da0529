"""Constraints on sets of integers. They work on ranges, so the number of elements is no cost."""

from cython import bint, cfunc, declare
from cython.cimports.fzn_tree.model.evaluation import arguments
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Set,
    accepts,
    array,
    contains,
    elements,
    index_of,
    is_subset,
    number,
    row,
    set_of,
)
from cython.cimports.fzn_tree.numeric import LIMIT, i32, i64, i128, wide

# Where an element of two sets may lie.
ONLY_FIRST = declare(i32, 1)
ONLY_SECOND = declare(i32, 2)
BOTH = declare(i32, 4)


@cfunc
def border(s: Set, index: i32) -> i64:
    """The values at which membership changes: the start of each range, and one past its end."""
    return s.ends[index] if index % 2 == 0 else min(s.ends[index], LIMIT) + 1


@cfunc
def is_pointwise(a: Arguments) -> bint:
    """Whether the third set holds just those elements of the first two that the variant keeps."""
    x, y, result = elements(a, 0), elements(a, 1), elements(a, 2)
    for position in range(3):
        s = elements(a, position)
        for index in range(2 * s.size):
            value = border(s, index)
            side = ONLY_SECOND * contains(y, value)
            if contains(x, value):
                side = BOTH if side else ONLY_FIRST
            if contains(result, value) != (a.variant & side != 0):
                return False
    return True


@cfunc
def cardinality(a: Arguments) -> bint:
    s = elements(a, 0)
    count: i128 = 0
    for index in range(s.size):
        count += wide(s.ends[2 * index + 1]) - s.ends[2 * index] + 1
    return count == number(a, 1)


@cfunc
def order(x: Set, y: Set) -> i32:
    """-1, 0 or 1, as the sorted lists of elements compare."""
    for index in range(min(x.size, y.size)):
        if x.ends[2 * index] != y.ends[2 * index]:
            return -1 if x.ends[2 * index] < y.ends[2 * index] else 1
        # The range that stops first ends its list, or is followed by a larger element.
        if x.ends[2 * index + 1] < y.ends[2 * index + 1]:
            return -1 if index == x.size - 1 else 1
        if x.ends[2 * index + 1] > y.ends[2 * index + 1]:
            return 1 if index == y.size - 1 else -1
    if x.size == y.size:
        return 0
    return -1 if x.size < y.size else 1


@cfunc
def compare(a: Arguments) -> bint:
    return accepts(a, order(elements(a, 0), elements(a, 1)))


@cfunc
def subset(a: Arguments) -> bint:
    return is_subset(elements(a, 0), elements(a, 1))


@cfunc
def superset(a: Arguments) -> bint:
    return is_subset(elements(a, 1), elements(a, 0))


@cfunc
def element(a: Arguments) -> bint:
    sets = array(a, 1)
    index = index_of(number(a, 0), 1, sets.size)
    return index >= 0 and order(set_of(a, sets.items[index]), elements(a, 2)) == 0


TESTS = {
    "set_card": row(cardinality, 2),
    "set_union": row(is_pointwise, 3, ONLY_FIRST | ONLY_SECOND | BOTH),
    "set_intersect": row(is_pointwise, 3, BOTH),
    "set_diff": row(is_pointwise, 3, ONLY_FIRST),
    "set_symdiff": row(is_pointwise, 3, ONLY_FIRST | ONLY_SECOND),
    "set_eq": row(compare, 2, arguments.EQ),
    "set_ne": row(compare, 2, arguments.NE),
    "set_le": row(compare, 2, arguments.LE),
    "set_lt": row(compare, 2, arguments.LT),
    "set_subset": row(subset, 2),
    "set_superset": row(superset, 2),
    "array_set_element": row(element, 3),
    "array_var_set_element": row(element, 3),
    "array_var_set_element_nonshifted": row(element, 3),
}
