"""Name variables after the arrays that hold them, as the modeller would."""

from __future__ import annotations

from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.values import Argument, Shape


def element_names(holders: list[tuple[str, Argument, Shape | None]]) -> dict[int, str]:
    """The first holder of a variable names it. An array with no shape is indexed from 1."""
    names: dict[int, str] = {}
    for name, value, shape in holders:
        if isinstance(value, Reference):
            names.setdefault(value.number, name)
        elif isinstance(value, list):
            for place, item in enumerate(value):
                if isinstance(item, Reference) and item.number not in names:
                    names[item.number] = name + subscript(place, shape or [(1, len(value))])
    return names


def subscript(place: int, shape: Shape) -> str:
    indices = []
    for low, high in reversed(shape):
        place, index = divmod(place, high - low + 1)
        indices.append(str(low + index))
    return f"[{','.join(reversed(indices))}]"
