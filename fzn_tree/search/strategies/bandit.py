"""Choose among a few ways to do one job, in favour of those that have lately succeeded."""

from __future__ import annotations

FADING = 0.97  # of all successes, at each new one
SETTLING = 0.2  # how far the usual gain moves toward each new one
PRIOR = 1.0  # successes that each way is credited with


class Bandit:
    """Each way gets work in proportion to its successes, each weighed against the usual gain."""

    def __init__(self, count: int) -> None:
        self.successes = [0.0] * count
        self.spent = [0.0] * count  # work over share
        self.usual_gain = 0.0

    def choose(self) -> int:
        return min(range(len(self.spent)), key=self.spent.__getitem__)

    def report(self, way: int, work: int, gain: int) -> None:
        self.spent[way] += (work + 1) / (self.successes[way] + PRIOR)
        if gain > 0:
            self.usual_gain += (gain - self.usual_gain) * (SETTLING if self.usual_gain else 1)
            self.successes = [FADING * count for count in self.successes]
            self.successes[way] += gain / self.usual_gain
