"""Resources in time and in the plane, each by a sweep."""

from cython import bint, cfunc
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Array,
    array,
    at,
    number,
    row,
)
from cython.cimports.fzn_tree.numeric import i64, i128, wide
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector


@cfunc
def cumulative(a: Arguments) -> bint:
    starts, durations, demands, capacity = array(a, 0), array(a, 1), array(a, 2), number(a, 3)
    if not starts.size == durations.size == demands.size:
        return False
    changes = vector[pair[i128, i64]]()  # (time, change of load); at one time the ends sort first
    for task in range(starts.size):
        start, duration, demand = at(starts, task), at(durations, task), at(demands, task)
        if duration < 0 or demand < 0 or capacity < 0:
            return False
        changes.push_back(pair[i128, i64](start, demand))
        changes.push_back(pair[i128, i64](wide(start) + duration, -demand))
    sort(changes.begin(), changes.end())
    load: i128 = 0
    for change in changes:
        load += change.second
        if load > capacity:
            return False
    return True


@cfunc
def disjunctive(a: Arguments) -> bint:
    """Unless it is strict, a task of no duration may lie anywhere."""
    starts, durations, is_strict = array(a, 0), array(a, 1), number(a, 2)
    tasks = vector[pair[i128, i64]]()  # (start, duration)
    for task in range(min(starts.size, durations.size)):
        if at(durations, task) < 0:
            return False
        if is_strict or at(durations, task) > 0:
            tasks.push_back(pair[i128, i64](at(starts, task), at(durations, task)))
    sort(tasks.begin(), tasks.end())
    for index in range(1, tasks.size()):
        if tasks[index - 1].first + tasks[index - 1].second > tasks[index].first:
            return False
    return True


@cfunc
def precedes(places: Array, sizes: Array, one: i64, other: i64) -> bint:
    return wide(at(places, one)) + at(sizes, one) <= at(places, other)


@cfunc
def diffn(a: Arguments) -> bint:
    """Unless it is strict, a rectangle of no area may lie anywhere."""
    xs, ys, widths, heights = array(a, 0), array(a, 1), array(a, 2), array(a, 3)
    if not xs.size == ys.size == widths.size == heights.size:
        return False
    boxes = vector[pair[i128, i64]]()  # (left side, number)
    for box in range(xs.size):
        if number(a, 4) or (at(widths, box) != 0 and at(heights, box) != 0):
            boxes.push_back(pair[i128, i64](at(xs, box), box))
    sort(boxes.begin(), boxes.end())
    for index in range(boxes.size()):
        one = boxes[index].second
        for later in range(index + 1, boxes.size()):
            other = boxes[later].second
            if precedes(xs, widths, one, other):
                break  # and so it precedes all the rest
            if not (
                precedes(xs, widths, other, one)
                or precedes(ys, heights, one, other)
                or precedes(ys, heights, other, one)
            ):
                return False
    return True


TESTS = {
    "fzntree_cumulative": row(cumulative, 4),
    "fzntree_disjunctive": row(disjunctive, 3),
    "fzntree_diffn": row(diffn, 5),
}
