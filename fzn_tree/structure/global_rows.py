"""What each global says, as limits on terms. None stands for one that is left to the engine."""

from __future__ import annotations

from math import inf, prod

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.terms import Term, Value, total, within
from fzn_tree.structure.builtins import count, difference, excess, member, occurrences

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from fzn_tree.model.canonical.algebra import Limited
    from fzn_tree.model.values import Ranges

    Readers = dict[str, Callable[..., list[Limited] | None]]

MOST_PAIRS = 100_000  # of a variable and a value, in an all_different that is spelt out
MOST_CELLS = 300  # of a table that is spelt out
TUPLES_PER_CELL = 30  # the most that a table's domains may allow, if each is to have an entry
LONGEST_ORDER = 50  # places that a lexicographic order compares: their weights fit in a double


def takers(values: Sequence[Value]) -> dict[int, list[Value]]:
    """For each number, the truths that a value takes it."""
    found: dict[int, list[Value]] = {}
    for value in values:
        is_input = isinstance(value, Term) and value.selector is value
        low, high = int(terms.lowest(value)), int(terms.highest(value))
        for number in (
            value.values if isinstance(value, Term) and is_input else range(low, high + 1)
        ):
            found.setdefault(number, []).append(within(value, number, number))
    return found


def all_different(values: list[Value], spared: Ranges | None = None) -> list[Limited] | None:
    if sum(terms.highest(value) - terms.lowest(value) for value in values) > MOST_PAIRS:
        return None
    lists = takers(values).items()
    return [(count(truths), -inf, 1) for number, truths in lists if number not in (spared or ())]


def cardinality(values: list[Value], cover: list[int], totals: list[Value]) -> list[Limited]:
    pairs = zip(cover, totals, strict=True)
    found: list[Limited] = [(difference(occurrences(values, n), size), 0, 0) for n, size in pairs]
    return found + [(count(totals), -inf, len(values))] * (len(set(cover)) < len(cover))


def cardinality_between(
    values: list[Value], cover: list[int], lows: list[int], highs: list[int]
) -> list[Limited]:
    triples = zip(cover, lows, highs, strict=True)
    return [(occurrences(values, number), low, high) for number, low, high in triples]


def bin_packing(
    loads: list[Value], first: int, bins: list[Value], sizes: list[float]
) -> list[Limited]:
    found: list[Limited] = [(place, first, first + len(loads) - 1) for place in bins]
    return found + [
        (excess(sizes, [within(place, number, number) for place in bins], load), 0, 0)
        for number, load in enumerate(loads, first)
    ]


def roots(successors: list[Value], first: int, trees: Value) -> list[Limited]:
    loops = [within(value, node, node) for node, value in enumerate(successors, first)]
    return [(difference(count(loops), trees), 0, 0)]


def rows_of(cells: list[int], width: int) -> list[tuple[int, ...]]:
    return list(zip(*(cells[start::width] for start in range(width)), strict=True))


def short_table(values: list[Value], cells: list[int]) -> list[Limited] | None:
    if len(cells) > MOST_CELLS:
        return None
    rows = rows_of(cells, len(values))
    matches = [count([within(v, n, n) for v, n in zip(values, row, strict=True)]) for row in rows]
    return [(count([within(match, len(values), inf) for match in matches]), 1, inf)]


def table(values: list[Value], cells: list[int]) -> list[Limited] | None:
    """Look the tuple up among all that the domains allow, if those are few."""
    spans = [(terms.lowest(value), terms.highest(value)) for value in values]
    if prod(high - low + 1 for low, high in spans) > TUPLES_PER_CELL * len(cells):
        return short_table(values, cells)
    strides, size = [], 1
    for low, high in spans:
        strides.append(size)
        size *= int(high - low) + 1
    first = sum(stride * int(low) for stride, (low, _) in zip(strides, spans, strict=True))
    is_listed = [0] * size
    for row in rows_of(cells, len(values)):
        if all(low <= cell <= high for cell, (low, high) in zip(row, spans, strict=True)):
            is_listed[sum(map(int.__mul__, strides, row)) - first] = 1
    return [(terms.lookup(total(zip(strides, values, strict=True), -first), is_listed), 1, inf)]


def regular(
    word: list[Value], states: int, symbols: int, moves: list[int], start: int, ends: Ranges
) -> list[Limited]:
    """A symbol that would fail is one fault, and leaves the state as it is."""
    following = [(move or 1 + place // symbols) - 1 for place, move in enumerate(moves)]
    is_allowed = [int(move > 0) for move in moves]
    found: list[Limited] = []
    state: Value = start - 1
    for symbol in word:
        place = total([(symbols, state), (1, symbol)], -1)
        found += (symbol, 1, symbols), (terms.lookup(place, is_allowed), 1, inf)
        state = terms.lookup(place, following)
    return [*found, member(total([(1, state)], 1), ends)]


def inverse(f: list[Value], f_first: int, g: list[Value], g_first: int) -> list[Limited] | None:
    if not f or len(f) != len(g):
        return None
    entries = terms.array(g)
    found: list[Limited] = [(value, g_first, g_first + len(g) - 1) for value in f]
    for place, value in enumerate(f, f_first):
        back = terms.element(total([(1, value)], -g_first), entries)
        found.append((within(back, place, place), 1, inf))
    return found


def lexicographic(xs: list[Value], ys: list[Value], is_strict: bool) -> list[Limited]:
    """Each place outweighs all later ones. The engine sees to those beyond LONGEST_ORDER."""
    gaps = [difference(y, x) for x, y in zip(xs[:LONGEST_ORDER], ys, strict=False)]
    signs = [difference(within(gap, 1, inf), within(gap, -inf, -1)) for gap in gaps]
    lead = total((2**power, sign) for power, sign in enumerate(reversed(signs)))
    may_tie = len(gaps) < min(len(xs), len(ys)) or len(xs) + is_strict <= len(ys)
    return [(within(lead, int(not may_tie), inf), 1, inf)]


BESIDE_GRAPHS: Readers = {
    "fzntree_all_different": all_different,
    "fzntree_all_different_except": all_different,
    "fzntree_global_cardinality": cardinality,
    "fzntree_global_cardinality_low_up": cardinality_between,
    "fzntree_bin_packing": bin_packing,
    "fzntree_table": short_table,
    "fzntree_roots": roots,  # made up by `graphs`
}
# On a graph, an order only names its parts, and an inverse is its predecessors.
ALL: Readers = BESIDE_GRAPHS | {
    "fzntree_table": table,
    "fzntree_regular": regular,
    "fzntree_inverse": inverse,
    "fzntree_lex": lexicographic,
}
