"""Calls of each global that mznlib/ overrides, with what they mean in plain Python.

A family is a set of variables and the calls on them. In a call, `I` is the index set of the arrays,
`lo` is its first index, and `over(values)` is an array on `I`, empty if `I` is. A meaning takes
the variables that it names, and `lo`.
"""

from itertools import combinations, pairwise

from tests.harness import graph_definitions as graphs

# name: (the declaration of I, its first index, its size)
SHAPES = {
    "offset": ("set of int: I = 0..2;", 0, 3),
    "enum": ("enum I = {A, B, C};", 1, 3),
    "empty": ("set of int: I = 1..0;", 1, 0),
}


def distinct(values, free=()):
    return all(a != b or a in free for a, b in combinations(values, 2))


def accepts(word, moves, ends):
    """`moves` maps a state and a symbol to a state. The start is 1."""
    state = 1
    for symbol in word:
        state = moves.get((state, symbol))
    return state in ends


def no_repeat_of_second(first, second):
    return {(1, first): 1, (1, second): 2, (2, first): 1}


def precedes(chain, values):
    return all(a in values[: values.index(b)] for a, b in pairwise(chain) if b in values)


def inverse(f, g, lo):
    return set(enumerate(f, lo)) == {(i, j) for j, i in enumerate(g, lo)}


def packs(loads, bins, sizes):
    """`loads` maps each bin to its load."""
    items = list(zip(bins, sizes, strict=False))
    totals = {i: sum(size for place, size in items if place == i) for i in loads}
    return set(bins) <= loads.keys() and totals == loads


def cumulative(starts, durations, demands, capacity):
    tasks = list(zip(starts, durations, demands, strict=False))
    loads = (sum(r for s, d, r in tasks if s <= time < s + d) for time in range(-1, 6))
    return not tasks or max(loads) <= capacity


def apart(strict, *axes):
    """Each axis is the places and the sizes of some boxes."""
    boxes = zip(*(zip(*axis, strict=False) for axis in axes), strict=True)
    return all(
        any(
            s + d <= t or t + e <= s or (not strict and 0 in (d, e))
            for (s, d), (t, e) in zip(one, other, strict=True)
        )
        for one, other in combinations(boxes, 2)
    )


def disjunctive(starts, durations, strict):
    return all(d >= 0 for d in durations[: len(starts)]) and apart(strict, (starts, durations))


def present(starts, *others):
    """The arrays of the tasks that are there: one that would start at 2 is absent."""
    kept = [task for task, start in enumerate(starts) if start != 2]
    return [[values[task] for task in kept] for values in (starts, *others)]


