"""Resources in time and in the plane."""

from itertools import combinations

from fzn_tree.compile.context import Context, require_same_length
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, Literal, negation
from fzn_tree.propagators.cumulative import Cumulative

# More tasks than this on one machine get the time-table alone, with no literal for each pair.
MOST_PAIRED_TASKS = 400


def cumulative(
    c: Context,
    starts: list[Handle],
    durations: list[Handle],
    demands: list[Handle],
    capacity: Handle,
) -> None:
    require_same_length(starts, durations, demands)
    b = c.b
    for handle in [*durations, *demands, capacity] if starts else ():
        b.require(b.ge(handle, 0))
    tasks = [
        (b.var(start), b.var(duration), b.var(demand))
        for start, duration, demand in zip(starts, durations, demands, strict=True)
        if b.ub(duration) > 0 and b.ub(demand) > 0
    ]
    if tasks:
        c.post(Cumulative(tasks, b.var(capacity)))


def precedes(
    c: Context, start: Handle, length: Handle, other: Handle, lit: Literal | None = None
) -> Literal:
    """A literal that implies start + length <= other."""
    b = c.b
    if lit is None:
        if b.lb(start) + b.lb(length) > b.ub(other):
            return FALSE
        if b.ub(start) + b.ub(length) <= b.lb(other):
            return TRUE
        lit = b.new_literal()
    c.sums.at_most([1, 1, -1], [start, length, other], 0, lit)
    return lit


def disjunctive(c: Context, starts: list[Handle], durations: list[Handle], is_strict: bool) -> None:
    """Unless `is_strict`, a task of no duration may lie anywhere."""
    require_same_length(starts, durations)
    b = c.b
    for duration in durations:
        b.require(b.ge(duration, 0))
    if len(starts) > MOST_PAIRED_TASKS and not (is_strict and 0 in map(b.lb, durations)):
        cumulative(c, starts, durations, [b.constant(1)] * len(starts), b.constant(1))
        return
    for (s, d), (t, e) in combinations(zip(starts, durations, strict=True), 2):
        if is_strict or min(b.lb(d), b.lb(e)) > 0:
            precedes(c, t, e, s, negation(precedes(c, s, d, t)))
        else:
            b.clause([b.le(d, 0), b.le(e, 0), precedes(c, s, d, t), precedes(c, t, e, s)])


def diffn(
    c: Context,
    xs: list[Handle],
    ys: list[Handle],
    widths: list[Handle],
    heights: list[Handle],
    is_strict: bool,
) -> None:
    """Unless `is_strict`, a rectangle of no area may lie anywhere."""
    require_same_length(xs, ys, widths, heights)
    b = c.b
    axes = ((xs, widths), (ys, heights))
    for pair in combinations(range(len(xs)), 2):
        ways = [] if is_strict else [b.eq(sizes[i], 0) for _, sizes in axes for i in pair]
        for places, sizes in axes:
            ways += [precedes(c, places[i], sizes[i], places[j]) for i, j in (pair, pair[::-1])]
        b.clause(ways)
    if len(xs) < 3 or any(b.lb(size) < 0 for size in widths + heights):
        return
    for (places, sizes), (across, demands) in (axes, axes[::-1]):
        top = max(b.ub(p) + b.ub(size) for p, size in zip(across, demands, strict=True))
        room = top - min(map(b.lb, across))
        if room < 2**62:
            cumulative(c, places, sizes, demands, b.constant(room))
