"""A resource along routes, as a limit on the change of a label over each arc.

Loads, times with windows, lengths and a van's number all take this form. So a route's *summary* at
a stop is two spans: the labels that the way there allows, and those that allow the way on. A stop
fits between two others if it carries the first span of one into the second of the other, which
takes constant time (Vidal, Crainic, Gendreau and Prins, 2014).

A node that has no label counts as having 0, and a route's start need not use its own.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from __future__ import annotations

from cython import address, bint, cast, double, void
from cython.cimports.fzn_tree.local.routes.arc_table import NOWHERE, ArcTable
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libc.math import INFINITY


class RouteResource:
    """Give it its limits, and then `finish` it. `stops` are the nodes that are no depots."""

    def __init__(self, arcs: ArcTable, stops: list[int]) -> None:
        self.size, self.sink, self.stops, self.sign = arcs.size, arcs.sink, stops, 1
        self.steps.assign(cast(i64, self.size) * self.size, Span(-INFINITY, INFINITY))
        self.windows.assign(self.size, Span(0, 0))
        self.starts = self.windows

    def rule(self) -> Rule:
        return Rule(self.steps.data(), self.windows.data(), self.starts.data(), self.size)

    def set_window(self, node: i32, low: double, high: double, is_start: bint) -> None:
        if is_start:
            self.starts[node] = Span(low, high)
        else:
            self.windows[node] = Span(low, high)

    def limit_steps(
        self, tails: list[int], heads: list[int], lows: list[float], highs: list[float]
    ) -> None:
        for at in range(len(tails)):
            tail: i64 = tails[at]
            head: i32 = heads[at]
            head = self.sink if head == tail and self.sink != NOWHERE else head
            step = address(self.steps[tail * self.size + head])
            step[0] = common(step[0], Span(lows[at], highs[at]))

    def take_lengths(self, lengths: ArcTable) -> None:
        """Each step is at least its arc's number."""
        for place in range(self.steps.size()):
            if lengths.cells[place] < INFINITY:
                self.steps[place].low = lengths.cells[place]

    def finish(self, arcs: ArcTable) -> None:
        """Turn the label round if it falls, and give missing arcs steps that suit the others."""
        self.orient(arcs)
        self.split_steps(arcs)
        for tail in self.stops:
            for head in self.stops:
                if tail != head and not self.is_limited(arcs, tail, head):
                    step = self.leaving[tail] + self.entering[head]
                    most: double = step if self.is_additive and self.is_two_sided else INFINITY
                    is_implied: bint = step <= self.windows[head].low - self.windows[tail].high
                    if arcs.row(tail)[head] >= arcs.missing:
                        self.steps[cast(i64, tail) * self.size + head] = Span(step, most)
                    elif not is_implied:
                        self.is_additive = self.is_constant = False

    def is_limited(self, arcs: ArcTable, tail: i32, head: i32) -> bint:
        """A step that the windows imply may have been left out."""
        step = self.steps[cast(i64, tail) * self.size + head]
        is_arc: bint = tail != head and arcs.row(tail)[head] < arcs.missing
        return is_arc and (step.low > -INFINITY or step.high < INFINITY)

    def orient(self, arcs: ArcTable) -> void:
        lowest: double = INFINITY
        highest: double = -INFINITY
        has_low: bint = False
        has_high: bint = False
        for tail in self.stops:
            for head in self.stops:
                if self.is_limited(arcs, tail, head):
                    step = self.steps[cast(i64, tail) * self.size + head]
                    lowest, highest = min(lowest, step.low), max(highest, step.high)
                    has_low |= step.low > -INFINITY
                    has_high |= step.high < INFINITY
        self.is_two_sided, self.is_constant = has_low and has_high, lowest == 0 == highest
        self.is_monotone = lowest >= 0 or highest <= 0
        if lowest >= 0 or not (highest <= 0 or (has_high and not has_low)):
            return
        self.sign = -1
        for place in range(self.steps.size()):
            self.steps[place] = Span(-self.steps[place].high, -self.steps[place].low)
        for node in range(self.size):
            self.windows[node] = Span(-self.windows[node].high, -self.windows[node].low)
            self.starts[node] = Span(-self.starts[node].high, -self.starts[node].low)

    def split_steps(self, arcs: ArcTable) -> void:
        """It `is_additive` if each least step is a part for its tail plus one for its head."""
        for by_head in range(2):
            self.leaving.assign(self.size, 0)
            self.entering.assign(self.size, 0)
            own = self.entering.data() if by_head else self.leaving.data()
            self.is_additive = True
            for node in self.stops:
                least: double = INFINITY
                for other in self.stops:
                    tail, head = (other, node) if by_head else (node, other)
                    if self.is_limited(arcs, tail, head):
                        step = self.steps[cast(i64, tail) * self.size + head].low
                        self.is_additive &= step > -INFINITY and (
                            least == INFINITY or least == step
                        )
                        least = min(least, step)
                own[node] = least if least < INFINITY else 0
            if self.is_additive:
                return

    def demands(self) -> list[float]:
        """By node, of an additive resource."""
        return [self.leaving[node] + self.entering[node] for node in range(self.size)]

    def window(self, node: i32) -> tuple[float, float]:
        return self.windows[node].low, self.windows[node].high

    def implies(
        self,
        tails: list[int],
        heads: list[int],
        lows: list[float],
        highs: list[float],
        at_head: bint,
    ) -> bool:
        """Whether each arc keeps the label at one of its ends within these limits."""
        rule = self.rule()
        for at in range(len(tails)):
            span = forward(address(rule), self.windows[tails[at]], tails[at], heads[at])
            if not at_head:
                span = backward(address(rule), self.windows[heads[at]], tails[at], heads[at])
            if not (is_empty(span) or (lows[at] <= span.low and span.high <= highs[at])):
                return False
        return True

    def separate(self, earlier: i32, later: i32, gap: double) -> bool:
        """Have a monotone label rise so much on the arc. Says if it does on any longer way too.

        That it rises no less on a detour is taken on trust.
        """
        direct = address(self.steps[cast(i64, earlier) * self.size + later])
        leaving: double = INFINITY
        entering: double = INFINITY
        for other in self.stops:
            if other != earlier and other != later:
                leaving = min(leaving, self.steps[cast(i64, earlier) * self.size + other].low)
                entering = min(entering, self.steps[cast(i64, other) * self.size + later].low)
        is_implied: bint = direct.low >= gap or (leaving + entering >= gap and not self.is_additive)
        direct.low = max(direct.low, gap)
        return is_implied

    def alone(self, start: i32, end: i32) -> list[tuple[float, float]]:
        """For each stop, its labels on a route that holds no other."""
        rule, found = self.rule(), []
        for stop in self.stops:
            ahead = forward(address(rule), self.starts[start], start, stop)
            span = common(ahead, backward(address(rule), self.windows[end], stop, end))
            found.append((span.low, span.high))
        return found

    def capacity(self, start: i32, end: i32) -> tuple[float, bool]:
        """Of an additive, monotone resource: a limit on a route's demand, and if that is all."""
        rule = self.rule()
        floor, ceiling = Span(INFINITY, -INFINITY), Span(INFINITY, -INFINITY)
        is_start_free: bint = True
        is_end_free: bint = True
        for stop in self.stops:
            ahead = forward(address(rule), self.starts[start], start, stop)
            behind = backward(address(rule), self.windows[end], stop, end)
            least, most = ahead.low - self.entering[stop], behind.high + self.leaving[stop]
            floor = Span(min(floor.low, least), max(floor.high, least))
            ceiling = Span(min(ceiling.low, most), max(ceiling.high, most))
            is_start_free &= ahead.high >= behind.high
            is_end_free &= behind.low <= ahead.low
        is_even: bint = floor.low == floor.high and ceiling.low == ceiling.high
        is_all: bint = is_even and (is_start_free or is_end_free or not self.is_two_sided)
        return ceiling.high - floor.low, is_all

    def relaxed(self) -> RouteResource:
        """With least steps alone, which a route that has lost stops still meets."""
        other: RouteResource = RouteResource.__new__(RouteResource)
        other.size, other.steps = self.size, self.steps
        other.windows, other.starts = self.windows, self.starts
        for place in range(other.steps.size()):
            other.steps[place].high = INFINITY
        return other

    def are_alike(self, start: i32, end: i32, other_start: i32, other_end: i32) -> bool:
        """Whether two routes allow the same stops in the same orders."""
        rule = self.rule()
        for stop in self.stops:
            for side in range(2):
                one = forward(address(rule), self.starts[start], start, stop)
                other = forward(address(rule), self.starts[other_start], other_start, stop)
                if side:
                    one = backward(address(rule), self.windows[end], stop, end)
                    other = backward(address(rule), self.windows[other_end], stop, other_end)
                if one.low != other.low or one.high != other.high:
                    return False
        return True
