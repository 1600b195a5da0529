"""The model's own rows, and those that its products, extremes, elements and tests imply."""

from __future__ import annotations

from fzn_tree.compile.linearisation.lp_builder import ONE, LpBuilder, add_to, combination
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import (
    is_negative,
    negation_if,
    variable_of,
)
from fzn_tree.model.rows.reading import read_rows
from fzn_tree.model.rows.row import AT_MOST_ONE, CLAUSE, EXPANSION, LINEAR
from fzn_tree.model.shapes import array, integer
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from fzn_tree.compile.linearisation.lp_builder import Sum
    from fzn_tree.model.rows.row import Row, Term
    from fzn_tree.model.values import Argument

# Their rows come with their graphs.
ON_SUCCESSORS = [
    f"fzntree_{name}" for name in ("circuit", "subcircuit", "partition", "path_partition")
]
MOST_COMPARED_VALUES = 16  # of two variables whose equality is spelt out value by value
MOST_MEMBERS = 64  # values of a variable whose membership of a set is spelt out
MOST_SELECTED = 12  # entries of a variable array that each get a row of their own


class ModelRows:
    def __init__(self, lp: LpBuilder) -> None:
        self.lp = lp
        self.b = lp.b
        self.model = lp.b.model
        self.source = 0
        self.expanded: set[int] = set()

    def run(self) -> None:
        model, absorbed = self.model, self.lp.context.absorbed
        skipped = set(model.constraints_named(ON_SUCCESSORS))
        skipped |= self.lp.context.idle_constraints()
        among = [n for n in range(model.constraint_count()) if not (absorbed[n] or n in skipped)]
        for row in read_rows(model, [EXPANSION], False, among):
            self.expand(row)
        self.lp.variables.clear()
        for row in read_rows(model, [LINEAR, CLAUSE, AT_MOST_ONE], True, among):
            self.add(row)
        for self.source in model.constraints_named(FUNCTIONS, among):
            if self.source not in self.expanded:
                name, arguments = model.constraint(self.source)
                FUNCTIONS[name](self, *arguments)

    def sum_of(self, terms: dict[Term, int]) -> tuple[Sum, int, int] | None:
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
        truth = {ONE: 1}
        if row.condition is not None:
            lit = self.b.lit(Handle(row.condition[0]))
            truth = lp.literal(negation_if(lit, not row.condition[1]))
        if truth == {ONE: 1}:
            if row.is_equation:
                lp.add(total, row.limit, row.limit, row.constraint)
            elif most > row.limit:
                lp.at_most(total, row.limit, row.constraint)
        elif truth:
            if row.is_equation:
                lp.at_most_if(truth, add_to({}, total, -1), -row.limit, row.constraint, -least)
            lp.at_most_if(truth, total, row.limit, row.constraint, most)

    # Functions.

    def value(self, argument: Argument) -> Sum:
        if isinstance(argument, Reference):
            return self.lp.variable(argument.number)
        return {ONE: integer(argument)}

    def bounds(self, argument: Argument) -> tuple[int, int]:
        if isinstance(argument, Reference):
            return self.b.lb(Handle(argument.number)), self.b.ub(Handle(argument.number))
        return integer(argument), integer(argument)

    def at_most(self, limit: int, *parts: tuple[int, Sum]) -> None:
        self.lp.at_most(combination(*parts), limit, self.source)

    def product(self, x: Argument, y: Argument, result: Argument) -> None:
        """McCormick's four rows, which are exact where one factor is a Boolean."""
        for x_side, x_end in zip((1, -1), self.bounds(x), strict=True):
            for y_side, y_end in zip((1, -1), self.bounds(y), strict=True):
                sign = x_side * y_side  # of (x - x_end) * (y - y_end)
                parts = (-sign, self.value(result)), (sign * y_end, self.value(x))
                self.at_most(sign * x_end * y_end, *parts, (sign * x_end, self.value(y)))

    def extreme(self, result: Argument, items: Sequence[Argument], sign: int) -> None:
        """A maximum is at least each item, and rises by no more than all of them together."""
        lows = [min(sign * end for end in self.bounds(item)) for item in items]
        for item in items:
            self.at_most(0, (sign, self.value(item)), (-sign, self.value(result)))
        parts = [(-sign, self.value(item)) for item in items]
        self.at_most(max(lows, default=0) - sum(lows), (sign, self.value(result)), *parts)

    def absolute(self, x: Argument, result: Argument) -> None:
        low, high = self.bounds(x)
        for sign in (1, -1):
            self.at_most(0, (sign, self.value(x)), (-1, self.value(result)))
        slope = abs(high) - abs(low)  # of the chord, times high - low
        limit = (high - low) * abs(low) - slope * low
        self.at_most(limit, (high - low, self.value(result)), (-slope, self.value(x)))

    def element(self, index: Argument, entries: Argument, result: Argument) -> None:
        if not isinstance(index, Reference) or not self.b.has_equalities(Handle(index.number)):
            return
        lp, items = self.lp, array(entries)
        choices = [
            (items[v - 1], lp.literal(lit)) for v, lit in self.b.choices(Handle(index.number))
        ]
        for side, sign in enumerate((-1, 1)):
            ends = [(-sign * self.bounds(item)[side], truth) for item, truth in choices]
            self.at_most(0, (sign, self.value(result)), *ends)
            for item, truth in choices if len(choices) <= MOST_SELECTED else ():
                most = sign * (self.bounds(result)[side] - self.bounds(item)[1 - side])
                gap = combination((sign, self.value(result)), (-sign, self.value(item)))
                lp.at_most_if(truth, gap, 0, self.source, most)

    def equality(self, x: Argument, y: Argument, is_equal: Sum) -> None:
        if not (isinstance(x, Reference) and isinstance(y, Reference)):
            return
        handles = Handle(x.number), Handle(y.number)
        if all(
            self.b.has_equalities(h) and self.b.size(h) <= MOST_COMPARED_VALUES for h in handles
        ):
            for value in sorted({value for handle in handles for value in self.b.values(handle)}):
                one, other = (self.lp.literal(self.b.eq(handle, value)) for handle in handles)
                self.at_most(1, (1, one), (1, other), (-1, is_equal))
                self.at_most(1, (1, one), (-1, other), (1, is_equal))
                self.at_most(1, (-1, one), (1, other), (1, is_equal))

    def inequality(self, x: Argument, y: Argument, truth: Argument) -> None:
        self.equality(x, y, add_to({ONE: 1}, self.value(truth), -1))

    def membership(self, x: Argument, elements: Argument, truth: Argument) -> None:
        if isinstance(x, Reference) and isinstance(elements, Ranges):
            handle = Handle(x.number)
            if self.b.has_equalities(handle) and self.b.size(handle) <= MOST_MEMBERS:
                lits = (lit for value, lit in self.b.choices(handle) if value in elements)
                total = add_to(self.lp.literals(lits), self.value(truth), -1)
                self.lp.add(total, 0, 0, self.source)

    def inverse(self, one: Argument, first: Argument, other: Argument, start: Argument) -> None:
        for place, x in enumerate(array(one), integer(first)):
            for value, y in enumerate(array(other), integer(start)):
                if isinstance(x, Reference) and isinstance(y, Reference):
                    pair = (
                        self.lp.takes(Handle(x.number), value),
                        self.lp.takes(Handle(y.number), place),
                    )
                    if pair[0] is not None and pair[1] is not None:
                        self.lp.add(combination((1, pair[0]), (-1, pair[1])), 0, 0)


FUNCTIONS: dict[str, Callable[..., None]] = {
    "int_times": ModelRows.product,
    "int_abs": ModelRows.absolute,
    "int_max": lambda rows, x, y, result: rows.extreme(result, [x, y], 1),
    "int_min": lambda rows, x, y, result: rows.extreme(result, [x, y], -1),
    "array_int_maximum": lambda rows, result, items: rows.extreme(result, items, 1),
    "array_int_minimum": lambda rows, result, items: rows.extreme(result, items, -1),
    "array_bool_element": ModelRows.element,
    "array_var_bool_element": ModelRows.element,
    "array_var_bool_element_nonshifted": ModelRows.element,
    "array_var_int_element": ModelRows.element,
    "array_var_int_element_nonshifted": ModelRows.element,
    "int_eq_reif": lambda rows, x, y, truth: rows.equality(x, y, rows.value(truth)),
    "int_ne_reif": ModelRows.inequality,
    "set_in_reif": ModelRows.membership,
    "fzntree_inverse": ModelRows.inverse,
}
