"""Globals that count values, on the variables' equality literals."""

from fzn_tree.compile.context import Context, require_same_length
from fzn_tree.compile.views import tables
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, Literal, negation
from fzn_tree.model.values import Ranges
from fzn_tree.propagators.hall_intervals import HallIntervals

# A domain with more values than this, and than there are variables, is not encoded.
LARGEST_ENCODING = 2000


def are_small(c: Context, handles: list[Handle]) -> bool:
    largest = max(LARGEST_ENCODING, len(handles))
    return all(c.b.has_equalities(h) or c.b.size(h) <= largest for h in handles)


def by_value(choices: list[list[tuple[int, Literal]]]) -> dict[int, list[Literal]]:
    takers: dict[int, list[Literal]] = {}
    for pairs in choices:
        for value, lit in pairs:
            takers.setdefault(value, []).append(lit)
    return takers


def all_different(c: Context, handles: list[Handle]) -> None:
    b = c.b
    is_small = are_small(c, handles)
    if c.strength == "bounds" or not is_small:
        c.post(HallIntervals([b.var(handle) for handle in handles]))
    if not is_small:
        return
    takers = tables.takers(b, handles)
    if len(takers) < len(handles):
        b.require(FALSE)
    for lits in takers.values():
        if len(takers) == len(handles):
            b.clause(lits)
        c.sums.at_most_one(lits)
    if c.strength == "domain":
        from fzn_tree.propagators.matching import Matching

        c.post(Matching([b.choices(handle) for handle in handles]))


def all_different_except(c: Context, handles: list[Handle], free: Ranges) -> None:
    from fzn_tree.compile.posters.comparisons import member

    if are_small(c, handles):
        for value, lits in by_value([c.b.choices(handle) for handle in handles]).items():
            if value not in free:
                c.sums.at_most_one(lits)
        return
    for index, handle in enumerate(handles):
        is_free = c.b.new_literal()
        member(c, handle, free, is_free, negation(is_free))
        for other in handles[:index]:
            c.sums.differ([1, -1], [handle, other], 0, negation(is_free))


def inverse(
    c: Context, one: list[Handle], one_first: int, other: list[Handle], other_first: int
) -> None:
    b = c.b
    sides = ((one, one_first, other, other_first), (other, other_first, one, one_first))
    for handles, _, targets, first in sides:
        b.encode_within(handles, first, first + len(targets) - 1)
    for handles, first, targets, target_first in () if b.engine.infeasible else sides:
        for index, handle in enumerate(handles, first):
            for value, lit in b.choices(handle):
                b.imply(lit, b.eq(targets[value - target_first], index))
    if c.strength in ("bounds", "domain"):
        all_different(c, one)


def occurrences(c: Context, handles: list[Handle], value: int) -> list[Handle]:
    lits = (c.b.eq(handle, value) for handle in handles)
    return [c.b.of_literal(lit) for lit in lits if lit != FALSE]


def count(c: Context, handles: list[Handle], value: Handle, total: Handle) -> None:
    b = c.b
    if b.is_fixed(value):
        matches = occurrences(c, handles, b.lb(value))
    else:
        matches = []
        for handle in handles:
            lit = c.sums.equal_literal([1, -1], [handle, value], 0)
            if lit is None:
                lit = b.new_literal()
                c.sums.equal([1, -1], [handle, value], 0, lit)
                c.sums.differ([1, -1], [handle, value], 0, negation(lit))
            matches.append(b.of_literal(lit))
    c.sums.equal([1] * len(matches) + [-1], [*matches, total], 0)


def global_cardinality(
    c: Context, handles: list[Handle], cover: list[int], totals: list[Handle]
) -> None:
    """As in the standard decomposition, each count of a repeated value adds to their sum."""
    count_each(c, handles, cover, totals)
    if len(set(cover)) < len(cover):
        c.sums.at_most([1] * len(totals), totals, len(handles))


def count_each(c: Context, handles: list[Handle], cover: list[int], totals: list[Handle]) -> None:
    require_same_length(cover, totals)
    b = c.b
    for value, total in zip(cover, totals, strict=True):
        count(c, handles, b.constant(value), total)
    distinct = dict(zip(cover, totals, strict=True))
    ones, counts = [1] * len(distinct), list(distinct.values())
    covered = sum(
        b.size(h) <= len(cover) and distinct.keys() >= {*b.values(h)}
        for h in handles
        if b.has_equalities(h)
    )
    c.sums.at_most(ones, counts, len(handles))
    c.sums.at_least(ones, counts, covered)


def cardinality_between(
    c: Context, handles: list[Handle], cover: list[int], lows: list[int], highs: list[int]
) -> None:
    require_same_length(cover, lows, highs)
    totals = [
        c.b.new_integer(max(low, 0), min(high, len(handles)))
        for low, high in zip(lows, highs, strict=True)
    ]
    count_each(c, handles, cover, totals)


def bin_packing(
    c: Context, loads: list[Handle], first: int, bins: list[Handle], sizes: list[int]
) -> None:
    require_same_length(bins, sizes)
    b = c.b
    b.encode_within(bins, first, first + len(loads) - 1)
    c.sums.equal([1] * len(loads), loads, sum(sizes))
    for number, load in enumerate(loads, first):
        inside = [b.of_literal(b.eq(handle, number)) for handle in bins]
        c.sums.equal([*sizes, -1], [*inside, load], 0)
