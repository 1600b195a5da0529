"""A forest of successors along which a label rises, and what the labels' ranges say of it."""

from __future__ import annotations

from math import ceil, inf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.by_hand.implications import Implications


class Forest:
    """`successors` and `labels` are by node, and lack the fixed roots.

    A label times `sign` is the node's *level*, which is above that of a successor with a label.
    """

    def __init__(
        self, successors: dict[int, int], labels: dict[int, int], nodes: range, sign: int
    ) -> None:
        self.successors, self.labels, self.nodes, self.sign = successors, labels, nodes, sign
        self.roots = [node for node in nodes if node not in successors]
        # As in `Found`, for the linear relaxation.
        self.depths: list[int] = []
        self.centres: dict[tuple[int, int], int] = {}

    def scale(self, implications: Implications) -> tuple[int, int, dict[int, int]] | None:
        """The lowest level, the least step, and each node's highest level, if they are integers."""
        facts, labels = implications.facts, self.labels.values()
        if not all(map(facts.model.is_integer, labels)):
            return None
        ranges = {v: [self.sign * end for end in facts.bounds(x)] for v, x in self.labels.items()}
        step = min(implications.gentlest.get(label, inf) for label in labels)
        if step == inf or any(abs(end) == inf for ends in ranges.values() for end in ends):
            return None
        tops = {node: int(max(ends)) for node, ends in ranges.items()}
        return int(min(map(min, ranges.values()))), max(ceil(step), 1), tops

    def depth_limits(self, implications: Implications) -> list[int]:
        """By node; empty if the labels give none. An arc to a fixed root needs no rise."""
        if (scale := self.scale(implications)) is None:
            return []
        floor, step, tops = scale
        return [
            (tops[node] - floor) // step + bool(self.roots) if node in tops else 0
            for node in self.nodes
        ]
