"""Rounding: an integer is the floor, the ceiling or the nearest whole number of a float.

Halves round away from zero. Bounds consistent; O(1). The reason is the other variable's bound.
"""

from cython import bint, cast, cclass, cfunc, double, final, longdouble, void
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.engine.store import Var, minus_if
from cython.cimports.fzn_tree.float_codes import float_of
from cython.cimports.fzn_tree.numeric import LIMIT, floor_div, i32, i64, wide
from cython.cimports.libc.math import ceill, floorl, fmal, roundl


@final
@cclass
class Rounding(Propagator):
    """`direction` is -1 for the floor, 1 for the ceiling, and 0 for the nearest."""

    real: Var
    integer: Var
    direction: i32
    scale: double
    shift: double
    low: i64  # readings are clamped to these; by default, one step outside the integers' range
    high: i64

    def __init__(self, real: Var, integer: Var, direction: i32) -> None:
        self.real, self.integer, self.direction = real, integer, direction
        self.rescale(1, 0, -LIMIT - 1, LIMIT + 1)

    def rescale(self, scale: double, shift: double, low: i64, high: i64) -> None:
        """Round scale * float + shift instead, and clamp it. The scale is positive."""
        self.scale, self.shift = scale, shift
        self.low, self.high = low, high

    @cfunc
    def post(self) -> void:
        self.watch_bounds(self.real)
        self.watch_bounds(self.integer)

    @cfunc
    def reading(self, code: i64, is_negated: bint) -> i64:
        """One rounding never takes a number below a whole number that it has reached."""
        if is_negated:
            return -self.reading(-code, False)
        x: longdouble = float_of(code)
        if self.scale != 1 or self.shift:
            x = fmal(self.scale, x, self.shift)
        whole = ceill(x) if self.direction > 0 else floorl(x) if self.direction else roundl(x)
        if whole <= self.low:
            return self.low
        return self.high if whole >= self.high else cast(i64, whole)

    @cfunc
    def propagate(self) -> bint:
        return self.raise_both(False) and self.raise_both(True)

    @cfunc
    def raise_both(self, is_negated: bint) -> bint:
        s = self.store
        real, integer = minus_if(self.real, is_negated), minus_if(self.integer, is_negated)
        least = self.reading(s.lb(real), is_negated)
        if least == s.lb(integer):
            return True
        if least > s.lb(integer):
            s.because_lb(real)
            return s.set_lb(integer, least, s.reason())
        low, high = s.lb(real), s.root_ub(real) + 1  # the first reads too low
        while low + 1 < high:
            middle: i64 = floor_div(wide(low) + high, 2)
            if self.reading(middle, is_negated) < s.lb(integer):
                low = middle
            else:
                high = middle
        s.because_lb(integer)
        return s.set_lb(real, high, s.reason())
