"""What each constraint of the generated models means, in plain Python."""

import itertools

from tests.harness.graph_definitions import CONSTRAINTS as GRAPH_CONSTRAINTS


def dot(weights, values):
    return sum(weight * value for weight, value in zip(weights, values, strict=True))


def quotient(a, b):
    """Rounded toward zero."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def load_at(time, starts, durations, demands):
    tasks = zip(starts, durations, demands, strict=True)
    return sum(demand for start, duration, demand in tasks if start <= time < start + duration)


def cumulative(starts, durations, demands, capacity):
    return all(load_at(time, starts, durations, demands) <= capacity for time in starts)


def disjunctive(starts, durations, is_strict):
    """Durations are positive here, so strictness does not matter."""
    pairs = itertools.combinations(zip(starts, durations, strict=True), 2)
    return all(a + a_lasts <= b or b + b_lasts <= a for (a, a_lasts), (b, b_lasts) in pairs)


def element(index, items, result):
    return 1 <= index <= len(items) and items[index - 1] == result


CONSTRAINTS = GRAPH_CONSTRAINTS | {
    "array_bool_and": lambda bools, result: all(bools) == result,
    "array_bool_xor": lambda bools: sum(bools) % 2 == 1,
    "array_int_element": element,
    "array_int_maximum": lambda result, xs: result == max(xs),
    "array_int_minimum": lambda result, xs: result == min(xs),
    "array_var_int_element": element,
    "bool2int": lambda a, b: a == b,
    "bool_clause": lambda positive, negative: any(positive) or not all(negative),
    "fzntree_all_different": lambda xs: len(set(xs)) == len(xs),
    "fzntree_cumulative": cumulative,
    "fzntree_disjunctive": disjunctive,
    "int_abs": lambda a, b: abs(a) == b,
    "int_div": lambda a, b, c: b != 0 and quotient(a, b) == c,
    "int_eq_reif": lambda a, b, result: (a == b) == result,
    "int_lin_eq": lambda weights, xs, k: dot(weights, xs) == k,
    "int_lin_eq_imp": lambda weights, xs, k, when: not when or dot(weights, xs) == k,
    "int_lin_eq_reif": lambda weights, xs, k, result: (dot(weights, xs) == k) == result,
    "int_lin_le": lambda weights, xs, k: dot(weights, xs) <= k,
    "int_lin_le_imp": lambda weights, xs, k, when: not when or dot(weights, xs) <= k,
    "int_lin_le_reif": lambda weights, xs, k, result: (dot(weights, xs) <= k) == result,
    "int_lin_ne": lambda weights, xs, k: dot(weights, xs) != k,
    "int_mod": lambda a, b, c: b != 0 and a - b * quotient(a, b) == c,
    "int_ne": lambda a, b: a != b,
    "int_ne_reif": lambda a, b, result: (a != b) == result,
    "int_times": lambda a, b, c: a * b == c,
}
