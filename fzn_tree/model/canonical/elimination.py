"""Fourier-Motzkin elimination. It sees cycles such as x < y < x, on which propagation crawls."""

from __future__ import annotations

from math import gcd, inf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.model.canonical.rows import Column
    from fzn_tree.model.kinds.constraint import Interval

    Inequality = tuple[dict[Column, int], int]

MOST_ROWS = 400
LARGEST_LIMIT = 2**500


def is_refuted(rows: list[Inequality], interval: Callable[[Column], Interval]) -> bool:
    """Whether eliminating one term at a time shows that the rows have no integer solution."""
    for term in dict.fromkeys(term for terms, _ in rows for term in terms):
        if len(rows) > MOST_ROWS:
            return False
        low, high = interval(term)
        rows = rows + [({term: s}, int(end)) for s, end in ((1, high), (-1, -low)) if end != inf]
        upper = [row for row in rows if row[0].get(term, 0) > 0]
        lower = [row for row in rows if row[0].get(term, 0) < 0]
        rows = [row for row in rows if term not in row[0]]
        if len(upper) * len(lower) <= MOST_ROWS:
            rows += [eliminate(term, one, other) for one in upper for other in lower]
        if any(not terms and limit < 0 for terms, limit in rows):
            return True
        rows = [row for row in rows if row[0] and abs(row[1]) < LARGEST_LIMIT]
    return False


def eliminate(term: Column, upper: Inequality, lower: Inequality) -> Inequality:
    a, b = -lower[0][term], upper[0][term]
    terms = {v: a * upper[0].get(v, 0) + b * lower[0].get(v, 0) for v in upper[0] | lower[0]}
    terms = {v: weight for v, weight in terms.items() if weight}
    factor = gcd(*terms.values()) or 1
    return {v: w // factor for v, w in terms.items()}, (a * upper[1] + b * lower[1]) // factor
