"""Drop items from a clash until each one left is needed.

Items are dropped in runs, which grow while that succeeds. A run that cannot go is bisected to find
a needed item, so `k` needed among `n` take O(k log(n / k)) trials, and fewer where a trial's core
drops others too. A run that passes its budget waits behind the others, and the budget grows.
"""

from collections.abc import Iterator
from math import inf

from fzn_tree.solve.clash.trials import Answer, Trials

BUDGET_GROWTH = 1.5


class Shrinking:
    """`trials.clash` has no solution at any moment. Without patience, the budget never grows."""

    def __init__(self, trials: Trials, budget: int, is_patient: bool = True) -> None:
        self.is_patient = is_patient
        self.trials = trials
        self.budget = budget
        self.open = sorted(trials.clash)  # neither dropped nor known to be needed
        self.suspects: list[int] = []  # if any: there is a solution without them
        self.length = len(self.open) // 2  # of the next run
        self.has_doubts = False  # whether an item is kept only because its trial cannot be decided

    def is_minimal(self) -> bool:
        return not (self.open or self.has_doubts)

    def has_solution(self) -> bool:
        """Whether the items were no clash to begin with."""
        trials, answer = self.trials, Answer.OVER_BUDGET
        while answer is Answer.OVER_BUDGET and not trials.is_confirmed:
            answer = trials.run(set(trials.clash), self.budget)
            self.budget *= 2
        return answer is Answer.SOLUTION

    def steps(self, allowance: float = inf) -> Iterator[None]:
        """Yields whenever the clash has shrunk. Stops early if the trials pass an allowance."""
        trials = self.trials
        trials.by_assumptions(set(trials.clash), self.budget)  # for its core
        while True:
            if not trials.clash.issuperset(self.open):
                self.open = [item for item in self.open if item in trials.clash]
                self.suspects = [item for item in self.suspects if item in trials.clash]
                yield
            if len(self.suspects) == 1:
                self.open.remove(self.suspects.pop())
            elif self.open and trials.work < allowance:
                self.try_to_drop(int(min(self.budget, allowance - trials.work)))
            else:
                return

    def try_to_drop(self, budget: int) -> None:
        suspects = self.suspects
        run = suspects[: len(suspects) // 2] or self.open[: max(self.length, 1)]
        answer = self.trials.run(self.trials.clash.difference(run), budget)
        if answer is Answer.CLASH:
            self.length = self.length if suspects else 2 * len(run)
            return
        self.suspects = run if answer is Answer.SOLUTION else []
        if not (suspects and self.suspects):
            self.length = len(run) // 2
        if answer is Answer.OVER_BUDGET and self.is_patient:
            tried = set(run)
            self.open = [item for item in self.open if item not in tried] + run
            self.budget = int(self.budget * BUDGET_GROWTH)
        elif answer is not Answer.SOLUTION and len(run) == 1:
            self.open.remove(run[0])
            self.has_doubts = True
