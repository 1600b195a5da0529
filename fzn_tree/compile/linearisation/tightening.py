"""Rows with the same integer solutions that give the simplex less room, and less to do."""

from __future__ import annotations

from math import gcd, inf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.linearisation.lp_builder import LpBuilder, RangeRow


def tighten_weights(lp: LpBuilder) -> None:
    """A term need weigh no more than what the row can be broken by."""
    for row in lp.rows:
        if row.low != -inf or max(map(abs, row.terms.values())) == 1:
            continue
        excess = lp.span(row.terms)[1] - int(row.high)
        for key, weight in row.terms.items() if excess > 0 else ():
            if abs(weight) > excess:
                row.terms[key] = excess if weight > 0 else -excess
                row.high -= (weight - row.terms[key]) * lp.keys.bounds(key)[weight > 0]


def merge_parallel(lp: LpBuilder) -> None:
    """Rows that are multiples of one another become one, in lowest terms."""
    kept: dict[frozenset[tuple[int, int]], RangeRow] = {}
    for row in lp.rows:
        factor = gcd(*row.terms.values())
        if factor > 1:
            row.terms = {key: weight // factor for key, weight in row.terms.items()}
            row.low = row.low if row.low == -inf else -(-row.low // factor)
            row.high = row.high if row.high == inf else row.high // factor
        sign = sign_of(row)
        first = kept.setdefault(frozenset((k, sign * w) for k, w in row.terms.items()), row)
        low, high = (row.low, row.high) if sign == sign_of(first) else (-row.high, -row.low)
        first.low, first.high = max(first.low, low), min(first.high, high)
    lp.rows = list(kept.values())


def sign_of(row: RangeRow) -> int:
    return 1 if row.terms[min(row.terms)] > 0 else -1
