"""FloatLinear: condition -> sum(weight * variable) <= limit, or < limit.

Interval propagation with outward rounding; O(n). A strict
inequality must also hold for the doubles themselves. The reason is the other lower bounds.
"""

from cython import bint, cast, cclass, cfunc, double, final, void
from cython.cimports.fzn_tree.engine.propagator import LINEAR, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import Lit, Var
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.propagators.floats.intervals import (
    Interval,
    add_down,
    divide_up,
    is_progress,
    lowest_product,
    reals,
    reals_of,
)
from cython.cimports.libcpp.vector import vector


@final
@cclass
class FloatLinear(Propagator):
    """Weights are positive; the variables carry the signs."""

    weights: vector[double]
    variables: vector[Var]
    limit: double
    is_strict: bint
    condition: Lit
    after: vector[double]  # the least sum of the terms from each one on

    def __init__(
        self, weights: list, variables: list, limit: double, is_strict: bint, condition: Lit
    ) -> None:
        self.weights = weights
        self.variables = variables
        self.limit = limit
        self.is_strict = is_strict
        self.condition = condition
        self.after.resize(len(weights) + 1)

    @cfunc
    def post(self) -> void:
        self.priority = LINEAR
        self.watch_literal(self.condition)
        for var in self.variables:
            self.watch_lb(var)

    @cfunc
    def weight(self, index: i32) -> Interval:
        return reals(code_of(self.weights[index]), code_of(self.weights[index]))

    @cfunc
    def least(self, index: i32) -> double:
        low = reals_of(self.store, self.variables[index]).low
        return lowest_product(self.weight(index), Interval(low, low))

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        if s.is_false(self.condition):
            return True
        count: i32 = self.variables.size()
        limit = reals(code_of(self.limit), code_of(self.limit)).high
        nearest: double = 0
        for index in range(count - 1, -1, -1):
            self.after[index] = add_down(self.after[index + 1], self.least(index))
        for index in range(count):
            nearest += self.weights[index] * float_of(s.lb(self.variables[index]))
        if self.after[0] > limit or (self.is_strict and nearest >= self.limit):
            return s.set_false(self.condition, lazily(self, count))
        before: double = -limit
        for index in range(count if s.is_true(self.condition) else 0):
            room = -add_down(before, self.after[index + 1])
            before = add_down(before, self.least(index))
            weight = self.weight(index)
            code = -code_of(divide_up(room, weight.low if room > 0 else weight.high))
            var = self.variables[index] ^ 1
            if is_progress(s, var, code) and not s.set_lb(var, code, lazily(self, index)):
                return False
        return True

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        s = self.store
        for index in range(cast(i32, self.variables.size())):
            if index == payload:
                s.because(self.condition)
            else:
                s.because_ge(self.variables[index], s.lb_at(self.variables[index], at))
