"""Choose among a few ways to do one job, in favour of those that have lately succeeded."""

from __future__ import annotations

FADING = 0.97  # of all successes, at each new one
PRIOR = 1.0  # successes that each way is credited with


class Bandit:
    """Each way gets work in proportion to its successes."""

    def __init__(self, count: int) -> None:
        self.successes = [0.0] * count
        self.spent = [0.0] * count  # work over share

    def choose(self) -> int:
        return min(range(len(self.spent)), key=self.spent.__getitem__)

    def report(self, way: int, work: int, has_succeeded: bool) -> None:
        self.spent[way] += (work + 1) / (self.successes[way] + PRIOR)
        if has_succeeded:
            self.successes = [FADING * count for count in self.successes]
            self.successes[way] += 1
