"""An interval for each integer of a model, with infinity kept as infinity."""

from __future__ import annotations

from math import ceil, floor, inf

from fzn_tree.model.values import RANGE, Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.rows.row import Term
    from fzn_tree.model.values import Argument

    Interval = tuple[float, float]  # each end is an integer, or infinite on its own side

# A bound beyond this is of no use, and products of such bounds grow fast.
FARTHEST = 2**70
LARGEST_EXACT_FLOAT = 2**52


class EmptyError(Exception):
    """A variable has no value. So no interval that `Intervals` returns is ever empty."""


def times(a: float, b: float) -> float:
    return a * b if a and b else 0


def hull(domain: Ranges | None, largest: int = RANGE) -> Interval:
    """The integers around a domain. An end beyond `largest` counts as infinite."""
    if domain is None or not domain.pairs:
        return -inf, inf
    low, high = domain.pairs[0][0], domain.pairs[-1][1]
    return (
        -inf if low < -largest else floor(min(low, largest)),
        inf if high > largest else ceil(max(high, -largest)),
    )


class Intervals:
    """Only the `open` variables are narrowed; the others keep the hulls of their domains."""

    def __init__(self, model: FlatModel, variables: Collection[int]) -> None:
        self.model = model
        self.open = variables
        self.known: dict[int, Interval] = {}
        self.has_changed = False

    def of_term(self, term: Term) -> Interval:
        if not isinstance(term, int):
            return 0, 1
        if term not in self.known:
            kind = self.model.variable_type(term)
            largest = LARGEST_EXACT_FLOAT if kind == "float" else RANGE
            declared = hull(self.model.variable_domain(term), largest)
            self.known[term] = (0, 1) if kind == "bool" else declared
        return self.known[term]

    def of(self, value: Argument) -> Interval:
        """For a set, its elements lie in the interval."""
        if isinstance(value, Reference):
            return self.of_term(value.number)
        if isinstance(value, int):
            return value, value
        return hull(value if isinstance(value, Ranges) else None)

    def narrow(self, value: Argument, low: float, high: float) -> None:
        if isinstance(value, Reference):
            self.narrow_variable(value.number, low, high)

    def narrow_variable(self, variable: int, low: float, high: float) -> None:
        if variable not in self.open:
            return
        old = self.of_term(variable)
        low, high = max(low, old[0]), min(high, old[1])
        if low > high:
            raise EmptyError
        self.known[variable] = (
            -inf if low < -FARTHEST else min(low, FARTHEST),
            inf if high > FARTHEST else max(high, -FARTHEST),
        )
        self.has_changed |= self.known[variable] != old
