"""Product: x * y = z, in 128-bit arithmetic.

Bounds consistent over the reals once the signs of x and y are known; O(1). Each reason is the
bounds that the rule reads.
"""

from cython import bint, cast, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import Propagator, Rule
from cython.cimports.fzn_tree.engine.store import Var, minus, minus_if, unsigned_index
from cython.cimports.fzn_tree.numeric import ceil_div, clamp, floor_div, i64, wide
from cython.cimports.libc.math import sqrt


@cfunc
def floor_root(number: i64) -> i64:
    root: i64 = cast(i64, sqrt(number))
    while wide(root) * root > number:
        root -= 1
    while wide(root + 1) * (root + 1) <= number:
        root += 1
    return root


@final
@cclass
class Product(Propagator):
    x: Var
    y: Var
    z: Var

    def __init__(self, x: Var, y: Var, z: Var) -> None:
        self.x, self.y, self.z = x, y, z

    @cfunc
    def post(self) -> void:
        self.watch_bounds(self.x)
        self.watch_bounds(self.y)
        self.watch_bounds(self.z)

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        x: Var = minus_if(self.x, s.lb(self.x) < 0 and s.ub(self.x) <= 0)
        y: Var = minus_if(self.y, s.lb(self.y) < 0 and s.ub(self.y) <= 0)
        z = minus_if(self.z, (x != self.x) != (y != self.y))
        if s.lb(x) < 0 or s.lb(y) < 0:
            return (
                self.corners(x, y, z)
                and self.corners(minus(x), y, minus(z))
                and self.limit_factor(x, y, z)
                and self.limit_factor(minus(x), y, minus(z))
                and self.limit_factor(y, x, z)
                and self.limit_factor(minus(y), x, minus(z))
            )
        if not self.multiply(x, y, z):
            return False
        if x == y:
            return self.take_root(x, z)
        return self.divide(x, y, z) and self.divide(y, x, z)

    @cfunc
    def describe(self, target: Var, rule: Rule) -> bint:
        """One factor is taken to lie between its bounds, which makes the product linear."""
        s = self.store
        x, y = self.x, self.y
        if unsigned_index(target) == unsigned_index(self.z):
            if max(s.ub(x), -s.lb(x)) < max(s.ub(y), -s.lb(y)):
                x, y = y, x
            if s.lb(x) >= 0 and s.lb(y) > s.lb(x) and target == self.z:
                x, y = y, x  # the factor that has risen further is the one that keeps moving
            self.describe_product(minus_if(x, target != self.z), y, rule)
            return True
        if unsigned_index(target) == unsigned_index(y):
            x, y = y, x
        elif unsigned_index(target) != unsigned_index(x):
            return False
        is_flipped: bint = s.ub(y) < 0
        z = minus_if(self.z, (target != x) != is_flipped)
        return self.describe_quotient(z, minus_if(y, is_flipped), rule)

    @cfunc
    def describe_product(self, x: Var, y: Var, rule: Rule) -> void:
        """The cases of a lower bound on x * y."""
        s = self.store
        if s.lb(x) < 0 and s.ub(x) <= 0:
            x, y = minus(x), minus(y)
        s.because_lb(y)
        rule.add(s.lb(y), x)
        rule.end_case(1, 0)
        if s.lb(x) >= 0:
            s.because_ge(x, 0)
        else:
            s.because_ub(y)
            rule.add(s.ub(y), x)
            rule.end_case(1, 0)

    @cfunc
    def describe_quotient(self, z: Var, y: Var, rule: Rule) -> bint:
        """The cases of a lower bound on z / y."""
        s = self.store
        if s.lb(y) <= 0:  # a product that is not zero is no smaller than its factors
            z = minus_if(z, s.ub(z) < 0)
            s.because_ge(z, 1)
            rule.at_least(minus(z))
            return s.lb(z) > 0
        if s.lb(z) >= 0:
            s.because_ge(z, 0)
            s.because_ge(y, 1)
        else:
            s.because_lb(y)
            rule.add(1, z)
            rule.end_case(s.lb(y), 0)
        if s.lb(z) >= 0 or s.is_fixed(y):
            s.because_ub(y)
            rule.add(1, z)
            rule.end_case(s.ub(y), 0)
        elif s.ub(z) <= 0:
            s.because_le(z, 0)
        else:
            rule.end_case(1, 0)
        return True

    @cfunc
    def multiply(self, x: Var, y: Var, z: Var) -> bint:
        """Bound z, given that x and y are not negative."""
        s = self.store
        low = clamp(wide(s.lb(x)) * s.lb(y))
        if low > s.lb(z):
            s.because_ge(x, s.lb(x) if low else 0)
            s.because_ge(y, s.lb(y) if low else 0)
            if not s.set_lb(z, low, s.reason()):
                return False
        high = clamp(wide(s.ub(x)) * s.ub(y))
        if high >= s.ub(z):
            return True
        s.because_ge(x, 0)
        s.because_ge(y, 0)
        if s.ub(y) or not s.ub(x):
            s.because_ub(x)
        if s.ub(x):
            s.because_ub(y)
        return s.set_ub(z, high, s.reason())

    @cfunc
    def divide(self, x: Var, y: Var, z: Var) -> bint:
        """Bound x, given that y and z are not negative."""
        s = self.store
        if s.ub(y) > 0 and s.lb(z) > 0 and wide(s.lb(x)) * s.ub(y) < s.lb(z):
            s.because_lb(z)
            s.because_ub(y)
            s.because_ge(y, 0)
            if not s.set_lb(x, clamp(ceil_div(s.lb(z), s.ub(y))), s.reason()):
                return False
        return self.limit_factor(x, y, z)

    @cfunc
    def limit_factor(self, x: Var, y: Var, z: Var) -> bint:
        """Bound x from above, whatever its sign."""
        s = self.store
        high: i64
        if s.lb(y) > 0:
            divisor = s.lb(y) if s.ub(z) >= 0 else s.ub(y)
            if wide(s.ub(x)) * divisor <= s.ub(z):
                return True
            high = clamp(floor_div(s.ub(z), divisor))
            s.because_ub(z)
            s.because_lb(y)
            if s.ub(z) < 0:
                s.because_ub(y)
        else:  # a product that is not zero is no smaller than its factors
            high = max(s.ub(z), -s.lb(z)) if s.ub(x) else -1
            if s.lb(z) <= 0 <= s.ub(z) or high >= s.ub(x):
                return True
            s.because_bounds(z)
            s.because_ub(x)
        return s.set_ub(x, high, s.reason())

    @cfunc
    def take_root(self, x: Var, z: Var) -> bint:
        s = self.store
        if wide(s.ub(x)) * s.ub(x) > s.ub(z):
            s.because_ub(z)
            if not s.set_ub(x, floor_root(s.ub(z)), s.reason()):
                return False
        if wide(s.lb(x)) * s.lb(x) >= s.lb(z):
            return True
        s.because_lb(z)
        s.because_ge(x, 0)
        return s.set_lb(x, floor_root(s.lb(z) - 1) + 1, s.reason())

    @cfunc
    def corners(self, x: Var, y: Var, z: Var) -> bint:
        """Bound z from above, whatever the signs."""
        s = self.store
        high = max(
            clamp(wide(s.lb(x)) * s.lb(y)),
            clamp(wide(s.lb(x)) * s.ub(y)),
            clamp(wide(s.ub(x)) * s.lb(y)),
            clamp(wide(s.ub(x)) * s.ub(y)),
        )
        if high >= s.ub(z):
            return True
        s.because_bounds(x)
        s.because_bounds(y)
        return s.set_ub(z, high, s.reason())
