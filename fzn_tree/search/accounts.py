"""The effort that each strategy has had, and what it has brought."""

from __future__ import annotations

from fzn_tree.search.restarts import luby

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.strategies.strategy import Entry, Strategy

MAX_BOOST = 6
LEADING_BOOST = 1.5  # a leading strategy has a large share already
BOOST_HALF_LIFE = 2e7  # in work
GAIN_FADING = 0.9  # of all gains and of the work that they took, at each new one
DOUBT = 0.02  # of all recent work: what is added to a strategy's own before its rate is taken


class Account:
    """The effort that one strategy has had."""

    def __init__(self, entry: Entry, restart_scale: int) -> None:
        self.entry = entry
        self.strategy: Strategy | None = None
        self.budgets = luby(restart_scale)
        self.budget = next(self.budgets)  # conflicts for the next dive
        self.spent = 0.0  # work over share
        self.boost = 1.0
        self.work = 0
        self.gain = self.recent_work = 0.0

    def charge(self, work: int, share: float, has_improved: bool) -> None:
        self.work += work
        self.spent += work / share
        if not has_improved:
            self.budget = next(self.budgets)

    def boosted(self, share: float, work: int, has_improved: bool) -> float:
        """The share for a dive that has just ended. Any improvement raises it for a while."""
        share *= self.boost
        self.boost = max(1.0, self.boost * 0.5 ** (work / BOOST_HALF_LIFE))
        if has_improved:
            self.boost = min(LEADING_BOOST if self.entry.leads else MAX_BOOST, 1.5 * self.boost)
        return share

    def credit(self, accounts: list[Account], work: int, gain: int) -> float:
        """Note a dive, and return this strategy's part in the recent gains, from 0 to 1.

        A gain counts by its root, so that one great step does not outweigh a steady run.
        """
        self.recent_work += work
        if gain:
            for account in accounts:
                account.gain *= GAIN_FADING
                account.recent_work *= GAIN_FADING
            self.gain += gain**0.5
        if not self.gain:
            return 0
        doubt = DOUBT * sum(account.recent_work for account in accounts)
        rates = [(account.gain / (account.recent_work + doubt)) ** 2 for account in accounts]
        return rates[accounts.index(self)] / (sum(rates) or 1)
