"""FloatLinear: condition -> sum(weight * variable) <= limit, or < limit.

The sum at the lower bounds is compared with the limit without rounding, so the constraint and its
negation never both hold or both fail. Bounds are pruned with outward rounding; O(n). The reason is
the other lower bounds.
"""

from cython import bint, cast, cclass, cfunc, declare, double, final, void
from cython.cimports.fzn_tree.engine.propagator import LINEAR, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import Lit, Var, minus
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.propagators.floats.intervals import (
    add_down,
    divide_up,
    highest_real,
    is_progress,
    lowest_real,
    multiply_down,
)
from cython.cimports.fzn_tree.propagators.floats.weighted_sum import (
    computed_sum,
    is_above,
    lowest_weight,
    rounding_error,
)
from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.libcpp.vector import vector

FIXED_OVERFLOW = declare(i32, -2)  # the payload of an inference that reads both bounds


@final
@cclass
class FloatLinear(Propagator):
    """Weights are positive; the variables carry the signs.

    With `has_result` it is one side of an equation whose last term is the result of the others.
    It then also holds if it does so when the others are added up in doubles.
    """

    weights: vector[double]
    variables: vector[Var]
    limit: double
    is_strict: bint
    has_result: bint
    condition: Lit
    lows: vector[double]
    after: vector[double]  # the least sum of the terms from each one on
    size_after: vector[double]  # the sum of their magnitudes

    def __init__(
        self,
        weights: list[float],
        variables: list[Var],
        limit: double,
        is_strict: bint,
        has_result: bint,
        condition: Lit,
    ) -> None:
        self.weights = weights
        self.variables = variables
        self.limit = limit
        self.is_strict = is_strict
        self.has_result = has_result
        self.condition = condition
        self.lows.resize(len(weights))
        self.after.resize(len(weights) + 1)
        self.size_after.resize(len(weights) + 1)

    @cfunc
    def post(self) -> void:
        self.priority = LINEAR
        self.watch_literal(self.condition)
        for var in self.variables:
            self.watch_lb(var)
            if self.has_result:
                self.watch_fixing(var)

    @cfunc
    def least(self, index: i32) -> double:
        low = self.lows[index]
        return multiply_down(lowest_weight(self.weights[index], low), lowest_real(low))

    @cfunc
    def is_broken(self) -> bint:
        if self.is_strict:
            return not is_above(self.weights, self.lows, self.limit, -1, True)
        return is_above(self.weights, self.lows, self.limit, 1, True)

    @cfunc
    def is_all_fixed(self) -> bint:
        for var in self.variables:
            if not self.store.is_fixed(var):
                return False
        return True

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        if s.is_false(self.condition):
            return True
        count: i32 = self.variables.size()
        for index in range(count):
            self.lows[index] = float_of(s.lb(self.variables[index]))
        computed: double = 0
        if self.has_result:
            computed = computed_sum(self.weights, self.lows, self.limit, count - 1)
        if self.is_broken():
            if not self.has_result or computed + self.lows[count - 1] > 0:
                return s.set_false(self.condition, lazily(self, count))
            if not isfinite(computed) and self.is_all_fixed():
                return s.set_false(self.condition, lazily(self, FIXED_OVERFLOW))
        return not s.is_true(self.condition) or self.prune(computed)

    @cfunc
    def prune(self, computed: double) -> bint:
        s = self.store
        count: i32 = self.variables.size()
        for index in range(count - 1, -1, -1):
            self.after[index] = add_down(self.after[index + 1], self.least(index))
            self.size_after[index] = self.size_after[index + 1] + fabs(self.least(index))
        before: double = -highest_real(self.limit)
        size_before: double = fabs(self.limit)
        for index in range(count):
            room = -add_down(before, self.after[index + 1])
            if self.has_result and index < count - 1:
                error = rounding_error(size_before + self.size_after[index + 1], count)
                room = -add_down(-room, -error)
            elif self.has_result and not room >= -computed:
                room = -computed if isfinite(computed) else INFINITY
            before = add_down(before, self.least(index))
            size_before += fabs(self.least(index))
            ceiling = divide_up(room, lowest_weight(self.weights[index], room))
            var = minus(self.variables[index])
            if not (isfinite(ceiling) and is_progress(s, var, -code_of(ceiling))):
                continue
            if not s.set_lb(var, -code_of(ceiling), lazily(self, index)):
                return False
        return True

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        s = self.store
        for index in range(cast(i32, self.variables.size())):
            var = self.variables[index]
            if index == payload:
                s.because(self.condition)
            else:
                s.because_ge(var, s.lb_at(var, at))
            if payload == FIXED_OVERFLOW:
                s.because_le(var, s.ub_at(var, at))
