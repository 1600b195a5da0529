"""Rows with the same integer solutions that give the simplex less room, and less to do."""

from __future__ import annotations

from math import gcd, inf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.linearisation.draft import Draft, Row


def tighten_weights(draft: Draft) -> None:
    """A term need weigh no more than what the row can be broken by."""
    for row in draft.rows:
        if row.low != -inf or max(map(abs, row.terms.values())) == 1:
            continue
        excess = draft.span(row.terms)[1] - int(row.high)
        for key, weight in row.terms.items() if excess > 0 else ():
            if abs(weight) > excess:
                row.terms[key] = excess if weight > 0 else -excess
                row.high -= (weight - row.terms[key]) * draft.keys.bounds(key)[weight > 0]


def merge_parallel(draft: Draft) -> None:
    """Rows that are multiples of one another become one, in lowest terms."""
    kept: dict[frozenset[tuple[int, int]], Row] = {}
    for row in draft.rows:
        factor = gcd(*row.terms.values())
        if factor > 1:
            row.terms = {key: weight // factor for key, weight in row.terms.items()}
            row.low = row.low if row.low == -inf else -(-row.low // factor)
            row.high = row.high if row.high == inf else row.high // factor
        sign = sign_of(row)
        first = kept.setdefault(frozenset((k, sign * w) for k, w in row.terms.items()), row)
        low, high = (row.low, row.high) if sign == sign_of(first) else (-row.high, -row.low)
        first.low, first.high = max(first.low, low), min(first.high, high)
    draft.rows = list(kept.values())


def sign_of(row: Row) -> int:
    return 1 if row.terms[min(row.terms)] > 0 else -1
