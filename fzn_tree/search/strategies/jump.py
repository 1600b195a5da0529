"""Feasibility jump as a strategy: it finds points that meet the rows, for the engine to try."""

from __future__ import annotations

from math import inf

from fzn_tree.search.outcomes import OUT_OF_CONFLICTS, SOLUTION
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.local.jump.search import JumpSearch
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.plan import Atom

SLICE, EAGER_SLICE = 100_000, 2_000  # work in one dive
COMPLETION_CONFLICTS = 100
PATIENCE, PATIENCE_PER_LINK = 400_000, 4  # work, beyond that up to its last solution
NEAR, NEAR_PATIENCE = 8, 8  # with no solution yet, so little violation earns so many times as much


class FeasibilityJump(Strategy):
    merits = (0.02, 1.0)

    def __init__(
        self, diver: Diver, search: JumpSearch, fixing: Callable[[int, int], list[Atom]]
    ) -> None:
        super().__init__(diver)
        self.search, self.walk, self.fixing = search, search.walk, fixing
        self.seen = 0  # the incumbent's count when it was last looked at
        self.suggested = inf  # the violation of the last point that served as phases
        self.is_exact = True  # until the engine refuses a point that meets the rows
        self.usual_patience = PATIENCE + PATIENCE_PER_LINK * search.system.size

    def is_ready(self) -> bool:
        return self.diver.best is None or self.search.cost_row >= 0

    def dive(self, conflicts: int) -> Dive:
        diver, search, walk = self.diver, self.search, self.walk
        if diver.incumbent.count != self.seen or search.is_round_over():
            self.seen, solution = diver.incumbent.count, diver.incumbent.solution
            search.restart(solution.values if solution else None, 0 if self.is_exact else 2)
        outcome = OUT_OF_CONFLICTS
        if walk.run(EAGER_SLICE if diver.options.eager else SLICE):
            outcome = yield from self.complete()
        elif diver.best is None and search.is_round_over():
            outcome = yield from self.suggest()
        yield from diver.pause()
        self.outside_work = walk.work
        is_near = diver.best is None and self.is_exact and self.suggested <= NEAR
        self.patience = self.usual_patience * (NEAR_PATIENCE if is_near else 1)
        return outcome

    def atoms(self) -> list[Atom]:
        self.diver.searcher.restart()
        return [atom for pair in self.search.point() for atom in self.fixing(*pair)]

    def complete(self) -> Dive:
        """Where the rows are not the whole model, the engine keeps what it can of the point."""
        diver, atoms = self.diver, self.atoms()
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
                self.setbacks += 1
                self.seen = -1
        return outcome

    def suggest(self) -> Dive:
        """Dive from the nearest point yet. The engine keeps its values as phases."""
        if self.walk.least_violation >= self.suggested:
            return OUT_OF_CONFLICTS
        self.suggested = self.walk.least_violation
        return (yield from self.diver.dive_assuming(self.atoms(), COMPLETION_CONFLICTS, hard=False))
