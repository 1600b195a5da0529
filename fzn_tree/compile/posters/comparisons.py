"""Comparisons of integers and of their sums. On float codes they compare floats too."""

from fzn_tree.compile.context import Context, require_same_length
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, Literal, negation
from fzn_tree.model.values import Ranges

# A domain this small takes a set constraint value by value.
SMALL_DOMAIN = 64
MOST_TABULATED_TERMS = 5  # as in the index of an array of four dimensions


def sum_at_most(
    c: Context,
    weights: list[int],
    handles: list[Handle],
    limit: int,
    holds: Literal,
    fails: Literal,
) -> None:
    c.sums.at_most(weights, handles, limit, holds)
    if fails != FALSE:
        c.sums.at_least(weights, handles, limit + 1, fails)


def sum_equal(
    c: Context,
    weights: list[int],
    handles: list[Handle],
    total: int,
    holds: Literal,
    fails: Literal,
) -> None:
    if (
        c.strength == "domain"
        and holds == TRUE
        and len(handles) == len(weights) <= MOST_TABULATED_TERMS
    ):
        from fzn_tree.compile.posters.extension import tabulate_sum

        tabulate_sum(c, weights, handles, total)
    if holds != FALSE:
        c.sums.equal(weights, handles, total, holds, Handle(c.defined))
    if fails != FALSE:
        c.sums.differ(weights, handles, total, fails)


def equal(c: Context, x: Handle, y: Handle, holds: Literal, fails: Literal) -> None:
    sum_equal(c, [1, -1], [x, y], 0, holds, fails)


def same(c: Context, x: Handle, y: Handle) -> None:
    c.sums.equal([1, -1], [x, y], 0)


def at_most(c: Context, x: Handle, y: Handle, holds: Literal, fails: Literal) -> None:
    sum_at_most(c, [1, -1], [x, y], 0, holds, fails)


def below(c: Context, x: Handle, y: Handle, holds: Literal, fails: Literal) -> None:
    sum_at_most(c, [1, -1], [x, y], -1, holds, fails)


def at_least(c: Context, x: Handle, y: Handle, holds: Literal, fails: Literal) -> None:
    at_most(c, y, x, holds, fails)


def above(c: Context, x: Handle, y: Handle, holds: Literal, fails: Literal) -> None:
    below(c, y, x, holds, fails)


def count_equal(
    c: Context,
    weights: list[int],
    handles: list[Handle],
    total: Handle,
    holds: Literal,
    fails: Literal,
) -> None:
    require_same_length(weights, handles)
    sum_equal(c, [*weights, -1], [*handles, total], 0, holds, fails)


def count_at_most(
    c: Context,
    weights: list[int],
    handles: list[Handle],
    limit: Handle,
    holds: Literal,
    fails: Literal,
) -> None:
    require_same_length(weights, handles)
    sum_at_most(c, [*weights, -1], [*handles, limit], 0, holds, fails)


def member(c: Context, x: Handle, elements: Ranges | int, holds: Literal, fails: Literal) -> None:
    b = c.b
    if not isinstance(elements, Ranges):
        from fzn_tree.compile.posters.sets import contains

        contains(c, x, elements, holds, fails)
    elif len(elements.pairs) > 1 and b.size(x) <= SMALL_DOMAIN * len(elements.pairs):
        sides: tuple[list[Literal], list[Literal]] = ([negation(fails)], [negation(holds)])
        for value, lit in b.choices(x):
            b.imply(lit, negation(fails if value in elements else holds))
            sides[value in elements].append(lit)
        b.clause(sides[0])
        b.clause(sides[1])
    else:
        within_ranges(c, x, elements, holds, fails)


def within_ranges(c: Context, x: Handle, elements: Ranges, holds: Literal, fails: Literal) -> None:
    b = c.b
    beyond = TRUE  # x lies past the last range
    for low, high in elements.pairs:
        b.clause([negation(holds), negation(beyond), b.ge(x, low)])
        b.clause([negation(fails), negation(b.ge(x, low)), negation(b.le(x, high))])
        beyond = negation(b.le(x, high))
    b.imply(holds, negation(beyond))
