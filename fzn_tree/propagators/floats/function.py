"""FloatFunction: z = f(x, y), for products, powers and the elementary functions.

z is narrowed to the image of the box. An argument is narrowed by bisecting for the longest slice at
its end whose image misses z, so no inverse is needed. The reason is the bounds of all three.
"""

from cython import bint, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import GLOBAL, Propagator
from cython.cimports.fzn_tree.engine.store import Reason, Var
from cython.cimports.fzn_tree.float_codes import code_of
from cython.cimports.fzn_tree.numeric import floor_div, i32, i64, wide
from cython.cimports.fzn_tree.propagators.floats.images import image
from cython.cimports.fzn_tree.propagators.floats.intervals import is_progress, reals, reals_of

from fzn_tree.propagators.floats.images import NAMES


@final
@cclass
class FloatFunction(Propagator):
    function: i32
    x: Var
    y: Var  # the same as x for a function of one argument
    z: Var

    def __init__(self, name: str, x: Var, y: Var, z: Var) -> None:
        self.function = NAMES.index(name)
        self.x, self.y, self.z = x, y, z

    @cfunc
    def post(self) -> void:
        self.priority = GLOBAL
        for var in (self.x, self.y, self.z):
            self.watch_bounds(var)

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
        result = image(self.function, reals_of(s, self.x), reals_of(s, self.y), reals_of(s, self.z))
        if result.low > result.high:
            return s.fail(self.box())
        return (
            self.narrow(self.z, code_of(result.low))
            and self.narrow(self.z ^ 1, -code_of(result.high))
            and self.shave(self.x)
            and self.shave(self.x ^ 1)
            and (self.x == self.y or (self.shave(self.y) and self.shave(self.y ^ 1)))
        )

    @cfunc
    def misses(self, var: Var, end: i64) -> bint:
        """Whether no solution has var <= end."""
        s = self.store
        x, y, z = reals_of(s, self.x), reals_of(s, self.y), reals_of(s, self.z)
        for side in (self.x, self.y):
            if side >> 1 == var >> 1:
                part = reals(s.lb(var), end) if side == var else reals(-end, -s.lb(var))
                x = part if side == self.x else x
                y = part if side == self.y else y
        result = image(self.function, x, y, z)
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
