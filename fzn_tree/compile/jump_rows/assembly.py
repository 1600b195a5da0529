"""Fill a System with a model's rows and its objective."""

from __future__ import annotations

from math import inf

from fzn_tree.compile.jump_rows.forms import Forms, Sum
from fzn_tree.compile.jump_rows.substitution import substitute
from fzn_tree.compile.views.handles import Handle
from fzn_tree.model.values import Ranges
from fzn_tree.search.landscape import Landscape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.compile.jump_rows.forms import Feature

WIDEST = 2**31  # a column stays this near to its value nearest 0
LARGEST_SUM = 2**52  # a row that can pass this is left to the engine


class Assembly:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.b = context.b
        self.landscape = Landscape()
        self.columns: dict[int, int] = {}  # by root
        self.spans: dict[int, tuple[int, int]] = {}

    def run(self, minimised: tuple[Handle, int] | None) -> Landscape:
        """`minimised` is the root behind an integer objective, and its sign as a cost."""
        forms = Forms(self.context)
        sums = list(forms.sums())
        goal = None
        if minimised is not None and not self.b.is_fixed(minimised[0]):
            terms, constant = forms.of_term(minimised[0])
            cost = {feature: minimised[1] * weight for feature, weight in terms.items()}
            goal = Sum((cost, minimised[1] * constant), -inf, 0)
        substitute(self.b, [*sums, goal] if goal else sums)
        for own in sums:
            least, most = self.reach(own)
            if (least < own.low or most > own.high) and self.is_exact(own):
                self.add(own, own.low if least < own.low else -inf, own.high)
        if goal and goal.terms and self.is_exact(goal):
            self.landscape.cost_row = self.add(goal, -inf, inf)
            self.landscape.cost_shift = goal.high
        return self.landscape

    def span(self, root: int) -> tuple[int, int]:
        if root not in self.spans:
            low, high = self.b.lb(Handle(root)), self.b.ub(Handle(root))
            middle = min(max(low, 0), high)
            self.spans[root] = max(low, middle - WIDEST), min(high, middle + WIDEST)
        return self.spans[root]

    def reach(self, own: Sum) -> tuple[int, int]:
        """Bounds on a sum."""
        least = most = 0
        for feature, weight in own.terms.items():
            low, high = self.span(feature) if isinstance(feature, int) else (0, 1)
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
        return least, most

    def is_exact(self, own: Sum) -> bool:
        """Whether doubles can add it up."""
        return (
            sum(
                abs(weight) * (max(map(abs, self.span(feature))) if isinstance(feature, int) else 1)
                for feature, weight in own.terms.items()
            )
            <= LARGEST_SUM
        )

    def column(self, root: int) -> int:
        if root not in self.columns:
            b, handle, ranges = self.b, Handle(root), [self.span(root)]
            low, high = ranges[0]
            if b.has_equalities(handle) and b.size(handle) <= high - low:
                ranges = Ranges.of(v for v in b.values(handle) if low <= v <= high).pairs or ranges
            self.columns[root] = self.landscape.add_column(root, b.keys([handle])[0], ranges)
        return self.columns[root]

    def renamed(self, feature: Feature) -> Feature:
        if isinstance(feature, int):
            return self.column(feature)
        return self.column(feature[0]), feature[1], feature[2]

    def add(self, own: Sum, low: float, high: float) -> int:
        terms = {self.renamed(feature): weight for feature, weight in own.terms.items()}
        waivers = {}
        for feature, weight in own.waiver[0].items() if own.waiver else ():
            root, start, end = (feature, 1, 1) if isinstance(feature, int) else feature
            waivers[self.column(root), start, end] = weight
        fixed = own.waiver[1] if own.waiver else 0
        return self.landscape.system.add_row(terms, low, high, waivers, fixed)


def assemble(context: Context, minimised: tuple[Handle, int] | None) -> Landscape | None:
    if not context.b.engine.propagate_clauses():
        return None
    return Assembly(context).run(minimised)
