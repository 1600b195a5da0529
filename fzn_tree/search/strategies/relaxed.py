"""Search by the linear relaxation: branch and cut, dives, and neighbourhoods where it agrees."""

from __future__ import annotations

from math import inf
from random import Random

from fzn_tree.engine.terms import Literal, negation
from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.scheduler import Scheduler
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.plan import Atom
    from fzn_tree.search.strategies.inputs import RelaxationSource

PROOF_SCALE = 20  # times the usual conflicts: a restart costs a tree of solves
HEURISTIC_CONFLICTS = 30
PROOF, HEURISTIC, RAISING = range(3)  # the kinds of dive
PRIORS = (7.5, 1.5, 1.0)
PROOF_NEAR = 3  # a factor on the first, while a team is about to finish a proof
AGREEMENT = 0.1  # a literal whose value is this close to the incumbent's is kept
# The part of the gap that it is trusted to close while its root is cut: without a graph, and with.
PROMISES = (0.8, 0.95)
BLIND_PROMISE = 0.23  # and while there is no solution
TRIAL_WORK, TRIAL_WORK_PER_COLUMN = 6_000_000, 1500  # the second until a first solve has ended
PAYING = 0.9  # of the gap: if it closes so much, every worker builds one


class Relaxed(Strategy):
    merits = (0.03, 40.0)
    has_slow_conflicts = True

    def __init__(self, diver: Diver, source: RelaxationSource) -> None:
        super().__init__(diver)
        self.source = source
        self.relaxation = source.built()
        self.first_bound = self.source.in_its_units(diver.bound())
        if self.relaxation is not None and diver.plan.has_network:  # guides or cores have raised it
            self.first_bound = min(self.first_bound, self.relaxation.trivial_bound)
        self.random = Random(diver.options.seed + diver.worker)
        self.kinds = Scheduler(len(PRIORS))
        self.work = self.turn = 0
        self.raising_step = 0.25  # of the gap

    def has_paid(self) -> bool:
        is_cut = self.relaxation is not None and bool(self.relaxation.root_solution)
        return is_cut and self.gap()[0] >= PAYING

    def is_ready(self) -> bool:
        return self.relaxation is not None and not self.relaxation.is_broken()

    def dive(self, conflicts: int) -> Dive:
        diver, relaxation = self.diver, self.relaxation
        assert relaxation is not None
        is_cut, start, best = bool(relaxation.root_solution), diver.engine.work, diver.best
        kind = self.next_kind() if is_cut else PROOF
        is_proving = is_cut and kind != HEURISTIC  # cuts want the root
        ordered = (is_cut and kind == PROOF) or None
        diver.restart([relaxation], hints=False, ordered=ordered, is_proving=is_proving)
        diver.engine.resting = True
        relaxation.is_diving = kind == HEURISTIC
        if kind == HEURISTIC:
            self.turn += 1
            diver.searcher.assume(self.agreement() if self.turn % 2 == 0 else [])
            outcome = yield from diver.dive(HEURISTIC_CONFLICTS)
        elif kind == RAISING:
            outcome = yield from self.raise_bound(conflicts)
        else:
            outcome = yield from diver.dive(PROOF_SCALE * conflicts if is_cut else 1)
        work = diver.engine.work - start + 1
        self.work += work
        prior = PRIORS[kind] * (PROOF_NEAR if kind == PROOF and diver.is_proof_near() else 1)
        gain = diver.gain_on(best, outcome == SOLUTION)
        self.kinds.charge(kind, work, gain, prior, diver.freshness())
        self.share_values()
        diver.tally |= relaxation.statistics()
        return outcome

    def share_values(self) -> None:
        """While the root is still being cut, its latest solution will do."""
        assert self.relaxation is not None
        values = self.relaxation.root_solution
        if not values and self.relaxation.root_objective > self.first_bound:
            values = self.relaxation.programme.solution()
        self.source.values = values

    def next_kind(self) -> int:
        best = self.diver.best
        has_gap = best is not None and best - self.diver.bound() > 2
        return self.kinds.choose((PROOF, HEURISTIC, RAISING) if has_gap else (PROOF, HEURISTIC))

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

    def gap(self) -> tuple[float, float]:
        best, relaxation = self.diver.best, self.relaxation
        closed = BLIND_PROMISE
        if best is not None and relaxation is not None:
            rise = max(relaxation.root_objective - self.first_bound, 0)
            closed = rise / max(self.source.in_its_units(best) - self.first_bound, 1e-9)
            if not relaxation.root_solution and self.work < self.trial():
                closed = max(closed, PROMISES[self.diver.plan.has_network])
        return closed, 1 - closed
