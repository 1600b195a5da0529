"""The float constraints as rows over the reals, each with the doubt that ties and rounding leave.

A float that integers determine linearly is replaced by its form. Any other keeps its own key.
"""

from __future__ import annotations

from collections import defaultdict
from math import ceil, fabs, fsum, inf

from fzn_tree.compile.linearisation.lp_builder import LARGEST_BIG_M, ONE
from fzn_tree.compile.records.float_record import ORDINARY, SIMPLEX_SIZE, unit_for
from fzn_tree.engine.terms import TRUE, Literal, Variable, is_negative, negation, positive
from fzn_tree.model.float_values import decode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from fractions import Fraction

    from fzn_tree.compile.linearisation.lp_builder import LpBuilder, Sum
    from fzn_tree.compile.records.float_record import FloatRecord, Terms
    from fzn_tree.compile.views.handles import Handle

    Number = float | Fraction

ROUNDING = 2.0**-53 * 1.01  # of one operation on doubles, as a share of its result
TIE = 12  # roundings that cover a tie, the reading of a number as a decimal, and a product
UNDERFLOW = 1e-200  # covers the doubt in the smallest doubles, under the weights allowed here
LEAST_WEIGHT, MOST_WEIGHT = 1e-30, 1e30
MOST_VALUE = 1e100  # of a fixed float: times a weight, it must not overflow
LEAST_UNIT, MOST_UNIT = 2.0**-200, 2.0**200


class Form:
    """A number within the sum of doubt * |key| of the sum of weight * key."""

    __slots__ = ("doubts", "weights")

    def __init__(self, weights: Sum | dict[int, Number] | None = None) -> None:
        self.weights: dict[int, Number] = dict(weights or {})
        self.doubts = dict.fromkeys(self.weights, 0.0)

    def add(self, part: Form, factor: Number, roundings: int = TIE) -> Form:
        weights, doubts = self.weights, self.doubts
        size, share = fabs(factor), roundings * ROUNDING
        for key, weight in part.weights.items():
            doubt = size * (part.doubts[key] * (1 + share) + fabs(weight) * share) + UNDERFLOW
            if key in weights:
                weights[key] += factor * weight
                doubts[key] += doubt + (fabs(weights[key]) + doubts[key]) * 2 * ROUNDING
            else:
                weights[key], doubts[key] = factor * weight, doubt
        return self

    def negated(self) -> Form:
        return Form().add(self, -1, 0)


class FloatRow:
    """condition -> the form may be at most 0, and with `is_equation` also at least 0."""

    __slots__ = ("condition", "form", "is_equation", "is_strict")

    def __init__(
        self, form: Form, is_equation: bool, is_strict: bool = False, condition: Literal = TRUE
    ) -> None:
        self.form, self.condition = form, condition
        self.is_equation, self.is_strict = is_equation, is_strict


UNIT = Form({ONE: 1})


def is_moderate(terms: Terms, limit: float) -> bool:
    return abs(limit) < MOST_WEIGHT and all(LEAST_WEIGHT < abs(w) < MOST_WEIGHT for w, _ in terms)