OPTIONAL = "array1d(I, [if s = 2 then <> else s endif | s in x])"
ROWS = [[0, 1, 2], [3, 3, 1], [0, 9, 2], [0, 1, 2]]
WORDS = {
    "all_different(x)": lambda x: distinct(x),
    "alldifferent_except_0(x)": lambda x: distinct(x, {0}),
    "alldifferent_except(x, {-1, 2})": lambda x: distinct(x, {-1, 2}),
    "regular(array1d(x), 2, 2, [| 1, 2 | 1, 0 |], 1, {1})": (
        lambda x: accepts(x, no_repeat_of_second(1, 2), {1})
    ),
    "regular(x, 2, 0..1, array2d(1..2, 0..1, [1, 2, 1, 0]), 1, {2})": (
        lambda x: accepts(x, no_repeat_of_second(0, 1), {2})
    ),
    "table(x, array2d(1..4, I, [[| 0, 1, 2 | 3, 3, 1 | 0, 9, 2 | 0, 1, 2 |][r, i - lo + 1] | r in 1..4, i in I]))": (
        lambda x: not x or x in ROWS
    ),
    "table(array1d(x) ++ [1], array2d(1..0, 1..length(x) + 1, []))": lambda: False,
    "table(array1d(0..0, [sum(x)]), array2d(1..2, 0..0, [0, 4]))": lambda x: sum(x) in (0, 4),
    "table(array1d(x) ++ array1d(x), array2d(1..1, 1..2 * card(I), [2 | i in 1..2 * card(I)]))": (
        lambda x: set(x) <= {2}
    ),
    "table(array1d(I, [i > 0 | i in x]), array2d(0..2, I, [r = i - lo \\/ r = 2 | r in 0..2, i in I]))": (
        lambda x: not x or [i > 0 for i in x] in ([1, 0, 0], [0, 1, 0], [1, 1, 1])
    ),
    "table([sum(x) > 1, true], array2d(1..0, 1..2, [false | i in 1..0]))": lambda: False,
    "mdd([sum(x), count(x, 1)], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {2, 3}, {1, 2}, {3}], [2, 3, 0, 0])": (
        lambda x: (sum(x), x.count(1)) in {(1, 1), (1, 2), (2, 3), (3, 3)}
    ),
    "global_cardinality(x, [1, 7, 3], [0, 0, 1], [1, 2, 9])": lambda x: x.count(1) < 2 and 3 in x,
    "global_cardinality(x, [1, 1], [1, 0], [3, 2])": lambda x: x.count(1) in (1, 2),
    "global_cardinality_closed(x, [1, 2], [0, 0], [2, 3])": (
        lambda x: set(x) <= {1, 2} and x.count(1) <= 2
    ),
}
ORDERS = {
    "value_precede(2, 0, x)": lambda x: precedes([2, 0], x),
    "value_precede(1, 1, x)": lambda x: 1 not in x,
    "value_precede_chain([2, 0, 7], x)": lambda x: precedes([2, 0, 7], x),
    "seq_precede_chain(x)": lambda x: precedes([1, 2, 3], x),
}
TOURS = {
    "circuit(s)": lambda s, lo: graphs.circuit(s, lo),
    "subcircuit(s)": lambda s, lo: graphs.subcircuit(s, lo),
}
INVERSES = {
    "inverse(s, s)": lambda s, lo: inverse(s, s, lo),
    "inverse(s, array1d(I, reverse([node | node in s])))": lambda s, lo: inverse(s, s[::-1], lo),
}
ROTAS = {
    "all_different(s)": lambda s: distinct(s),
    "regular(s, 2, I, array2d(1..2, I, [1, 2, 0, 1, 0, 2]), 1, {2})": (
        lambda s: accepts(s, no_repeat_of_second(1, 2) | {(2, 3): 2}, {2})
    ),
    "count_eq(s, B, 2)": lambda s: s.count(2) == 2,
    "global_cardinality(s, [C, A], [1, 2])": lambda s: sorted(s) == [1, 1, 3],
    "lex_less(s, [B, A, C])": lambda s: s < [2, 1, 3],
}
AMOUNTS = {
    "count_eq(x, u, v)": lambda x, u, v: x.count(u) == v,
    "global_cardinality(x, [2, 0], [u, v])": lambda x, u, v: (u, v) == (x.count(2), x.count(0)),
    "bin_packing_load(array1d(1..2, [u + 1, v]), x, over([1, 2, 0]))": (
        lambda x, u, v: packs({1: u + 1, 2: v}, x, [1, 2, 0])
    ),
    "bin_packing_load(array1d(0..1, [u, v + 1]), x, over([1, 1, 1]))": (
        lambda x, u, v: packs({0: u, 1: v + 1}, x, [1, 1, 1])
    ),
    "lex_less(x, over([u, 1, v]))": lambda x, u, v: x < [u, 1, v][: len(x)],
    "lex_lesseq(x, [u, v])": lambda x, u, v: x <= [u, v],
    "lex_less([i > 0 | i in x], [u > 0, v > 0])": (
        lambda x, u, v: [i > 0 for i in x] < [u > 0, v > 0]
    ),
    "lex_lesseq([u > 0, v > 0], [i > 0 | i in x])": (
        lambda x, u, v: [u > 0, v > 0] <= [i > 0 for i in x]
    ),
    "cumulative(x, over([u, 1, 2]), over([1, u, 1]), v)": (
        lambda x, u, v: cumulative(x, [u, 1, 2], [1, u, 1], v)
    ),
    "disjunctive(x, over([u, v, 1]))": lambda x, u, v: disjunctive(x, [u, v, 1], False),
    "disjunctive_strict(x, over([u, v, 1]))": lambda x, u, v: disjunctive(x, [u, v, 1], True),
    f"cumulative({OPTIONAL}, over([u, 1, 2]), over([1, u, 1]), v)": (
        lambda x, u, v: not x or (v >= 0 and cumulative(*present(x, [u, 1, 2], [1, u, 1]), v))
    ),
    f"disjunctive({OPTIONAL}, over([u, v, 2]))": (
        lambda x, u, v: not x or (v >= 0 and disjunctive(*present(x, [u, v, 2]), False))
    ),
    f"disjunctive_strict({OPTIONAL}, over([u, v, 2]))": (
        lambda x, u, v: not x or (v >= 0 and disjunctive(*present(x, [u, v, 2]), True))
    ),
    "diffn(x, over([0, u, 1]), over([1, v, 2]), over([2, 1, u]))": (
        lambda x, u, v: apart(True, (x, [1, v, 2]), ([0, u, 1][: len(x)], [2, 1, u]))
    ),
    "diffn_nonstrict(x, over([0, u, 1]), over([1, v, 2]), over([2, 1, u]))": (
        lambda x, u, v: apart(False, (x, [1, v, 2]), ([0, u, 1][: len(x)], [2, 1, u]))
    ),
    "array2d(0..1, 1..2, [sum(x), 2, u, 1])[u, v] = 2": (
        lambda x, u, v: {(0, 1): sum(x), (0, 2): 2}.get((u, v)) == 2
    ),
}


def on_graph(name, *ends):
    """The arcs are those of GRAPH. `ends` picks from the root `r` and the last node."""

    def meaning(ns, es, r, lo):
        tails, heads = ([lo + node for node in nodes][: len(es)] for nodes in ARCS)
        chosen = [{"r": r, "last": lo + 2}[end] for end in ends]
        return graphs.CONSTRAINTS[f"fzntree_{name}"](tails, heads, ns, es, lo, *chosen)

    return meaning


ARCS = ([0, 1, 2], [1, 2, 1])
GRAPH = """
array[int] of I: from = [i | k in 1..card(I), i in I where i = lo + [0, 1, 2][k]];
array[int] of I: to = [i | k in 1..card(I), i in I where i = lo + [1, 2, 1][k]];"""
SUBGRAPHS = {"subgraph(from, to, ns, es)": on_graph("subgraph")}
GRAPHS = {
    **{f"{name}(from, to, ns, es)": on_graph(name) for name in ("connected", "dag")},
    "dconnected(from, to, ns, es)": lambda ns, es, lo: any(
        on_graph("dreachable", "r")(ns, es, root, lo) for root in range(lo, lo + len(ns))
    ),
    **{
        f"{name}(from, to, r, ns, es)": on_graph(name, "r")
        for name in ("reachable", "dreachable", "tree", "dtree")
    },
    **{
        f"{name}(from, to, r, if card(I) = 0 then r else max(I) endif, ns, es)": on_graph(
            name, "r", "last"
        )
        for name in ("path", "dpath")
    },
}
