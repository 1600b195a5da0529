"""Sums of integers, and the values that one variable may take."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import INFINITY, LINEAR, TRUE, Constraint
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.kinds.constraint import (
        Interval,
        Intervals,
        Limited,
        Operand,
        Rows,
        Shape,
        Spelling,
        Terms,
        Value,
    )


class Linear(Constraint):
    """sum(weight * variable) <= limit, or = limit. A Boolean counts as 0 or 1. No weight is 0."""

    terms: dict[int, int]
    limit: int
    is_equation: bool

    signatures = """
        int_plus(vint vint vint) arithmetic.plus
        bool2int(vbool vint) comparisons.same
    """
    relations = """
        int_eq(vint vint) comparisons.equal
        int_ne(vint vint) not comparisons.equal
        int_le(vint vint) comparisons.at_most
        int_lt(vint vint) comparisons.below
        int_ge(vint vint) comparisons.at_least
        int_gt(vint vint) comparisons.above
        int_lin_eq([int] [vint] int) comparisons.sum_equal
        int_lin_ne([int] [vint] int) not comparisons.sum_equal
        int_lin_le([int] [vint] int) comparisons.sum_at_most
        bool_lin_eq([int] [vbool] vint) comparisons.count_equal
        bool_lin_ne([int] [vbool] vint) not comparisons.count_equal
        bool_lin_le([int] [vbool] vint) comparisons.count_at_most
        bool_not(lit lit) logic.unequal
    """
    negated = ("int_ne", "int_lin_ne", "bool_lin_ne")
    aliases = ("int_eq", "bool2int")
    row_form = LINEAR

    @classmethod
    def spelling(cls, name: str) -> Spelling:
        from functools import partial

        from fzn_tree.model.canonical.rows import comparison, weighted_sum

        is_equation = not name.endswith(("le", "lt", "ge", "gt"))
        if "_lin_" in name:
            return partial(weighted_sum, is_equation)
        weights = {"plus": [1, 1, -1], "not": [1, 1], "ge": [-1, 1], "gt": [-1, 1]}
        ending = name.rpartition("_")[2]
        limit = {"lt": -1, "gt": -1, "not": 1}.get(ending, 0)
        return partial(comparison, is_equation, weights.get(ending, [1, -1]), limit)

    def operands(self) -> list[int]:
        return list(self.terms)

    def defined_variable(self) -> int:
        if self.name == "bool_not" and len(self.terms) == 2:
            return self.operands()[1]
        return super().defined_variable()

    def is_written_as_sum(self) -> bool:
        return "_lin_" in self.name

    def solvable(self) -> dict[int, bool]:
        """The variables of an equation, and whether it gives each a value for any of the others."""
        return {variable: weight in (1, -1) for variable, weight in self.terms.items()}

    def equated(self) -> list[Operand]:
        """The two sides, if it says that one operand equals another."""
        weights, sides = list(self.terms.values()), [Reference(v) for v in self.terms]
        if self.is_equation and weights in ([1], [-1]):
            return [sides[0], self.limit * weights[0]]
        return (
            [*sides] if self.is_equation and not self.limit and sorted(weights) == [-1, 1] else []
        )

    def test(self) -> tuple[int, Interval] | None:
        """If it has one variable: that, and the values for which it is met."""
        terms, limit, is_equation = self.terms, self.limit, self.is_equation
        if len(terms) != 1:
            return None
        [(variable, weight)] = terms.items()
        low = -(-limit // weight) if is_equation or weight < 0 else -INFINITY
        return variable, (low, limit // weight if is_equation or weight > 0 else INFINITY)

    def forbidden(self) -> Iterator[tuple[int, list[Interval]]]:
        if test := self.test():
            yield test[0], outside([test[1]]) if self.is_plain() else [test[1]]

    def rows(self, rows: Rows) -> None:
        rows.add_terms(dict(self.terms.items()), self.limit, self.is_equation)

    def negated_rows(self, rows: Rows) -> None:
        if not self.is_equation:
            rows.add_terms({v: -weight for v, weight in self.terms.items()}, -self.limit - 1)

    def is_told_by_rows(self) -> bool:
        return not (self.is_equation and self.fails == TRUE)

    def limits(self, t: Terms) -> list[Limited]:
        limit = self.limit
        return [(t.sum_of(self.terms), limit if self.is_equation else -INFINITY, limit)]

    def solved_for(self, variable: int, t: Terms) -> Value:
        return t.solved(self.terms, self.limit, variable)

    def total_image(self, variable: int, b: Intervals) -> Interval | None:
        if not (self.is_equation and self.is_plain()):
            return super().total_image(variable, b)
        return b.solved(self.terms.values(), map(Reference, self.terms), self.limit, variable)

    def shape(self, s: Shape) -> None:
        """An equation is the same as its negation."""
        terms, limit, is_equation = self.terms, self.limit, self.is_equation
        if is_equation and len(terms) <= 2 and (sides := self.equated()):
            return s.alike("side", sides, s.NAMES)
        weights, items = list(terms.values()), list(map(Reference, terms))
        if is_equation:
            negated = [-weight for weight in weights]
            own, opposite = (limit, sorted(weights)), (-limit, sorted(negated))
            if own == opposite:
                s.part().weighted(weights, items)
                return s.part().weighted(negated, items)
            if own < opposite:
                weights, limit = negated, -limit
        s.weighted(weights, items)
        s.alike("equals" if is_equation else "at most", [limit])


class Member(Constraint):
    """An integer or a float lies in a set. Only a set of integers can be a variable."""

    item: Operand
    elements: Ranges | Reference

    relations = """
        set_in(vint vset) comparisons.member
        float_in(vfloat float float) floats.between
        float_dom(vfloat [float]) floats.in_ranges
        float_set_in(vfloat fset) floats.member
    """

    @classmethod
    def spelling(cls, name: str) -> Spelling | None:
        def between(item: Operand, *ends: float) -> tuple[Operand, Ranges]:
            pairs = zip(ends[::2], ends[1::2], strict=True)
            return item, Ranges([(low, high) for low, high in pairs if low <= high])

        if name == "float_dom":
            return lambda item, ends: between(item, *ends)
        return between if name == "float_in" else None

    def forbidden(self) -> Iterator[tuple[int, list[Interval]]]:
        item, elements = self.item, self.elements
        if isinstance(item, Reference) and isinstance(elements, Ranges) and not self.is_real():
            pairs: list[Interval] = list(elements.pairs)
            yield item.number, outside(pairs) if self.is_plain() else pairs

    def limits(self, t: Terms) -> list[Limited] | None:
        if isinstance(self.elements, Reference):
            return None
        return [t.member(t.value(self.item), self.elements)]

    def bounds(self, b: Intervals) -> None:
        b.narrow([] if self.is_real() else [self.item], *b.of(self.elements))

    def shape(self, s: Shape) -> None:
        if not (isinstance(self.elements, Ranges) and s.is_small(self.elements)):
            return super().shape(s)
        s.alike("item", [self.item], s.NAMES)
        s.alike("element", self.elements, s.NAMES)


def outside(pairs: list[Interval]) -> list[Interval]:
    """The integers that ascending ranges leave out."""
    starts = [-INFINITY, *(high + 1 for _, high in pairs)]
    ends = [*(low - 1 for low, _ in pairs), INFINITY]
    gaps = zip(starts, ends, strict=True)
    return [(start, end) for start, end in gaps if start < INFINITY and end > -INFINITY]
