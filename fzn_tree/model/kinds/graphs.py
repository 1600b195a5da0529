"""Graphs, on successor variables or on Booleans for their nodes and edges."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import AT_MOST_ONE, EXPANSION, Constraint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.kinds.constraint import Intervals, Limited, Operand, Rows, Spelling, Terms

# The names of the constraints that an undirected tree satisfies whenever it spans their nodes.
SPANNED = ("fzntree_unrooted_tree", "fzntree_tree", "fzntree_connected")
ROUTED = ("fzntree_circuit", "fzntree_subcircuit", "fzntree_path_partition")


class OnSuccessors(Constraint):
    """`first` is the model's number for the first node."""

    successors: list[Operand]
    first: int

    is_graph = True

    def bounds(self, b: Intervals) -> None:
        b.narrow(self.successors, self.first, self.first + len(self.successors) - 1)


class Forest(OnSuccessors):
    """A node that is its own successor is a root."""

    successors: list[Operand]
    first: int
    trees: Operand

    signatures = """
        fzntree_partition([vint] vint int) successors.tree_partition
    """
    row_form = EXPANSION

    @classmethod
    def spelling(cls, name: str) -> Spelling:
        return lambda successors, trees, first: (successors, first, trees)

    def rows(self, rows: Rows) -> None:
        loops = [rows.takes(x, node) for node, x in enumerate(self.successors, self.first)]
        rows.expansion(self.trees, [1] * len(loops), loops)

    def root_count(self, t: Terms) -> list[Limited]:
        nodes = enumerate(t.values(self.successors), self.first)
        loops = t.count([t.within(successor, node, node) for node, successor in nodes])
        return [(t.difference(loops, t.value(self.trees)), 0, 0)]

    def bounds(self, b: Intervals) -> None:
        super().bounds(b)
        b.narrow([self.trees], 0, len(self.successors))


class Paths(Forest):
    signatures = """
        fzntree_path_partition([vint] vint int) successors.path_partition
    """


class Permutation(OnSuccessors):
    row_form = AT_MOST_ONE

    def rows(self, rows: Rows) -> None:
        rows.all_different(self.successors)


class Circuit(Permutation):
    signatures = """
        fzntree_circuit([vint] int) successors.circuit
    """


class Subcircuit(Permutation):
    signatures = """
        fzntree_subcircuit([vint] int) successors.subcircuit
    """


class OnEdges(Constraint):
    """`ends` names the root, or the source and the target, if the constraint has those."""

    tails: list[int]
    heads: list[int]
    nodes: list[Operand]
    edges: list[Operand]
    first: int
    ends: list[Operand]

    signatures = """
        fzntree_subgraph([int] [int] [lit] [lit] int) graphs.subgraph
        fzntree_dag([int] [int] [lit] [lit] int) graphs.dag
    """

    @classmethod
    def spelling(cls, name: str) -> Spelling:
        return lambda *given: (*given[:5], list(given[5:]))

    def is_directed(self) -> bool:
        return self.name.startswith("fzntree_d")

    def bounds(self, b: Intervals) -> None:
        b.narrow(self.ends, self.first, self.first + len(self.nodes) - 1)


class Connected(OnEdges):
    is_graph = True
    signatures = """
        fzntree_connected([int] [int] [lit] [lit] int) graphs.connected
        fzntree_reachable([int] [int] [lit] [lit] int vint) graphs.reachable
        fzntree_dreachable([int] [int] [lit] [lit] int vint) graphs.dreachable
    """


class Tree(OnEdges):
    is_graph = True
    signatures = """
        fzntree_unrooted_tree([int] [int] [lit] [lit] int) graphs.unrooted_tree
        fzntree_tree([int] [int] [lit] [lit] int vint) graphs.tree
        fzntree_dtree([int] [int] [lit] [lit] int vint) graphs.dtree
    """


class Path(OnEdges):
    is_graph = True
    signatures = """
        fzntree_path([int] [int] [lit] [lit] int vint vint) graphs.path
        fzntree_dpath([int] [int] [lit] [lit] int vint vint) graphs.dpath
    """
