"""Drive a searcher through restarts and solutions, to the end of the search."""

from __future__ import annotations

from time import monotonic

from fzn_tree.search.outcomes import EXHAUSTED, OUT_OF_TIME, SOLUTION
from fzn_tree.search.plan import Plan, at_most
from fzn_tree.search.restarts import NEVER, budgets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from fzn_tree.options import Options

    # Yields True at a solution and False at a pause; returns how the last run ended.
    Dive = Generator[bool, None, int]

PAUSE_SECONDS = 0.02


class Driver:
    """`events` yields True while the engine holds a solution, and False now and then in between.

    When it ends, the search is complete. Pauses never change the course of the search.
    """

    def __init__(self, plan: Plan, options: Options) -> None:
        self.plan = plan
        self.options = options
        self.worker = 0
        self.searcher = plan.searcher
        self.engine = plan.searcher.engine
        self.best: int | None = None  # the least value of the objective variable so far
        self.shared_bound = -(2**63)  # from other workers
        self.solutions = 0
        self.exhausted = False
        self.at_restart: Callable[[], None] | None = None
        self.enumeration: Any = None

    def become_worker(self, number: int) -> None:
        """Take a strategy and random choices unlike those of the other workers."""
        self.worker = number
        self.searcher.diversify(number, self.options.seed)

    def events(self) -> Iterator[bool]:
        if self.engine.infeasible:
            return
        self.engine.pause_time = monotonic() + PAUSE_SECONDS
        for dive in self.dives():
            yield from dive
            if self.exhausted:
                return

    def dives(self) -> Iterator[Dive]:
        """Set the searcher up for one dive after another."""
        plan = self.plan
        if plan.on_restart:
            from fzn_tree.search.strategies.on_restart import OnRestart

            yield from OnRestart(self).dives()
        if not self.options.learning:
            while True:
                self.restart(plan.annotated or plan.guides)
                yield self.dive(NEVER)
        is_directed = plan.annotated or plan.restarts or plan.relax_and_reconstruct
        if is_directed and not self.options.free_search and self.worker == 0:
            yield from self.directed_dives()
        else:
            from fzn_tree.search.free import FreeSearch

            yield from FreeSearch(self).dives()

    def directed_dives(self) -> Iterator[Dive]:
        """Search as the model's annotations say."""
        plan = self.plan
        default = ("restart_luby", [100.0]) if plan.relax_and_reconstruct else ("restart_none", [])
        for budget in budgets(*plan.restarts or default):
            self.restart(plan.annotated or plan.guides)
            if plan.relax_and_reconstruct and self.best is not None:
                from fzn_tree.search.strategies.neighbourhoods import random_share

                keys, percent = plan.relax_and_reconstruct
                seed = self.options.seed + self.engine.counters["restarts"]
                self.searcher.assume_solution(random_share(keys, percent / 100, seed))
            yield self.dive(budget)

    def restart(self, leading: list[object]) -> None:
        self.searcher.restart()
        self.searcher.order(leading, self.plan.fallback)
        if self.at_restart:
            self.at_restart()
        if self.best is not None:
            self.searcher.require(*at_most(self.objective, self.improvement(self.best)))
            if self.plan.objective_is_float and not self.plan.on_restart:
                self.aim_halfway(self.best)
        elif self.enumeration is None:
            self.searcher.assume(self.plan.warm_start)

    @property
    def objective(self) -> int:
        assert self.plan.objective is not None
        return self.plan.objective

    def improvement(self, value: int) -> int:
        """The largest value of the objective variable that counts as better."""
        if not self.plan.objective_is_float:
            return value - 1
        from fzn_tree.search.branching.float_order import decode, encode

        return int(min(value - 1, encode(decode(value) - self.options.float_precision)))

    def aim_halfway(self, best: int) -> None:
        """Steps of one precision would take for ever."""
        from fzn_tree.search.branching.float_order import decode, encode

        high = decode(best)
        low = max(decode(self.bound()), high - 4 * max(abs(high), 1), -1e308)
        self.searcher.assume([at_most(self.objective, encode(low / 2 + high / 2))])

    def bound(self) -> int:
        """No solution has an objective variable below this."""
        lower = max(int(self.searcher.root_lower(self.objective)), self.shared_bound)
        if self.best is None:
            return lower
        return self.best if self.exhausted else min(lower, self.best)

    def dive(self, conflicts: int) -> Dive:
        """Search until the conflicts are spent, a core is found, or the objective improves."""
        searcher = self.searcher
        limit = self.engine.counters["failures"] + conflicts
        while True:
            outcome: int = searcher.run(limit)
            if outcome == OUT_OF_TIME:
                yield False
                self.engine.pause_time = monotonic() + PAUSE_SECONDS
                continue
            self.solutions += outcome == SOLUTION
            if outcome == SOLUTION and self.plan.objective is not None:
                self.best = searcher.lower(self.objective)
                searcher.phases.save()
                yield True
            elif outcome == SOLUTION:
                yield True
                if self.advance():
                    continue
                outcome = EXHAUSTED
            self.exhausted = outcome == EXHAUSTED
            return outcome

    def advance(self) -> bool:
        if self.enumeration is None:
            from fzn_tree.search.enumeration import Enumeration

            plan = self.plan
            precision = self.options.float_precision
            self.enumeration = Enumeration(
                self.searcher, plan.output_keys, plan.output_floats, precision
            )
        return bool(self.enumeration.advance())
