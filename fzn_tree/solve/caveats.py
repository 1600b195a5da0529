"""Say which variables were searched within a narrower range than the model gives them."""

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import RANGE, Reference

MOST_NAMED = 5


def range_caveat(model: FlatModel, clipped: set[int]) -> str:
    known = modellers_names(model, clipped)
    names = [known[variable] for variable in sorted(known)[:MOST_NAMED]]
    more = len(clipped) - len(names)
    listing = ", ".join(names) + (f" and {more} more" if more else "")
    if not names:
        listing = f"{more} unnamed variable{'s' * (more > 1)}"
    limits = f"within -{RANGE}..{RANGE}"
    return f"this result holds for {listing} {limits}; the model gives no such bounds"


def modellers_names(model: FlatModel, variables: set[int]) -> dict[int, str]:
    """MiniZinc numbers the elements of an array, and only the output says where they belong."""
    names = {variable: model.variable_name(variable) for variable in variables}
    names = {variable: name for variable, name in names.items() if not is_made_up(name)}
    for name, value, shape in model.outputs:
        for place, item in enumerate([value] if shape is None else value):
            if isinstance(item, Reference) and item.number in variables and not is_made_up(name):
                names.setdefault(item.number, name + subscript(place, shape or []))
    return names


def is_made_up(name: str) -> bool:
    return name.startswith("X_INTRODUCED_")


def subscript(place: int, shape: list[tuple[int, int]]) -> str:
    indices = []
    for low, high in reversed(shape):
        place, index = divmod(place, high - low + 1)
        indices.append(str(low + index))
    return f"[{','.join(reversed(indices))}]" if shape else ""
