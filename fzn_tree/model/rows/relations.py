"""The rows of sums, comparisons and Boolean relations."""

from __future__ import annotations

from math import gcd, inf, isfinite, lcm

from fzn_tree.errors import ConstraintError
from fzn_tree.model.rows.row import CLAUSE, LINEAR, REAL, Row, collect
from fzn_tree.model.shapes import array, integers, number
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.rows.row import Kind, Relation
    from fzn_tree.model.values import Argument

# Each term adds to a float sum's doubt at most one part in so many of the sum of all magnitudes.
PARTS = 2**48


def magnitude(model: FlatModel, item: Argument) -> float:
    if not isinstance(item, Reference):
        return abs(number(item))
    domain = model.variable_domain(item.number)
    return max(-domain.pairs[0][0], domain.pairs[-1][1]) if domain and domain.pairs else inf


def integer_sum(
    _: FlatModel, weights: Sequence[Argument], items: Sequence[Argument], limit: Argument
) -> Row:
    return collect(LINEAR, [*integers(weights), -1], [*items, limit], 0)


def real_sum(
    model: FlatModel, weights: Sequence[Argument], items: Sequence[Argument], limit: Argument
) -> Row:
    from fractions import Fraction

    def exact(value: Argument) -> Fraction | int:
        given = number(value)
        if not isfinite(given):
            raise ConstraintError("a number is infinite")
        return int(given) if given == int(given) and abs(given) < 2**53 else Fraction(repr(given))

    if len(weights) != len(items):
        raise ConstraintError("its arrays have unequal lengths")
    pairs = list(zip(map(exact, weights), items, strict=True))
    sizes = [(max(w, -w), magnitude(model, x)) for w, x in [*pairs, (1, limit)] if w]
    room = exact(limit) - sum(w * exact(x) for w, x in pairs if not isinstance(x, Reference))
    pairs = [(w, x) for w, x in pairs if isinstance(x, Reference)]
    unit = lcm(room.denominator, *(w.denominator for w, _ in pairs))
    whole = [int(w * unit) for w, _ in pairs]
    factor = gcd(int(room * unit), *whole) or 1
    items = [x for _, x in pairs]
    row = collect(REAL, [w // factor for w in whole], items, int(room * unit) // factor)
    row.doubt = inf
    if all(size < inf for _, size in sizes):
        total = sum(weight * exact(size) for weight, size in sizes)
        row.doubt = Fraction(total * len(sizes) * unit, PARTS * factor)  # type: ignore[assignment]
    return row


def comparison(kind: Kind, weights: Sequence[int] | None, relation: str) -> Relation:
    """Compares a sum with 0; or without `weights`, the sum of a `_lin_` form with its limit."""
    total = real_sum if kind == REAL else integer_sum
    is_strict = relation in ("lt", "gt")
    gap = int(is_strict and kind != REAL)

    def rows(model: FlatModel, *arguments: Argument) -> Iterator[Row]:
        if weights is None:
            row = total(model, array(arguments[0]), array(arguments[1]), arguments[2])
        else:
            row = total(model, weights, arguments, 0)
        if relation in ("ge", "gt"):
            row = row.mirror()
        row.limit -= gap
        row.is_equation, row.is_strict = relation == "eq", is_strict and not gap
        if relation != "ne":
            yield row

    return rows


def clause(_: FlatModel, positive: Argument, negative: Argument = ()) -> Iterator[Row]:
    one, other = array(positive), array(negative)
    yield collect(CLAUSE, [-1] * len(one) + [1] * len(other), [*one, *other], len(other) - 1)


def units(model: FlatModel, positive: Argument, negative: Argument = ()) -> Iterator[Row]:
    for item in array(positive):
        yield from clause(model, [item])
    for item in array(negative):
        yield from clause(model, [], [item])


def negation(relation: Relation) -> Relation:
    """Given `clause`, the negation of `units` on the same arguments, and the other way round."""
    return lambda model, positive, negative=(): relation(model, negative, positive)


def same_truth(model: FlatModel, x: Reference | bool, y: Reference | bool) -> Iterator[Row]:
    yield from clause(model, [x], [y])
    yield from clause(model, [y], [x])


def other_truth(model: FlatModel, x: Reference | bool, y: Reference | bool) -> Iterator[Row]:
    yield from clause(model, [x, y])
    yield from clause(model, [], [x, y])
