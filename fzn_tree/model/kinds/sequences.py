"""Globals on tuples and sequences: tables, automata and orders."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import INFINITY, Constraint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.kinds.constraint import Intervals, Limited, Operand, Terms, Value
    from fzn_tree.model.values import Ranges

MOST_CELLS = 300  # of a table that is spelt out as terms, tuple by tuple
TUPLES_PER_CELL = 30  # the most that a table's domains may allow, if each is to have an entry
LONGEST_ORDER = 50  # places that a lexicographic order compares: their weights fit in a double


class Table(Constraint):
    items: list[Operand]
    cells: list[int]

    signatures = """
        fzntree_table([vint] [int]) extension.table
    """

    def tuples(self) -> list[tuple[int, ...]]:
        width = len(self.items)
        return list(zip(*(self.cells[start::width] for start in range(width)), strict=True))

    def limits(self, t: Terms) -> list[Limited] | None:
        """Look the tuple up among all that the domains allow, if those are few."""
        values = t.values(self.items)
        spans = [(t.lowest(value), t.highest(value)) for value in values]
        strides, size = [], 1
        for low, high in spans:
            if size * (high - low + 1) > TUPLES_PER_CELL * len(self.cells):
                return self.one_of_the_tuples(t, values)
            strides.append(size)
            size *= int(high - low) + 1
        first = sum(stride * int(low) for stride, (low, _) in zip(strides, spans, strict=True))
        is_listed = [0] * size
        for row in self.tuples():
            if all(low <= cell <= high for cell, (low, high) in zip(row, spans, strict=True)):
                is_listed[sum(map(int.__mul__, strides, row)) - first] = 1
        place = t.total(zip(strides, values, strict=True), -first)
        return [(t.lookup(place, is_listed), 1, INFINITY)]

    def one_of_the_tuples(self, t: Terms, values: list[Value]) -> list[Limited] | None:
        if len(self.cells) > MOST_CELLS:
            return None
        matches = [t.count(list(map(t.within, values, row, row))) for row in self.tuples()]
        return [(t.count([t.within(m, len(values), INFINITY) for m in matches]), 1, INFINITY)]

    def bounds(self, b: Intervals) -> None:
        for place, item in enumerate(self.items):
            column = self.cells[place :: len(self.items)]
            b.narrow([item], min(column, default=1), max(column, default=0))


class Regular(Constraint):
    word: list[Operand]
    states: int
    symbols: int
    moves: list[int]
    start: int
    ends: Ranges

    signatures = """
        fzntree_regular([vint] int int [int] int set) automata.regular
    """

    def limits(self, t: Terms) -> list[Limited]:
        """A symbol that would fail is one fault, and leaves the state as it is."""
        symbols = self.symbols
        following = [(move or 1 + place // symbols) - 1 for place, move in enumerate(self.moves)]
        is_allowed = [int(move > 0) for move in self.moves]
        found: list[Limited] = []
        state: Value = self.start - 1
        for symbol in t.values(self.word):
            place = t.total([(symbols, state), (1, symbol)], -1)
            found += (symbol, 1, symbols), (t.lookup(place, is_allowed), 1, INFINITY)
            state = t.lookup(place, following)
        return [*found, t.member(t.total([(1, state)], 1), self.ends)]

    def bounds(self, b: Intervals) -> None:
        b.narrow(self.word, 1, self.symbols)


class DecisionDiagram(Constraint):
    word: list[Operand]
    levels: list[int]
    tails: list[int]
    labels: list[Ranges]
    heads: list[int]

    signatures = """
        fzntree_mdd([vint] [int] [int] [set] [int]) automata.mdd
    """
    is_opaque = True

    def bounds(self, b: Intervals) -> None:
        b.narrow(self.word, *b.hull(self.labels))


class Lexicographic(Constraint):
    earlier: list[Operand]
    later: list[Operand]
    is_strict: bool

    signatures = """
        fzntree_lex([vint] [vint] bool) ordering.lexicographic
    """

    def limits(self, t: Terms) -> list[Limited]:
        """Each place outweighs all later ones. The engine sees to those beyond LONGEST_ORDER."""
        xs, ys = t.values(self.earlier), t.values(self.later)
        gaps = list(map(t.difference, ys, xs[:LONGEST_ORDER]))
        signs = [t.difference(t.within(g, 1, INFINITY), t.within(g, -INFINITY, -1)) for g in gaps]
        lead = t.total((2**power, sign) for power, sign in enumerate(reversed(signs)))
        may_tie = len(gaps) < min(len(xs), len(ys)) or len(xs) + self.is_strict <= len(ys)
        return [(t.within(lead, int(not may_tie), INFINITY), 1, INFINITY)]


class ValuePrecedence(Constraint):
    """The values of the chain first occur among the items in their own order."""

    chain: list[int]
    items: list[Operand]

    signatures = """
        fzntree_precede_chain([int] [vint]) ordering.precede_chain
    """
