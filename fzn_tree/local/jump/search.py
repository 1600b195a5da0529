"""Feasibility jump on a model: its sums as a System, and rounds of the walk on them.

The rows may not be the whole model, so the caller completes and checks each point.
"""

from __future__ import annotations

from math import inf

from fzn_tree.local.jump.features import Features, total
from fzn_tree.local.jump.sums import Sum, substitute, sums_of
from fzn_tree.local.jump.system import System
from fzn_tree.local.jump.walk import Walk
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from fzn_tree.local.jump.features import Bounds, Feature
    from fzn_tree.model.canonical.canonical_model import CanonicalModel

LARGEST_SUM = 2**52  # a row that can pass this is left out
ROUND_WORK, ROUND_WORK_PER_LINK = 200_000, 40  # of the first round
GROWTH = 1.1  # from one round to the next
SCATTERED = 0.1  # of the columns, when a round has no solution to start from


class JumpSearch:
    """A caller may know tighter `bounds` than the model's. What those fix then drops out."""

    def __init__(self, model: CanonicalModel, seed: int, bounds: Bounds | None = None) -> None:
        self.system = System()
        self.features = features = Features(model, bounds or model.bounds)
        self.columns: dict[int, int] = {}  # by root
        goal = model.operand(model.flat.objective)
        self.goal = goal.number if type(goal) is Reference and model.is_integer(goal.number) else -1
        self.sign = -1 if model.flat.method == "maximize" else 1
        parts = [(self.sign, features.of_column(self.goal))] if self.goal >= 0 else []
        sums, cost = list(sums_of(features)), Sum(total(parts), -inf, 0)
        substitute(features, [*sums, cost])
        for own in sums:
            self.add(own)
        self.cost_shift, cost.high = cost.high, inf  # the row's sum, less the cost
        self.cost_row = self.add(cost, is_needed=bool(cost.terms))
        self.walk = Walk(self.system, seed, self.cost_row)
        self.round_length = self.round_end = ROUND_WORK + ROUND_WORK_PER_LINK * self.system.size

    def add(self, own: Sum, is_needed: bool = False) -> int:
        """Returns its row; or -1 if it cannot be broken, or doubles cannot add it up."""
        least = most = size = 0
        for feature, weight in own.terms.items():
            low, high = self.features.span(feature)
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
            size += abs(weight) * max(-low, high)
        if size > LARGEST_SUM or (own.low <= least and most <= own.high and not is_needed):
            return -1
        terms = {self.renamed(feature): weight for feature, weight in own.terms.items()}
        tests = (((f, 1, 1) if isinstance(f, int) else f, w) for f, w in own.waiver[0].items())
        waivers = {(self.column(root), low, high): weight for (root, low, high), weight in tests}
        floor = own.low if least < own.low else -inf
        return self.system.add_row(terms, floor, own.high, waivers, own.waiver[1])

    def column(self, root: int) -> int:
        if root not in self.columns:
            self.columns[root] = self.system.add_column(self.features.domain(root))
        return self.columns[root]

    def renamed(self, feature: Feature) -> Feature:
        if isinstance(feature, int):
            return self.column(feature)
        return self.column(feature[0]), feature[1], feature[2]

    def is_round_over(self) -> bool:
        return self.walk.work >= self.round_end

    def move_to(self, values: Sequence[int]) -> None:
        """Take the values of a solution, by variable."""
        for root, column in self.columns.items():
            self.system.assign(column, values[root])

    def restart(self, values: Sequence[int] | None, scattered: int = 0) -> None:
        """Even the weights, and look for better than a solution, or else near the last point."""
        if values is None:
            scattered = 1 + int(SCATTERED * len(self.columns))
        else:
            self.move_to(values)
        if self.cost_row >= 0:
            cost = inf if values is None else self.sign * values[self.goal] - 1
            self.system.limit(self.cost_row, cost + self.cost_shift)
        self.walk.restart(scattered)
        if self.is_round_over():
            self.round_length = int(GROWTH * self.round_length)
            self.round_end = self.walk.work + self.round_length

    def point(self) -> list[tuple[int, int]]:
        """The least violated of the round, as variables and values.

        They come in the model's order, which puts its own before those that MiniZinc adds.
        """
        return sorted(zip(self.columns, self.walk.nearest_point(), strict=True))
