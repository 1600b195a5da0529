"""Say which variables were searched within a narrower range than the model gives them."""

from itertools import islice

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import RANGE

MOST_NAMED = 5


def range_caveat(model: FlatModel, clipped: set[int]) -> str:
    listing, limits = listed(model, clipped), f"within -{RANGE}..{RANGE}"
    return f"this result holds for {listing} {limits}; the model gives no such bounds"


def magnitude_caveat(model: FlatModel, barred: set[int]) -> str:
    return (
        f"no proof: the search left out values of {listed(model, barred)} so large that rounding"
        " swallows the model's constants; give each float tighter bounds"
    )


def listed(model: FlatModel, variables: set[int]) -> str:
    names = list(islice(filter(None, map(model.user_name, sorted(variables))), MOST_NAMED))
    more = len(variables) - len(names)
    listing = ", ".join(names) + (f" and {more} more" if more else "")
    if not names:
        listing = f"{more} unnamed variable{'s' * (more > 1)}"
    return listing
