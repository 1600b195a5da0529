"""Choose how to search, and dive until the search is complete."""

from __future__ import annotations

from fzn_tree.search.diver import Diver
from fzn_tree.search.restarts import NEVER, budgets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from fzn_tree.options import Options
    from fzn_tree.search.diver import Dive
    from fzn_tree.search.observer import Observer
    from fzn_tree.search.plan import Atom, Plan
    from fzn_tree.search.strategies.strategy import Entry

EAGER_REDUCTION_PERIOD = 30  # conflicts
COMPLETION_CONFLICTS, RESUMING_CONFLICTS = 100, 10_000


class Driver(Diver):
    def __init__(
        self, plan: Plan, options: Options, strategies: Callable[[Diver], Iterable[Entry]]
    ) -> None:
        super().__init__(plan, options)
        self.strategies = strategies  # asked for only by free search

    def become_worker(self, number: int) -> None:
        """Take strategies and random choices unlike those of the other workers."""
        self.worker = number
        self.searcher.diversify(number, self.options.seed)

    def searches_freely(self, worker: int) -> bool:
        """Without `-f`, the first worker does as the model says."""
        plan = self.plan
        is_directed = plan.annotated or plan.restarts or plan.relax_and_reconstruct
        return not is_directed or self.options.free_search or worker > 0

    def events(self) -> Iterator[bool]:
        """True at each new incumbent, and False now and then in between. Ends with the search."""
        self.exhausted = self.engine.infeasible
        if self.exhausted:
            return
        if self.options.eager:
            self.searcher.reduce_every(EAGER_REDUCTION_PERIOD)
        self.schedule_pause()
        for dive in self.dives():
            yield from dive
            if self.exhausted:
                return
            yield from self.pause()

    def statistics(self) -> dict[str, int]:
        observer: Observer | None = self.engine.observer  # type: ignore[assignment]
        checks = observer.statistics() if observer else {}
        return {"clauseReductions": self.searcher.reductions, **checks} | self.tally

    def dives(self) -> Iterator[Dive]:
        """Set the searcher up for one dive after another."""
        plan = self.plan
        if self.start and plan.conditions:
            self.begin("checkpoint" if self.options.checkpoint else "local")
            yield self.find_again(plan.conditions().of_values(self.start.values.tolist()))
        if plan.is_warm_start_ours and (self.options.free_search or not plan.annotated):
            self.begin("presolve")
            yield self.dive_from(plan.warm_start, COMPLETION_CONFLICTS)
        is_free = self.searches_freely(self.worker)
        if plan.attach_bounds and (plan.on_restart or not (is_free and self.options.learning)):
            plan.attach_bounds()
        if plan.on_restart:
            from fzn_tree.search.strategies.on_restart import OnRestart

            yield from OnRestart(self).dives()
        while not self.options.learning:
            self.begin("directed")
            self.restart(plan.annotated or plan.guides)
            yield self.dive(NEVER)
        if not is_free:
            yield from self.directed_dives()
        else:
            from fzn_tree.search.free import FreeSearch

            yield from FreeSearch(self, list(self.strategies(self))).dives()

    def find_again(self, atoms: list[Atom]) -> Dive:
        """Before any bound from another worker can rule it out."""
        at_restart, self.at_restart = self.at_restart, None
        outcome = yield from self.dive_from(atoms, RESUMING_CONFLICTS)
        self.at_restart = at_restart
        return outcome

    def directed_dives(self) -> Iterator[Dive]:
        """Search as the model's annotations say."""
        plan = self.plan
        default = ("restart_luby", [100.0]) if plan.relax_and_reconstruct else ("restart_none", [])
        for budget in budgets(*plan.restarts or default):
            self.begin("directed")
            is_proving = not (plan.relax_and_reconstruct and self.best is not None)
            self.restart(plan.annotated or plan.guides, is_proving=is_proving)
            if plan.relax_and_reconstruct and self.best is not None:
                from fzn_tree.search.strategies.neighbourhoods import random_share

                keys, percent = plan.relax_and_reconstruct
                seed = self.options.seed + self.engine.counters["restarts"]
                self.searcher.assume_solution(random_share(keys, percent / 100, seed))
            yield self.dive(budget)
