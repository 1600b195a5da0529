"""Symmetry-breaking orders."""

from itertools import pairwise

from fzn_tree.compile.context import Context
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, negation

SMALL_RANGE = 32  # a pair with a range up to this is compared by clauses on its bounds


def lexicographic(c: Context, xs: list[Handle], ys: list[Handle], is_strict: bool) -> None:
    b = c.b
    tied = TRUE  # holds if the arrays are equal so far
    for x, y in zip(xs, ys, strict=False):
        still_tied = b.new_literal()
        low, high = max(b.lb(x), b.lb(y)), min(b.ub(x), b.ub(y))
        c.sums.at_most([1, -1], [x, y], 0, tied)
        if high - low < SMALL_RANGE:
            for value in range(low, high + 1):
                b.clause(
                    [negation(tied), negation(b.ge(x, value)), negation(b.le(y, value)), still_tied]
                )
        else:
            is_less = b.new_literal()
            c.sums.at_most([1, -1], [x, y], -1, is_less)
            b.clause([negation(tied), is_less, still_tied])
        tied = still_tied
    if len(xs) > len(ys) or (is_strict and len(xs) == len(ys)):
        b.require(negation(tied))


def precede_chain(c: Context, values: list[int], handles: list[Handle]) -> None:
    """Each value occurs only after the one before it has."""
    b = c.b
    for earlier, later in pairwise(values):
        seen = FALSE
        for handle in handles:
            b.imply(b.eq(handle, later), seen)
            seen = b.disjunction([seen, b.eq(handle, earlier)])
