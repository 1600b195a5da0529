"""A column's *jump*: the other value at which the weighted violation of its rows is least.

A broken row costs its weight times the sum of its excess and its scale, so mending a row counts for
more than coming near. The total is piecewise linear in the value, and one sweep over its bends
finds the jump, however wide the domain. The method is that of Luteberget and Sartor's Feasibility
Jump.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, cast, cfunc, declare, double, exceptval, inline, pointer, void
from cython.cimports.fzn_tree.local.jump.system import Constraint, Link, System, excess
from cython.cimports.fzn_tree.local.rng import below, seeded
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libc.math import INFINITY, ceil, floor
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

NARROW = declare(i64, 8)  # values for each link, up to which listing them beats sorting
TIE = declare(double, 1e-9)


@cfunc
@inline
@exceptval(check=False)
def penalty(row: pointer[Constraint], activity: double, waivers: i32) -> double:
    amount = excess(row, activity, waivers)
    return row.weight * (amount + row.scale * (amount > 0))


@cfunc
@inline
@exceptval(check=False)
def within(value: double, low: i64, high: i64) -> i64:
    return cast(i64, min(max(value, cast(double, low)), cast(double, high)))


class Jumps:
    def __init__(self, system: System, seed: u64) -> None:
        self.system = system
        self.rng = seeded(seed)

    def of(self, column: i32) -> tuple[int, float]:
        """The jump's value, and what it gains."""
        jump = self.best(column)
        return jump.value, jump.gain

    def best(self, column: i32) -> Jump:
        own = self.column = self.system.columns[column]
        links = address(self.system.links[column])
        if own.high - own.low == 1:
            other = own.low + own.high - own.value
            return Jump(other, self.gain(column, other))
        self.is_narrow = own.high - own.low <= NARROW * cast(i64, links.size())
        self.bends.assign(own.high - own.low + 2 if self.is_narrow else 0, Bend(0, 0, 0))
        self.order.clear()
        self.add(own.low, own.high, Bend(0, 0, 0))
        self.add(own.value, own.value, Bend(0, 0, 1))
        for hole in self.system.holes[column]:
            self.add(hole.low, hole.high, Bend(0, 0, 1))
        present: double = 0
        for index in range(links.size()):
            present += self.add_link(links.data() + index)
        return self.sweep(present)

    def gain(self, column: i32, value: i64) -> double:
        old = self.system.columns[column].value
        links = address(self.system.links[column])
        total: double = 0
        for index in range(links.size()):
            link = links.data() + index
            row = address(self.system.rows[link.row])
            activity, waivers = row.activity + link.slope * (value - old), row.waivers
            if link.first != link.last:
                before, after = self.system.step_at(link, old), self.system.step_at(link, value)
                activity += after.offset - before.offset
                waivers += after.waivers - before.waivers
            total += penalty(row, row.activity, row.waivers)
            total -= penalty(row, activity, waivers)
        self.work += links.size()
        return total

    def add(self, low: i64, high: i64, bend: Bend) -> void:
        """Add to the penalty of the values low..high."""
        low, high = max(low, self.column.low), min(high, self.column.high)
        if low > high:
            return
        if self.is_narrow:
            first = address(self.bends[low - self.column.low])
            last = address(self.bends[high + 1 - self.column.low])
            first[0] = Bend(
                first.slope + bend.slope, first.constant + bend.constant, first.bars + bend.bars
            )
            last[0] = Bend(
                last.slope - bend.slope, last.constant - bend.constant, last.bars - bend.bars
            )
        else:
            self.order.push_back(pair[i64, i32](low, self.bends.size()))
            self.bends.push_back(bend)
            self.order.push_back(pair[i64, i32](high + 1, self.bends.size()))
            self.bends.push_back(Bend(-bend.slope, -bend.constant, -bend.bars))

    def add_stretch(
        self, row: pointer[Constraint], low: i64, high: i64, slope: double, activity: double
    ) -> void:
        """Over the values low..high, the row's activity is activity + slope * (value - now)."""
        if slope == 0:
            if excess(row, activity, 0) > 0:
                self.add(low, high, Bend(0, penalty(row, activity, 0), 0))
            return
        now = self.column.value
        for side in range(2):
            rate = -slope if side else slope
            over = row.low - activity if side else activity - row.high
            if over == -INFINITY:
                continue
            bend = Bend(row.weight * rate, row.weight * (over + row.scale), 0)
            if rate > 0:
                self.add(within(now + floor(-over / rate) + 1, low, high + 1), high, bend)
            else:
                self.add(low, within(now + ceil(-over / rate) - 1, low - 1, high), bend)

    def add_link(self, link: pointer[Link]) -> double:
        """Returns the row's present penalty."""
        row = address(self.system.rows[link.row])
        steps = self.system.steps.data()
        present = self.system.step_at(link, self.column.value)
        if link.first == link.last and not row.waivers:
            self.add_stretch(row, self.column.low, self.column.high, link.slope, row.activity)
        for index in range(link.first, link.last):
            if row.waivers - present.waivers + steps[index].waivers == 0:
                high = steps[index + 1].start - 1 if index + 1 < link.last else self.column.high
                activity = row.activity - present.offset + steps[index].offset
                self.add_stretch(row, steps[index].start, high, link.slope, activity)
        self.work += 2 + link.last - link.first
        return penalty(row, row.activity, row.waivers)

    def sweep(self, present: double) -> Jump:
        """Between two bends the least penalty is at an end. Ties are broken at random."""
        own = self.column
        if not self.is_narrow:
            sort(self.order.begin(), self.order.end())
        self.work += self.bends.size() * (1 if self.is_narrow else 6)
        best, total = Jump(own.value, -INFINITY), Bend(0, 0, 0)
        ties: i32 = 0
        for index in range(cast(i64, self.bends.size()) - 1):
            place, low, high = index, own.low + index, own.low + index
            if not self.is_narrow:
                place = self.order[index].second
                low, high = self.order[index].first, self.order[index + 1].first - 1
            total.slope += self.bends[place].slope
            total.constant += self.bends[place].constant
            total.bars += self.bends[place].bars
            if total.bars or low > high:
                continue
            is_level = cast(i32, abs(total.slope) <= TIE)
            value = high if (high < own.value if is_level else total.slope < 0) else low
            gain = present - total.constant - total.slope * (value - own.value)
            if gain > best.gain + TIE:
                best, ties = Jump(value, gain), 1
            elif gain >= best.gain - TIE:
                ties += 1
                if below(address(self.rng), ties) == 0:
                    best = Jump(value, gain)
        return best
