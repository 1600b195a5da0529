"""Ask, under one new Boolean, that a solution come no later than its image under each symmetry.

All comparisons read the variables in one order, so the first solution of each orbit passes them
all. A Boolean comes first when true, an integer when small, and a label is read as one Boolean for
each value. With the switch false, no place is tied and nothing is asked.
"""

from __future__ import annotations

from itertools import islice, pairwise

from fzn_tree.model.kinds.constraint import INFINITY
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.kinds.constraint import Operand
    from fzn_tree.presolve.symmetry.detection import Detection, Symmetry

    Point = tuple[int, int | None]  # a variable, with one of its values if it is a label

LONGEST_COMPARISON = 100
MOST_PAIRS = 20_000  # in all comparisons
SMALL_RANGE = 16  # a pair with a range up to this is compared by clauses on its bounds
PAIR_WORK, VARIABLE_WORK = 300, 5


class SymmetryBreaking:
    """`model` is a copy with the comparisons. The first variable that it adds is the switch.

    `count` is the number of symmetries that led to a comparison. With `only_clauses`, a comparison
    ends at the first pair that would need an inequality.
    """

    def __init__(self, detection: Detection, only_clauses: bool = False) -> None:
        self.graph, self.canonical = detection.graph, detection.graph.model
        self.model, self.only_clauses = self.canonical.flat.copy(), only_clauses
        self.writer = Writer(self.model)
        self.symmetries = detection.symmetries
        self.rank = {variable: place for place, variable in enumerate(detection.order)}
        self.labels: dict[int, list[int]] = {}  # by family
        for variable in filter(self.graph.is_label, detection.order):
            self.labels.setdefault(self.graph.family(variable), []).append(variable)
        self.tests: dict[tuple[int, int, float], Operand] = {}
        self.count = self.work = 0
        switch = self.writer.boolean()
        length = max(1, min(LONGEST_COMPARISON, MOST_PAIRS // len(self.symmetries)))
        for symmetry in self.symmetries[:MOST_PAIRS]:
            tied: Reference | None = switch
            for point, image in islice(self.pairs(symmetry), length):
                if tied is None:
                    break
                tied = self.compare(point, image, tied)
                self.work += PAIR_WORK
            self.count += tied is not None and tied != switch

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
        values = self.canonical.domain(variable)
        return [((variable, v), (image, symmetry.values.get((family, v), v))) for v in values]

    def compare(self, point: Point, image: Point, tied: Reference) -> Reference | None:
        """Returns the Boolean that holds if this pair is tied too, or None to compare no more."""
        (x, value), (y, other) = point, image
        if value is not None and other is not None:
            return self.order_truths(self.test(x, value, value), self.test(y, other, other), tied)
        if self.canonical.is_binary(x):
            return self.order_truths(self.test(x, 1), self.test(y, 1), tied)
        return self.order_integers(x, y, tied)

    def test(self, variable: int, low: int, high: float = INFINITY) -> Operand:
        """Whether it is at least `low`; or with that as `high` too, whether it equals it."""
        if (truth := self.tests.get((variable, low, high))) is None:
            least, greatest = self.canonical.bounds(variable)
            if low > greatest or (low <= least and greatest <= high):
                truth = low <= greatest
            elif self.model.variable_type(variable) == "bool":
                truth = Reference(variable)
            else:
                self.writer.test(Reference(variable), low, high, truth := self.writer.boolean())
            self.tests[variable, low, high] = truth
        return truth

    def only_with(self, tied: Reference) -> Reference:
        truth = self.writer.boolean()
        self.writer.clause([tied], [truth])
        return truth

    def order_truths(self, first: Operand, second: Operand, tied: Reference) -> Reference:
        still_tied, clause = self.only_with(tied), self.writer.clause
        clause([first], [tied, second])
        clause([first, still_tied], [tied])
        clause([still_tied], [tied, second])
        return still_tied

    def order_integers(self, x: int, y: int, tied: Reference) -> Reference | None:
        """The two have one domain."""
        writer, (low, high) = self.writer, self.canonical.bounds(x)
        if high - low > SMALL_RANGE and self.only_clauses:
            return None
        still_tied = self.only_with(tied)
        if high - low > SMALL_RANGE:
            is_less = self.only_with(tied)
            writer.precedence_if(tied, Reference(x), 0, Reference(y))
            writer.precedence_if(is_less, Reference(x), 1, Reference(y))
            writer.clause([is_less, still_tied], [tied])
            return still_tied
        levels = [self.test(y, value) for value in range(int(low), int(high) + 2)]
        for value, (level, above) in enumerate(pairwise(levels), int(low)):
            reached = [tied, self.test(x, value)]
            writer.clause([level], reached)
            writer.clause([above, still_tied], reached)
        return still_tied
