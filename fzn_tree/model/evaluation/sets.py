"""Constraints on sets of integers. They work on ranges, so the number of elements is no cost."""

from cython import bint, cfunc
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Set,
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


@cfunc
def border(s: Set, index: i32) -> i64:
    """The values at which membership changes: the start of each range, and one past its end."""
    return s.ends[index] if index % 2 == 0 else min(s.ends[index], LIMIT) + 1


@cfunc
def is_pointwise(a: Arguments, if_first: bint, if_second: bint, if_both: bint) -> bint:
    """Whether the third set is made from the two before it by the given truth table."""
    x, y, result = elements(a, 0), elements(a, 1), elements(a, 2)
    for position in range(3):
        s = elements(a, position)
        for index in range(2 * s.size):
            value = border(s, index)
            if contains(x, value):
                is_wanted: bint = if_both if contains(y, value) else if_first
            else:
                is_wanted = if_second and contains(y, value)
            if contains(result, value) != is_wanted:
                return False
    return True


@cfunc
def set_union(a: Arguments) -> bint:
    return is_pointwise(a, if_first=True, if_second=True, if_both=True)


@cfunc
def intersection(a: Arguments) -> bint:
    return is_pointwise(a, if_first=False, if_second=False, if_both=True)


@cfunc
def difference(a: Arguments) -> bint:
    return is_pointwise(a, if_first=True, if_second=False, if_both=False)


@cfunc
def symmetric_difference(a: Arguments) -> bint:
    return is_pointwise(a, if_first=True, if_second=True, if_both=False)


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
def equal(a: Arguments) -> bint:
    return order(elements(a, 0), elements(a, 1)) == 0


@cfunc
def unequal(a: Arguments) -> bint:
    return order(elements(a, 0), elements(a, 1)) != 0


@cfunc
def at_most(a: Arguments) -> bint:
    return order(elements(a, 0), elements(a, 1)) <= 0


@cfunc
def below(a: Arguments) -> bint:
    return order(elements(a, 0), elements(a, 1)) < 0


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
    "set_union": row(set_union, 3),
    "set_intersect": row(intersection, 3),
    "set_diff": row(difference, 3),
    "set_symdiff": row(symmetric_difference, 3),
    "set_eq": row(equal, 2),
    "set_ne": row(unequal, 2),
    "set_le": row(at_most, 2),
    "set_lt": row(below, 2),
    "set_subset": row(subset, 2),
    "set_superset": row(superset, 2),
    "array_set_element": row(element, 3),
    "array_var_set_element": row(element, 3),
    "array_var_set_element_nonshifted": row(element, 3),
}
