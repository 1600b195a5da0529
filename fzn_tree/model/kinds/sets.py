"""Functions and relations of set variables."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import INFINITY, LINEAR, Constraint
from fzn_tree.model.values import MAX_ELEMENTS, Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.kinds.constraint import Interval, Intervals, Operand, Rows, Shape


class SetSize(Constraint):
    elements: Ranges | Reference
    result: Operand

    signatures = """
        set_card(vset vint) sets.cardinality
    """
    is_partial = False
    is_function = True
    row_form = LINEAR

    def rows(self, rows: Rows) -> None:
        if isinstance(elements := self.elements, Ranges):
            rows.add([1], [self.result], elements.size(), True)
        elif rows.size(elements) <= MAX_ELEMENTS:
            rows.count([rows.takes(elements, v) for v in rows.values(elements)], self.result)

    def image(self, b: Intervals) -> Interval:
        return 0, INFINITY


class SetOperation(Constraint):
    x: Ranges | Reference
    y: Ranges | Reference
    result: Ranges | Reference

    signatures = """
        set_union(vset vset vset) sets.union
        set_intersect(vset vset vset) sets.intersection
        set_diff(vset vset vset) sets.difference
        set_symdiff(vset vset vset) sets.symmetric_difference
    """
    is_function = True

    def possible_members(self, xs: set[int], ys: set[int]) -> set[int]:
        """Of the result, given those of the operands."""
        return {"set_intersect": xs & ys, "set_diff": xs}.get(self.name, xs | ys)

    def shape(self, s: Shape) -> None:
        s.weighted([0, self.name == "set_diff"], [self.x, self.y])
        s.in_place([self.name, self.result])


class SetComparison(Constraint):
    x: Ranges | Reference
    y: Ranges | Reference

    relations = """
        set_eq(vset vset) sets.equal
        set_ne(vset vset) not sets.equal
        set_subset(vset vset) sets.subset
        set_superset(vset vset) sets.superset
        set_le(vset vset) sets.at_most
        set_lt(vset vset) sets.below
    """

    def shape(self, s: Shape) -> None:
        s.weighted([0, not self.name.startswith(("set_eq", "set_ne"))], [self.x, self.y])
        s.in_place([self.name])
