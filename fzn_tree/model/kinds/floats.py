"""Sums and functions of floats. An integer whose cast is exact may stand in for a float."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import ANY_NUMBER, INFINITY, REAL, Constraint
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.kinds.constraint import (
        Interval,
        Intervals,
        Limited,
        Operand,
        Rows,
        Spelling,
        Terms,
        Value,
    )

FUNCTIONS = "sqrt exp ln log10 log2 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"


class FloatLinear(Constraint):
    """sum(weight * item) <= limit, or = limit. It stays as written, since its ties depend on that.

    A strict inequality is the negation of the opposite one.
    """

    weights: list[float]
    items: list[float | Reference]
    limit: float
    is_equation: bool

    signatures = """
        float_plus(vfloat vfloat vfloat) floats.plus
        int2float(vint vfloat) floats.from_integer
    """
    relations = """
        float_eq(vfloat vfloat) floats.equal
        float_ne(vfloat vfloat) not floats.equal
        float_le(vfloat vfloat) floats.at_most
        float_lt(vfloat vfloat) floats.below
        float_lin_eq([float] [vfloat] float) floats.sum_equal
        float_lin_ne([float] [vfloat] float) not floats.sum_equal
        float_lin_le([float] [vfloat] float) floats.sum_at_most
        float_lin_lt([float] [vfloat] float) floats.sum_below
    """
    negated = ("float_ne", "float_lt", "float_lin_ne", "float_lin_lt")
    aliases = ("float_eq", "int2float")
    row_form = REAL

    @classmethod
    def spelling(cls, name: str) -> Spelling:
        is_equation, sign = not name.endswith(("le", "lt")), -1 if name.endswith("lt") else 1

        def spell(weights: list[float], items: list[Operand], limit: float) -> tuple[object, ...]:
            signed = [sign * weight for weight, _ in zip(weights, items, strict=True)]
            return signed, items, sign * limit, is_equation

        weights: list[float] = [1, 1, -1] if name == "float_plus" else [1, -1]
        return spell if "_lin_" in name else lambda *items: spell(weights, list(items), 0)

    def is_cast(self) -> bool:
        """Whether its first item is an integer, and the second is that as a float."""
        return self.name == "int2float"

    def is_comparison(self) -> bool:
        """Whether it compares two values, which needs no arithmetic and so is exact."""
        weights = self.weights
        is_difference = len(weights) == 2 and weights[0] == -weights[1] and not self.limit
        return is_difference and not self.is_cast()

    def equated(self) -> list[float | Reference]:
        """The two sides, if it says that one operand equals another."""
        return self.items if self.is_equation and self.is_comparison() else []

    def solvable(self) -> dict[int, bool]:
        operands = self.operands()
        pairs = zip(self.weights, self.items, strict=True)
        own = [x.number for weight, x in pairs if weight and isinstance(x, Reference)]
        return dict.fromkeys(own, len(set(operands)) == len(operands))

    def rows(self, rows: Rows, sign: int = 1) -> None:
        weights = [sign * weight for weight in self.weights]
        rows.real(weights, self.items, sign * self.limit, self.is_equation, self.is_comparison())

    def negated_rows(self, rows: Rows) -> None:
        if not self.is_equation:
            self.rows(rows, -1)

    def limits(self, t: Terms) -> list[Limited]:
        terms, limit = t.real_sum(self.weights, self.items, self.limit, self.is_comparison())
        return [(t.sum_of(terms), limit if self.is_equation else -INFINITY, limit)]

    def solved_for(self, variable: int, t: Terms) -> Value:
        terms, limit = t.real_sum(self.weights, self.items, self.limit, self.is_comparison())
        return t.solved(terms, limit, variable)

    def total_image(self, variable: int, b: Intervals) -> Interval | None:
        if self.is_equation and self.is_plain() and not b.model.is_integer(variable):
            return b.solved(self.weights, self.items, self.limit, variable)
        return super().total_image(variable, b)

    def bounds(self, b: Intervals) -> None:
        if self.is_cast():
            b.narrow(self.items[:1], *b.integers_near(self.items[1]))


class FloatFunction(Constraint):
    x: Operand
    result: Operand

    signatures = "".join(
        f" float_{name}(vfloat vfloat) floats.function\n" for name in FUNCTIONS.split()
    )
    is_function = True

    def is_root(self) -> bool:
        return self.name == "float_sqrt"

    def term(self, t: Terms) -> Value | None:
        if t.is_exact or not self.is_root():
            return None
        return t.fold(lambda number: max(number, 0) ** 0.5, t.value(self.x))

    def image(self, b: Intervals) -> Interval:
        import math

        name = self.name.removeprefix("float_").replace("ln", "log")
        if name in ("sqrt", "exp", "log", "log2", "log10"):
            return b.rising(getattr(math, name), b.of(self.x)) or ANY_NUMBER
        return (-1.0, 1.0) if name in ("sin", "cos") else ANY_NUMBER

    def is_total(self, b: Intervals) -> bool:
        return self.image(b) != ANY_NUMBER


class Rounding(Constraint):
    x: Operand
    result: Operand

    signatures = """
        float_ceil(vfloat vint) floats.ceiling
        float_floor(vfloat vint) floats.floor
        float_round(vfloat vint) floats.nearest
    """
    is_function = True

    def rounded(self, number: float) -> int:
        if self.name == "float_round":  # a half goes away from zero
            return int(number) + int(2 * (number - int(number)))
        return int(number // 1 if self.name == "float_floor" else -(-number // 1))

    def image(self, b: Intervals) -> Interval:
        return b.rising(self.rounded, b.of(self.x)) or ANY_NUMBER

    def is_total(self, b: Intervals) -> bool:
        return self.image(b) != ANY_NUMBER

    def bounds(self, b: Intervals) -> None:
        b.narrow([self.result], *b.integers_near(self.x))
