"""What each constraint means, in plain Python that shares nothing with the solver."""

import itertools
import operator

from tests.harness import float_definitions, graph_definitions


def dot(weights, values):
    return sum(w * v for w, v in zip(weights, values, strict=True))


def divide(x, y):
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def power(x, y, z):
    if abs(x) > 1 and abs(y) > 64:
        return y < 0 and z == 0
    return z == x**y if y >= 0 else x != 0 and z == divide(1, x**-y)


def element(index, array, result):
    return 1 <= index <= len(array) and array[index - 1] == result


def element_2d(row, rows, column, columns, array, result):
    cells = dict(zip(itertools.product(sorted(rows), sorted(columns)), array, strict=True))
    return cells.get((row, column)) == result


def inverse(f, f_first, g, g_first):
    return {*enumerate(f, f_first)} == {(value, j) for j, value in enumerate(g, g_first)}


def bin_packing(loads, first, bins, sizes):
    numbers = range(first, first + len(loads))
    return all(b in numbers for b in bins) and loads == [
        dot(sizes, [b == number for b in bins]) for number in numbers
    ]


def regular(word, states, symbols, moves, state, ends):
    for symbol in word:
        if not (1 <= symbol <= symbols and state):
            return False
        state = moves[(state - 1) * symbols + symbol - 1]
    return state != 0 and state in ends


def mdd(word, levels, tails, labels, heads):
    nodes = {1}
    for value in word:
        nodes = {
            h for t, s, h in zip(tails, labels, heads, strict=True) if t in nodes and value in s
        }
    return 0 in nodes


def precede_chain(values, xs):
    return all(t not in xs or s in xs[: xs.index(t)] for s, t in itertools.pairwise(values))


def cumulative(starts, durations, demands, capacity):
    tasks = list(zip(starts, durations, demands, strict=True))
    return all(
        d >= 0 and r >= 0 and sum(r for s, d, r in tasks if s <= time < s + d) <= capacity
        for time, d, r in tasks
    )


def apart(one, other):
    return one[0] + one[1] <= other[0] or other[0] + other[1] <= one[0]


def disjunctive(starts, durations, strict):
    tasks = [task for task in zip(starts, durations, strict=True) if strict or task[1]]
    pairs = itertools.combinations(tasks, 2)
    return min(durations, default=0) >= 0 and all(apart(*pair) for pair in pairs)


def diffn(xs, ys, widths, heights, strict):
    boxes = [box for box in zip(xs, widths, ys, heights, strict=True) if strict or box[1] * box[3]]
    return all(
        apart(a[:2], b[:2]) or apart(a[2:], b[2:]) for a, b in itertools.combinations(boxes, 2)
    )


def distinct(values):
    return len(set(values)) == len(values)


ORDERS = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt", "ge", "gt")}
RELATIONS = {
    **{f"int_{name}": order for name, order in ORDERS.items()},
    **{f"bool_{name}": ORDERS[name] for name in ("eq", "ne", "le", "lt")},
    **{
        f"{kind}_lin_{name}": lambda w, xs, c, name=name: ORDERS[name](dot(w, xs), c)
        for kind in ("int", "bool")
        for name in ("eq", "ne", "le")
    },
    **{
        f"set_{name}": lambda x, y, name=name: ORDERS[name](sorted(x), sorted(y))
        for name in ("eq", "ne", "le", "lt")
    },
    "set_in": lambda x, s: x in s,
    "set_subset": operator.le,
    "set_superset": operator.ge,
    "bool_not": operator.ne,
    "bool_xor": operator.ne,
    "bool_and": lambda x, y: x and y,
    "bool_or": lambda x, y: x or y,
    "bool_clause": lambda positive, negative: any(positive) or not all(negative),
    "array_bool_and": all,
    "array_bool_or": any,
    "array_bool_xor": lambda xs: sum(xs) % 2 == 1,
}
ELEMENTS = [f"array_{var}{kind}_element" for var in ("", "var_") for kind in ("int", "bool", "set")]
CONSTRAINTS = {
    "int_plus": lambda x, y, z: x + y == z,
    "int_times": lambda x, y, z: x * y == z,
    "int_div": lambda x, y, z: y != 0 and divide(x, y) == z,
    "int_mod": lambda x, y, z: y != 0 and x - y * divide(x, y) == z,
    "int_pow": power,
    "int_pow_fixed": power,
    "int_abs": lambda x, y: abs(x) == y,
    "int_max": lambda x, y, z: max(x, y) == z,
    "int_min": lambda x, y, z: min(x, y) == z,
    "array_int_maximum": lambda m, xs: m == max(xs, default=None),
    "array_int_minimum": lambda m, xs: m == min(xs, default=None),
    "bool2int": operator.eq,
    **dict.fromkeys(ELEMENTS + [f"{name}_nonshifted" for name in ELEMENTS[3:]], element),
    "set_card": lambda s, n: len(s) == n,
    "set_union": lambda x, y, z: x | y == z,
    "set_intersect": lambda x, y, z: x & y == z,
    "set_diff": lambda x, y, z: x - y == z,
    "set_symdiff": lambda x, y, z: x ^ y == z,
    "fzntree_all_different": distinct,
    "fzntree_all_different_except": lambda xs, free: distinct([x for x in xs if x not in free]),
    "fzntree_inverse": inverse,
    "fzntree_global_cardinality": lambda xs, cover, counts: (
        counts == list(map(xs.count, cover)) and sum(counts) <= len(xs)
    ),
    "fzntree_global_cardinality_low_up": lambda xs, cover, lows, highs: all(
        low <= xs.count(value) <= high for value, low, high in zip(cover, lows, highs, strict=True)
    ),
    "fzntree_count": lambda xs, value, total: xs.count(value) == total,
    "fzntree_bin_packing": bin_packing,
    "fzntree_table": lambda xs, cells: any(
        cells[i : i + len(xs)] == xs for i in range(0, len(cells), len(xs))
    ),
    "fzntree_regular": regular,
    "fzntree_mdd": mdd,
    "fzntree_element_2d": element_2d,
    "fzntree_lex": lambda xs, ys, strict: xs < ys if strict else xs <= ys,
    "fzntree_precede_chain": precede_chain,
    "fzntree_cumulative": cumulative,
    "fzntree_disjunctive": disjunctive,
    "fzntree_diffn": diffn,
    **graph_definitions.CONSTRAINTS,
}
SELF_REIFIED = {"bool_xor": 3, "bool_and": 3, "bool_or": 3, "array_bool_and": 2, "array_bool_or": 2}


def holds(name, arguments):
    constraints, relations = CONSTRAINTS, RELATIONS
    if "float_element" in name:
        return element(*arguments)
    if "float" in name:
        constraints, relations = float_definitions.CONSTRAINTS, float_definitions.RELATIONS
    if name in constraints:
        return constraints[name](*arguments)
    if name in relations and SELF_REIFIED.get(name) != len(arguments):
        return relations[name](*arguments)
    truth = relations[name.removesuffix("_reif").removesuffix("_imp")](*arguments[:-1])
    return truth or not arguments[-1] if name.endswith("_imp") else bool(truth) == arguments[-1]
