"""Free search: share the effort among several strategies, in favour of those that make progress.

Effort is the engine's count of work, not time, so a run with one seed is repeatable.
"""

from __future__ import annotations

from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.restarts import luby

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from fzn_tree.search.driver import Dive, Driver

RESTART_SCALE = 100
NEIGHBOURHOOD_CONFLICTS = 50
# Neighbourhoods and cores cost time to set up, and wait until the model has proved hard.
WARM_UP_CONFLICTS = 500
# A strategy's share of the effort, for even and for odd workers.
SHARES = {
    "guided": (6.0, 0.5),
    "annotated": (0.6, 0.3),
    "activity": (2.0, 0.5),
    "neighbourhoods": (0.7, 3.0),
    "cores": (0.3, 1.0),
}
MAX_BOOST = 6
BOOST_HALF_LIFE = 2e7  # in work


class Strategy:
    def __init__(
        self, dive: Callable[[int], Dive], share: float, is_ready: Callable[[], bool]
    ) -> None:
        self.dive = dive
        self.share = share
        self.is_ready = is_ready
        self.budgets = luby(RESTART_SCALE)
        self.budget = next(self.budgets)
        self.spent = 0.0  # work over share
        self.boost = 1.0


class FreeSearch:
    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.engine = driver.engine
        self.searcher = driver.searcher
        self.step = 0  # how much better than the best the next solution is asked to be
        self.neighbourhoods: Any = None
        self.cores: Any = None
        self.turn = 0
        plan = driver.plan
        candidates = {
            "guided": (lambda budget: self.follow(plan.guides, budget), lambda: bool(plan.guides)),
            "annotated": (
                lambda budget: self.follow(plan.annotated, budget),
                lambda: bool(plan.annotated),
            ),
            "activity": (self.by_activity, lambda: True),
            "neighbourhoods": (self.repair, self.has_neighbourhoods),
            "cores": (self.find_cores, self.has_cores),
        }
        self.strategies = [
            Strategy(dive, SHARES[name][driver.worker % 2], is_ready)
            for name, (dive, is_ready) in candidates.items()
        ]
        if driver.worker % 2:
            self.strategies.reverse()

    def dives(self) -> Iterator[Dive]:
        driver = self.driver
        clock = 0.0
        while True:
            strategy = min((s for s in self.strategies if s.is_ready()), key=lambda s: s.spent)
            clock = strategy.spent = max(strategy.spent, clock)
            work, solutions = self.engine.work, driver.solutions
            yield strategy.dive(int(strategy.budget))
            work = self.engine.work - work + 1
            strategy.spent += work / (strategy.share * strategy.boost)
            strategy.boost = max(1.0, strategy.boost * 0.5 ** (work / BOOST_HALF_LIFE))
            if driver.solutions > solutions:
                strategy.boost = min(MAX_BOOST, 1.5 * strategy.boost)
            else:
                strategy.budget = next(strategy.budgets)

    def follow(self, branchers: list[Any], budget: int) -> Dive:
        self.driver.restart(branchers)
        return self.probe(budget)

    def by_activity(self, budget: int) -> Dive:
        """Most dives start from the best solution's values; some keep each literal's last sign."""
        self.turn += 1
        self.searcher.phases.guiding = self.turn % 4 != 0
        outcome = yield from self.follow([], budget)
        self.searcher.phases.guiding = True
        return outcome

    def probe(self, budget: int) -> Dive:
        """Ask for ever larger improvements while they come easily."""
        driver = self.driver
        best = driver.best
        if best is not None and self.step and not self.searcher.floor:
            self.step = min(self.step, (best - driver.bound()) // 2)
            self.searcher.assume([at_most(driver.objective, best - self.step)])
            budget = min(budget, RESTART_SCALE)
        failures = self.engine.counters["failures"]
        outcome = yield from driver.dive(budget)
        is_easy = outcome == SOLUTION and self.engine.counters["failures"] - failures < budget / 2
        if is_easy and best is not None and driver.best is not None:
            self.step = 2 * (best - driver.best)
        else:
            self.step //= 8
        return outcome

    def is_warm(self) -> bool:
        return (
            self.driver.best is not None and self.engine.counters["failures"] >= WARM_UP_CONFLICTS
        )

    def has_neighbourhoods(self) -> bool:
        if self.neighbourhoods is None and self.is_warm():
            from fzn_tree.search.strategies.neighbourhoods import Neighbourhoods

            self.searcher.restart()
            seed = self.driver.options.seed + self.driver.worker
            self.neighbourhoods = Neighbourhoods(self.driver.plan, seed)
        return self.neighbourhoods is not None and len(self.neighbourhoods.keys) > 4

    def repair(self, budget: int) -> Dive:
        """Keep part of the best solution, and search the rest."""
        driver, plan = self.driver, self.driver.plan
        self.turn += 1
        driver.restart(plan.guides or (plan.annotated if self.turn % 3 == 0 else []))
        self.searcher.assume_solution(self.neighbourhoods.kept())
        outcome = yield from driver.dive(NEIGHBOURHOOD_CONFLICTS)
        if outcome != SOLUTION:
            self.neighbourhoods.adapt(was_exhausted=self.searcher.refuted > 0)
        return outcome

    def find_cores(self, budget: int) -> Dive:
        outcome: int = yield from self.cores.dive(budget)
        return outcome

    def has_cores(self) -> bool:
        plan = self.driver.plan
        if plan.guides or plan.objective_is_float or self.driver.options.check_explanations:
            return False
        if self.cores is None and self.is_warm():
            from fzn_tree.search.strategies.cores import Cores

            self.cores = Cores(self.driver)
        return self.cores is not None and bool(self.cores.is_useful)
