"""Search by the linear relaxation: branch and cut, dives, and neighbourhoods where it agrees."""

from __future__ import annotations

from math import inf
from random import Random

from fzn_tree.engine.terms import Literal, negation
from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.strategy import ProofRate, Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.plan import Atom
    from fzn_tree.search.strategies.inputs import RelaxationSource

PROOF_SCALE = 20  # times the usual conflicts: a restart costs a tree of solves
HEURISTIC_CONFLICTS = 30
HEURISTIC_SHARE = 0.15  # of this strategy's work
RAISING_SHARE = 0.1
AGREEMENT = 0.1  # a literal whose value is this close to the incumbent's is kept
# By how much of the gap the root closes: the factor on this strategy's share.
WORTH = ((0.97, 40.0), (0.9, 12.0), (0.7, 3.0), (0.4, 1.0), (0.1, 0.2), (float("-inf"), 0.03))
FIRST_WORTH = (4.0, 20.0)  # at first, while the root is cut: without a graph, and with one
TRIAL_WORK, TRIAL_WORK_PER_COLUMN = 6_000_000, 1500  # the second until a first solve has ended
# With much of the gap left, its share also falls once activity proves so many times faster.
WIDE_GAP, LAG, LEAST_FACTOR = 0.9, 3, 0.1
PAYING_WORTH = 10.0  # from this factor on, every worker builds one
UNKNOWN_WORTH = 0.3  # while there is no solution


class Relaxed(Strategy):
    near_proof = 2
    has_slow_conflicts = True

    def __init__(self, diver: Diver, source: RelaxationSource, by_activity: ProofRate) -> None:
        super().__init__(diver)
        self.source, self.by_activity = source, by_activity
        self.relaxation = source.built()
        self.first_bound = self.source.in_its_units(diver.bound())
        if self.relaxation is not None and diver.plan.has_network:  # guides or cores have raised it
            self.first_bound = min(self.first_bound, self.relaxation.trivial_bound)
        self.random = Random(diver.options.seed + diver.worker)
        self.spent = {"proof": 1, "heuristic": 0, "raising": 0}
        self.progress = ProofRate()
        self.turn = 0
        self.raising_step = 0.25  # of the gap
        self.weigh()

    def has_paid(self) -> bool:
        is_cut = self.relaxation is not None and bool(self.relaxation.root_solution)
        return is_cut and self.factor >= PAYING_WORTH

    def is_ready(self) -> bool:
        return self.relaxation is not None and not self.relaxation.is_broken()

    def dive(self, conflicts: int) -> Dive:
        diver, relaxation = self.diver, self.relaxation
        assert relaxation is not None
        kind, work = self.next_kind(), diver.engine.work
        is_proving = kind != "heuristic" and bool(relaxation.root_solution)  # cuts want the root
        ordered = (is_proving and kind == "proof") or None
        diver.restart([relaxation], hints=False, ordered=ordered, is_proving=is_proving)
        diver.engine.resting = True
        relaxation.is_diving = kind == "heuristic"
        if not relaxation.root_solution:
            outcome = yield from diver.dive(1)
        elif kind == "heuristic":
            self.turn += 1
            diver.searcher.assume(self.agreement() if self.turn % 2 == 0 else [])
            outcome = yield from diver.dive(HEURISTIC_CONFLICTS)
        elif kind == "raising":
            outcome = yield from self.raise_bound(conflicts)
        else:
            covered = diver.searcher.covered
            outcome = yield from diver.dive(PROOF_SCALE * conflicts)
            self.progress.add(diver.searcher.covered - covered, diver.engine.work - work)
        self.spent[kind] += diver.engine.work - work
        self.share_values()
        self.weigh()
        diver.tally |= relaxation.statistics()
        return outcome

    def share_values(self) -> None:
        """While the root is still being cut, its latest solution will do."""
        assert self.relaxation is not None
        values = self.relaxation.root_solution
        if not values and self.relaxation.root_objective > self.first_bound:
            values = self.relaxation.programme.solution()
        self.source.values = values

    def next_kind(self) -> str:
        total = sum(self.spent.values())
        if self.relaxation is None or not self.relaxation.root_solution:
            return "proof"
        if self.diver.is_proof_near():
            total //= 3
        if self.spent["heuristic"] < HEURISTIC_SHARE * total:
            return "heuristic"
        has_gap = self.diver.best is not None and self.diver.best - self.diver.bound() > 2
        return "raising" if has_gap and self.spent["raising"] < RAISING_SHARE * total else "proof"

    def agreement(self) -> list[Atom]:
        """The literals on which the root's solution agrees with the incumbent."""
        assert self.relaxation is not None
        if self.diver.best is None:
            return []
        value_of = self.diver.searcher.phases.value_of
        ones, zeros = [], []
        for key, value in self.relaxation.root_solution.items():
            if key >= 0 and value > 1 - AGREEMENT and value_of(key):
                ones.append((key, 0))
            elif key >= 0 and value < AGREEMENT and not value_of(key):
                zeros.append((negation(Literal(key)), 0))
        self.outside_work += 4 * len(self.relaxation.root_solution)
        self.random.shuffle(ones)
        return ones[: round(len(ones) * self.random.uniform(0.6, 1))]

    def raise_bound(self, conflicts: int) -> Dive:
        """Ask for a cost just above the bound. Refuting that raises the bound at the root."""
        diver = self.diver
        assert diver.best is not None
        bound = diver.bound()
        target = bound + int(self.raising_step * (diver.best - bound))
        diver.searcher.assume([at_most(diver.objective, target)], True)
        outcome = yield from diver.dive(conflicts)
        is_settled = outcome == SOLUTION or diver.was_refuted(outcome)
        self.raising_step = min(self.raising_step * (1.3 if is_settled else 0.5), 0.4)
        return outcome

    def trial(self) -> int:
        """The work for which it is trusted, before it has shown what it closes."""
        assert self.relaxation is not None
        if self.diver.plan.has_network or self.relaxation.root_objective > -inf:
            return TRIAL_WORK
        return max(TRIAL_WORK, TRIAL_WORK_PER_COLUMN * self.diver.tally.get("lpColumns", 0))

    def weigh(self) -> None:
        """A relaxation gets effort by what it closes of the gap that the engine leaves."""
        diver = self.diver
        relaxation = self.relaxation
        if relaxation is None or diver.options.eager:
            return
        factor = UNKNOWN_WORTH
        if diver.best is not None:
            is_young = not relaxation.root_solution and sum(self.spent.values()) < self.trial()
            factor = FIRST_WORTH[diver.plan.has_network] if is_young else 0
            reached = max(relaxation.root_objective, self.first_bound)
            best = self.source.in_its_units(diver.best)
            closed = (reached - self.first_bound) / max(best - self.first_bound, 1e-9)
            factor = max(factor, next(worth for least, worth in WORTH if closed >= least))
            if closed < WIDE_GAP and factor >= 1 and not is_young:
                lead = LAG * self.progress.over(self.by_activity)
                factor *= min(max(lead, LEAST_FACTOR), 1)
        self.factor = factor
