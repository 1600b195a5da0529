"""Share effort by measured gain: among strategies, and among the ways that one strategy has.

The next turn goes to the account that has had the least work for its share. That share is a prior,
times a merit, plus a reward. The reward goes to those that improve the incumbent fastest, and
lapses while it stands. The merit remains, so the effort then moves to the bound.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fzn_tree.search.strategies.strategy import Strategy

REWARD = 8.0  # shares, in all
GAIN_FADING = 0.9  # of all gains and of the work that they took, at each new one
DOUBT = 0.02  # of all recent work: what is added to an account's own before its rate is taken
PROOF_HALF_LIFE = 2e7  # in work
# A bound with these odds leaves much to search. It loses merit if it proves LAG times too slowly.
MIDDLING_ODDS, LAG, LEAST_PACE = (1, 9), 3, 0.1


class Rate:
    """An amount for the work that it took. Both fade, by half in so much work."""

    def __init__(self, half_life: float) -> None:
        self.half_life = half_life
        self.amount = self.work = 0.0

    def add(self, amount: float, work: int) -> None:
        fading = 0.5 ** (work / self.half_life)
        self.amount, self.work = fading * self.amount + amount, fading * self.work + work

    def over(self, other: Rate) -> float:
        """Near 1 while either has shown little."""
        if not (self.work and other.work):
            return 1
        usual = (self.amount + other.amount + 1) / (self.work + other.work)
        own, theirs = ((side.amount + 1) / (side.work + 1 / usual) for side in (self, other))
        return own / theirs


class Account:
    def __init__(self) -> None:
        self.spent = 0.0  # work over share
        self.gain = self.recent_work = 0.0


class Merit:
    """What has been measured of a strategy, beside its gains."""

    def __init__(self) -> None:
        self.work = 0
        self.fruitful_work = 0  # up to its last success
        self.setbacks = 0.0  # since then
        # A learnt clause over g decision levels is taken to rule out one part in 2^g.
        self.proof = Rate(PROOF_HALF_LIFE)

    def note(self, work: int, has_succeeded: bool, setbacks: float) -> None:
        self.work += work
        self.setbacks += setbacks
        if has_succeeded:
            self.fruitful_work, self.setbacks = self.work, 0

    def of(self, strategy: Strategy, usual_proof: Rate) -> float:
        """A factor on a strategy's prior, by the one measure that suits it.

        A heuristic loses merit as it goes without success. A bound has that of its odds: what it
        closes of the gap, over what it leaves. A complete search has more, the faster it proves.
        """
        lead = self.proof.over(usual_proof)
        if strategy.patience:
            idle = (self.work - self.fruitful_work) / (self.fruitful_work + strategy.patience)
            merit = 1 / (1 + (idle + self.setbacks) ** 2)
        elif gap := strategy.gap():
            merit = gap[0] / max(gap[1], 1e-9)
            if MIDDLING_ODDS[0] <= merit < MIDDLING_ODDS[1]:
                merit *= min(max(LAG * lead, LEAST_PACE), 1)
        else:
            merit = lead * lead
        return min(max(merit, strategy.merits[0]), strategy.merits[1])


class Scheduler:
    def __init__(self, count: int) -> None:
        self.accounts = [Account() for _ in range(count)]
        self.clock = 0.0

    def choose(self, ready: Iterable[int] | None = None) -> int:
        """The number of an account. One that has not been ready is owed nothing for that time."""
        accounts = self.accounts
        ready = range(len(accounts)) if ready is None else ready
        number = min(ready, key=lambda number: accounts[number].spent)
        self.clock = accounts[number].spent = max(accounts[number].spent, self.clock)
        return number

    def charge(
        self, number: int, work: int, gain: int, share: float = 1, freshness: float = 1
    ) -> None:
        """Note a turn, which has lowered the incumbent's cost by `gain`.

        A gain counts by its root, so that one great step does not outweigh a steady run.
        """
        account = self.accounts[number]
        account.recent_work += work
        if gain:
            for other in self.accounts:
                other.gain *= GAIN_FADING
                other.recent_work *= GAIN_FADING
            account.gain += gain**0.5
        if account.gain:
            share += REWARD * self.part_in_gains(number) * freshness**3
        account.spent += work / share

    def part_in_gains(self, number: int) -> float:
        doubt = DOUBT * sum(account.recent_work for account in self.accounts)
        rates = [(account.gain / (account.recent_work + doubt)) ** 2 for account in self.accounts]
        return rates[number] / (sum(rates) or 1)
