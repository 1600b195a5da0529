"""Which labels are linked, directly or through others."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import TypeVar

    Item = TypeVar("Item")


def components(links: Iterable[list[Item]]) -> dict[Item, Item]:
    """For each label, one that stands for all those linked to it."""
    leader: dict[Item, Item] = {}

    def find(label: Item) -> Item:
        while (above := leader.setdefault(label, label)) != label:
            leader[label] = leader[above]
            label = leader[above]
        return label

    for labels in links:
        first = find(labels[0])
        for label in labels[1:]:
            leader[find(label)] = first
    return {label: find(label) for label in list(leader)}
