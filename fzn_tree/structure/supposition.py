"""Suppose that an arc is chosen, and simplify: what does a row then say of the labels?

An element, an if-then-else, a reified equation and a big-M row all become the same few relations:
one label against a constant, or one against another. Resources are read from those relations, and
so are the graphs that a model writes by hand.
"""


from __future__ import annotations

from math import inf

from cython import Py_ssize_t, bint, cast, cfunc
from cython.cimports.fzn_tree.model.canonical.algebra import (
    demands,
    flatten,
    suppose,
    telling_values,
)
from cython.cimports.fzn_tree.model.canonical.terms import MAXIMUM, SUM, VARIABLE, Term, many

from fzn_tree.model.canonical.algebra import DEEPEST
from fzn_tree.model.canonical.terms import Number, Value


class RangedRow:
    """low <= term <= high. Rows of one `family` are alike."""

    def __init__(self, term: Term, low: Number, high: Number, family: str) -> None:
        self.term, self.family = term, family
        self.low: Number = low
        self.high: Number = high


class Extension:
    """A resource extension: carry * source + step, kept within floor..ceiling.

    It holds where the selector has the value. With no selector it always holds, and with no source
    it is a constant.
    """

    def __init__(
        self, selector: Term | None, value: int, source: Term | None, carry: Number, step: Number
    ) -> None:
        self.selector, self.source = selector, source
        self.value: int = value
        self.carry: Number = carry
        self.step: Number = step
        self.floor: Number = -inf
        self.ceiling: Number = inf


class Relation:
    """Where the selector has the value: low <= sum of weights times labels <= high.

    One that holds a maximum or a minimum can be read just one way: as an `extension` into the first
    label. One on no label says that the value is impossible.
    """

    def __init__(self, labels: list[Term], weights: list[Number], low: Number, high: Number) -> None:
        self.labels, self.weights = labels, weights
        self.low: Number = low
        self.high: Number = high
        self.value: int = 0

    def is_equation(self) -> bint:
        return self.low == self.high

    def extension_into(self, side: Py_ssize_t, limit: Number) -> Extension:
        """Solve `sum = limit` for one of the labels."""
        weight = self.weights[side]
        if len(self.labels) == 1:
            return Extension(self.selector, self.value, None, 0, limit / weight)
        carry = -self.weights[1 - side] / weight
        return Extension(self.selector, self.value, self.labels[1 - side], carry, limit / weight)


def is_label(term: Term) -> bint:
    return term.operation == VARIABLE and term.is_open


def linear(value: Value) -> tuple[dict[Term, Number], Number]:
    """As `flatten`, and quicker on the short sums that most residues are."""
    if type(value) is not Term or cast(Term, value).depth > 2:
        return flatten(value)
    term = cast(Term, value)
    if term.operation != SUM:
        return {term: 1}, 0
    return {term.arguments[at]: term.weights[at] for at in range(len(term.weights))}, term.constant


def relations_of(row: RangedRow) -> tuple[list[Relation], bool]:
    """Of a row with at most one input; and whether they say all that it does."""
    term, selector = row.term, row.term.selector
    if term.depth > DEEPEST or selector is many:
        return [], False
    values, other = ([0], None) if selector is None else telling_values(term, selector)
    if other is not None and demands(suppose(term, selector, other), row.low, row.high):
        values = selector.values
    found, is_whole = [], True
    for value in values:
        residue = term if selector is None else suppose(term, selector, value)
        for limited in demands(residue, row.low, row.high):
            relation = relation_of(limited)
            if relation is None:
                is_whole = False
                continue
            relation.row, relation.selector, relation.value = row, selector, value
            if relation.extension is not None:
                relation.extension.selector, relation.extension.value = selector, value
            found.append(relation)
    return found, is_whole


def relation_of(limited: tuple) -> Relation:
    """None if a limit is no relation. The errors of float sums widen it."""
    terms: dict
    terms, constant = linear(limited[0])
    low, high, labels, weights = limited[1] - constant, limited[2] - constant, [], []
    term: Term
    for term, weight in terms.items():
        if term.operation == VARIABLE and term.number < 0:
            low, high = low - abs(weight) * term.high, high + abs(weight) * term.high
        else:
            labels.append(term)
            weights.append(weight)
    if labels and not is_label(labels[0]):
        labels.reverse()
        weights.reverse()
    if len(labels) > 2 or (not is_label(labels[0]) if labels else low <= 0 <= high):
        return None
    relation = Relation(labels, weights, low, high)
    if len(labels) == 2 and not is_label(labels[1]):
        return relation if read_maximum(relation) else None
    return relation if len(labels) < 2 or (weights[0] > 0) != (weights[1] > 0) else None


@cfunc
def read_maximum(relation: Relation) -> bint:
    """label = scale * max(constant, a * other + b) + step, or is at least that."""
    (weight, factor), term = relation.weights, cast(Term, relation.labels[1])
    limit = relation.low if weight > 0 else relation.high
    if term.operation != MAXIMUM or len(term.arguments) != 2 or abs(limit) == inf:
        return False
    inner, edge = term.arguments if type(term.arguments[0]) is Term else term.arguments[::-1]
    weights, constant = linear(inner)
    if type(edge) is Term or len(weights) != 1 or not is_label(next(iter(weights))):
        return False
    [(source, carry)] = weights.items()
    scale, step = -factor / weight, limit / weight
    extension = Extension(None, 0, source, scale * carry, scale * constant + step)
    if scale > 0:
        extension.floor = scale * edge + step
    else:
        extension.ceiling = scale * edge + step
    relation.labels[1], relation.extension = source, extension
    return True
