"""An entry of an array of integers, Booleans, floats or sets."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import EXPANSION, Constraint
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.kinds.constraint import (
        Interval,
        Intervals,
        Operand,
        Rows,
        Shape,
        Terms,
        Value,
    )


class Lookup(Constraint):
    """Many may share one list of entries, which is then one and the same object."""

    is_function = True
    row_form = EXPANSION

    def expand(self, rows: Rows, index: Operand, first: int, entries: list[Operand]) -> None:
        """If the entries that can be chosen are constants."""
        places = rows.values(index, first, first + len(entries) - 1)
        weights = [entry for place in places if type(entry := entries[place - first]) is int]
        if len(weights) == len(places) and not self.is_real():
            rows.expansion(self.arguments[-1], weights, [rows.takes(index, p) for p in places])


class Element(Lookup):
    """Indexed from 1."""

    index: Operand
    entries: list[Operand]
    result: Operand

    signatures = """
        array_int_element(vint [int] vint) elements.of_constants
        array_var_int_element(vint [vint] vint) elements.of_variables
        array_var_int_element_nonshifted(vint [vint] vint) elements.of_variables
        array_bool_element(vint [lit] lit) elements.of_literals
        array_var_bool_element(vint [lit] lit) elements.of_literals
        array_var_bool_element_nonshifted(vint [lit] lit) elements.of_literals
        array_float_element(vint [vfloat] vfloat) floats.element
        array_var_float_element(vint [vfloat] vfloat) floats.element
        array_var_float_element_nonshifted(vint [vfloat] vfloat) floats.element
        array_set_element(vint [vset] vset) sets.element
        array_var_set_element(vint [vset] vset) sets.element
        array_var_set_element_nonshifted(vint [vset] vset) sets.element
    """
    by_value = (0,)

    def rows(self, rows: Rows) -> None:
        if "_int_" in self.name:
            self.expand(rows, self.index, 1, self.entries)

    def is_on_sets(self) -> bool:
        return "_set_" in self.name

    def is_told_by_rows(self) -> bool:
        return self.name == "array_int_element"

    def term(self, t: Terms) -> Value | None:
        if not self.entries or self.is_on_sets():
            return None
        return t.element(t.difference(t.value(self.index), 1), t.array(self.entries))

    def image(self, b: Intervals) -> Interval:
        low, high = b.of(self.index)
        if low > len(self.entries) or high < 1:
            return b.hull([])
        return b.hull(self.entries[int(max(low, 1)) - 1 : int(min(high, len(self.entries)))])

    def is_total(self, b: Intervals) -> bool:
        low, high = b.of(self.index)
        return 1 <= low <= high <= len(self.entries) and not self.is_on_sets()

    def bounds(self, b: Intervals) -> None:
        b.narrow([self.index], 1, len(self.entries))
        super().bounds(b)

    def shape(self, s: Shape) -> None:
        if len(self.entries) > s.MOST_VALUES:
            return super().shape(s)
        group = s.NAMES if "_int_" in self.name else s.NUMBER
        s.alike("index", [self.index], s.INDICES)
        s.alike("result", [self.result], group)
        s.columns([range(1, len(self.entries) + 1), self.entries], s.INDICES, group)


class MatrixElement(Lookup):
    row: Operand
    row_range: Ranges
    column: Operand
    column_range: Ranges
    entries: list[Operand]
    result: Operand

    signatures = """
        fzntree_element_2d(vint set vint set [vint] vint) elements.two_dimensional
    """

    def layout(self) -> tuple[int, int, int] | None:
        """The first row, the first column and the width, if the entries fill the ranges."""
        width = self.column_range.size()
        if not (self.entries and len(self.entries) == width * self.row_range.size()):
            return None
        return self.row_range.pairs[0][0], self.column_range.pairs[0][0], width

    def rows(self, rows: Rows) -> None:
        """Only where one of the two indices is constant."""
        if not (layout := self.layout()):
            return
        (top, left, width), i, j = layout, self.row, self.column
        if not isinstance(i, Reference) and i in self.row_range:
            self.expand(rows, j, left, self.entries[(i - top) * width : (i - top + 1) * width])
        elif not isinstance(j, Reference) and j in self.column_range:
            self.expand(rows, i, top, self.entries[j - left :: width])

    def term(self, t: Terms) -> Value | None:
        if not (layout := self.layout()):
            return None
        top, left, width = layout
        parts = [(width, t.value(self.row)), (1, t.value(self.column))]
        return t.element(t.total(parts, -top * width - left), t.array(self.entries))

    def image(self, b: Intervals) -> Interval:
        return b.hull(self.entries)

    def is_total(self, b: Intervals) -> bool:
        sides = (self.row, self.row_range), (self.column, self.column_range)
        return all(len(r.pairs) == 1 and b.hull([index, r]) == r.pairs[0] for index, r in sides)

    def bounds(self, b: Intervals) -> None:
        b.narrow([self.row], *b.of(self.row_range))
        b.narrow([self.column], *b.of(self.column_range))
        super().bounds(b)
