"""What it means to improve on a float objective. Costs are the codes of floats."""

from fzn_tree.search.branching.float_order import decode, encode

SMALLEST_SHARE = 1e-6


def improvement(best: int, precision: float) -> int:
    """The largest cost that counts as better than `best`."""
    return min(best - 1, encode(decode(best) - precision))


class Aim:
    """Costs to aim for, since steps of one precision would take for ever.

    The step is a share of the way to the bound. It halves with each dive that finds nothing, and
    starts again from one half when it has become tiny.
    """

    def __init__(self) -> None:
        self.best: int | None = None
        self.share = 0.5

    def next(self, bound: int, best: int) -> int:
        self.share = min(2 * self.share, 0.5) if best != self.best else self.share / 2
        if self.share < SMALLEST_SHARE:
            self.share = 0.5
        self.best = best
        high = decode(best)
        low = max(decode(bound), high - 4 * max(abs(high), 1), -1e308)
        return encode(self.share * low + (1 - self.share) * high)
