"""HallIntervals: all_different on the bounds of the variables.

An interval that holds as many variables as it has values is closed to the others. Bounds
consistent; O(n^2). The reason is that those variables lie within the interval.
"""

from cython import bint, cast, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import GLOBAL, Propagator
from cython.cimports.fzn_tree.engine.store import Var, minus_if
from cython.cimports.fzn_tree.numeric import i32, i64, wide
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector


@final
@cclass
class HallIntervals(Propagator):
    variables: vector[Var]
    by_upper: vector[pair[i64, Var]]
    lowers: vector[i64]  # in the same order, as they were when the pass began
    starts: vector[i64]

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
        self.starts.clear()
        for index in range(self.lowers.size()):  # a wide variable lies in no Hall interval
            if wide(self.by_upper[index].first) - self.lowers[index] < self.count():
                self.starts.push_back(self.lowers[index])
        sort(self.starts.begin(), self.starts.end())
        for index in range(cast(i32, self.starts.size()) - 1, -1, -1):
            is_repeat: bint = index > 0 and self.starts[index] == self.starts[index - 1]
            if not is_repeat and not self.sweep(self.starts[index]):
                return False
        return True

    @cfunc
    def sweep(self, start: i64) -> bint:
        """Look at the intervals that begin at `start`."""
        s = self.store
        count = self.count()
        inside: i32 = 0
        widest: i32 = -1
        for index in range(count):
            if widest < 0 and wide(start) + inside + count - index <= self.by_upper[index].first:
                break  # too few variables are left to fill an interval
            if self.lowers[index] < start:
                continue
            var = self.by_upper[index].second
            if widest >= 0 and s.lb(var) <= self.by_upper[widest].first:
                for member in range(widest + 1):
                    if self.lowers[member] >= start:
                        s.because_ge(self.by_upper[member].second, start)
                        s.because_le(self.by_upper[member].second, self.by_upper[widest].first)
                s.because_ge(var, start)
                if not s.set_lb(var, self.by_upper[widest].first + 1, s.reason()):
                    return False
            inside += 1
            if wide(start) + inside - 1 == self.by_upper[index].first:
                widest = index
        return True
