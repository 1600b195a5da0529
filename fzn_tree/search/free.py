"""Free search: share the effort among several strategies, in favour of those that make progress.

Effort is a count of work, not time, so a run with one seed is repeatable.
"""

from __future__ import annotations

from fzn_tree.search.accounts import Account
from fzn_tree.search.strategies import table
from fzn_tree.search.strategies.strategy import Shared

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.strategies.strategy import Strategy

RESTART_SCALE = 100
EAGER_RESTART_SCALE = 5
REWARD = 8.0  # shares, for the strategies whose gains come fastest
SHORTEST_TURN, SHORTEST_GENERAL_TURN = 200_000, 500_000  # in work; with a network, and without
FIRST_DESCENT_CONFLICTS = 20


class FreeSearch:
    def __init__(self, diver: Diver) -> None:
        self.diver = diver
        self.shared = Shared()
        self.is_general = diver.plan.network is None and not diver.is_enumerating
        self.has_own_scores = True  # whether the engine's are those of the row that keeps its own
        rows = table.STRATEGIES[:: -1 if diver.worker % 2 else 1]
        scale = EAGER_RESTART_SCALE if diver.options.eager else RESTART_SCALE
        self.accounts = [Account(row, scale) for row in sorted(rows, key=lambda row: not row.leads)]

    def dives(self) -> Iterator[Dive]:
        diver = self.diver
        clock = 0.0  # a strategy that joins late is owed nothing
        while True:
            self.attach_bounds_if_due()
            account, strategy = min(self.ready(), key=lambda pair: pair[0].spent)
            clock = account.spent = max(account.spent, clock)
            work, outside, finds = diver.work, strategy.outside_work, self.finds_of(account)
            best = diver.best
            self.take_up_scores(account.row)
            conflicts = self.limit_turn(account)
            diver.begin(account.row.name)
            yield strategy.dive(conflicts)
            diver.outside_work += strategy.outside_work - outside
            work = diver.work - work + 1
            share = strategy.share * self.team_factor(account.row)
            if strategy.has_paid():
                diver.worthwhile.add(account.row.name)
            has_improved = self.finds_of(account) > finds
            if self.is_general and best is not None and not diver.options.eager:
                share += self.reward(account, work, best if has_improved else None)
            else:
                share = account.boosted(share, work, has_improved)
            account.charge(work, share, has_improved)

    def take_up_scores(self, row: table.Row) -> None:
        """A few dozen conflicts of another strategy would wipe out a proof's scores and signs."""
        if self.is_general and row.keeps_scores != self.has_own_scores:
            self.has_own_scores = row.keeps_scores
            self.diver.searcher.restart()
            self.diver.searcher.exchange_activity()

    def reward(self, account: Account, work: int, beaten: int | None) -> float:
        """The extra share of a strategy that gains. It lapses while the incumbent stands."""
        best = self.diver.best
        gain = 0 if beaten is None or best is None else beaten - best
        part = account.credit(self.accounts, work, gain)
        return REWARD * part * self.diver.freshness() ** 3

    def role(self, row: table.Row) -> float:
        """This worker's share of a strategy; 0 if that is left to another."""
        diver, parity = self.diver, self.diver.worker % 2
        if not (self.is_general and diver.is_paired):
            return row.shares[parity]
        return row.paired[parity] or (row.shares[0] if row.name in diver.worthwhile else 0)

    def team_factor(self, row: table.Row) -> float:
        """The factor on a share: an odd worker that a proof waits for takes a lone worker's shares.

        If that proof is near, the team spends no more beside it than one worker would.
        """
        diver = self.diver
        if diver.options.eager:
            return 1
        share = self.role(row)
        if diver.territory and diver.territory.is_awaited():
            share = row.shares[0] if diver.worker % 2 else share
            share *= row.near_proof if diver.is_proof_near() else 1
        return (share or row.shares[0]) / row.shares[diver.worker % 2]

    def attach_bounds_if_due(self) -> None:
        diver, plan = self.diver, self.diver.plan
        is_wanted = diver.best is not None or diver.conflicts >= diver.engine.patience
        if plan.attach_bounds and is_wanted and diver.work >= plan.bounds_work:
            diver.searcher.restart()
            plan.attach_bounds()

    def limit_turn(self, account: Account) -> int:
        """Limit the work of the next dive, and return its conflicts.

        On a large model a few conflicts can take seconds, in which the others would wait.
        The limit grows with the work that a strategy has had, so a long descent ends in time.
        """
        diver = self.diver
        if account.row.name == "guided" and table.is_first_descent_due(diver):
            diver.searcher.work_limit = diver.engine.work + table.GUIDE_WORK
            return FIRST_DESCENT_CONFLICTS if account.work else 0
        has_network = diver.plan.network is not None and not diver.is_enumerating
        is_limited = (has_network or account.row.name == "relaxed") and not account.row.leads
        turn = max(SHORTEST_TURN, account.work // 2)
        if self.is_general and diver.best is not None and not (is_limited or account.row.leads):
            is_limited, turn = True, max(turn, SHORTEST_GENERAL_TURN, diver.work // 10)
        diver.searcher.work_limit = diver.engine.work + turn if is_limited else 0
        return int(account.budget)

    def finds_of(self, account: Account) -> int:
        return self.diver.incumbent.finds.get(account.row.name, 0)

    def ready(self) -> Iterator[tuple[Account, Strategy]]:
        for account in self.accounts:
            if (
                account.strategy is None
                and self.role(account.row)
                and account.row.is_due(self.diver)
            ):
                account.strategy = self.start(account.row)
            if account.strategy is not None and account.strategy.is_ready():
                yield account, account.strategy

    def start(self, row: table.Row) -> Strategy:
        """The restart keeps a strategy from taking the last dive's decisions for facts."""
        diver = self.diver
        diver.searcher.restart()
        share = 1.0 if diver.options.eager else row.shares[diver.worker % 2]
        return row.load()(diver, share, self.shared)
