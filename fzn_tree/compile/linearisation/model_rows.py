"""The model's own rows, and those that its products, extremes, elements and tests imply."""

from __future__ import annotations

from math import inf

from fzn_tree.compile.linearisation.lp_builder import ONE, LpBuilder, add_to, combination
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import is_negative, negation_if, variable_of
from fzn_tree.model.kinds.arithmetic import Absolute, Extreme, Product
from fzn_tree.model.kinds.constraint import AT_MOST_ONE, CLAUSE, EXPANSION, LINEAR, TRUE
from fzn_tree.model.kinds.counting import Inverse
from fzn_tree.model.kinds.elements import Element
from fzn_tree.model.kinds.graphs import OnSuccessors
from fzn_tree.model.kinds.linear import Linear, Member
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.linearisation.lp_builder import Sum
    from fzn_tree.model.canonical.rows import Column, Row
    from fzn_tree.model.kinds.constraint import Constraint, Operand

MOST_COMPARED_VALUES = 16  # of two variables whose equality is spelt out value by value
MOST_MEMBERS = 64  # values of a variable whose membership of a set is spelt out
MOST_SELECTED = 12  # entries of a variable array that each get a row of their own


class ModelRows:
    def __init__(self, lp: LpBuilder) -> None:
        self.lp = lp
        self.b = lp.b
        self.source = 0
        self.expanded: set[int] = set()

    def run(self) -> None:
        """The rows of a constraint on successors come with its graph."""
        model = self.lp.context.posted()
        skipped = {graph.number for graph in model.constraints(OnSuccessors)}
        skipped |= self.lp.context.idle_constraints()
        among = [n for n in range(model.flat.constraint_count()) if n not in skipped]
        for row in model.rows([EXPANSION], False, among):
            self.expand(row)
        self.lp.variables.clear()
        for row in model.rows([LINEAR, CLAUSE, AT_MOST_ONE], True, among):
            self.add(row)
        for constraint in model.constraints(tuple(ENVELOPES), among):
            self.source = constraint.number
            if not (self.source in self.expanded or constraint.is_real()):
                ENVELOPES[type(constraint)](self, constraint)

    def sum_of(self, terms: dict[Column, int]) -> tuple[Sum, int, int] | None:
        """With its least and greatest values, by the bounds of the terms and not of their forms."""
        lp, b = self.lp, self.b
        total: Sum = {}
        least = most = 0
        for term, weight in terms.items():
            if isinstance(term, int):
                part: Sum | None = lp.variable(term)
                low, high = b.lb(Handle(term)), b.ub(Handle(term))
            else:
                part, low, high = lp.takes(Handle(term[0]), term[1]), 0, 1
            if part is None:
                return None
            for key, factor in part.items():
                total[key] = total.get(key, 0) + weight * factor
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
        return total, least, most

    def expand(self, row: Row) -> None:
        """A table's result is replaced by its entries, whose literals keep it within its bounds."""
        (variable, _), *others = row.terms.items()
        assert isinstance(variable, int)
        self.expanded.add(row.constraint)
        found = self.sum_of(dict(others))
        scale, root, offset = self.b.parts(Handle(variable))
        keys = self.b.keys([root]) if abs(scale) == 1 else []
        if (
            found is None
            or not keys
            or keys[0] >= 0
            or is_negative(variable_of(keys[0]))
            or keys[0] in self.lp.forms
        ):
            self.add(row)
        else:
            self.lp.forms[keys[0]] = add_to({ONE: -scale * (row.limit + offset)}, found[0], scale)

    def add(self, row: Row) -> None:
        lp = self.lp
        found = self.sum_of(row.terms)
        if found is None:
            return
        total, least, most = found
        truth = self.truth(row.condition)
        if truth == {ONE: 1}:
            if row.is_equation:
                lp.add(total, row.limit, row.limit, row.constraint)
            elif most > row.limit:
                lp.at_most(total, row.limit, row.constraint)
        elif truth:
            if row.is_equation:
                lp.at_most_if(truth, add_to({}, total, -1), -row.limit, row.constraint, -least)
            lp.at_most_if(truth, total, row.limit, row.constraint, most)

    def truth(self, literal: int) -> Sum:
        """Of a literal of the canonical model, other than FALSE."""
        if literal == TRUE:
            return {ONE: 1}
        return self.lp.literal(negation_if(self.b.lit(Handle(literal >> 1)), bool(literal & 1)))

    # Envelopes. They use the engine's bounds and literals, which a kind's own rows cannot.

    def value(self, item: Operand) -> Sum:
        return self.lp.variable(item.number) if isinstance(item, Reference) else {ONE: item}

    def bounds(self, item: Operand) -> tuple[int, int]:
        if isinstance(item, Reference):
            return self.b.lb(Handle(item.number)), self.b.ub(Handle(item.number))
        return item, item

    def spelt_out(self, item: Operand, most: float = inf) -> Handle | None:
        """A variable that has a literal for each of its values, and at most so many."""
        if isinstance(item, Reference) and self.b.has_equalities(handle := Handle(item.number)):
            return handle if self.b.size(handle) <= most else None
        return None

    def at_most(self, limit: int, *parts: tuple[int, Sum]) -> None:
        self.lp.at_most(combination(*parts), limit, self.source)

    def product(self, c: Product) -> None:
        """McCormick's four rows, which are exact where one factor is a Boolean."""
        x, y, result = c.x, c.y, c.result
        for x_side, x_end in zip((1, -1), self.bounds(x), strict=True):
            for y_side, y_end in zip((1, -1), self.bounds(y), strict=True):
                sign = x_side * y_side  # of (x - x_end) * (y - y_end)
                parts = (-sign, self.value(result)), (sign * y_end, self.value(x))
                self.at_most(sign * x_end * y_end, *parts, (sign * x_end, self.value(y)))

    def extreme(self, c: Extreme) -> None:
        """A maximum is at least each item, and rises by no more than all of them together."""
        items, sign, result = c.items, c.sign, c.result
        lows = [min(sign * end for end in self.bounds(item)) for item in items]
        for item in items:
            self.at_most(0, (sign, self.value(item)), (-sign, self.value(result)))
        parts = [(-sign, self.value(item)) for item in items]
        self.at_most(max(lows, default=0) - sum(lows), (sign, self.value(result)), *parts)

    def absolute(self, c: Absolute) -> None:
        x, result = c.x, c.result
        low, high = self.bounds(x)
        for sign in (1, -1):
            self.at_most(0, (sign, self.value(x)), (-1, self.value(result)))
        slope = abs(high) - abs(low)  # of the chord, times high - low
        limit = (high - low) * abs(low) - slope * low
        self.at_most(limit, (high - low, self.value(result)), (-slope, self.value(x)))

    def element(self, c: Element) -> None:
        lp, index, result = self.lp, self.spelt_out(c.index), c.result
        if index is None or c.is_told_by_rows() or c.is_on_sets():
            return
        choices = [(c.entries[v - 1], lp.literal(lit)) for v, lit in self.b.choices(index)]
        for side, sign in enumerate((-1, 1)):
            ends = [(-sign * self.bounds(item)[side], truth) for item, truth in choices]
            self.at_most(0, (sign, self.value(result)), *ends)
            for item, truth in choices if len(choices) <= MOST_SELECTED else ():
                most = sign * (self.bounds(result)[side] - self.bounds(item)[1 - side])
                gap = combination((sign, self.value(result)), (-sign, self.value(item)))
                lp.at_most_if(truth, gap, 0, self.source, most)

    def equality(self, c: Linear) -> None:
        """b <-> x = y, value by value. To spell out sums as well can triple the rows."""
        if min(c.holds, c.fails) < 0 or len(c.terms) != 2 or c.is_written_as_sum():
            return
        sides = [self.spelt_out(side, MOST_COMPARED_VALUES) for side in c.equated()]
        if len(handles := [handle for handle in sides if handle is not None]) == 2:
            is_equal = self.truth(c.holds)
            for value in sorted({value for handle in handles for value in self.b.values(handle)}):
                one, other = (self.lp.literal(self.b.eq(handle, value)) for handle in handles)
                self.at_most(1, (1, one), (1, other), (-1, is_equal))
                self.at_most(1, (1, one), (-1, other), (1, is_equal))
                self.at_most(1, (-1, one), (1, other), (1, is_equal))

    def membership(self, c: Member) -> None:
        handle, elements = self.spelt_out(c.item, MOST_MEMBERS), c.elements
        if handle is not None and isinstance(elements, Ranges) and min(c.holds, c.fails) >= 0:
            lits = (lit for value, lit in self.b.choices(handle) if value in elements)
            self.lp.add(add_to(self.lp.literals(lits), self.truth(c.holds), -1), 0, 0, self.source)

    def inverse(self, c: Inverse) -> None:
        for place, x in enumerate(c.one, c.one_first):
            for value, y in enumerate(c.other, c.other_first):
                if isinstance(x, Reference) and isinstance(y, Reference):
                    forth = self.lp.takes(Handle(x.number), value)
                    back = self.lp.takes(Handle(y.number), place)
                    if forth is not None and back is not None:
                        self.lp.add(combination((1, forth), (-1, back)), 0, 0)


ENVELOPES: dict[type[Constraint], Callable[..., None]] = {
    Product: ModelRows.product,
    Absolute: ModelRows.absolute,
    Extreme: ModelRows.extreme,
    Element: ModelRows.element,
    Linear: ModelRows.equality,
    Member: ModelRows.membership,
    Inverse: ModelRows.inverse,
}
