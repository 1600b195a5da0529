"""Free search: give the strategies their dives, as the scheduler shares the effort among them.

Effort is a count of work, not time, so a run with one seed is repeatable.
"""

from __future__ import annotations

from fzn_tree.search.restarts import luby
from fzn_tree.search.scheduler import Merit, Scheduler

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.strategies.strategy import Entry, Strategy

RESTART_SCALE = 100
EAGER_RESTART_SCALE = 5
SHORTEST_TURN, SHORTEST_GENERAL_TURN = 200_000, 500_000  # in work; with a network, and without
# While a team is about to finish a proof: the factors on the priors of heuristics, and of bounds.
HEURISTICS_NEAR_PROOF, BOUNDS_NEAR_PROOF = 0.3, 2.0


class Member:
    """A strategy that has started."""

    def __init__(self, entry: Entry, is_eager: bool) -> None:
        self.entry, self.strategy = entry, entry.start()
        self.merit = Merit()
        self.budgets = luby(EAGER_RESTART_SCALE if is_eager else RESTART_SCALE)
        self.budget = next(self.budgets)  # conflicts for the next dive


class FreeSearch:
    def __init__(self, diver: Diver, entries: list[Entry]) -> None:
        self.diver = diver
        self.is_general = not diver.plan.has_network and not diver.is_enumerating
        self.entries = sorted(entries[:: -1 if diver.worker % 2 else 1], key=lambda e: not e.leads)
        self.members: dict[int, Member] = {}  # by the number of the entry, and of its account
        self.scheduler = Scheduler(len(entries))
        self.default = Merit()  # that of the default strategy, once it has started
        self.has_default_scores = True

    def dives(self) -> Iterator[Dive]:
        diver, searcher = self.diver, self.diver.searcher
        while True:
            self.attach_bounds_if_due()
            number = self.scheduler.choose(self.ready())
            member = self.members[number]
            strategy, name = member.strategy, member.entry.credit
            start, outside, covered = diver.work, strategy.outside_work, searcher.covered
            best, finds = diver.best, diver.incumbent.finds.get(name, 0)
            strategy.has_succeeded, strategy.setbacks = False, 0
            self.take_up_scores(strategy)
            self.limit_turn(member)
            diver.begin(name)
            yield strategy.dive(int(member.budget))
            diver.outside_work += strategy.outside_work - outside
            work, has_found = diver.work - start + 1, diver.incumbent.finds.get(name, 0) > finds
            member.merit.note(work, has_found or strategy.has_succeeded, strategy.setbacks)
            if diver.is_proving:
                member.merit.proof.add(searcher.covered - covered, work)
            if not has_found:
                member.budget = next(member.budgets)
            if strategy.has_paid():
                diver.worthwhile.add(name)
            gain = diver.gain_on(best, has_found)
            freshness = 0 if diver.options.eager else diver.freshness()
            self.scheduler.charge(number, work, gain, self.share(member), freshness)

    def take_up_scores(self, strategy: Strategy) -> None:
        """A few dozen conflicts of another strategy would wipe out a proof's scores and signs."""
        if self.is_general and strategy.is_default != self.has_default_scores:
            self.has_default_scores = strategy.is_default
            self.diver.searcher.restart()
            self.diver.searcher.exchange_activity()

    def role(self, entry: Entry) -> float:
        """This worker's share of a strategy; 0 if that is left to another."""
        diver, parity = self.diver, self.diver.worker % 2
        if not (self.is_general and diver.is_paired):
            return entry.shares[parity]
        return entry.paired[parity] or (entry.shares[0] if entry.name in diver.worthwhile else 0)

    def share(self, member: Member) -> float:
        """An odd worker that a proof waits for takes a lone worker's priors.

        If that proof is near, the team spends no more beside it than one worker would.
        """
        diver, entry, strategy = self.diver, member.entry, member.strategy
        merit = member.merit.of(strategy, self.default.proof)
        if diver.options.eager:
            return merit if strategy.patience else 1
        prior = self.role(entry) or entry.shares[0]
        if diver.subproblems and diver.subproblems.is_awaited() and diver.worker % 2:
            prior = entry.shares[0]
        if diver.is_proof_near() and (strategy.patience or strategy.gap()):
            prior *= HEURISTICS_NEAR_PROOF if strategy.patience else BOUNDS_NEAR_PROOF
        return prior * merit

    def attach_bounds_if_due(self) -> None:
        diver, plan = self.diver, self.diver.plan
        is_wanted = diver.best is not None or diver.conflicts >= diver.engine.patience
        if plan.attach_bounds and is_wanted and diver.work >= plan.bounds_work:
            diver.searcher.restart()
            plan.attach_bounds()

    def limit_turn(self, member: Member) -> None:
        """On a large model a few conflicts can take seconds, in which the others would wait.

        The limit grows with the work that a strategy has had, so a long descent ends in time.
        """
        diver, turn = self.diver, max(SHORTEST_TURN, member.merit.work // 2)
        has_network = diver.plan.has_network and not diver.is_enumerating
        is_limited = has_network or member.strategy.has_slow_conflicts
        if self.is_general and diver.best is not None and not is_limited:
            is_limited, turn = True, max(turn, SHORTEST_GENERAL_TURN, diver.work // 10)
        is_limited &= not member.entry.leads
        diver.searcher.work_limit = diver.engine.work + turn if is_limited else 0

    def ready(self) -> Iterator[int]:
        for number, entry in enumerate(self.entries):
            if number not in self.members and self.role(entry) and entry.is_due():
                self.diver.searcher.restart()  # or it would take decisions for facts
                member = self.members[number] = Member(entry, self.diver.options.eager)
                self.default = member.merit if member.strategy.is_default else self.default
            if number in self.members and self.members[number].strategy.is_ready():
                yield number
