"""Horizon: keep the search away from solutions that hold only because rounding swallows a constant.

Far enough out, x + 1 <= x ties. When the variables of a sum are fixed at such a place, the one that
is furthest out is barred from there for good. That is no inference from the model, so it is noted
in `barred`, and the search can no longer claim a proof. O(n).
"""

from cython import address, bint, cclass, cfunc, declare, double, final, struct, void
from cython.cimports.fzn_tree.engine.propagator import LINEAR, Propagator
from cython.cimports.fzn_tree.engine.store import Lit, Var, minus
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.propagators.floats.exact_sum import (
    ExactSum,
    add_product,
    clear_sum,
    sign_of_sum,
)
from cython.cimports.fzn_tree.propagators.floats.weighted_sum import rounding_error
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.vector import vector

PINNED = declare(double, 1e-7)  # a range within this share of its size leaves no real choice

Bar = struct(var=Var, code=i64)  # the variable must stay below the code


@final
@cclass
class Horizon(Propagator):
    """Watches condition -> sum(weight * variable) <= limit. Weights are positive.

    `suspects` gives the model's variable for each term that may be barred, by its index. The
    sum may pass its limit by `share` of its smallest part.
    """

    weights: vector[double]
    variables: vector[Var]
    limit: double
    share: double
    condition: Lit
    suspects: dict
    barred: set
    bars: vector[Bar]  # a search that does not learn must be told of them again

    def __init__(
        self,
        weights: list[float],
        variables: list[Var],
        limit: double,
        share: double,
        condition: Lit,
        suspects: dict[int, int],
        barred: set[int],
    ) -> None:
        self.weights = weights
        self.variables = variables
        self.limit, self.share, self.condition = limit, share, condition
        self.suspects, self.barred = suspects, barred

    @cfunc
    def post(self) -> void:
        self.priority = LINEAR
        self.watch_literal(self.condition)
        for var in self.variables:
            self.watch_bounds(var)

    @cfunc
    def tolerance(self) -> double:
        """A part counts as at least 1, or as the limit down to 0.001: less may be noise."""
        smallest: double = fabs(self.limit) or INFINITY
        floor = min(max(smallest, 1e-3), 1.0)
        for index in range(self.variables.size()):
            part = self.weights[index] * fabs(float_of(self.store.lb(self.variables[index])))
            smallest = min(smallest, part or INFINITY)
        return self.share * min(max(smallest, floor), 1e300)

    @cfunc
    def is_pinned(self, var: Var) -> bint:
        """Whether the model leaves a positive variable no real choice."""
        low, high = float_of(self.store.root_lb(var)), float_of(self.store.root_ub(var))
        return high - low <= PINNED * high

    @cfunc
    def passes_limit(self, tolerance: double) -> bint:
        s = self.store
        excess = declare(ExactSum)
        clear_sum(address(excess))
        add_product(address(excess), -1, self.limit)
        add_product(address(excess), -1, tolerance)
        for index in range(self.variables.size()):
            add_product(address(excess), self.weights[index], float_of(s.lb(self.variables[index])))
        return sign_of_sum(address(excess)) > 0

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        for bar in self.bars:
            if s.lb(bar.var) >= bar.code:
                s.because_ge(bar.var, bar.code)
                return s.fail(s.reason())
        if not s.is_true(self.condition):
            return True
        for var in self.variables:
            if not s.is_fixed(var):
                return True
        tolerance = self.tolerance()
        if not self.passes_limit(tolerance):
            return True
        count: i32 = self.variables.size()
        # Terms within this reach cannot, between them, swallow the tolerance.
        reach = tolerance / rounding_error(count, count)
        index: i32
        for index, variable in self.suspects.items():
            var = self.variables[index]
            outward: Var = var if s.lb(var) > 0 else minus(var)
            horizon = code_of(reach / self.weights[index])
            if s.lb(outward) >= horizon and not self.is_pinned(outward):
                self.barred.add(variable)
                self.bars.push_back(Bar(outward, horizon))
                return self.propagate()
        return True