class FloatRows:
    """`read` gives the number that a double stands for. `handles` has the floats that keep keys."""

    def __init__(
        self, lp: LpBuilder, record: FloatRecord, read: Callable[[float], Number] = float
    ) -> None:
        self.lp, self.b, self.record, self.read = lp, lp.b, record, read
        self.forms: dict[int, Form] = {}  # by key
        self.handles: dict[int, Handle] = {}
        self.rows: list[FloatRow] = []

    def run(self, objective: Variable | None) -> None:
        """The objective's own bounds make no row: they would hide the prices."""
        self.define_by_integers()
        for terms, limit, is_equation, is_strict, condition in self.define_by_equations():
            form = self.total(terms, limit, len(terms))
            self.add(form, is_equation, is_strict, condition)
        for x, y, product in self.record.products:
            self.multiply(x, y, product)
        for key, form in self.forms.items():
            if objective is None or key != ~positive(objective):
                self.keep_bounds(key, form)

    # Forms.

    def key(self, handle: Handle) -> int:
        return ~positive(self.b.var(handle))

    def is_known(self, handle: Handle) -> bool:
        return self.b.is_fixed(handle) or self.key(handle) in self.forms

    def form(self, handle: Handle) -> Form:
        b = self.b
        if b.is_fixed(handle):
            return Form({ONE: self.read(decode(b.lb(handle)))})
        key = self.key(handle)
        form = self.forms.get(key)
        if form is None:
            self.handles[key], form = handle, Form({key: 1})
        return form.negated() if is_negative(b.var(handle)) else form

    def total(self, terms: Terms, limit: float, additions: int) -> Form:
        """The sum less its limit, where so many additions may have been rounded."""
        form = Form().add(UNIT, -self.read(limit), TIE + additions)
        for weight, handle in terms:
            form.add(self.form(handle), self.read(weight), TIE + additions)
        return form

    def define(self, handle: Handle, form: Form) -> None:
        self.forms[self.key(handle)] = form.negated() if is_negative(self.b.var(handle)) else form

    def define_by_integers(self) -> None:
        b, lp = self.b, self.lp
        for integer, real in self.record.conversions:
            if not self.is_known(real) and max(-b.lb(integer), b.ub(integer)) < 2**53:
                self.define(real, Form(lp.variable(integer)))
        for entries, result in self.record.elements:
            if not self.is_known(result) and all(b.is_fixed(entry) for _, entry in entries):
                self.choose(result, [(lit, b.lb(entry)) for lit, entry in entries])
        listed = {handle for row in self.record.rows for _, handle in row[0]}
        for handle in sorted(listed):
            if not self.is_known(handle) and b.has_equalities(handle):
                self.choose(handle, [(lit, code) for code, lit in b.choices(handle)])

    def choose(self, result: Handle, choices: list[tuple[Literal, int]]) -> None:
        form = Form()
        for lit, code in choices:
            if not abs(value := decode(code)) < MOST_WEIGHT:
                return
            form.add(Form(self.lp.literal(lit)), self.read(value))
        self.define(result, form)

    def constraints(self) -> list[tuple[Terms, float, bool, bool, Literal]]:
        """(terms, limit, is_equation, is_strict, condition). An equation was noted side by side."""
        found: list[tuple[Terms, float, bool, bool, Literal]] = []
        for terms, limit, is_strict, condition in self.record.rows:
            if self.b.truth(condition) < 0 or not is_moderate(terms, limit):
                continue
            if any(self.b.is_fixed(h) and abs(decode(self.b.lb(h))) > MOST_VALUE for _, h in terms):
                continue
            other_side = [(-weight, handle) for weight, handle in terms], -limit
            if not is_strict and found and found[-1] == (*other_side, False, False, condition):
                found[-1] = (*other_side, True, False, condition)
            else:
                found.append((terms, limit, False, is_strict, condition))
        return found

    def define_by_equations(self) -> list[tuple[Terms, float, bool, bool, Literal]]:
        """Solve each equation that has one unknown left. Returns the other constraints."""
        constraints = self.constraints()
        missing: dict[int, int] = {}
        readers: dict[int, list[int]] = defaultdict(list)
        for number, (terms, _, is_equation, _, condition) in enumerate(constraints):
            if is_equation and self.b.truth(condition) > 0:
                keys = [self.key(handle) for _, handle in terms if not self.is_known(handle)]
                missing[number] = len(keys)
                for key in keys:
                    readers[key].append(number)
        ready = [number for number, count in missing.items() if count == 1]
        solved = set()
        for number in ready:
            if missing[number] != 1:
                continue
            terms, limit = constraints[number][:2]
            [(weight, result)] = [term for term in terms if not self.is_known(term[1])]
            rest = self.total([term for term in terms if term[1] != result], limit, len(terms))
            # The result's own share of the doubt is at most as large again, unless it is the sum.
            roundings = TIE + len(terms) * (terms[-1][1] != result)
            self.define(result, Form().add(rest, -1 / self.read(weight), roundings))
            solved.add(number)
            for reader in readers[self.key(result)]:
                missing[reader] -= 1
                ready += [reader] * (missing[reader] == 1)
        return [row for number, row in enumerate(constraints) if number not in solved]

    # Rows.

    def bounds(self, key: int) -> tuple[float, float]:
        low, high = self.lp.keys.bounds(key)
        return (decode(low), decode(high)) if key in self.handles else (low, high)

    def unit(self, key: int) -> float:
        """A power of two, for a float whose values are all small or all large; else 1."""
        if key not in self.handles or self.handles[key] not in self.record.units:
            return 1.0
        return min(max(self.record.unit(self.handles[key]), LEAST_UNIT), MOST_UNIT)

    def unit_of(self, form: Form) -> float:
        """The same for a row, by its weights."""
        sizes = []
        for key, weight in form.weights.items():
            if key != ONE and weight:
                sizes.append(fabs(weight) * self.unit(key))
                if ORDINARY[0] <= sizes[-1] < ORDINARY[1] / SIMPLEX_SIZE:
                    return 1.0
        if not sizes:
            return 1.0
        unit = unit_for(min(sizes) * SIMPLEX_SIZE, max(sizes))
        return min(max(unit, LEAST_UNIT), MOST_UNIT)

    def most(self, form: Form, is_safe: bool = True) -> float:
        """The number never passes this, or does so only by rounding if it need not be safe."""
        parts = []
        for key, weight in form.weights.items():
            doubt = (form.doubts[key] + 4 * ROUNDING * fabs(weight)) * is_safe
            parts.append(max(float(weight) * end + doubt * abs(end) for end in self.bounds(key)))
        if not all(abs(part) < 1e100 for part in parts):
            return inf
        total = fsum(parts)
        return total + abs(total) * 4 * ROUNDING * is_safe

    def add(self, form: Form, is_equation: bool, is_strict: bool, condition: Literal) -> None:
        """A condition becomes a big-M term where that is small enough, and else stays."""
        if self.b.truth(condition) > 0:
            self.rows.append(FloatRow(form, is_equation, is_strict))
            return
        for side in (form, form.negated())[: 1 + is_equation]:
            most, unit = self.most(side), self.unit_of(side)
            if most > LARGEST_BIG_M * unit:
                self.rows.append(FloatRow(side, False, is_strict, condition))
            elif most >= 0:
                release = Form(self.lp.literal(negation(condition)))
                big = self.read(ceil(most / unit * 1024 + 1) / 1024 * unit if is_strict else most)
                self.rows.append(FloatRow(side.add(release, -big), False, is_strict))

    def keep_bounds(self, key: int, form: Form) -> None:
        low, high = map(decode, self.lp.keys.bounds(key))
        for side, limit in ((form.negated(), -low), (form, high)):
            if abs(limit) < MOST_WEIGHT and self.most(side, False) > limit + 1e-9 * abs(limit):
                self.rows.append(FloatRow(Form().add(side, 1).add(UNIT, -self.read(limit)), False))

    def multiply(self, x: Handle, y: Handle, product: Handle) -> None:
        """McCormick's four rows. A product may skip to that of its factors' neighbours."""
        ends = [(decode(self.b.lb(h)), decode(self.b.ub(h))) for h in (x, y)]
        sizes = [
            abs(e) / self.record.unit(h) for h, pair in zip((x, y), ends, strict=True) for e in pair
        ]
        if not all(size == 0 or 1e-9 < size < 1e9 for size in sizes):
            return
        if not all(end == 0 or LEAST_WEIGHT < abs(end) < MOST_WEIGHT for p in ends for end in p):
            return
        for x_side, x_end in zip((1, -1), ends[0], strict=True):
            for y_side, y_end in zip((1, -1), ends[1], strict=True):
                sign = x_side * y_side  # of (x - x_end) * (y - y_end)
                form = self.total([(-sign, product), (sign * y_end, x), (sign * x_end, y)], 0, TIE)
                form.add(UNIT, -sign * self.read(x_end) * self.read(y_end))
                self.rows.append(FloatRow(form, False))

    def of_variable(self, var: Variable) -> Form | None:
        """The form of a float of the engine, if it has one."""
        form = self.forms.get(~positive(var))
        return form.negated() if form and is_negative(var) else form
