"""Power: base ^ exponent = result, where a negative exponent gives 1 div base ^ -exponent.

Bounds the result by the corners of the box while base >= 1, bounds base and exponent from above
while both are positive, and is exact once both are fixed. The reason is the bounds read.
"""

from cython import bint, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import Propagator, Rule
from cython.cimports.fzn_tree.engine.store import Var, minus
from cython.cimports.fzn_tree.numeric import clamp, i64, wide


@cfunc
def power(base: i64, exponent: i64) -> i64:
    """The power, clamped to one step outside the range of variables."""
    sign: i64 = -1 if base < 0 and exponent & 1 else 1
    if base == 1 or base == -1 or exponent == 0:
        return sign
    if base == 0 or exponent < 0:
        return 0
    magnitude: i64 = 1
    for _ in range(min(exponent, 64)):
        magnitude = clamp(wide(magnitude) * max(base, -base))
    return sign * magnitude


@final
@cclass
class Power(Propagator):
    """The caller rules out a zero base with a negative exponent."""

    base: Var
    exponent: Var
    result: Var

    def __init__(self, base: Var, exponent: Var, result: Var) -> None:
        self.base, self.exponent, self.result = base, exponent, result

    @cfunc
    def post(self) -> void:
        self.watch_bounds(self.base)
        self.watch_bounds(self.exponent)
        self.watch_bounds(self.result)

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        base, exponent = self.base, self.exponent
        high = max(1, power(max(s.ub(base), -s.lb(base)), s.ub(exponent)))
        low = -high
        if s.is_fixed(base) and s.is_fixed(exponent):
            low = high = power(s.lb(base), s.lb(exponent))
        elif s.lb(base) >= 1:
            low = power(s.lb(base), s.lb(exponent)) if s.lb(exponent) >= 0 else 0
        if low > s.lb(self.result) or high < s.ub(self.result):
            s.because_bounds(base)
            s.because_bounds(exponent)
            reason = s.reason()
            if not (s.set_lb(self.result, low, reason) and s.set_ub(self.result, high, reason)):
                return False
        if s.lb(base) < 1 or s.lb(exponent) < 1:
            return True
        return self.cap(base) and self.cap(exponent)

    @cfunc
    def describe(self, target: Var, rule: Rule) -> bint:
        """A positive power of a positive base is at least the base."""
        s = self.store
        s.because_ge(self.base, 1)
        s.because_ge(self.exponent, 1)
        if target == self.result:
            rule.at_least(self.base)
        elif target == minus(self.base):
            rule.at_least(minus(self.result))
        return s.lb(self.base) >= 1 and s.lb(self.exponent) >= 1 and not rule.cases.empty()

    @cfunc
    def cap(self, var: Var) -> bint:
        """Bisect for the largest value of the base or exponent that keeps the result in range."""
        s = self.store
        low, high = s.lb(var) - 1, s.ub(var)
        while low < high:
            middle = high - (high - low) // 2
            if var == self.base:
                value = power(middle, s.lb(self.exponent))
            else:
                value = power(s.lb(self.base), middle)
            if value <= s.ub(self.result):
                low = middle
            else:
                high = middle - 1
        if low == s.ub(var):
            return True
        s.because_lb(self.base)
        s.because_lb(self.exponent)
        s.because_ub(self.result)
        return s.set_ub(var, low, s.reason())
