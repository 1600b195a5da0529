"""Plain dives, by one order of branching each, that ask for larger steps while they come easily."""

from __future__ import annotations

from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.strategy import Progress, Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.strategies.strategy import Shared

PROBE_CONFLICTS = 100
STALL = 1.3  # times the work up to the last solution
ORDER_PERIOD = 5  # one dive in so many is ordered before a stall, and one is not after it
ANNOTATED_FACTORS = (0.5, 8.0)  # the least and the most on its share, by its progress


class Probing(Strategy):
    def is_ordered(self) -> bool:
        """Whether to break symmetries. That helps a proof, but may bar the incumbent's values."""
        diver, shared = self.diver, self.shared
        if diver.symmetry_switch is None:
            return False
        shared.plain_dives += 1
        is_stalled = STALL * diver.freshness() < 1
        return (shared.plain_dives % ORDER_PERIOD == 0) != is_stalled

    def probe(self, leading: list[Brancher], conflicts: int, progress: Progress) -> Dive:
        """The step is a soft assumption, so nothing that is learnt rests on it."""
        diver, shared = self.diver, self.shared
        diver.restart(leading, ordered=self.is_ordered(), is_proving=True)
        diver.searcher.reorders = not leading
        best = diver.best
        if best is not None and shared.step:
            shared.step = min(shared.step, (best - diver.bound()) // 2)
            diver.searcher.assume([at_most(diver.objective, best - shared.step)])
            conflicts = min(conflicts, PROBE_CONFLICTS)
        start, covered, work = diver.conflicts, diver.searcher.covered, diver.work
        outcome = yield from diver.dive(conflicts)
        progress.add(diver.searcher.covered - covered, diver.work - work)
        is_easy = outcome == SOLUTION and diver.conflicts - start < conflicts / 2
        if is_easy and best is not None and diver.best is not None:
            shared.step = 2 * (best - diver.best)
        else:
            shared.step //= 8
        return outcome


class Guided(Probing):
    """Follow the solutions of the relaxations."""

    def dive(self, conflicts: int) -> Dive:
        return self.probe(self.diver.plan.guides, conflicts, Progress())


class Annotated(Probing):
    """The modeller's order gets more effort where it proves faster than activity does."""

    def __init__(self, diver: Diver, share: float, shared: Shared) -> None:
        super().__init__(diver, share, shared)
        self.first_share = share
        self.progress = Progress()
        self.order = diver.plan.annotated

    def dive(self, conflicts: int) -> Dive:
        outcome = yield from self.probe(self.order, conflicts, self.progress)
        least, most = ANNOTATED_FACTORS
        lead = self.progress.over(self.shared.by_activity)
        if not self.diver.options.eager:
            self.share = self.first_share * min(max(lead * lead, least), most)
        return outcome


class Weighted(Annotated):
    """Branch on the integers with the fewest values for their conflicts."""

    def __init__(self, diver: Diver, share: float, shared: Shared) -> None:
        super().__init__(diver, share, shared)
        self.order = diver.plan.weighted()


class ByActivity(Probing):
    turn = 0

    def dive(self, conflicts: int) -> Dive:
        """Most dives start from a fresh incumbent's values, and later from the last signs."""
        phases = self.diver.searcher.phases
        self.turn += 1
        is_stalled = STALL * self.diver.freshness() < 1
        phases.guiding = (self.turn % 4 != 0) != is_stalled
        outcome = yield from self.probe([], conflicts, self.shared.by_activity)
        phases.guiding = True
        return outcome
