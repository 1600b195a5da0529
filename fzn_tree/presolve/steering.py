"""Presolve removes solutions, so it keeps away from variables whose search the model steers."""

from __future__ import annotations

from fzn_tree.model.values import Call, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.flat_model import FlatModel

HINTS = ("warm_start", "relax_and_reconstruct")


def has_restart_hooks(model: FlatModel) -> bool:
    return any(name.startswith("fzn_on_restart") for name in model.names)


def steered_variables(model: FlatModel, is_search_free: bool) -> set[int]:
    """Those that are given values to start from, or an order that search must follow."""
    return {v for name, v in mentions(model.annotations) if name in HINTS or not is_search_free}


def mentions(value: object, within: str = "") -> Iterator[tuple[str, int]]:
    """The variables in annotations, each with the name of the innermost that holds it."""
    if isinstance(value, Reference):
        yield within, value.number
    elif isinstance(value, Call):
        yield from mentions(value.arguments, value.name)
    elif isinstance(value, list):
        for element in value:
            yield from mentions(element, within)
