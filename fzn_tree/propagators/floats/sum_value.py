"""SumValue: the one value that a sum of discrete variables gives its result.

It is the sum as added up in doubles, unless a shorter decimal ties with the sum: MiniZinc turns
n / 10 into 0.1 * n, which must still be 0.3 for n = 3. It acts only once the terms are fixed, and
they are the reason; two FloatLinear propagators keep the bounds.
"""

from cython import bint, cclass, cfunc, double, final, void
from cython.cimports.fzn_tree.engine.propagator import LINEAR, Propagator
from cython.cimports.fzn_tree.engine.store import Var
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.propagators.floats.intervals import (
    SHORT_DIGITS,
    is_short,
    with_digits,
)
from cython.cimports.fzn_tree.propagators.floats.weighted_sum import computed_sum, is_above
from cython.cimports.libc.math import isfinite
from cython.cimports.libcpp.vector import vector


@final
@cclass
class SumValue(Propagator):
    """result = sum(weight * variable) - limit, kept within the declared `low` and `high`."""

    weights: vector[double]  # positive, with a last one of 1 for minus the result
    values: vector[double]
    variables: vector[Var]
    limit: double
    result: Var
    low: double
    high: double

    def __init__(
        self,
        weights: list[float],
        variables: list[Var],
        limit: double,
        result: Var,
        low: double,
        high: double,
    ) -> None:
        self.weights = [*weights, 1.0]
        self.values.resize(self.weights.size())
        self.variables = variables
        self.limit, self.result, self.low, self.high = limit, result, low, high

    @cfunc
    def post(self) -> void:
        self.priority = LINEAR
        for var in self.variables:
            self.watch_fixing(var)

    @cfunc
    def ties(self, result: double) -> bint:
        self.values[self.variables.size()] = -result
        return isfinite(result) and not (
            is_above(self.weights, self.values, self.limit, 1, False)
            or is_above(self.weights, self.values, self.limit, -1, False)
        )

    @cfunc
    def value(self) -> double:
        computed = computed_sum(self.weights, self.values, self.limit, self.variables.size())
        if not isfinite(computed) or is_short(computed):
            return computed
        digits: i32
        for digits in range(SHORT_DIGITS + 1):
            shorter: double = with_digits(computed, digits) if digits else 0
            if self.ties(shorter):
                return shorter
        return computed

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        for index in range(self.variables.size()):
            if not s.is_fixed(self.variables[index]):
                return True
            self.values[index] = float_of(s.lb(self.variables[index]))
        value = self.value()
        code: i64 = code_of(min(max(value, self.low), self.high))
        if isfinite(value) and s.lb(self.result) == code == s.ub(self.result):
            return True
        for var in self.variables:
            s.because_bounds(var)
        reason = s.reason()
        if not isfinite(value):
            return s.fail(reason)
        return s.set_lb(self.result, code, reason) and s.set_ub(self.result, code, reason)
