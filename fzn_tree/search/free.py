"""Free search: share the effort among several strategies, in favour of those that make progress.

Effort is a count of work, not time, so a run with one seed is repeatable.
"""

from __future__ import annotations

from fzn_tree.search.restarts import luby
from fzn_tree.search.strategies import table
from fzn_tree.search.strategies.strategy import Shared

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.strategies.strategy import Strategy

RESTART_SCALE = 100
EAGER_RESTART_SCALE = 5
MAX_BOOST = 6
LEADING_BOOST = 1.5  # a leading strategy has a large share already
BOOST_HALF_LIFE = 2e7  # in work
SHORTEST_TURN = 200_000  # in work
FIRST_DESCENT_CONFLICTS = 20


class Account:
    """The effort that one row of the table has had."""

    def __init__(self, row: table.Row, restart_scale: int) -> None:
        self.row = row
        self.strategy: Strategy | None = None
        self.budgets = luby(restart_scale)
        self.budget = next(self.budgets)  # conflicts for the next dive
        self.spent = 0.0  # work over share
        self.boost = 1.0
        self.work = 0

    def charge(self, work: int, share: float, has_improved: bool) -> None:
        self.work += work
        self.spent += work / (share * self.boost)
        self.boost = max(1.0, self.boost * 0.5 ** (work / BOOST_HALF_LIFE))
        if has_improved:
            self.boost = min(LEADING_BOOST if self.row.leads else MAX_BOOST, 1.5 * self.boost)
        else:
            self.budget = next(self.budgets)


class FreeSearch:
    def __init__(self, diver: Diver) -> None:
        self.diver = diver
        self.shared = Shared()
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
            conflicts = self.limit_turn(account)
            diver.begin(account.row.name)
            yield strategy.dive(conflicts)
            diver.outside_work += strategy.outside_work - outside
            work = diver.work - work + 1
            share = strategy.share * self.lean_to_proof(account.row)
            account.charge(work, share, self.finds_of(account) > finds)

    def lean_to_proof(self, row: table.Row) -> float:
        """The factor on a share: a worker that a proof waits for takes the even shares.

        If that proof is near, the team spends no more beside it than one worker would.
        """
        diver = self.diver
        if diver.options.eager or not (diver.territory and diver.territory.is_awaited()):
            return 1
        factor = row.shares[0] / row.shares[diver.worker % 2]
        return factor * row.near_proof if diver.is_proof_near() else factor

    def attach_bounds_if_due(self) -> None:
        diver, plan = self.diver, self.diver.plan
        is_wanted = diver.best is not None or diver.conflicts >= diver.engine.patience
        if plan.attach_bounds and is_wanted and diver.work >= plan.bounds_work:
            diver.searcher.restart()
            plan.attach_bounds()

    def limit_turn(self, account: Account) -> int:
        """Limit the work of the next dive, and return its conflicts.

        On a large network a few conflicts can take seconds, in which local search would wait.
        The limit grows with the work that a strategy has had, so a long descent ends in time.
        """
        diver = self.diver
        if account.row.name == "guided" and table.is_first_descent_due(diver):
            diver.searcher.work_limit = diver.engine.work + table.GUIDE_WORK
            return FIRST_DESCENT_CONFLICTS if account.work else 0
        has_network = diver.plan.network is not None and not diver.is_enumerating
        is_limited = (has_network or account.row.name == "relaxed") and not account.row.leads
        turn = max(SHORTEST_TURN, account.work // 2)
        diver.searcher.work_limit = diver.engine.work + turn if is_limited else 0
        return int(account.budget)

    def finds_of(self, account: Account) -> int:
        return self.diver.incumbent.finds.get(account.row.name, 0)

    def ready(self) -> Iterator[tuple[Account, Strategy]]:
        for account in self.accounts:
            if account.strategy is None and account.row.is_due(self.diver):
                account.strategy = self.start(account.row)
            if account.strategy is not None and account.strategy.is_ready():
                yield account, account.strategy

    def start(self, row: table.Row) -> Strategy:
        """The restart keeps a strategy from taking the last dive's decisions for facts."""
        diver = self.diver
        diver.searcher.restart()
        share = 1.0 if diver.options.eager else row.shares[diver.worker % 2]
        return row.load()(diver, share, self.shared)
