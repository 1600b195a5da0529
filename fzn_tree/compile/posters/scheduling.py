"""Resources in time and in the plane."""

from itertools import combinations

from fzn_tree.compile.context import Context, require_same_length
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, Literal, Variable, negation
from fzn_tree.presolve.demands import crowd, tightened
from fzn_tree.propagators.cumulative import Cumulative
from fzn_tree.propagators.energy import Energy

Task = tuple[Handle, Handle, Handle]  # start, duration, demand

# More tasks than this on one machine get the time-table alone, with no literal for each pair.
MOST_PAIRED_TASKS = 400
MOST_EAGER_TASKS = 200  # up to which the time-table spells out each reason at once
# Energy reasoning takes this many tasks, and times and heights whose products fit in 64 bits.
FEWEST_ENERGY_TASKS, MOST_ENERGY_TASKS = 3, 500
LATEST_TIME, GREATEST_HEIGHT = 2**32, 2**27


def cumulative(
    c: Context,
    starts: list[Handle],
    durations: list[Handle],
    demands: list[Handle],
    capacity: Handle,
) -> None:
    require_same_length(starts, durations, demands)
    c.starts += starts
    b = c.b
    for handle in [*durations, *demands, capacity] if starts else ():
        b.require(b.ge(handle, 0))
    every = zip(starts, durations, demands, strict=True)
    if tasks := [task for task in every if b.ub(task[1]) > 0 and b.ub(task[2]) > 0]:
        is_lazy = len(tasks) > MOST_EAGER_TASKS
        c.post(Cumulative(variables_of(c, tasks), b.var(capacity), is_lazy))
        if b.is_fixed(capacity) and all(b.is_fixed(demand) for _, _, demand in tasks):
            add_tight_energy(c, tasks, b.lb(capacity))
        else:
            add_energy(c, tasks, capacity)


def add_tight_energy(c: Context, tasks: list[Task], capacity: int) -> None:
    b = c.b
    if not (FEWEST_ENERGY_TASKS <= len(tasks) <= MOST_ENERGY_TASKS and capacity > 0):
        return
    demands, capacity = tightened([b.lb(demand) for _, _, demand in tasks], capacity)
    tasks = [(s, d, b.constant(r)) for (s, d, _), r in zip(tasks, demands, strict=True)]
    add_energy(c, tasks, b.constant(capacity))
    if found := crowd(demands, [b.lb(length) for _, length, _ in tasks], capacity):
        members, at_once = found
        add_energy(c, [(*tasks[k][:2], b.constant(1)) for k in members], b.constant(at_once))


def variables_of(c: Context, tasks: list[Task]) -> list[list[Variable]]:
    return [[c.b.var(handle) for handle in task] for task in tasks]


def add_energy(c: Context, tasks: list[Task], capacity: Handle) -> None:
    b = c.b
    if not FEWEST_ENERGY_TASKS <= len(tasks) <= MOST_ENERGY_TASKS:
        return
    latest = max(max(-b.lb(start), b.ub(start)) + b.ub(length) for start, length, _ in tasks)
    height = b.ub(capacity) + sum(b.ub(demand) for _, _, demand in tasks)
    if latest <= LATEST_TIME and height <= GREATEST_HEIGHT and not b.engine.infeasible:
        c.post(Energy(b.engine, variables_of(c, tasks), b.var(capacity)))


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
    c.starts += starts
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
            orders = [precedes(c, s, if_positive(c, d), t), precedes(c, t, if_positive(c, e), s)]
            b.clause([b.le(d, 0), b.le(e, 0), *orders])
    one = b.constant(1)
    add_energy(c, [(s, d, one) for s, d in zip(starts, durations, strict=True)], one)


def implied_machine(c: Context, starts: list[Handle], lengths: list[Handle], _: bool) -> bool:
    """The model already orders each pair of these tasks."""
    c.starts += starts
    one = c.b.constant(1)
    add_energy(c, [(s, d, one) for s, d in zip(starts, lengths, strict=True)], one)
    return True


def if_positive(c: Context, duration: Handle) -> Handle:
    """An optional task's duration is 0 or one other number."""
    is_optional = c.b.is_boolean(duration) and c.b.lb(duration) == 0
    return c.b.constant(c.b.ub(duration)) if is_optional else duration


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
