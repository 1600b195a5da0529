"""The best solution so far. Every strategy and worker offers its solutions here."""

from __future__ import annotations

from fzn_tree.errors import SolutionError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.model.solution import Solution


class Incumbent:
    """Takes a solution only once `violation` has found no fault in it.

    `cost_of` gives what is minimised; without it, each solution replaces the one before.
    """

    def __init__(
        self,
        violation: Callable[[Solution], str | None],
        cost_of: Callable[[Solution], int] | None = None,
    ) -> None:
        self.violation = violation
        self.cost_of = cost_of
        self.solution: Solution | None = None
        self.cost: int | None = None
        self.finder = ""  # the strategy that found `solution`
        self.count = 0  # of solutions taken: compare with an earlier count to notice a change
        self.finds: dict[str, int] = {}  # that count, by finder
        self.checks = 0

    def inherit(self, earlier: Incumbent, is_better: bool) -> None:
        """Count on from another, whose solution this one has matched or bettered."""
        self.count, self.checks = earlier.count + is_better, earlier.checks + self.checks
        self.finds, self.finder = dict(earlier.finds), self.finder if is_better else earlier.finder
        self.finds[self.finder] = self.finds.get(self.finder, 0) + is_better

    def offer(self, solution: Solution, finder: str, check: bool = True) -> bool:
        """Whether the solution was taken. Raises SolutionError if it is no solution at all."""
        cost = None if self.cost_of is None else self.cost_of(solution)
        if cost is not None and self.cost is not None and cost >= self.cost:
            return False
        if check:
            self.checks += 1
            fault = self.violation(solution)
            if fault is not None:
                raise SolutionError(
                    f"internal error: {finder} search found a false solution: {fault}"
                )
        self.solution, self.cost, self.finder = solution, cost, finder
        self.count += 1
        self.finds[finder] = self.finds.get(finder, 0) + 1
        return True
