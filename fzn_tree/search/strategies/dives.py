"""Plain dives, by one order of branching each, that ask for larger steps while they come easily."""

from __future__ import annotations

from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.search.diver import Dive, Diver

STEP_CONFLICTS = 100
DESCENT_CONFLICTS, DESCENT_WORK = 20, 6_000_000
STALL = 1.3  # times the work up to the last solution
ORDER_PERIOD = 5  # one dive in so many is ordered before a stall, and one is not after it


class Course:
    """What the plain dives of one search have in common."""

    def __init__(self) -> None:
        self.step = 0  # how much better than the incumbent the next solution is asked to be
        self.dives = 0  # since symmetries were found


class PlainDives(Strategy):
    def __init__(self, diver: Diver, course: Course) -> None:
        super().__init__(diver)
        self.course = course

    def is_ordered(self) -> bool:
        """Whether to break symmetries. That helps a proof, but may bar the incumbent's values."""
        diver, course = self.diver, self.course
        if diver.symmetry_switch is None:
            return False
        course.dives += 1
        is_stalled = STALL * diver.freshness() < 1
        return (course.dives % ORDER_PERIOD == 0) != is_stalled

    def dive_by(self, leading: list[Brancher], conflicts: int) -> Dive:
        """The step is a soft assumption, so nothing that is learnt rests on it."""
        diver, course = self.diver, self.course
        diver.restart(leading, ordered=self.is_ordered(), is_proving=True)
        diver.searcher.reorders = not leading
        best = diver.best
        if best is not None and course.step:
            course.step = min(course.step, (best - diver.bound()) // 2)
            diver.searcher.assume([at_most(diver.objective, best - course.step)])
            conflicts = min(conflicts, STEP_CONFLICTS)
        start = diver.conflicts
        outcome = yield from diver.dive(conflicts)
        is_easy = outcome == SOLUTION and diver.conflicts - start < conflicts / 2
        if is_easy and best is not None and diver.best is not None:
            course.step = 2 * (best - diver.best)
        else:
            course.step //= 8
        return outcome


class Guided(PlainDives):
    """Follow the solutions of the graph bounds."""

    dives = 0

    def __init__(self, diver: Diver, course: Course, may_descend: Callable[[], bool]) -> None:
        super().__init__(diver, course)
        self.may_descend = may_descend

    def is_descent_due(self) -> bool:
        """Its second dive may be one long descent. The first works out the bound at the root."""
        return self.dives < 2 and self.may_descend()

    def dive(self, conflicts: int) -> Dive:
        diver = self.diver
        if self.is_descent_due():
            diver.searcher.work_limit = diver.engine.work + DESCENT_WORK
            conflicts = DESCENT_CONFLICTS if self.dives else 0
        self.dives += 1
        return self.dive_by(diver.plan.guides, conflicts)


class Ordered(PlainDives):
    """Follow an order of branching, such as the modeller's."""

    merits = (0.5, 8.0)

    def __init__(self, diver: Diver, course: Course, order: list[Brancher]) -> None:
        super().__init__(diver, course)
        self.order = order

    def dive(self, conflicts: int) -> Dive:
        return self.dive_by(self.order, conflicts)


class ByActivity(PlainDives):
    is_default = True
    turn = 0

    def dive(self, conflicts: int) -> Dive:
        """Most dives start from a fresh incumbent's values, and later from the last signs."""
        phases = self.diver.searcher.phases
        self.turn += 1
        is_stalled = STALL * self.diver.freshness() < 1
        phases.guiding = (self.turn % 4 != 0) != is_stalled
        outcome = yield from self.dive_by([], conflicts)
        phases.guiding = True
        return outcome
