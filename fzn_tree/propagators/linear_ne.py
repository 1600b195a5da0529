"""LinearNe: condition -> sum(weight * variable) != forbidden.

Waits until at most one variable is open, then removes the one value it must not take; a variable
without holes loses that value only when it is a bound. O(n). The reason is the fixed variables.
"""

from cython import bint, cast, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.engine.store import NONE, Lit, Reason, Var, minus
from cython.cimports.fzn_tree.numeric import clamp, floor_div, i32, i64, i128, wide
from cython.cimports.libcpp.vector import vector


@final
@cclass
class LinearNe(Propagator):
    weights: vector[i64]
    variables: vector[Var]
    forbidden: i128
    condition: Lit

    def __init__(
        self, weights: list[int], variables: list[Var], forbidden: i128, condition: Lit
    ) -> None:
        self.weights = weights
        self.variables = variables
        self.forbidden = forbidden
        self.condition = condition

    @cfunc
    def post(self) -> void:
        self.watch_literal(self.condition)
        for var in self.variables:
            if self.store.is_encoded(var):
                self.watch_fixing(var)
            else:
                self.watch_bounds(var)

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        if s.is_false(self.condition):
            return True
        rest: i128 = self.forbidden
        last: i32 = NONE
        for index in range(cast(i32, self.variables.size())):
            if s.is_fixed(self.variables[index]):
                rest -= wide(self.weights[index]) * s.lb(self.variables[index])
            elif last == NONE:
                last = index
            else:
                return True
        if last == NONE:
            return rest != 0 or s.set_false(self.condition, self.fixed_others(last))
        var = self.variables[last]
        value = clamp(floor_div(rest, self.weights[last]))
        if wide(value) * self.weights[last] != rest or not s.lb(var) <= value <= s.ub(var):
            return True
        if s.is_free(self.condition):
            return True
        if s.is_encoded(var):
            lit = s.equality(var, value)
            return s.is_false(lit) or s.set_false(lit, self.fixed_others(last))
        if value == s.ub(var):
            var = minus(var)
            value = -value
        if value != s.lb(var):
            return True
        s.because_lb(var)
        return s.set_lb(var, value + 1, self.fixed_others(last))

    @cfunc
    def fixed_others(self, last: i32) -> Reason:
        s = self.store
        if last != NONE:
            s.because(self.condition)
        for index in range(cast(i32, self.variables.size())):
            var = self.variables[index]
            if index != last and s.is_encoded(var):
                s.because(s.equality(var, s.lb(var)))
            elif index != last:
                s.because_bounds(var)
        return s.reason()
