"""MagnitudeGuard: avoid solutions that hold only because rounding swallows a constant.

Far enough out, x + 1 <= x ties. An inequality that is fixed at such a place first fails there, for
a neighbouring double may well satisfy it. If that keeps happening, or the sum is an equation, the
variable that is furthest out is barred from there for good. That is no inference from the model, so
it is noted in `barred`, and the search can no longer claim a proof. O(n).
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

# A sum may pass its limit by SHARE of its smallest part, and an inequality tries for AIM. Over an
# unbounded variable it is also held to UNBOUNDED_SHARE of that part or of 1.
SHARE, AIM, UNBOUNDED_SHARE = 1e-3, 1e-6, 1e-7
MOST_RETRIES = declare(i32, 64)  # in a row
PINNED = declare(i64, 1000)  # a range of so many doubles is one value, rounded outward

Bar = struct(var=Var, code=i64)  # the variable must stay below the code


@final
@cclass
class MagnitudeGuard(Propagator):
    """Watches condition -> sum(weight * variable) <= limit. Weights are positive.

    `suspects` gives the model's variable for each term that may be barred, by its index. A part
    counts as at least `least_part`, since less may be noise.
    """

    weights: vector[double]
    variables: vector[Var]
    limit: double
    least_part: double
    is_equation: bint
    is_unbounded: bint
    retries: i32
    has_been_fixed: bint
    condition: Lit
    suspects: dict
    barred: set
    bars: vector[Bar]  # a search that does not learn must be told of them again

    def __init__(
        self,
        weights: list[float],
        variables: list[Var],
        limit: double,
        is_equation: bint,
        condition: Lit,
        least_part: double,
        is_unbounded: bint,
        suspects: dict[int, int],
        barred: set[int],
    ) -> None:
        self.weights = weights
        self.variables = variables
        self.limit, self.is_equation, self.condition = limit, is_equation, condition
        self.least_part, self.is_unbounded = least_part, is_unbounded
        self.suspects, self.barred = suspects, barred

    @cfunc
    def post(self) -> void:
        self.priority = LINEAR
        self.watch_literal(self.condition)
        for var in self.variables:
            self.watch_bounds(var)

    @cfunc
    def smallest_part(self) -> double:
        smallest: double = fabs(self.limit) or INFINITY
        for index in range(self.variables.size()):
            part = self.weights[index] * fabs(float_of(self.store.lb(self.variables[index])))
            smallest = min(smallest, part or INFINITY)
        return min(max(smallest, self.least_part), 1e300)

    @cfunc
    def drop_pinned(self) -> void:
        """Those that the model leaves no real choice. A limit on the objective must not count."""
        self.has_been_fixed = True
        index: i32
        for index in list(self.suspects):
            var = self.variables[index]
            if self.store.root_ub(var) - PINNED <= self.store.root_lb(var):
                del self.suspects[index]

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
        for var in self.variables:
            if not s.is_fixed(var):
                return True
        if not self.has_been_fixed:
            self.drop_pinned()
        if not (s.is_true(self.condition) and self.suspects):
            return True
        part = self.smallest_part()
        tolerance: double = SHARE * part
        if self.is_unbounded:
            tolerance = min(tolerance, UNBOUNDED_SHARE * max(part, 1.0))
        if not self.passes_limit(min(tolerance, AIM * part)):
            self.retries = 0
            return True
        if not self.is_equation and self.retries < MOST_RETRIES:
            self.retries += 1
            for var in self.variables:
                s.because_lb(var)
            s.because(self.condition)
            return s.fail(s.reason())
        return not self.passes_limit(tolerance) or self.bar(tolerance)

    @cfunc
    def bar(self, tolerance: double) -> bint:
        s = self.store
        count: i32 = self.variables.size()
        # Terms within this reach cannot, between them, swallow the tolerance.
        reach = tolerance / rounding_error(count, count)
        index: i32
        for index, variable in self.suspects.items():
            var = self.variables[index]
            outward: Var = var if s.lb(var) > 0 else minus(var)
            farthest = code_of(reach / self.weights[index])
            if s.lb(outward) >= farthest:
                self.barred.add(variable)
                self.bars.push_back(Bar(outward, farthest))
                return self.propagate()
        return True
