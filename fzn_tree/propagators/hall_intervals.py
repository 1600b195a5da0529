"""HallIntervals: all_different on the bounds of the variables.

An interval that holds as many variables as it has values is closed to the others. Bounds
consistent; O(n log n), and O(n) for each bound that moves. The reason is that those variables lie
within the interval.

In the order of their upper bounds, the variables each take the least value that is left. The values
from one lower bound up to the next are a *stretch*, and a full stretch is joined to the next. A run
of taken values that reaches an upper bound is closed (Lopez-Ortiz and others, 2003).
"""

from cython import bint, cast, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import GLOBAL, Propagator
from cython.cimports.fzn_tree.engine.store import Var, minus_if
from cython.cimports.fzn_tree.numeric import i32, i64, wide
from cython.cimports.libcpp.algorithm import lower_bound, sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector


@final
@cclass
class HallIntervals(Propagator):
    variables: vector[Var]
    by_upper: vector[pair[i64, Var]]
    lowers: vector[i64]  # in the same order, as they were when the pass began
    starts: vector[i64]  # of the stretches, ascending
    # By stretch.
    left: vector[i64]  # its least value that is not taken
    onward: vector[i32]  # itself, or a later one if it is full
    run: vector[i32]  # the stretch where the taken values that lead up to `left` begin
    counts: vector[i32]
    # The widest closed intervals, ascending.
    closed_starts: vector[i64]
    closed_ends: vector[i64]

    def __init__(self, variables: list[Var]) -> None:
        self.variables = variables

    @cfunc
    def post(self) -> void:
        self.priority = GLOBAL
        for var in self.variables:
            self.watch_bounds(var)

    @cfunc
    def count(self) -> i32:
        return self.variables.size()

    @cfunc
    def propagate(self) -> bint:
        return self.raise_lower_bounds(0) and self.raise_lower_bounds(1)

    @cfunc
    def raise_lower_bounds(self, sign: i32) -> bint:
        s = self.store
        self.by_upper.clear()
        self.lowers.clear()
        for var in self.variables:
            signed_var = minus_if(var, sign)
            self.by_upper.push_back(pair[i64, Var](s.ub(signed_var), signed_var))
        sort(self.by_upper.begin(), self.by_upper.end())
        for entry in self.by_upper:
            self.lowers.push_back(s.lb(entry.second))
        self.lay_out_stretches()
        for index in range(self.count()):
            if not self.leave_closed(index):
                return False
            if self.is_narrow(index):
                self.take_value(index)
        return True

    @cfunc
    def is_narrow(self, index: i32) -> bint:
        """A wide variable lies in no closed interval."""
        return wide(self.by_upper[index].first) - self.lowers[index] < self.count()

    @cfunc
    def lay_out_stretches(self) -> i32:
        self.left.clear()
        for index in range(self.count()):
            if self.is_narrow(index):
                self.left.push_back(self.lowers[index])
        sort(self.left.begin(), self.left.end())
        self.starts.clear()
        self.onward.clear()
        for start in self.left:
            if self.starts.empty() or start != self.starts.back():
                self.onward.push_back(self.starts.size())
                self.starts.push_back(start)
        self.left = self.starts
        self.run = self.onward
        self.closed_starts.clear()
        self.closed_ends.clear()
        return 0

    @cfunc
    def stretch_from(self, value: i64) -> i32:
        return lower_bound(self.starts.begin(), self.starts.end(), value) - self.starts.begin()

    @cfunc
    def open_stretch(self, stretch: i32) -> i32:
        while self.onward[stretch] != stretch:
            self.onward[stretch] = self.onward[self.onward[stretch]]
            stretch = self.onward[stretch]
        return stretch

    @cfunc
    def take_value(self, index: i32) -> i32:
        stretch = self.open_stretch(self.stretch_from(self.lowers[index]))
        self.left[stretch] += 1
        following: i32 = stretch + 1
        if following < cast(i32, self.starts.size()) and (
            self.left[stretch] == self.starts[following]
        ):
            self.onward[stretch] = following
            following = self.open_stretch(following)
            self.run[following] = self.run[stretch]
            stretch = following
        start, end = self.starts[self.run[stretch]], self.by_upper[index].first
        if self.left[stretch] > end:
            while not self.closed_starts.empty() and self.closed_starts.back() >= start:
                self.closed_starts.pop_back()
                self.closed_ends.pop_back()
            self.closed_starts.push_back(start)
            self.closed_ends.push_back(end)
        return 0

    @cfunc
    def leave_closed(self, index: i32) -> bint:
        """Move a variable past the closed interval that it starts in."""
        s, var, low = self.store, self.by_upper[index].second, self.lowers[index]
        first = self.closed_ends.begin()
        place: i32 = lower_bound(first, self.closed_ends.end(), low) - first
        if place == cast(i32, self.closed_ends.size()) or low < self.closed_starts[place]:
            return True
        end = self.closed_ends[place]
        if s.lb(var) > end:  # it occurs twice
            return True
        start = self.latest_start(index, end)
        for member in range(index):
            if self.lowers[member] >= start and self.by_upper[member].first <= end:
                s.because_ge(self.by_upper[member].second, start)
                s.because_le(self.by_upper[member].second, end)
        s.because_ge(var, start)
        return s.set_lb(var, end + 1, s.reason())

    @cfunc
    def latest_start(self, index: i32, end: i64) -> i64:
        """Of the closed intervals that stop at `end` and hold a variable's lower bound."""
        self.counts.assign(self.starts.size(), 0)
        for member in range(index):
            if self.by_upper[member].first <= end and self.is_narrow(member):
                self.counts[self.stretch_from(self.lowers[member])] += 1
        inside: i32 = 0
        stretch: i32 = self.starts.size() - 1
        while stretch > 0:
            inside += self.counts[stretch]
            start = self.starts[stretch]
            if start <= self.lowers[index] and wide(start) + inside > end:
                break
            stretch -= 1
        return self.starts[stretch]
