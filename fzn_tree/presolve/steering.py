"""Presolve removes solutions, so it keeps away from variables whose search the model steers."""

from __future__ import annotations

from fzn_tree.model.kinds.restarts import RestartHook
from fzn_tree.model.values import Call, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.canonical.canonical_model import CanonicalModel

HINTS = ("warm_start", "relax_and_reconstruct")


def has_restart_hooks(model: CanonicalModel) -> bool:
    return RestartHook in model.kinds()


def steered_variables(model: CanonicalModel, is_search_free: bool) -> set[int]:
    """The representatives with values to start from, or with an order that search must follow."""
    named = mentions(model.flat.annotations)
    return {model.representative(v) for name, v in named if name in HINTS or not is_search_free}


def mentions(value: object, within: str = "") -> Iterator[tuple[str, int]]:
    """The variables in annotations, each with the name of the innermost that holds it."""
    if isinstance(value, Reference):
        yield within, value.number
    elif isinstance(value, Call):
        yield from mentions(value.arguments, value.name)
    elif isinstance(value, list):
        for element in value:
            yield from mentions(element, within)
