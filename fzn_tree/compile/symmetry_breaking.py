"""Ask, under one literal, that a solution come no later than its image under each symmetry.

All comparisons read the variables in one order, so the first solution of each orbit passes them
all. A Boolean comes first when true, an integer when small, and a label is read as one Boolean for
each value. With the literal false, all the new ones are false and nothing is asked.
"""

from __future__ import annotations

from itertools import islice

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import Literal, negation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.compile.context import Context
    from fzn_tree.presolve.symmetry.detection import Detection, Symmetry

    Point = tuple[int, int | None]  # a variable, with one of its values if it is a label

LONGEST_COMPARISON = 100
MOST_PAIRS = 20_000  # in all comparisons
SMALL_RANGE = 16  # a pair with a range up to this is compared by clauses on its bounds
PAIR_WORK, VARIABLE_WORK = 300, 5


class SymmetryBreaking:
    """Use it at the root. `count` is the number of symmetries that led to a comparison."""

    def __init__(self, context: Context, detection: Detection) -> None:
        self.context = context
        self.b = context.b
        self.graph = detection.graph
        self.symmetries = detection.symmetries
        self.rank = {variable: place for place, variable in enumerate(detection.order)}
        self.labels: dict[int, list[int]] = {}  # by family
        for variable in filter(self.graph.is_label, detection.order):
            self.labels.setdefault(self.graph.family(variable), []).append(variable)
        self.equalities: dict[tuple[int, int], Literal] = {}
        self.switch = self.b.new_literal()
        self.count = self.work = 0

    def post(self) -> None:
        length = max(1, min(LONGEST_COMPARISON, MOST_PAIRS // len(self.symmetries)))
        for symmetry in self.symmetries[:MOST_PAIRS]:
            tied: Literal | None = self.switch
            for point, image in islice(self.pairs(symmetry), length):
                if tied is None or self.b.engine.infeasible:
                    break
                tied = self.compare(point, image, tied)
                self.work += PAIR_WORK
            self.count += tied is not None and tied != self.switch

    def pairs(self, symmetry: Symmetry) -> Iterator[tuple[Point, Point]]:
        """Each point that moves, with its image. The second half of a swap is tied already."""
        moved = {variable for variable in symmetry.variables if variable in self.rank}
        for family in {family for family, _ in symmetry.values}:
            moved.update(self.labels.get(family, ()))
        self.work += VARIABLE_WORK * len(moved)
        seen = set()
        for variable in sorted(moved, key=self.rank.__getitem__):
            for point, image in self.pairs_of(variable, symmetry):
                if point != image and (image, point) not in seen:
                    seen.add((point, image))
                    yield point, image

    def pairs_of(self, variable: int, symmetry: Symmetry) -> list[tuple[Point, Point]]:
        image = symmetry.variables.get(variable, variable)
        if not self.graph.is_label(variable):
            return [((variable, None), (image, None))]
        family = self.graph.family(variable)
        values = self.b.model.variable_domain(variable) or ()
        return [((variable, v), (image, symmetry.values.get((family, v), v))) for v in values]

    def compare(self, point: Point, image: Point, tied: Literal) -> Literal | None:
        """Returns the literal that holds if this pair is tied too, or None to compare no more."""
        b = self.b
        x, y = Handle(point[0]), Handle(image[0])
        if point[1] is not None and image[1] is not None:
            return self.order_literals(self.equals(x, point[1]), self.equals(y, image[1]), tied)
        if b.lb(x) == b.ub(x) == b.lb(y) == b.ub(y) or b.parts(x) == b.parts(y):
            return tied
        domain = b.model.variable_domain(x)
        if b.model.variable_type(x) == "bool" or (domain and domain.pairs == [(0, 1)]):
            return self.order_literals(b.lit(x), b.lit(y), tied)
        return self.order_integers(x, y, tied)

    def equals(self, label: Handle, value: int) -> Literal:
        """Propagators are posted already, so a variable that has no holes must get none."""
        b = self.b
        if b.has_equalities(label):
            return b.eq(label, value)
        if (label, value) not in self.equalities:
            self.equalities[label, value] = b.conjunction([b.ge(label, value), b.le(label, value)])
        return self.equalities[label, value]

    def only_with(self, tied: Literal) -> Literal:
        lit = self.b.new_literal()
        self.b.imply(lit, tied)
        return lit

    def order_literals(self, first: Literal, second: Literal, tied: Literal) -> Literal:
        b = self.b
        if first == second or b.truth(first) * b.truth(second) > 0:
            return tied
        still_tied = self.only_with(tied)
        b.clause([negation(tied), first, negation(second)])
        b.clause([negation(tied), first, still_tied])
        b.clause([negation(tied), negation(second), still_tied])
        return still_tied

    def order_integers(self, x: Handle, y: Handle, tied: Literal) -> Literal | None:
        b, context = self.b, self.context
        low, high = min(b.lb(x), b.lb(y)), max(b.ub(x), b.ub(y))
        if high - low > SMALL_RANGE and context.options.check_explanations:
            return None  # the checker's twin would not know the propagators
        still_tied = self.only_with(tied)
        if high - low > SMALL_RANGE:
            is_less = self.only_with(tied)
            context.sums.at_most([1, -1], [x, y], 0, tied)
            context.sums.at_most([1, -1], [x, y], -1, is_less)
            b.clause([negation(tied), is_less, still_tied])
            return still_tied
        for value in range(low, high + 1):
            reached = [negation(tied), negation(b.ge(x, value))]
            b.clause([*reached, b.ge(y, value)])
            b.clause([*reached, b.ge(y, value + 1), still_tied])
        return still_tied
