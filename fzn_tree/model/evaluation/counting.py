"""Globals that count the values in an array."""

from cython import NULL, address, bint, cfunc, pointer
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Array,
    Set,
    array,
    at,
    contains,
    elements,
    index_of,
    number,
    row,
)
from cython.cimports.fzn_tree.numeric import i64, i128
from cython.cimports.libcpp.algorithm import lower_bound, sort, upper_bound
from cython.cimports.libcpp.vector import vector


@cfunc
def in_order(xs: Array) -> vector[i64]:
    values = vector[i64]()
    values.resize(xs.size)
    for index in range(xs.size):
        values[index] = at(xs, index)
    sort(values.begin(), values.end())
    return values


@cfunc
def occurrences(ordered: pointer[vector[i64]], value: i64) -> i64:
    start = lower_bound(ordered.begin(), ordered.end(), value)
    return upper_bound(start, ordered.end(), value) - start


@cfunc
def repeats_only(xs: Array, free: Set) -> bint:
    values = in_order(xs)
    for index in range(1, xs.size):
        if values[index] == values[index - 1] and not contains(free, values[index]):
            return False
    return True


@cfunc
def all_different(a: Arguments) -> bint:
    return repeats_only(array(a, 0), Set(NULL, 0))


@cfunc
def all_different_except(a: Arguments) -> bint:
    return repeats_only(array(a, 0), elements(a, 1))


@cfunc
def inverse(a: Arguments) -> bint:
    f, f_first, g, g_first = array(a, 0), number(a, 1), array(a, 2), number(a, 3)
    for index in range(f.size):
        image = index_of(at(f, index), g_first, g.size)
        if image < 0 or index_of(at(g, image), f_first, f.size) != index:
            return False
    return f.size == g.size


@cfunc
def count(a: Arguments) -> bint:
    xs, value = array(a, 0), number(a, 1)
    total: i64 = 0
    for index in range(xs.size):
        total += at(xs, index) == value
    return total == number(a, 2)


@cfunc
def counts_lie_between(xs: Array, cover: Array, lows: Array, highs: Array) -> bint:
    if not cover.size == lows.size == highs.size:
        return False
    values = in_order(xs)
    for index in range(cover.size):
        total = occurrences(address(values), at(cover, index))
        if not at(lows, index) <= total <= at(highs, index):
            return False
    return True


@cfunc
def global_cardinality(a: Arguments) -> bint:
    """As in the standard decomposition, the counts of a repeated value each add to the total."""
    xs, counts = array(a, 0), array(a, 2)
    total: i128 = 0
    for index in range(counts.size):
        total += at(counts, index)
    return total <= xs.size and counts_lie_between(xs, array(a, 1), counts, counts)


@cfunc
def cardinality_between(a: Arguments) -> bint:
    return counts_lie_between(array(a, 0), array(a, 1), array(a, 2), array(a, 3))


@cfunc
def bin_packing(a: Arguments) -> bint:
    loads, first, bins, sizes = array(a, 0), number(a, 1), array(a, 2), array(a, 3)
    packed = vector[i128]()
    packed.resize(loads.size)
    for item in range(min(bins.size, sizes.size)):
        chosen = index_of(at(bins, item), first, loads.size)
        if chosen < 0:
            return False
        packed[chosen] += at(sizes, item)
    for index in range(loads.size):
        if packed[index] != at(loads, index):
            return False
    return True


TESTS = {
    "fzntree_all_different": row(all_different, 1),
    "fzntree_all_different_except": row(all_different_except, 2),
    "fzntree_inverse": row(inverse, 4),
    "fzntree_count": row(count, 3),
    "fzntree_global_cardinality": row(global_cardinality, 3),
    "fzntree_global_cardinality_low_up": row(cardinality_between, 4),
    "fzntree_bin_packing": row(bin_packing, 4),
}
