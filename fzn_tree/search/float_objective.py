"""What it means to improve on a float objective. Costs are the codes of floats."""

from fzn_tree.search.branching.float_order import decode, encode


def improvement(best: int, precision: float) -> int:
    """The largest cost that counts as better than `best`."""
    return min(best - 1, encode(decode(best) - precision))


def halfway(bound: int, best: int) -> int:
    """A cost to aim for, since steps of one precision would take for ever."""
    high = decode(best)
    low = max(decode(bound), high - 4 * max(abs(high), 1), -1e308)
    return encode(low / 2 + high / 2)
