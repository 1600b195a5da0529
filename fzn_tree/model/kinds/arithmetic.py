"""Products, quotients, powers and extremes, of integers or of floats."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import ANY_NUMBER, INFINITY, LINEAR, Constraint, literal
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.kinds.constraint import (
        Interval,
        Intervals,
        Operand,
        Rows,
        Shape,
        Spelling,
        Terms,
        Value,
    )

LARGEST_EXPONENT = 64


class Operation(Constraint):
    x: Operand
    y: Operand
    result: Operand

    is_function = True

    def term(self, t: Terms) -> Value | None:
        if t.is_exact and self.is_real():  # the result is rounded
            return None
        return self.apply(t, t.value(self.x), t.value(self.y))

    def apply(self, t: Terms, x: Value, y: Value) -> Value | None:
        raise NotImplementedError


class Product(Operation):
    signatures = """
        int_times(vint vint vint) arithmetic.times
        float_times(vfloat vfloat vfloat) floats.times
    """
    is_partial = False
    row_form = LINEAR

    def rows(self, rows: Rows) -> None:
        for factor, other in () if self.is_real() else ((self.x, self.y), (self.y, self.x)):
            if not isinstance(factor, Reference):
                return rows.add([factor, -1], [other, self.result], 0, True)

    def envelope(self, rows: Rows) -> None:
        """A factor of 0 or 1 switches the other off or on."""
        for switch, other in ((self.x, self.y), (self.y, self.x)):
            if isinstance(other, Reference) and rows.bounds(switch) == (0, 1):
                for is_on in (False, True):
                    rows.condition = literal(switch, is_on)
                    rows.add([int(is_on), -1], [other, self.result], 0, True)
                return

    def apply(self, t: Terms, x: Value, y: Value) -> Value:
        return t.product(x, y)

    def image(self, b: Intervals) -> Interval:
        ends = b.magnitude if self.x == self.y else b.of
        return b.product(ends(self.x), ends(self.y))

    def bounds(self, b: Intervals) -> None:
        super().bounds(b)
        if (b.magnitude(self.result)[0] > 0 or self.x == self.y) and not self.is_real():
            b.narrow([self.x, self.y], *b.up_to_sign(self.result))

    def shape(self, s: Shape) -> None:
        s.alike("factor", [self.x, self.y])
        s.in_place([self.result])


class Division(Operation):
    def is_total(self, b: Intervals) -> bool:
        return b.magnitude(self.y)[0] > 0


class Quotient(Division):
    signatures = """
        int_div(vint vint vint) arithmetic.quotient
        float_div(vfloat vfloat vfloat) floats.divide
    """
    row_form = LINEAR

    def rows(self, rows: Rows) -> None:
        """x less y * result is the remainder, which is smaller than y and has the sign of x."""
        if (divisor := self.y) and not (isinstance(divisor, Reference) or self.is_real()):
            items, most = [self.x, self.result], abs(divisor) - 1
            rows.add([1, -divisor], items, most)
            rows.add([-1, divisor], items, 0 if rows.bounds(self.x)[0] >= 0 else most)

    def apply(self, t: Terms, x: Value, y: Value) -> Value:
        return t.ratio(x, y) if self.is_real() else t.quotient(x, y)

    def image(self, b: Intervals) -> Interval:
        xs, ys, is_real = b.of(self.x), b.of(self.y), self.is_real()
        if not self.is_total(b) or INFINITY in map(abs, xs + ys):
            return ANY_NUMBER if is_real else b.up_to_sign(self.x)
        pairs = [(x, y, 1 if x * y > 0 else -1) for x in xs for y in ys]
        return b.hull([x / y if is_real else abs(x) // abs(y) * sign for x, y, sign in pairs])


class Remainder(Division):
    signatures = """
        int_mod(vint vint vint) arithmetic.remainder
    """

    def apply(self, t: Terms, x: Value, y: Value) -> Value:
        return t.remainder(x, y)

    def image(self, b: Intervals) -> Interval:
        (low, high), largest = b.of(self.x), b.magnitude(self.y)[1] - 1
        return max(min(low, 0), -largest), min(max(high, 0), largest)


class Power(Operation):
    signatures = """
        int_pow(vint vint vint) arithmetic.power
        int_pow_fixed(vint vint vint) arithmetic.power
        float_pow(vfloat vfloat vfloat) floats.power
    """

    def apply(self, t: Terms, x: Value, y: Value) -> Value | None:
        if y == 2:
            return t.product(x, x)
        is_small = 0 <= t.lowest(y) <= t.highest(y) < LARGEST_EXPONENT
        return t.fold(pow, x, y) if is_small and t.lowest(x) >= 0 else None

    def fixed_power(self, b: Intervals) -> Interval | None:
        """The image, if the exponent is one small positive integer."""
        low, high = b.of(self.y)
        if not 1 <= low == high <= LARGEST_EXPONENT or low % 1:
            return None
        return b.rising(lambda x: x ** int(low), b.of(self.x) if low % 2 else b.magnitude(self.x))

    def image(self, b: Intervals) -> Interval:
        base, exponent = max(b.magnitude(self.x)[1], 1), max(b.of(self.y)[1], 0)
        if self.is_real() or base == INFINITY or (exponent >= LARGEST_EXPONENT and base > 1):
            return self.fixed_power(b) or ANY_NUMBER
        return self.fixed_power(b) or b.up_to_sign(base ** min(exponent, LARGEST_EXPONENT))

    def is_total(self, b: Intervals) -> bool:
        return self.fixed_power(b) is not None


class Absolute(Constraint):
    x: Operand
    result: Operand

    signatures = """
        int_abs(vint vint) arithmetic.absolute
        float_abs(vfloat vfloat) floats.absolute
    """
    is_partial = False
    is_function = True

    def envelope(self, rows: Rows) -> None:
        for sign in (1, -1):
            rows.add([sign, -1], [self.x, self.result], 0)

    def is_told_by_rows(self) -> bool:
        return not self.is_real()

    def term(self, t: Terms) -> Value:
        x = t.value(self.x)
        return t.maximum([x, t.difference(0, x), 0])

    def image(self, b: Intervals) -> Interval:
        return b.magnitude(self.x)

    def bounds(self, b: Intervals) -> None:
        super().bounds(b)
        b.narrow([] if self.is_real() else [self.x], *b.up_to_sign(self.result))


class Extreme(Constraint):
    """The greatest of the items if `sign` is 1, and the least if it is -1."""

    items: list[Operand]
    sign: int
    result: Operand

    signatures = """
        int_max(vint vint vint) arithmetic.larger
        int_min(vint vint vint) arithmetic.smaller
        array_int_maximum(vint [vint]) arithmetic.maximum
        array_int_minimum(vint [vint]) arithmetic.minimum
        float_max(vfloat vfloat vfloat) floats.larger
        float_min(vfloat vfloat vfloat) floats.smaller
        array_float_maximum(vfloat [vfloat]) floats.maximum
        array_float_minimum(vfloat [vfloat]) floats.minimum
    """
    is_function = True

    @classmethod
    def spelling(cls, name: str) -> Spelling:
        sign = 1 if "_max" in name else -1
        if name.startswith("array"):
            return lambda result, items: (items, sign, result)
        return lambda x, y, result: ([x, y], sign, result)

    def envelope(self, rows: Rows) -> None:
        for item in self.items:
            rows.add([self.sign, -self.sign], [item, self.result], 0)

    def is_told_by_rows(self) -> bool:
        return not self.is_real()

    def term(self, t: Terms) -> Value | None:
        choose = t.maximum if self.sign > 0 else t.minimum
        return choose(t.values(self.items)) if self.items else None

    def image(self, b: Intervals) -> Interval:
        choose, spans = max if self.sign > 0 else min, [*map(b.of, self.items)] or [ANY_NUMBER]
        return choose(low for low, _ in spans), choose(high for _, high in spans)

    def is_total(self, b: Intervals) -> bool:
        return bool(self.items)

    def shape(self, s: Shape) -> None:
        s.alike("item", self.items)
        s.in_place([self.sign, self.result])
