"""The guard against slow convergence: a bound that moves again and again in small steps.

There are three remedies, cheapest first. `Cycles` refutes a plain cycle of differences, and
`BoundAcceleration` works out where linear rules are heading. Failing those, the propagators that
keep moving a bound are *held*: the others reach their fixpoint, and the searcher splits the
variable's domain before the held ones go on. That needs nothing of a propagator, so it bounds
every propagation.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, pointer
from cython.cimports.fzn_tree.engine.cycles import Cycles
from cython.cimports.fzn_tree.engine.explainer import Explainer
from cython.cimports.fzn_tree.engine.store import NONE, Var
from cython.cimports.fzn_tree.numeric import i32, i64

# How often one bound has moved in one propagation.
REPEATED = declare(i64, 16)
FIRST_ATTEMPT = declare(i64, 32)
HOPELESS = declare(i64, 128)
# How many repeated moves a propagation may make; fewer on a branch that has already stalled.
FIRST_ROOT_PATIENCE = declare(i64, 1_000_000)  # the root keeps no trail, and needs no analysis
PATIENCE = declare(i64, 4000)
STALLED_PATIENCE = declare(i64, 500)
# Shortest paths need up to a round for each bound. They get it, up to this many times the patience.
LONG_PATH_FACTOR = declare(i64, 100)


class Accelerator:
    """The interface of `BoundAcceleration`, whose modules most runs never load."""

    def note_move(self, var: Var, author: i32) -> i64:
        """Returns how often the bound has now moved."""
        raise NotImplementedError

    def forget_moves(self) -> i32:
        raise NotImplementedError

    def accelerate_from(self, start: Var) -> bint:
        """Raise the bounds that drive `start`, if their rules allow. False on a conflict."""
        raise NotImplementedError


class SlowConvergence:
    def __init__(self, explainer: Explainer) -> None:
        self.store = explainer.store
        self.cycles = Cycles(explainer)
        self.variable = NONE
        self.forget_moves()

    def note_moves(self, number: i32, first_change: i32) -> bint:
        """Count the bounds that a propagator has just moved. Returns whether to hold it."""
        s = self.store
        self.runaway = NONE
        for change in range(first_change, cast(i32, s.changes.size())):
            var = s.changes[change].var
            if s.is_encoded(var):  # it moves no more often than it has literals
                continue
            moves = self.accelerator.note_move(var, number)
            self.repeats += moves >= REPEATED
            if moves >= self.next_attempt:
                self.suspect = var
            if moves <= HOPELESS:
                continue
            has_stalled: bint = self.variable != NONE or not self.held.empty()
            patience = STALLED_PATIENCE if has_stalled else PATIENCE
            if moves <= HOPELESS + self.accelerator.moved_count:
                patience *= LONG_PATH_FACTOR
            if s.level == 0 and self.stalls == 0:
                patience = FIRST_ROOT_PATIENCE
            if self.repeats > patience:
                self.runaway = var
        return self.runaway != NONE

    def accelerate(self, work: pointer[i64]) -> bint:
        """False on a conflict. Attempts that move nothing grow rarer, which bounds their cost."""
        start = self.store.now()
        consistent = self.accelerator.accelerate_from(self.suspect)
        work[0] += self.accelerator.work
        has_moved: bint = not consistent or self.store.now() > start
        self.accelerations += has_moved
        self.next_attempt += FIRST_ATTEMPT if has_moved else self.next_attempt
        self.suspect = NONE
        return consistent

    def forget_moves(self) -> i32:
        if self.accelerator is not None:
            self.accelerator.forget_moves()
        self.repeats = 0
        self.next_attempt = FIRST_ATTEMPT
        self.suspect = NONE
        return 0

    def hold(self, number: i32) -> i32:
        self.held.push_back(Held(number, self.store.level, self.runaway))
        self.stalls += self.variable == NONE
        self.variable = self.runaway
        return 0

    def release(self) -> i32:
        """The held propagators have been queued. Backtracking makes them owed again."""
        self.variable = NONE
        if self.store.level == 0:
            self.held.clear()
        if self.released != cast(i64, self.held.size()):
            self.store.save(address(self.released))
            self.released = self.held.size()
        return 0

    def backtrack(self) -> i32:
        while not self.held.empty() and self.held.back().level > self.store.level:
            self.held.pop_back()
        is_owed: bint = self.released < cast(i64, self.held.size())
        self.variable = self.held.back().var if is_owed else NONE
        return 0
