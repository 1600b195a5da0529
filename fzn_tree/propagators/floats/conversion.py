"""IntToFloat: the float is the double nearest the integer.

Bounds consistent; O(1). The reason is the other variable's bound.
"""

from cython import bint, cast, cclass, cfunc, double, final, void
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.engine.store import Var, minus
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import LIMIT, i64
from cython.cimports.libc.math import ceil


@final
@cclass
class IntToFloat(Propagator):
    integer: Var
    real: Var

    def __init__(self, integer: Var, real: Var) -> None:
        self.integer, self.real = integer, real

    @cfunc
    def post(self) -> void:
        self.watch_bounds(self.integer)
        self.watch_bounds(self.real)

    @cfunc
    def propagate(self) -> bint:
        return self.raise_both(self.integer, self.real) and self.raise_both(
            minus(self.integer), minus(self.real)
        )

    @cfunc
    def raise_both(self, integer: Var, real: Var) -> bint:
        s = self.store
        low = ceil(float_of(s.lb(real)))
        if low > cast(double, s.lb(integer)):
            least: i64 = LIMIT if low >= 2.0**63 else cast(i64, low)
            if abs(low) >= 2.0**53:  # several integers round to the same double
                least = max(least, -LIMIT + 1024) - 1024
                while least < LIMIT and cast(double, least) < low:
                    least += 1
            s.because_lb(real)
            if not s.set_lb(integer, least, s.reason()):
                return False
        code = code_of(cast(double, s.lb(integer)))
        if code <= s.lb(real):
            return True
        s.because_lb(integer)
        return s.set_lb(real, code, s.reason())
