"""Interval arithmetic on a model's operands, with infinity kept as infinity."""

from __future__ import annotations

from math import ceil, floor, inf

from fzn_tree.model.values import RANGE, Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Iterable
    from typing import Protocol

    from fzn_tree.model.values import Scalar

    Interval = tuple[float, float]  # an end may be infinite

    class Variables(Protocol):
        def bounds(self, variable: int) -> Interval: ...
        def is_integer(self, variable: int) -> bool: ...


FARTHEST = 2**70  # a bound beyond this is of no use, and products of such bounds grow fast
LARGEST_EXACT_FLOAT = 2**52


class EmptyError(Exception):
    """A variable has no value. So no interval that `Intervals` returns is ever empty."""


def finite_within(low: float, high: float, largest: int) -> Interval:
    return (
        -inf if low < -largest else min(low, largest),
        inf if high > largest else max(high, -largest),
    )


class Intervals:
    """Only the `open` integers are narrowed; other variables keep the hulls of their domains."""

    def __init__(self, model: Variables, variables: Collection[int] = ()) -> None:
        self.model, self.open = model, variables
        self.known: dict[int, Interval] = {}
        self.has_changed = False

    def of_variable(self, variable: int) -> Interval:
        """An integer's end counts as infinite beyond the engine's range."""
        if variable not in self.known:
            ends = self.model.bounds(variable)
            is_integer = self.model.is_integer(variable)
            self.known[variable] = finite_within(*ends, RANGE) if is_integer else ends
        return self.known[variable]

    def of(self, item: Scalar) -> Interval:
        """For a set, its elements lie in the interval."""
        if isinstance(item, Reference):
            return self.of_variable(item.number)
        if isinstance(item, Ranges):
            return (item.pairs[0][0], item.pairs[-1][1]) if item.pairs else (-inf, inf)
        return item, item

    def hull(self, items: Iterable[Scalar]) -> Interval:
        spans = [self.of(item) for item in items] or [(-inf, inf)]
        return min(low for low, _ in spans), max(high for _, high in spans)

    def magnitude(self, item: Scalar) -> Interval:
        low, high = self.of(item)
        return max(low, -high, 0), max(-low, high)

    def up_to_sign(self, item: Scalar) -> Interval:
        """The numbers that are no larger in magnitude than it can be."""
        size = self.magnitude(item)[1]
        return -size, size

    def integers_near(self, real: Scalar) -> Interval:
        """Those that a float may be rounded to, or cast from."""
        low, high = finite_within(*self.of(real), LARGEST_EXACT_FLOAT)
        return low if low == -inf else floor(low), high if high == inf else ceil(high)

    @staticmethod
    def product(one: Interval, other: Interval) -> Interval:
        corners = [a * b if a and b else 0 for a in one for b in other]
        return min(corners), max(corners)

    @staticmethod
    def rising(function: Callable[[float], float], span: Interval) -> Interval | None:
        """The image under a rising function; None if that fails at an end."""
        try:
            return function(span[0]), function(span[1])
        except (ValueError, OverflowError):
            return None

    def solved(
        self, weights: Iterable[float], items: Iterable[Scalar], limit: float, variable: int
    ) -> Interval | None:
        """Of a variable that occurs once in an equation, if its weight is 1 or -1."""
        terms, own = list(zip(weights, items, strict=True)), Reference(variable)
        if abs(sign := sum(weight for weight, x in terms if x == own)) != 1:
            return None
        parts = [self.product((-sign * w, -sign * w), self.of(x)) for w, x in terms if x != own]
        start = sign * limit
        return sum((low for low, _ in parts), start), sum((high for _, high in parts), start)

    def narrow(self, items: Iterable[Scalar], low: float, high: float) -> None:
        for item in items:
            if isinstance(item, Reference):
                self.narrow_variable(item.number, low, high)

    def narrow_variable(self, variable: int, low: float, high: float) -> None:
        if variable in self.open:
            old = self.of_variable(variable)
            low, high = max(low, old[0]), min(high, old[1])
            if low > high:
                raise EmptyError
            self.known[variable] = finite_within(low, high, FARTHEST)
            self.has_changed |= self.known[variable] != old
