"""Globals that count the variables that take each value."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import AT_MOST_ONE, INFINITY, LINEAR, Constraint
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

MOST_PAIRS = 100_000  # of a variable and a value, in an all_different that is spelt out as terms


class AllDifferent(Constraint):
    """Any number of the items may take a value in `spared`."""

    items: list[Operand]
    spared: Ranges

    signatures = """
        fzntree_all_different([vint]) counting.all_different
        fzntree_all_different_except([vint] set) counting.all_different_except
    """
    row_form, by_value = AT_MOST_ONE, (0,)

    @classmethod
    def spelling(cls, name: str) -> Spelling | None:
        return None if name.endswith("except") else lambda items: (items, Ranges([]))

    def forbidden(self) -> Iterator[tuple[int, list[Interval]]]:
        constants = (x for x in self.items if not isinstance(x, Reference))
        taken: list[Interval] = [(value, value) for value in constants if value not in self.spared]
        return ((variable, taken) for variable in self.operands() if taken)

    def rows(self, rows: Rows) -> None:
        rows.all_different(self.items, self.spared)

    def limits(self, t: Terms) -> list[Limited] | None:
        values = t.values(self.items)
        if sum(t.highest(value) - t.lowest(value) for value in values) > MOST_PAIRS:
            return None
        takers: dict[int, list[Value]] = {}
        for value in values:
            for number in t.possible_values(value):
                takers.setdefault(number, []).append(t.within(value, number, number))
        return [(t.count(own), -INFINITY, 1) for n, own in takers.items() if n not in self.spared]

    def shape(self, s: Shape) -> None:
        if not s.is_small(self.spared):
            return super().shape(s)
        s.alike("item", self.items, s.NAMES)
        s.alike("spared", self.spared, s.NAMES)


class Inverse(Constraint):
    one: list[Operand]
    one_first: int
    other: list[Operand]
    other_first: int

    signatures = """
        fzntree_inverse([vint] int [vint] int) counting.inverse
    """

    def limits(self, t: Terms) -> list[Limited] | None:
        if not self.one or len(self.one) != len(self.other):
            return None
        values, entries, first = t.values(self.one), t.array(self.other), self.other_first
        found: list[Limited] = [(value, first, first + len(values) - 1) for value in values]
        for place, value in enumerate(values, self.one_first):
            back = t.element(t.difference(value, first), entries)
            found.append((t.within(back, place, place), 1, INFINITY))
        return found

    def bounds(self, b: Intervals) -> None:
        b.narrow(self.one, self.other_first, self.other_first + len(self.other) - 1)
        b.narrow(self.other, self.one_first, self.one_first + len(self.one) - 1)


class Count(Constraint):
    items: list[Operand]
    value: Operand
    result: Operand

    signatures = """
        fzntree_count([vint] vint vint) counting.count
    """
    is_partial = False
    is_function = True
    row_form = LINEAR

    def rows(self, rows: Rows) -> None:
        if not isinstance(value := self.value, Reference):
            rows.count([rows.takes(x, value) for x in self.items], self.result)

    def term(self, t: Terms) -> Value:
        return t.occurrences(t.values(self.items), t.value(self.value))

    def image(self, b: Intervals) -> Interval:
        return 0, len(self.items)

    def shape(self, s: Shape) -> None:
        s.alike("item", self.items, s.NAMES)
        s.alike("value", [self.value], s.NAMES)
        s.in_place([self.result])


class Cardinality(Constraint):
    items: list[Operand]
    cover: list[int]
    totals: list[Operand]

    signatures = """
        fzntree_global_cardinality([vint] [int] [vint]) counting.global_cardinality
    """
    row_form, by_value = LINEAR, (0,)

    def rows(self, rows: Rows) -> None:
        for value, total in zip(self.cover, self.totals, strict=False):
            rows.count([rows.takes(x, value) for x in self.items], total)
        rows.add([1] * len(self.totals), self.totals, len(self.items))

    def limits(self, t: Terms) -> list[Limited]:
        values, totals = t.values(self.items), t.values(self.totals)
        pairs = zip(self.cover, totals, strict=True)
        found: list[Limited] = [(t.difference(t.occurrences(values, n), k), 0, 0) for n, k in pairs]
        repeats = len(set(self.cover)) < len(self.cover)
        return found + [(t.count(totals), -INFINITY, len(values))] * repeats

    def shape(self, s: Shape) -> None:
        s.alike("item", self.items, s.NAMES)
        s.columns([self.cover, self.totals], s.NAMES)


class CardinalityBetween(Constraint):
    items: list[Operand]
    cover: list[int]
    lows: list[int]
    highs: list[int]

    signatures = """
        fzntree_global_cardinality_low_up([vint] [int] [int] [int]) counting.cardinality_between
    """
    row_form, by_value = LINEAR, (0,)

    def rows(self, rows: Rows) -> None:
        for value, low, high in zip(self.cover, self.lows, self.highs, strict=False):
            takers = [rows.takes(x, value) for x in self.items]
            if low == high or high < len(takers):
                rows.add([1] * len(takers), takers, high, low == high)
            if 0 < low != high:
                rows.add([-1] * len(takers), takers, -low)

    def limits(self, t: Terms) -> list[Limited]:
        values, triples = t.values(self.items), zip(self.cover, self.lows, self.highs, strict=True)
        return [(t.occurrences(values, number), low, high) for number, low, high in triples]

    def shape(self, s: Shape) -> None:
        s.alike("item", self.items, s.NAMES)
        s.columns([self.cover, self.lows, self.highs], s.NAMES)


class BinPacking(Constraint):
    loads: list[Operand]
    first: int
    bins: list[Operand]
    sizes: list[int]

    signatures = """
        fzntree_bin_packing([vint] int [vint] [int]) counting.bin_packing
    """
    row_form, by_value = LINEAR, (2,)

    def rows(self, rows: Rows) -> None:
        rows.add([1] * len(self.loads), self.loads, sum(self.sizes), True)
        for place, load in enumerate(self.loads, self.first):
            inside = [rows.takes(x, place) for x in self.bins]
            rows.add([*self.sizes, -1], [*inside, load], 0, True)

    def limits(self, t: Terms) -> list[Limited]:
        bins, first = t.values(self.bins), self.first
        found: list[Limited] = [(place, first, first + len(self.loads) - 1) for place in bins]
        for number, load in enumerate(t.values(self.loads), first):
            inside = zip(self.sizes, [t.within(x, number, number) for x in bins], strict=True)
            found.append((t.total([*inside, (-1, load)]), 0, 0))
        return found

    def bounds(self, b: Intervals) -> None:
        b.narrow(self.bins, self.first, self.first + len(self.loads) - 1)

    def shape(self, s: Shape) -> None:
        s.weighted(self.sizes, self.bins, s.NAMES)
        s.columns([range(self.first, self.first + len(self.loads)), self.loads], s.NAMES)
