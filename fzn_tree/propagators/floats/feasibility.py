"""Feasibility: the linear float constraints that are in force have a real solution together.

Intervals alone are slow on x < y < x, or along a constraint that is parallel to the objective. This
refutes such systems at once, and prunes nothing. The reason is the conditions and the bounds that
the refutation combines. Exact arithmetic is slow, so it runs only while it has credit, which comes
with each call and with each refutation.
"""

from cython import bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.propagator import RELAXATION, Propagator
from cython.cimports.fzn_tree.engine.store import Lit, Var
from cython.cimports.fzn_tree.float_codes import LARGEST_CODE, float_of
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.fzn_tree.propagators.floats.intervals import is_plain
from cython.cimports.libcpp.vector import vector

from fzn_tree.propagators.floats.system import System

# In units of the simplex's work.
FIRST_CREDIT = declare(i64, 300_000)
CREDIT_PER_CALL = declare(i64, 5)
CREDIT_PER_REFUTATION = declare(i64, 5_000)
LONGEST_CALL = declare(i64, 20_000)
SHORTEST_CALL = declare(i64, 2_000)
# A bound that is no plain number is taken to be this many doubles further out.
BOUND_DOUBT = declare(i64, 4)


@cfunc
def lowest(code: i64) -> float:
    return float_of(code if is_plain(float_of(code)) else max(code - BOUND_DOUBT, -LARGEST_CODE))


@final
@cclass
class Feasibility(Propagator):
    """`variables` are the system's columns, and `conditions` put its inequalities in force."""

    system: object
    variables: vector[Var]
    conditions: vector[Lit]
    known_bounds: vector[i64]  # what the system was last told: lower, upper, lower, ...
    known_truths: vector[i8]
    credit: i64
    is_paused = declare(bint, visibility="public")  # while a faster simplex is coping

    def __init__(self, system: System, variables: list[Var], conditions: list[Lit]) -> None:
        self.system = system
        self.variables = variables
        self.conditions = conditions
        self.known_bounds.resize(2 * len(variables), LARGEST_CODE + 1)
        self.known_truths.resize(len(conditions))
        self.credit = FIRST_CREDIT

    @cfunc
    def post(self) -> void:
        self.priority = RELAXATION
        for var in self.variables:
            self.watch_bounds(var)
        for lit in self.conditions:
            self.watch_literal(lit)

    @cfunc
    def update_system(self) -> void:
        s = self.store
        for column in range(cast(i32, self.variables.size())):
            low, high = s.lb(self.variables[column]), s.ub(self.variables[column])
            if low != self.known_bounds[2 * column] or high != self.known_bounds[2 * column + 1]:
                self.known_bounds[2 * column], self.known_bounds[2 * column + 1] = low, high
                self.system.set_range(column, lowest(low), -lowest(-high))
        for index in range(cast(i32, self.conditions.size())):
            if s.is_true(self.conditions[index]) != self.known_truths[index]:
                self.known_truths[index] = not self.known_truths[index]
                self.system.toggle(index)

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        if self.is_paused:
            return True
        self.credit += CREDIT_PER_CALL
        if self.credit < SHORTEST_CALL:
            return True
        work: i64 = self.system.simplex.work
        self.update_system()
        premises = self.system.refute(min(self.credit, LONGEST_CALL))
        self.credit -= self.system.simplex.work - work
        if premises is None:
            return True
        self.credit = min(self.credit + CREDIT_PER_REFUTATION, FIRST_CREDIT)
        for index in premises[0]:
            s.because(self.conditions[index])
        for column, is_upper in premises[1]:
            if is_upper:
                s.because_ub(self.variables[column])
            else:
                s.because_lb(self.variables[column])
        return s.fail(s.reason())
