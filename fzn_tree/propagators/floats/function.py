"""FloatFunction: z = f(x, y), for products, quotients, powers and the elementary functions.

z is what f computes in doubles. Where an argument is continuous and not a plain number, z may also
be a value that f skips between that argument and its neighbours, so that x * x = 2 has a solution.

z is narrowed to the image of the box. An argument is narrowed by bisecting for the longest slice at
its end whose image misses z, so no inverse is needed. The reason is the bounds of all three.
"""

from cython import bint, cclass, cfunc, declare, double, final, void
from cython.cimports.fzn_tree.engine.propagator import GLOBAL, Propagator
from cython.cimports.fzn_tree.engine.store import Reason, Var, minus
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import floor_div, i32, i64, wide
from cython.cimports.fzn_tree.propagators.floats.images import evaluate, image
from cython.cimports.fzn_tree.propagators.floats.intervals import (
    Interval,
    above,
    below,
    bounds_of,
    finite_below,
    is_plain,
    is_progress,
)
from cython.cimports.libc.math import fabs, isfinite

from fzn_tree.propagators.floats.images import NAMES

# A skipped value is no further than this from the computed one; relatively so beyond 1.
WIDEST_GAP = declare(double, 1e-6)


@cfunc
def with_neighbours(x: Interval, is_continuous: bint) -> Interval:
    if is_continuous and not is_plain(x.low):
        x.low = finite_below(x.low)
    if is_continuous and not is_plain(x.high):
        x.high = -finite_below(-x.high)
    return x


@cfunc
def pick(around: Interval, middle: double, index: i32) -> double:
    return middle if index == 1 else around.high if index else around.low


@final
@cclass
class FloatFunction(Propagator):
    function: i32
    x: Var
    y: Var  # the same as x for a function of one argument
    z: Var
    x_is_continuous: bint
    y_is_continuous: bint

    def __init__(
        self, name: str, x: Var, y: Var, z: Var, x_is_continuous: bint, y_is_continuous: bint
    ) -> None:
        self.function = NAMES.index(name)
        self.x, self.y, self.z = x, y, z
        self.x_is_continuous, self.y_is_continuous = x_is_continuous, y_is_continuous

    @cfunc
    def post(self) -> void:
        self.priority = GLOBAL
        for var in (self.x, self.y, self.z):
            self.watch_bounds(var)

    @cfunc
    def values_at(self, x: double, y: double) -> Interval:
        computed = evaluate(self.function, x, y)
        if not isfinite(computed):
            return Interval(1, 0)
        xs = with_neighbours(Interval(x, x), self.x_is_continuous)
        ys = with_neighbours(Interval(y, y), self.y_is_continuous)
        result = Interval(computed, computed)
        for step in range(9 if xs.low < xs.high or ys.low < ys.high else 0):
            near = evaluate(self.function, pick(xs, x, step % 3), pick(ys, y, step // 3))
            if isfinite(near):
                result = Interval(min(result.low, above(near)), max(result.high, below(near)))
        gap = WIDEST_GAP * max(1.0, fabs(computed))
        return Interval(max(result.low, computed - gap), min(result.high, computed + gap))

    @cfunc
    def values(self, x: Interval, y: Interval) -> Interval:
        """Holds each value that z may take for arguments in the box, as far as z's bounds allow."""
        if x.low == x.high and y.low == y.high:
            return self.values_at(x.low, y.low)
        z = bounds_of(self.store, self.z)
        if not (self.x_is_continuous or self.y_is_continuous):
            return image(self.function, x, y, z)
        # A skipped value may lie in z though the computed values on both sides of it do not.
        z = Interval(
            z.low - 2 * WIDEST_GAP * max(1.0, fabs(z.low)),
            z.high + 2 * WIDEST_GAP * max(1.0, fabs(z.high)),
        )
        result = image(self.function, x, y, z)
        if result.low > result.high:
            return result
        xs, ys = with_neighbours(x, self.x_is_continuous), with_neighbours(y, self.y_is_continuous)
        near = image(self.function, xs, ys, z)
        return Interval(min(result.low, above(near.low)), max(result.high, below(near.high)))

    @cfunc
    def box(self) -> Reason:
        for var in (self.x, self.y, self.z):
            self.store.because_bounds(var)
        return self.store.reason()

    @cfunc
    def narrow(self, var: Var, code: i64) -> bint:
        return not is_progress(self.store, var, code) or self.store.set_lb(var, code, self.box())

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        result = self.values(bounds_of(s, self.x), bounds_of(s, self.y))
        if result.low > result.high:
            return s.fail(self.box())
        return (
            self.narrow(self.z, code_of(result.low))
            and self.narrow(minus(self.z), -code_of(result.high))
            and self.shave(self.x)
            and self.shave(minus(self.x))
            and (self.x == self.y or (self.shave(self.y) and self.shave(minus(self.y))))
        )

    @cfunc
    def slice_of(self, argument: Var, var: Var, end: i64) -> Interval:
        """The bounds of an argument, were var <= end."""
        bounds = bounds_of(self.store, argument)
        if argument == var:
            bounds.high = float_of(end)
        elif argument == minus(var):
            bounds.low = float_of(-end)
        return bounds

    @cfunc
    def misses(self, var: Var, end: i64) -> bint:
        """Whether no solution has var <= end."""
        result = self.values(self.slice_of(self.x, var, end), self.slice_of(self.y, var, end))
        z = bounds_of(self.store, self.z)
        return result.low > result.high or result.low > z.high or result.high < z.low

    @cfunc
    def shave(self, var: Var) -> bint:
        low, high = self.store.lb(var), self.store.ub(var)
        if not self.misses(var, low):
            return True
        while low < high:
            middle: i64 = floor_div(wide(low) + high + 1, 2)
            if self.misses(var, middle):
                low = middle
            else:
                high = middle - 1
        return self.narrow(var, low + 1)
