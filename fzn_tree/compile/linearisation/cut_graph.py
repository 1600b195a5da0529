"""A graph as the cuts will see it, still in the engine's literals."""

from __future__ import annotations

from fzn_tree.engine.terms import (
    TRUE,
    Literal,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fzn_tree.compile.records.graph_record import GraphRecord

    Link = tuple[int, int, int]  # tail, head, and a literal or ~variable

# What the links are.
ARCS = "arcs"  # toward the sink, and exactly one from each selected node
SOME_ARCS = "some arcs"  # at least one
EDGES = "edges"  # of routes through the sink, two at each selected node
NEIGHBOURS = "neighbours"  # they have no variables, but for those to the sink


class CutGraph:
    """The sink is node number `record.size`. A node that has become part of it is FALSE."""

    def __init__(
        self, record: GraphRecord, form: str, nodes: list[Literal], links: Iterable[Link]
    ) -> None:
        self.record = record
        self.form = form
        self.nodes = nodes or [TRUE] * record.size
        self.links = list(links)
        self.ranks: list[int] = []  # where the root is the first selected node in some order

    def rank_by(self, order: list[int]) -> None:
        self.ranks = [0] * len(order)
        for rank, node in enumerate(order):
            self.ranks[node] = rank
