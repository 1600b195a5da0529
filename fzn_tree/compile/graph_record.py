"""What was posted for one graph constraint, for cost recognition, search, drawing and diagnosis."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Edge = tuple[int, int, int]  # tail, head, literal; nodes count from 0


class GraphRecord:
    def __init__(self, builder: Any, name: str, size: int, first: int) -> None:
        self.b = builder
        self.name = name.removeprefix("fzntree_")
        self.size = size
        self.first = first  # the model's number for node 0
        self.is_directed = True
        # The model's own variables: successors, or nodes and edges.
        self.successors: list[int] = []
        self.nodes: list[int] = []
        self.edges: list[Edge] = []
        self.roots: list[int] = []  # by node: the literal that makes it a root or a source
        self.trees: int | None = None  # the handle that counts the roots
        # A graph variable in which each selected node has one arc, if the constraint gives one.
        self.rooted: Any = None
        self.directions: dict[int, list[int]] = {}  # edge literal: the literals of its two arcs
        self.predecessors = ""  # "one" or "at most one", if the constraint limits them

    def __len__(self) -> int:
        return self.size

    def possible_edges(self) -> list[Edge]:
        if not self.successors:
            return self.edges
        return [
            (node, value - self.first, lit)
            for node, handle in enumerate(self.successors)
            for value, lit in self.b.choices(handle)
        ]

    def adjacency(self) -> dict[int, list[int]]:
        """For each decision on the graph, those that are near it."""
        if self.successors:
            keys = [self.b.keys([handle]) for handle in self.successors]
            near: dict[int, list[int]] = {key: [] for own in keys for key in own}
            for tail, head, _ in self.possible_edges():
                for one, other in zip(keys[tail], keys[head], strict=False):
                    near[one].append(other)
                    near[other].append(one)
            return near
        incident: list[list[int]] = [[] for _ in range(self.size)]
        edges = [edge for edge in self.edges if not self.b.truth(edge[2])]
        for tail, head, lit in edges:
            incident[tail].append(lit)
            incident[head].append(lit)
        return {lit: incident[tail][:16] + incident[head][:16] for tail, head, lit in edges}
