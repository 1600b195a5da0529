"""Large-neighbourhood search: keep part of the best solution, and search the rest.

What is kept is assumed in one of three ways. *Softly*, each value is a decision that gives way when
it is refuted, and what is learnt serves later dives. *Firmly*, it is all one decision, so the dive
is quick, and ends once the rest is exhausted. *In order*, a schedule keeps the sequence of its
tasks and not their times.
"""

from __future__ import annotations

from random import Random

from fzn_tree.search.branching.choices import ValueChoice
from fzn_tree.search.branching.variable_order import VariableOrder
from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.scheduler import Scheduler
from fzn_tree.search.strategies.regions import Regions
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.strategies.inputs import Decisions
    from fzn_tree.search.strategies.rescheduling import Rescheduling

SOFT, FIRM, IN_ORDER = range(3)
CONFLICTS = 50
FEWEST_KEYS, FEWEST_TASKS = 5, 5
RESCHEDULING_CONFLICTS = 5
RESCHEDULING_SIZE = 0.03  # of the keys: those of them that are no starts are freed too
MIN_SIZE, FIRST_SIZE, MAX_SIZE = 0.002, 0.2, 0.9  # as a share of the keys
FIRST_GROWTH, GROWTH, SETTLING = 1.6, 1.1, 0.85  # of a size; the last is a power
STALL_DIVES = 60  # without a solution, after which dives get more conflicts
MOST_CONFLICTS = 400
PATIENCE = 1_000_000  # work, beyond that up to its last solution
DIVE_WORK = 1500  # what the interpreter spends


def random_share(keys: list[int], share: float, seed: int) -> list[int]:
    random = Random(seed)
    return [key for key in keys if random.random() < share]


class Size:
    """A share of the keys, which moves in steps that get smaller."""

    def __init__(self) -> None:
        self.share, self.growth = FIRST_SIZE, FIRST_GROWTH

    def adapt(self, is_too_small: bool) -> None:
        share = self.share * (self.growth if is_too_small else 1 / self.growth)
        self.share = min(max(share, MIN_SIZE), MAX_SIZE)
        self.growth = max(self.growth**SETTLING, GROWTH)


class Trial:
    """A way to assume, a kind of region and an order of branching, and the keys that are kept."""

    def __init__(self, way: int, kind: int, order: int) -> None:
        self.way, self.kind, self.order = way, kind, order
        self.kept: list[int] = []
        self.gain = 0


class Neighbourhoods(Strategy):
    """Favours the choices that succeed, and sizes each kind of region to be just solvable."""

    merits = (0.3, 1.0)

    def __init__(self, diver: Diver, decisions: Decisions) -> None:
        super().__init__(diver)
        plan, self.patience = diver.plan, PATIENCE
        self.random = Random(diver.options.seed + diver.worker)
        self.regions = regions = Regions(diver, decisions, self.random)
        self.orders = [plan.guides]  # without any, by activity
        if plan.annotated and not plan.guides:
            self.orders.append(plan.annotated)
        self.orders.append(decisions.weighted_order())
        if len(regions.penalties) > 1:
            self.orders.append([self.cheapest_first()])
        # The checker's twin knows no new literal, and a network has `parts` for firm dives.
        ways = 1 if diver.options.check_explanations or plan.has_network else 2
        self.sizes = [[Size() for _ in regions.kinds] for _ in range(ways)]
        self.rescheduling: Rescheduling | None = None
        if ways > 1 and len(starts := decisions.start_keys()) >= FEWEST_TASKS:
            from fzn_tree.search.strategies import rescheduling

            self.rescheduling = rescheduling.Rescheduling(diver, starts, self.random)
            ways += 1
        self.way_choice, self.order_choice = Scheduler(ways), Scheduler(len(self.orders))
        self.kind_choice = Scheduler(len(regions.kinds))
        self.winner: Trial | None = None  # the last dive, if it improved the incumbent
        self.dives = self.failed_dives = 0

    def is_ready(self) -> bool:
        return len(self.regions.keys) >= FEWEST_KEYS

    def dive(self, conflicts: int) -> Dive:
        diver, best = self.diver, self.diver.best
        assert best is not None
        start = diver.work + self.outside_work
        trial = self.winner or Trial(
            self.way_choice.choose(), self.kind_choice.choose(), self.order_choice.choose()
        )
        is_in_order = trial.way == IN_ORDER
        outcome = yield from self.reschedule(trial) if is_in_order else self.search(trial, best)
        trial.gain = diver.gain_on(best, outcome == SOLUTION)
        self.winner = trial if trial.gain and not is_in_order else None
        self.failed_dives = 0 if trial.gain else self.failed_dives + 1
        self.dives += 1
        self.outside_work = self.regions.work + DIVE_WORK * self.dives
        self.outside_work += self.rescheduling.work if self.rescheduling else 0
        self.report(trial, diver.work + self.outside_work - start)
        return outcome

    def search(self, trial: Trial, best: int) -> Dive:
        """A neighbourhood that has brought a gain is asked at once for twice as much."""
        diver, size = self.diver, self.sizes[trial.way][trial.kind]
        diver.restart(self.orders[trial.order], hints=trial.way == SOFT)
        if not self.winner:
            trial.kept = self.regions.kept(trial.kind, size.share)
        self.assume(trial, best)
        conflicts = CONFLICTS * (1 + self.failed_dives // STALL_DIVES)
        outcome = yield from diver.dive(min(conflicts, MOST_CONFLICTS))
        if outcome != SOLUTION and not self.winner:
            size.adapt(diver.was_refuted(outcome) or diver.searcher.refuted > 0)
        return outcome

    def reschedule(self, trial: Trial) -> Dive:
        diver, rescheduling = self.diver, self.rescheduling
        assert rescheduling is not None
        diver.restart([rescheduling.order], hints=False)
        rescheduling.rearrange()
        kept = rescheduling.without_starts(self.regions.kept(trial.kind, RESCHEDULING_SIZE))
        self.random.shuffle(kept)
        diver.searcher.assume_solution(kept)
        return diver.dive(RESCHEDULING_CONFLICTS)

    def assume(self, trial: Trial, best: int) -> None:
        diver, searcher = self.diver, self.diver.searcher
        has_target = trial.gain > 0 and not diver.plan.objective_is_float
        aim = [at_most(diver.objective, max(best - 2 * trial.gain, diver.bound()))] * has_target
        if trial.way == FIRM:
            diver.keep_firmly(trial.kept)
            searcher.assume(aim, True)
        else:
            self.random.shuffle(trial.kept)
            searcher.assume(aim)
            searcher.assume_solution(trial.kept)

    def report(self, trial: Trial, work: int) -> None:
        self.way_choice.charge(trial.way, work, trial.gain)
        self.kind_choice.charge(trial.kind, work, trial.gain)
        if trial.way != IN_ORDER:  # that has an order of its own
            self.order_choice.charge(trial.order, work, trial.gain)

    def cheapest_first(self) -> Brancher:
        """Put the penalties at their least, the heaviest first."""
        engine, penalties = self.diver.engine, self.regions.penalties
        choice = ValueChoice(self.diver.searcher.phases, "indomain_min", 0)
        order = VariableOrder(engine, "input_order", choice)
        order.add_all(sorted(penalties, key=lambda key: -penalties[key]))
        engine.post(order)
        return order
