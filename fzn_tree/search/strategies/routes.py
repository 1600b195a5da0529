"""Search on routes as a strategy. The engine completes a plan whenever that is cheap enough.

The other strategies start from the engine's last solution, so that should not fall far behind.
"""

from __future__ import annotations

from fzn_tree.search.outcomes import OUT_OF_CONFLICTS, SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.planner import Planner
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.strategies.inputs import Recognition

SLICES = 8  # in a dive, at the most
EAGER_SLICES, EAGER_ROUNDS = 200, 3  # enough to recombine before a small model is proven
COMPLETION_CONFLICTS = 200
ENGINE_ODDS = 30  # search gets this many times the work of the engine's completions
TRIAL = 10_000  # work for each stop
FULL_SIZE = 100  # stops; fewer are searched through sooner


class Routes(Strategy):
    def __init__(self, diver: Diver, recognition: Recognition) -> None:
        super().__init__(diver)
        self.recognition, self.planner = recognition, recognition.planner()
        self.seen = 0  # the incumbent's count when it was last looked at
        self.next_completion = self.earlier_work = 0
        if self.planner:
            self.earlier_work = self.planner.work
            self.merits = (0.02, 1.0 if self.planner.is_whole() else 0.5)
            if diver.worker:
                self.planner.search.reseed(diver.options.seed + diver.worker)

    def patience_with(self, planner: Planner) -> float:
        """Insertion is blind to side constraints, so with those it must first show a plan."""
        stops, search = len(planner.problem.stops), planner.search
        is_trusted = planner.is_whole() or (search.routes and not planner.refusals)
        patience = search.patience * min(stops / FULL_SIZE, 1) ** 2 if is_trusted else TRIAL
        return stops * patience + self.earlier_work

    def is_ready(self) -> bool:
        return self.planner is not None and not self.planner.is_stuck()

    def dive(self, conflicts: int) -> Dive:
        diver, planner = self.diver, self.planner
        assert planner is not None
        if diver.incumbent.count != self.seen and diver.incumbent.solution is not None:
            self.seen = diver.incumbent.count
            planner.consider(diver.incumbent.solution.values)
        if diver.at_restart:
            diver.restart([], hints=False)  # where a worker takes its messages in
        while diver.pool_in:
            planner.search.take_in(diver.pool_in.pop())
        is_eager = diver.options.eager
        for _ in range(EAGER_SLICES if is_eager else SLICES):
            for _ in planner.advance():
                yield from diver.pause()
            yield from diver.pause()
            is_break = planner.is_round_over or planner.is_due()
            if is_break and (planner.search.rounds >= EAGER_ROUNDS or not is_eager):
                break
        diver.tally["recombinations"] = planner.search.recombined
        if planner.is_round_over and diver.at_restart:
            diver.pool_out.append(planner.search.share())
        outcome = (yield from self.offer(planner)) if planner.is_due() else OUT_OF_CONFLICTS
        self.outside_work, self.patience = (
            planner.work - self.earlier_work,
            self.patience_with(planner),
        )
        return outcome

    def offer(self, planner: Planner) -> Dive:
        diver, incumbent, values = self.diver, self.diver.incumbent, planner.take()
        is_exact = diver.plan.objective is not None and planner.network.is_objective_whole
        cost = self.recognition.cost_near(planner.offered) if is_exact else 0
        if is_exact and diver.best is not None and cost >= diver.best:
            return OUT_OF_CONFLICTS
        solution = (
            self.recognition.completed(values) if planner.work < self.next_completion else None
        )
        if solution and not diver.plan.violation(solution):
            if incumbent.offer(solution, diver.strategy):
                self.seen = incumbent.count
                yield True
            return OUT_OF_CONFLICTS
        work = diver.engine.work
        diver.restart([], hints=False)
        atoms = self.recognition.equalities(list(values.items())) + self.recognition.filling(values)
        atoms += [at_most(diver.objective, cost)] if is_exact else []
        best, outcome = diver.best, (yield from diver.dive_from(atoms, COMPLETION_CONFLICTS))
        if outcome == SOLUTION:
            self.seen = incumbent.count
            self.next_completion = planner.work + ENGINE_ODDS * (diver.engine.work - work)
        elif not diver.exhausted and (best is None or (is_exact and cost < (diver.best or 0))):
            diver.count(f"{diver.strategy}Refusals")
            planner.withdraw()
        return outcome
