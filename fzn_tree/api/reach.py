"""Which nodes a tree can reach, and why some terminals cannot be joined."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from fzn_tree.api.errors import InfeasibleError
from fzn_tree.solve.diagnosis import listing


class Reach:
    def __init__(
        self, names: list[Hashable], arcs: Iterable[tuple[int, int]], is_directed: bool
    ) -> None:
        self.names = names
        self.is_directed = is_directed
        self.after: list[list[int]] = [[] for _ in names]
        self.before: list[list[int]] = [[] for _ in names] if is_directed else self.after
        for tail, head in arcs:
            self.after[tail].append(head)
            self.before[head].append(tail)

    def depths(self, starts: Iterable[int], is_backward: bool = False) -> dict[int, int]:
        """The fewest arcs to each node that is reached."""
        arcs = self.before if is_backward else self.after
        queue = list(starts)
        depths = dict.fromkeys(queue, 0)
        for node in queue:
            for other in arcs[node]:
                if other not in depths:
                    depths[other] = depths[node] + 1
                    queue.append(other)
        return depths

    def roots(self, terminals: list[int], root: int | None) -> list[int]:
        """Nodes from which a tree can reach all the terminals; every tree has such a root."""
        if root is None and (self.is_directed or not terminals):
            return self.common_ancestors(terminals)
        start = terminals[0] if root is None else root
        reached = self.depths([start])
        if stranded := [node for node in terminals if node not in reached]:
            origin = f"{'the terminal' if root is None else 'the root'} {self.names[start]!r}"
            raise InfeasibleError(f"no path leads from {origin} to {self.listing(stranded)}")
        return [start]

    def common_ancestors(self, terminals: list[int]) -> list[int]:
        common = set(range(len(self.names)))
        tried: list[int] = []
        covered: set[int] = set()  # a node that reaches the terminals tried reaches these too
        for terminal in terminals:
            if terminal not in covered:
                tried.append(terminal)
                common.intersection_update(self.depths([terminal], is_backward=True))
                if not common:
                    raise InfeasibleError(f"no node has paths to all of {self.listing(tried)}")
                covered.update(self.depths([terminal]))
        return sorted(common)

    def listing(self, nodes: list[int]) -> str:
        return listing(nodes, self.names.__getitem__)
