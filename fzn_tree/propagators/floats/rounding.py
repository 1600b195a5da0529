"""Rounding: an integer is the floor, the ceiling or the nearest whole number of a float.

Halves round away from zero. Bounds consistent; O(1). The reason is the other variable's bound.
"""

from cython import bint, cast, cclass, cfunc, double, final, void
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.engine.store import Var, minus
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import LIMIT, floor_div, i32, i64, wide
from cython.cimports.libc.math import ceil, floor, round


@cfunc
def rounded(code: i64, direction: i32) -> i64:
    """One step outside the range of the integers if it does not fit."""
    number = float_of(code)
    whole: double = ceil(number) if direction > 0 else floor(number) if direction else round(number)
    if -(2.0**63) < whole < 2.0**63:
        return cast(i64, whole)
    return LIMIT + 1 if whole > 0 else -LIMIT - 1


@final
@cclass
class Rounding(Propagator):
    """`direction` is -1 for the floor, 1 for the ceiling, and 0 for the nearest."""

    real: Var
    integer: Var
    direction: i32

    def __init__(self, real: Var, integer: Var, direction: i32) -> None:
        self.real, self.integer, self.direction = real, integer, direction

    @cfunc
    def post(self) -> void:
        self.watch_bounds(self.real)
        self.watch_bounds(self.integer)

    @cfunc
    def propagate(self) -> bint:
        return self.raise_both(self.real, self.integer, self.direction) and self.raise_both(
            minus(self.real), minus(self.integer), -self.direction
        )

    @cfunc
    def raise_both(self, real: Var, integer: Var, direction: i32) -> bint:
        s = self.store
        least = rounded(s.lb(real), direction)
        if least == s.lb(integer):
            return True
        if least > s.lb(integer):
            s.because_lb(real)
            return s.set_lb(integer, least, s.reason())
        low, high = s.lb(real), code_of(2.0**63)  # the first rounds too low; the second does not
        while low + 1 < high:
            middle: i64 = floor_div(wide(low) + high, 2)
            if rounded(middle, direction) < s.lb(integer):
                low = middle
            else:
                high = middle
        s.because_lb(integer)
        return s.set_lb(real, high, s.reason())
