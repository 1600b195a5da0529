"""What it means to improve on a float objective. Costs are the codes of floats."""

from __future__ import annotations

from fzn_tree.model.float_values import decode, encode
from fzn_tree.search.restarts import NEVER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.float_precision import Precision

SMALLEST_SHARE = 1e-6
# The conflicts for which the first gap is tried, and what a gain below the last gap uses up.
DISCRETE_TRIAL, CONTINUOUS_TRIAL, SOLUTION_CONFLICTS = 2000, 300, 10


class FloatObjective:
    """`deadline` is the count of conflicts at which the first gap gives way to the last."""

    def __init__(self, precision: Precision) -> None:
        self.precision = precision
        self.best: int | None = None
        self.milestone = float("inf")  # a cost below this starts a new trial
        self.trial_end = self.deadline = NEVER
        self.aimed_from: int | None = None
        self.share = 0.5

    def improvement(self, bound: int, best: int, conflicts: int) -> int:
        """The largest cost that counts as better than `best`."""
        cost = decode(best)
        first, last = self.precision.gaps(cost, decode(bound))
        if cost < self.milestone:
            trial = DISCRETE_TRIAL if self.precision.is_discrete else CONTINUOUS_TRIAL
            self.milestone, self.trial_end = cost - last, conflicts + trial
        elif best != self.best:
            self.trial_end -= SOLUTION_CONFLICTS
        self.best = best
        is_trial = first < last and conflicts < self.trial_end
        self.deadline = self.trial_end if is_trial else NEVER
        return min(best - 1, encode(cost - (first if is_trial else last)))

    def aim(self, bound: int, best: int) -> int:
        """A cost to aim for, since steps of one gap would take for ever.

        The step is a share of the way to the bound. It halves with each dive that finds nothing,
        and starts again from one half when it has become tiny.
        """
        self.share = min(2 * self.share, 0.5) if best != self.aimed_from else self.share / 2
        if self.share < SMALLEST_SHARE:
            self.share = 0.5
        self.aimed_from = best
        high, unit = decode(best), self.precision.scales[self.precision.goal].typical()
        low = max(decode(bound), high - 4 * max(abs(high), unit), -1e308)
        return encode(self.share * low + (1 - self.share) * high)
