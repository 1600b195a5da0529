"""Suppose that an arc is chosen, and simplify: what does a row then say of the labels?

An element, an if-then-else, a reified equation and a big-M row all become the same few relations:
one label against a constant, or one against another. Resources are read from those relations, and
so are the graphs that a model writes by hand.
"""

from __future__ import annotations

from math import inf

from fzn_tree.model.canonical.algebra import DEEPEST, demands, flatten, suppose, telling_values
from fzn_tree.model.canonical.terms import MANY, MAXIMUM, SUM, VARIABLE, Term, Value, summands
from fzn_tree.structure.network import Feed, Relation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from fzn_tree.model.canonical.algebra import Limited
    from fzn_tree.structure.network import RangedRow


def is_label(term: Term) -> bool:
    return term.operation == VARIABLE and term.is_open


def linear(value: Value) -> tuple[dict[Term, float], float]:
    """As `flatten`, and quicker on the short sums that most residues are."""
    if isinstance(value, Term) and value.depth <= 2:
        if value.operation == SUM:
            return {term: weight for weight, term in summands(value)}, value.constant
        return {value: 1}, 0
    return flatten(value)


def busy_values(term: Term, selector: Term, is_idle: Callable[[Value], bool]) -> Iterable[int]:
    """The values of a selector, but for those that a term does not name, if it `is_idle` there."""
    values, other = telling_values(term, selector)
    if other is None or is_idle(suppose(term, selector, other, {})):
        return values
    return selector.values


def relations_of(row: RangedRow) -> tuple[list[Relation], bool]:
    """Of a row with at most one input; and whether they say all that it does."""
    term, selector = row.term, row.term.selector
    if term.depth > DEEPEST or selector is MANY:
        return [], False
    residues: list[tuple[int, Value]] = [(0, term)]
    if selector is not None:
        values = busy_values(term, selector, lambda rest: not demands(rest, row.low, row.high))
        residues = [(value, suppose(term, selector, value, {})) for value in values]
    found, is_whole = [], True
    for value, residue in residues:
        for limited in demands(residue, row.low, row.high):
            relation = Relation(row, selector, value)
            if read(relation, limited):
                found.append(relation)
            else:
                is_whole = False
    return found, is_whole


def read(relation: Relation, limited: Limited) -> bool:
    """A constant that misses its limits, so that the arc is impossible, relates no label."""
    weights, constant = linear(limited[0])
    relation.low, relation.high = limited[1] - constant, limited[2] - constant
    for error in [term for term in weights if term.operation == VARIABLE and term.number < 0]:
        doubt = abs(weights.pop(error)) * error.high
        relation.low, relation.high = relation.low - doubt, relation.high + doubt
    relation.labels, relation.weights = list(weights), list(weights.values())
    if len(weights) > 2 or (not weights and relation.low <= 0 <= relation.high):
        return False
    if all(map(is_label, weights)):
        return len(weights) < 2 or relation.weights[0] * relation.weights[1] < 0
    if len(weights) < 2:
        return False
    if not is_label(relation.labels[0]):
        relation.labels.reverse()
        relation.weights.reverse()
    return is_label(relation.labels[0]) and read_maximum(relation)


def read_maximum(relation: Relation) -> bool:
    """label = scale * max(constant, a * other + b) + step, or is at least that."""
    (weight, factor), term = relation.weights, relation.labels[1]
    limit = relation.low if weight > 0 else relation.high
    if term.operation != MAXIMUM or len(term.arguments) != 2 or abs(limit) == inf:
        return False
    inner, edge = sorted(term.arguments, key=lambda argument: not isinstance(argument, Term))
    weights, constant = linear(inner)
    if isinstance(edge, Term) or len(weights) != 1 or not all(map(is_label, weights)):
        return False
    [(source, carry)] = weights.items()
    scale, step = -factor / weight, limit / weight
    feed = Feed(relation.selector, relation.value, source, scale * carry, scale * constant + step)
    if scale > 0:
        feed.floor = scale * edge + step
    else:
        feed.ceiling = scale * edge + step
    relation.labels[1], relation.feed = source, feed
    return True
