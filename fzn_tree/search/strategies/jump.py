"""Feasibility jump as a strategy: it finds points that meet the rows, for the engine to try."""

from __future__ import annotations

from math import inf

from fzn_tree.local.jump.walk import Walk
from fzn_tree.search.outcomes import OUT_OF_CONFLICTS, SOLUTION
from fzn_tree.search.restarts import luby
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.landscape import Landscape

SLICE, EAGER_SLICE = 100_000, 2_000  # work in one dive
ROUND_WORK, ROUND_WORK_PER_LINK = 200_000, 40  # between restarts, before the Luby factor
COMPLETION_CONFLICTS = 100
SCATTERED = 0.1  # of the columns, when a restart has no solution to go back to
PATIENCE, PATIENCE_PER_LINK = 400_000, 4  # work, beyond that up to its last solution
NEAR, NEAR_PATIENCE = 8, 8  # with no solution yet, so little violation earns so many times as much
REFUSAL_COST = 1  # of the patience, for a point that meets the rows and leads to no solution
LEAST_SHARE = 0.02  # of its first share


class FeasibilityJump(Strategy):
    near_proof = 0.25

    def __init__(self, diver: Diver, landscape: Landscape | None) -> None:
        super().__init__(diver)
        self.landscape = landscape
        self.seen = 0  # the incumbent's count when it was last looked at
        self.suggested = inf  # the violation of the last point that served as phases
        self.is_exact = True  # until the engine refuses a point that meets the rows
        self.idle = 0.0  # work since its last solution
        self.earned = 0  # and up to it
        if self.landscape is not None:
            size = self.landscape.system.size
            seed = diver.options.seed + diver.worker
            self.walk = Walk(self.landscape.system, seed, self.landscape.cost_row)
            self.patience = PATIENCE + PATIENCE_PER_LINK * size
            self.rounds = luby(ROUND_WORK + ROUND_WORK_PER_LINK * size)
            self.round_end = next(self.rounds)

    def is_ready(self) -> bool:
        landscape = self.landscape
        return landscape is not None and (self.diver.best is None or landscape.cost_row >= 0)

    def dive(self, conflicts: int) -> Dive:
        diver, landscape, walk = self.diver, self.landscape, self.walk
        assert landscape is not None
        start = diver.engine.work + walk.work
        if diver.incumbent.count != self.seen or walk.work >= self.round_end:
            self.restart(landscape)
        outcome = OUT_OF_CONFLICTS
        if walk.run(EAGER_SLICE if diver.options.eager else SLICE):
            outcome = yield from self.complete(landscape)
        elif diver.best is None and walk.work >= self.round_end:
            outcome = yield from self.suggest(landscape)
        yield from diver.pause()
        self.outside_work = walk.work
        self.idle += diver.engine.work + walk.work - start
        self.give_way(outcome == SOLUTION)
        return outcome

    def restart(self, landscape: Landscape) -> None:
        """Begin a round with even weights, from the incumbent or else near the last point."""
        incumbent = self.diver.incumbent
        self.seen = incumbent.count
        if incumbent.solution is None or incumbent.cost is None:
            landscape.ask_for(inf)
            self.walk.restart(1 + int(SCATTERED * len(landscape.keys)))
        else:
            landscape.move_to(incumbent.solution)
            landscape.ask_for(incumbent.cost - 1)
            self.walk.restart(0 if self.is_exact else 2)
        if self.walk.work >= self.round_end:
            self.round_end = self.walk.work + next(self.rounds)

    def complete(self, landscape: Landscape) -> Dive:
        """Where the rows are not the whole model, the engine keeps what it can of the point."""
        diver, point = self.diver, self.walk.nearest_point()
        atoms = landscape.atoms(point)
        self.walk.charge(len(atoms))
        outcome = OUT_OF_CONFLICTS
        if self.is_exact:
            outcome = yield from diver.dive_from(atoms, COMPLETION_CONFLICTS)
            self.is_exact = outcome == SOLUTION
        if self.is_exact:
            self.seen = diver.incumbent.count
            self.walk.forget_nearest()
        elif not diver.exhausted:
            outcome = yield from diver.dive_assuming(atoms, COMPLETION_CONFLICTS, hard=False)
            if outcome != SOLUTION:
                diver.count("jumpRefusals")
                self.idle += REFUSAL_COST * self.patience
                self.seen = -1
        return outcome

    def suggest(self, landscape: Landscape) -> Dive:
        """Dive from the nearest point yet. The engine keeps its values as phases."""
        if self.walk.least_violation >= self.suggested:
            return OUT_OF_CONFLICTS
        self.suggested = self.walk.least_violation
        atoms = landscape.atoms(self.walk.nearest_point())
        return (yield from self.diver.dive_assuming(atoms, COMPLETION_CONFLICTS, hard=False))

    def give_way(self, has_gained: bool) -> None:
        """The longer it goes without a solution, the more of the effort is left to the others."""
        if has_gained:
            self.earned, self.idle = self.walk.work, 0
        is_near = self.diver.best is None and self.is_exact and self.suggested <= NEAR
        idle = self.idle / (self.earned + self.patience * (NEAR_PATIENCE if is_near else 1))
        self.factor = max(LEAST_SHARE, 1 / (1 + idle * idle))
