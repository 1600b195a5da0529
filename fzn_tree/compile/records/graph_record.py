"""What was posted for one graph constraint, for cost recognition, search, drawing and diagnosis."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import Literal
from fzn_tree.model.kinds.signatures import GLOBAL, kind_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.views.builder import Builder
    from fzn_tree.engine.graph_variable import GraphVariable

Edge = tuple[int, int, Literal]  # tail, head, literal; nodes count from 0


class GraphRecord:
    def __init__(self, builder: Builder, name: str, number: int, size: int, first: int) -> None:
        self.b = builder
        self.name = name.removeprefix(GLOBAL)  # for messages
        self.kind, self.number = kind_of(name), number
        self.size = size
        self.first = first  # the model's number for node 0
        self.is_directed = True
        # The model's own variables: successors, or nodes and edges.
        self.successors: list[Handle] = []
        self.nodes: list[Literal] = []
        self.edges: list[Edge] = []
        self.roots: list[Literal] = []  # by node: the literal that makes it a root or a source
        self.starts: list[Literal] = []  # by node: the literal that it starts one of several paths
        self.root_order: list[int] = []  # if the hidden root is the first selected of these
        self.trees: Handle | None = None  # the handle that counts the roots
        # A graph variable in which each selected node has one arc, if the constraint gives one.
        self.rooted: GraphVariable | None = None
        self.directions: dict[Literal, list[Literal]] = {}  # an edge's: those of its two arcs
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
