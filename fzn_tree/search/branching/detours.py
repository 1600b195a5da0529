"""Decisions that lead the search out of a propagation that converges slowly.

While the engine holds propagators back, halve the domain of the variable that they were moving.
If that goes on, the search may be lost in a vast region with no solution, such as that of
x * x + 1 = y * y. The variable then gets a *fence*: after a restart, it is first tried near its
smallest magnitude. Each refutation of the fence doubles its reach, so nothing is left out.
A search whose conflicts each move a wide bound a little gets fences too.
"""

from cython import bint, cast, cclass, cfunc, declare, final, struct
from cython.cimports.fzn_tree.engine.propagator import Brancher
from cython.cimports.fzn_tree.engine.slow_convergence import SlowConvergence
from cython.cimports.fzn_tree.engine.store import (
    NONE,
    Var,
    at_most,
    minus,
    minus_if,
    unsigned_index,
)
from cython.cimports.fzn_tree.numeric import clamp, floor_div, i64, i128, wide
from cython.cimports.libcpp.vector import vector

STALLS_PER_FENCE = declare(i64, 100)  # enough to halve any domain down to one value
TINY_SHARE = declare(i64, 1 << 16)  # a step is tiny if the domain holds this many of them
STREAK_PER_FENCE = declare(i64, 500)
FIRST_REACH = declare(i64, 1024)

Fence = struct(var=Var, centre=i64)


@final
@cclass
class Detours(Brancher):
    convergence: SlowConvergence
    fences: vector[Fence]
    next_fence: i64  # a count of stalls
    streak: i64  # of tiny steps
    last_conflict: i64  # the number of the last one that made such a step

    def __init__(self, convergence: SlowConvergence) -> None:
        self.convergence = convergence
        self.store = convergence.store
        self.next_fence = STALLS_PER_FENCE

    def note_stall(self) -> bool:
        """Whether a new fence has been put up, which a restart should follow."""
        if self.convergence.stalls < self.next_fence:
            return False
        self.next_fence = self.convergence.stalls + STALLS_PER_FENCE
        return self.add_fence(self.convergence.variable)

    def note_step(self, var: Var, value: i64, conflict: i64) -> bool:
        """Likewise, when a conflict is about to raise a lower bound to `value`."""
        s = self.store
        if (wide(value) - s.lb(var)) * TINY_SHARE > wide(s.ub(var)) - s.lb(var):
            return False
        others = conflict - self.last_conflict - 1
        self.streak = max(self.streak - others // 2, 0) + 1
        self.last_conflict = conflict
        if self.streak < STREAK_PER_FENCE:
            return False
        self.streak = 0
        return self.add_fence(var)

    @cfunc
    def add_fence(self, var: Var) -> bint:
        s = self.store
        for fence in self.fences:
            if unsigned_index(fence.var) == unsigned_index(var):
                return False
        centre = min(max(s.root_lb(var), 0), s.root_ub(var))
        self.fences.push_back(Fence(var, centre))
        self.fences.push_back(Fence(minus(var), -centre))
        return True

    @cfunc
    def choose(self) -> bint:
        s = self.store
        for fence in self.fences:
            start = max(s.lb(fence.var), fence.centre)
            reach = max(FIRST_REACH, clamp(wide(start) - fence.centre))
            if wide(start) + reach < s.ub(fence.var):
                self.decision = at_most(fence.var, start + reach)
                return True
        var = self.convergence.variable
        if var == NONE:
            return False
        var = minus_if(var, s.ub(var) < -s.lb(var))  # the half nearer zero comes first
        both: i128 = wide(s.lb(var)) + s.ub(var)
        self.decision = at_most(var, cast(i64, floor_div(both, 2)))
        return True
