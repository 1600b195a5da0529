"""Say which variables were searched within a narrower range than the model gives them."""

from itertools import islice

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import RANGE

MOST_NAMED = 5


def range_caveat(model: FlatModel, clipped: set[int]) -> str:
    names = list(islice(filter(None, map(model.user_name, sorted(clipped))), MOST_NAMED))
    more = len(clipped) - len(names)
    listing = ", ".join(names) + (f" and {more} more" if more else "")
    if not names:
        listing = f"{more} unnamed variable{'s' * (more > 1)}"
    limits = f"within -{RANGE}..{RANGE}"
    return f"this result holds for {listing} {limits}; the model gives no such bounds"
