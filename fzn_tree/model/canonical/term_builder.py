"""What a kind builds its terms with: the operations on terms, and the term of each operand."""

from __future__ import annotations

from functools import partial
from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.rows import collect
from fzn_tree.model.canonical.terms import Term, Value, total, within
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from fzn_tree.model.canonical.algebra import Limited


class Terms:
    """A subclass says what each variable stands for. If it `is_exact`, no term may be rounded."""

    is_exact = False

    total, within, fold = staticmethod(total), staticmethod(within), staticmethod(terms.fold)
    lowest, highest = staticmethod(terms.lowest), staticmethod(terms.highest)
    minimum, maximum = staticmethod(terms.minimum), staticmethod(terms.maximum)
    element, lookup = staticmethod(terms.element), staticmethod(terms.lookup)
    product, choice = staticmethod(terms.product), staticmethod(terms.choice)
    quotient = staticmethod(partial(terms.division, terms.QUOTIENT))
    remainder = staticmethod(partial(terms.division, terms.REMAINDER))
    ratio = staticmethod(partial(terms.division, terms.RATIO))

    def __init__(self) -> None:
        self.arrays: dict[int, Term] = {}

    def variable(self, number: int) -> Value:
        raise NotImplementedError

    def constant(self, number: float) -> float:
        return number

    def value(self, operand: object) -> Value:
        if type(operand) is Reference:
            return self.variable(operand.number)
        return self.constant(operand)  # type: ignore[arg-type]

    def values(self, operands: Iterable[object]) -> list[Value]:
        return list(map(self.value, operands))

    def array(self, operands: Sequence[object]) -> Term:
        """A list of the model is read once."""
        if id(operands) not in self.arrays:
            is_plain = set(map(type, operands)) <= ({int} if self.is_exact else {int, float})
            found = terms.constants(operands) if is_plain else terms.array(self.values(operands))  # type: ignore[arg-type]
            self.arrays[id(operands)] = found
        return self.arrays[id(operands)]

    def sum_of(self, weights: Mapping[int, float]) -> Value:
        return total([(weight, self.variable(number)) for number, weight in weights.items()])

    def solved(self, weights: Mapping[int, float], limit: float, number: int) -> Value:
        """The variable that makes such a sum equal its limit."""
        own = weights[number]
        others = [
            (terms.ratio(-w, own), self.variable(v)) for v, w in weights.items() if v != number
        ]
        return total(others, terms.ratio(limit, own))

    def real_sum(
        self, weights: list[float], items: list[float | Reference], limit: float, is_exact: bool
    ) -> tuple[Mapping[int, float], float]:
        """A sum of floats, as weights on variables and a limit."""
        return collect(weights, items, limit)  # type: ignore[arg-type, return-value]

    def true_count(self, literals: list[int]) -> Value:
        parts = [
            (-1 if lit & 1 else 1, self.variable(lit >> 1) if lit >= 0 else 1) for lit in literals
        ]
        return total(parts, sum(lit & 1 for lit in literals))

    def member(self, value: Value, elements: Ranges) -> Limited:
        pairs = [(self.constant(low), self.constant(high)) for low, high in elements.pairs]
        if len(pairs) == 1:
            return (value, *pairs[0])
        truth = terms.fold(lambda number: int(number in elements), value)
        return (
            self.count([within(value, *pair) for pair in pairs]) if truth is None else truth,
            1,
            inf,
        )

    def occurrences(self, values: Sequence[Value], wanted: Value) -> Value:
        if isinstance(wanted, Term):
            return self.count([within(self.difference(value, wanted), 0, 0) for value in values])
        return self.count([within(value, wanted, wanted) for value in values])

    @staticmethod
    def count(truths: Sequence[Value]) -> Value:
        return total([(1, truth) for truth in truths])

    @staticmethod
    def difference(x: Value, y: Value) -> Value:
        return total([(1, x), (-1, y)])

    @staticmethod
    def possible_values(value: Value) -> Sequence[int]:
        if isinstance(value, Term) and value.selector is value:
            return value.values
        return range(int(terms.lowest(value)), int(terms.highest(value)) + 1)
