"""When two floats count as one, in an objective or an enumeration. docs/floats.md has the rules."""

from __future__ import annotations

from functools import cached_property
from math import inf

from fzn_tree.model.evaluation.float_roles import CONTINUOUS
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.float_scales import FloatScales

GAP = 1e-6  # absolute for sizes from 1 to LARGE, and relative below
LARGE = 1e9
FINE_SHARE, FINEST_SHARE = 1e-9, 1e-12  # relative gaps
LEAST_UNIT_SHARE = 1e-3  # a constant below this share of the typical size may be an epsilon
RESOLUTION_SHARE = 0.01  # of the smallest difference that the model makes
ROUNDING = 2.0**-51  # for each term: twice what the relaxation must allow a sum
TIE_SHARE = 2.0**-48  # of a value, that ties may blur
TERMS = 12  # more terms than a sum has, for its ties
DISCRETE_ROUNDINGS = 32  # the relaxation in integers also rounds each weight


class Precision:
    """`absolute` is --float-precision, or 0. `numbers` takes engine variables to the model's."""

    def __init__(self, scales: FloatScales, absolute: float, numbers: dict[int, int]) -> None:
        self.scales, self.absolute, self.numbers = scales, absolute, numbers
        goal = scales.relations.model.objective
        self.goal = goal.number if isinstance(goal, Reference) else -1
        self.sign = -1 if scales.relations.model.method == "maximize" else 1
        self.is_discrete = self.goal < 0 or scales.roles[self.goal] != CONTINUOUS

    def separation(self, var: int) -> tuple[float, float]:
        """Values of an output count as one within a distance, or within a share of their size."""
        if self.absolute:
            return self.absolute, FINEST_SHARE
        if self.scales.roles[self.numbers[var]] != CONTINUOUS:
            return 0.0, 0.0
        scale = self.scales[self.numbers[var]]
        is_small = scale.least < 1 and self.numbers[var] in self.constrained
        distance = GAP * (scale.least if is_small or scale.least >= LARGE else 1.0)
        distance = min(distance, RESOLUTION_SHARE * scale.resolution)
        return distance, TIE_SHARE if scale.resolution < scale.least else FINEST_SHARE

    @cached_property
    def constrained(self) -> set[int]:
        """The variables of sums and functions. Only its domain can isolate a value of another."""
        relations = self.scales.relations
        in_rows = {variable for terms, _ in relations.rows for _, variable in terms}
        return in_rows | relations.function_inputs | {d.result for d in relations.definitions}

    @cached_property
    def step(self) -> float:
        from fzn_tree.model.float_steps import least_change

        return least_change(self.scales.relations, self.goal) if self.goal >= 0 else 0.0

    @cached_property
    def shape(self) -> tuple[float, float, int]:
        """The objective's constant, the width of its range, and the most terms of a sum."""
        relations = self.scales.relations
        widths: dict[int, float] = {}

        def width(variable: int) -> float:
            low, high = relations.bounds(variable)
            return widths.get(variable, high - low)

        offset = 0.0
        for definition in self.scales.order:
            pairs = list(zip(definition.weights, definition.operands, strict=False))
            numbers = [x for x in definition.operands if not isinstance(x, Reference)]
            own = inf
            if definition.kind == "sum":
                own = sum(abs(w) * width(x.number) for w, x in pairs if w and type(x) is Reference)
            elif definition.kind in ("whole", "choice") and not definition.inputs:
                own = max(numbers) - min(numbers)
            widths[definition.result] = min(own, width(definition.result))
            if definition.result == self.goal:
                offset = sum(w * x for w, x in pairs if not isinstance(x, Reference))
        terms = max((len(terms) for terms, _ in relations.rows), default=0)
        return self.sign * offset, width(self.goal), terms

    def gaps(self, cost: float, bound: float) -> tuple[float, float]:
        """The least gain on a cost that is looked for: at first, and once that search drags on.

        No cost is below `bound`. A gap of 0 asks for any better double.
        """
        if self.absolute or self.step or self.goal < 0:
            return (self.absolute or self.step,) * 2
        offset, width, terms = self.shape
        scale, rounding = self.scales[self.goal], (terms + TERMS) * ROUNDING
        size = min(abs(cost), abs(cost - offset), width)
        resolved = RESOLUTION_SHARE * scale.resolution
        if self.is_discrete:
            return 0.0, min(DISCRETE_ROUNDINGS * rounding * size, resolved)
        unit = scale.typical()
        if self.scales.is_linear:
            unit = max(min(scale.least, unit), LEAST_UNIT_SHARE * unit)
        unit = min(unit, width)
        reference = max(size, unit)
        last = GAP * min(reference, 1.0)
        if reference >= LARGE:
            last = max(FINEST_SHARE * reference, GAP * unit)
        last = min(last, max(resolved, min(FINE_SHARE * reference, GAP), FINEST_SHARE * reference))
        first = min(GAP * min(size, 1.0) if size < LARGE else FINE_SHARE * size, resolved)
        if not ((bound > 0 or cost < 0) and size == abs(cost)):  # the optimum may be 0
            share = FINE_SHARE if self.scales.is_linear else FINEST_SHARE
            first = max(first, share * min(scale.least, unit))
        doubt = rounding * abs(cost)
        return max(min(first, last), min(doubt, resolved)), max(last, doubt)
