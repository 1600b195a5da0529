"""Which labels are linked, directly or through others."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import TypeVar

    Item = TypeVar("Item")


def components(links: Iterable[list[Item]]) -> dict[Item, Item]:
    """For each label, one that stands for all those linked to it."""
    groups: dict[Item, set[Item]] = {}
    for link in links:
        own = groups.setdefault(link[0], {link[0]})
        for label in () if own.issuperset(link) else link:
            other = groups.setdefault(label, {label})
            if other is not own:
                own, other = (own, other) if len(own) >= len(other) else (other, own)
                own |= other
                groups.update(dict.fromkeys(other, own))
    firsts: dict[int, Item] = {}
    return {label: firsts.setdefault(id(group), label) for label, group in groups.items()}
