"""Free search: share the effort among several strategies, in favour of those that make progress.

Effort is a count of work, not time, so a run with one seed is repeatable.
"""

from __future__ import annotations

from fzn_tree.search.accounts import Account

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.strategies.strategy import Entry, Strategy

RESTART_SCALE = 100
EAGER_RESTART_SCALE = 5
REWARD = 8.0  # shares, for the strategies whose gains come fastest
SHORTEST_TURN, SHORTEST_GENERAL_TURN = 200_000, 500_000  # in work; with a network, and without


class FreeSearch:
    def __init__(self, diver: Diver, entries: list[Entry]) -> None:
        self.diver = diver
        self.is_general = not diver.plan.has_network and not diver.is_enumerating
        self.has_own_scores = True  # whether the engine's are those of the one that keeps its own
        entries = entries[:: -1 if diver.worker % 2 else 1]
        scale = EAGER_RESTART_SCALE if diver.options.eager else RESTART_SCALE
        self.accounts = [Account(e, scale) for e in sorted(entries, key=lambda e: not e.leads)]

    def dives(self) -> Iterator[Dive]:
        diver = self.diver
        clock = 0.0  # a strategy that joins late is owed nothing
        while True:
            self.attach_bounds_if_due()
            account, strategy = min(self.ready(), key=lambda pair: pair[0].spent)
            clock = account.spent = max(account.spent, clock)
            work, outside, finds = diver.work, strategy.outside_work, self.finds_of(account)
            best = diver.best
            self.take_up_scores(strategy)
            conflicts = self.limit_turn(account, strategy)
            diver.begin(account.entry.name)
            yield strategy.dive(conflicts)
            diver.outside_work += strategy.outside_work - outside
            work = diver.work - work + 1
            share = strategy.factor * self.prior(account.entry, strategy)
            if strategy.has_paid():
                diver.worthwhile.add(account.entry.name)
            has_improved = self.finds_of(account) > finds
            if self.is_general and best is not None and not diver.options.eager:
                share += self.reward(account, work, best if has_improved else None)
            else:
                share = account.boosted(share, work, has_improved)
            account.charge(work, share, has_improved)

    def take_up_scores(self, strategy: Strategy) -> None:
        """A few dozen conflicts of another strategy would wipe out a proof's scores and signs."""
        if self.is_general and strategy.keeps_scores != self.has_own_scores:
            self.has_own_scores = strategy.keeps_scores
            self.diver.searcher.restart()
            self.diver.searcher.exchange_activity()

    def reward(self, account: Account, work: int, beaten: int | None) -> float:
        """The extra share of a strategy that gains. It lapses while the incumbent stands."""
        best = self.diver.best
        gain = 0 if beaten is None or best is None else beaten - best
        part = account.credit(self.accounts, work, gain)
        return REWARD * part * self.diver.freshness() ** 3

    def role(self, entry: Entry) -> float:
        """This worker's share of a strategy; 0 if that is left to another."""
        diver, parity = self.diver, self.diver.worker % 2
        if not (self.is_general and diver.is_paired):
            return entry.shares[parity]
        return entry.paired[parity] or (entry.shares[0] if entry.name in diver.worthwhile else 0)

    def prior(self, entry: Entry, strategy: Strategy) -> float:
        """An odd worker that a proof waits for takes a lone worker's shares.

        If that proof is near, the team spends no more beside it than one worker would.
        """
        diver = self.diver
        if diver.options.eager:
            return 1
        share = self.role(entry)
        if diver.subproblems and diver.subproblems.is_awaited():
            share = entry.shares[0] if diver.worker % 2 else share
            share *= strategy.near_proof if diver.is_proof_near() else 1
        return share or entry.shares[0]

    def attach_bounds_if_due(self) -> None:
        diver, plan = self.diver, self.diver.plan
        is_wanted = diver.best is not None or diver.conflicts >= diver.engine.patience
        if plan.attach_bounds and is_wanted and diver.work >= plan.bounds_work:
            diver.searcher.restart()
            plan.attach_bounds()

    def limit_turn(self, account: Account, strategy: Strategy) -> int:
        """Limit the work of the next dive, and return its conflicts.

        On a large model a few conflicts can take seconds, in which the others would wait.
        The limit grows with the work that a strategy has had, so a long descent ends in time.
        """
        diver = self.diver
        has_network = diver.plan.has_network and not diver.is_enumerating
        is_limited = (has_network or strategy.has_slow_conflicts) and not account.entry.leads
        turn = max(SHORTEST_TURN, account.work // 2)
        if self.is_general and diver.best is not None and not (is_limited or account.entry.leads):
            is_limited, turn = True, max(turn, SHORTEST_GENERAL_TURN, diver.work // 10)
        diver.searcher.work_limit = diver.engine.work + turn if is_limited else 0
        return int(account.budget)

    def finds_of(self, account: Account) -> int:
        return self.diver.incumbent.finds.get(account.entry.name, 0)

    def ready(self) -> Iterator[tuple[Account, Strategy]]:
        for account in self.accounts:
            if account.strategy is None and self.role(account.entry) and account.entry.is_due():
                account.strategy = self.start(account.entry)
            if account.strategy is not None and account.strategy.is_ready():
                yield account, account.strategy

    def start(self, entry: Entry) -> Strategy:
        """The restart keeps a strategy from taking the last dive's decisions for facts."""
        self.diver.searcher.restart()
        return entry.start()
