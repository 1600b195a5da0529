"""SteinerCost: the cost of a tree or path with optional nodes, by dual ascent.

Exact for a shortest path and for a spanning arborescence; otherwise a lower bound, usually within
a few percent. It knows of prizes, which are negative weights on all the arcs out of a node.
"""

from cython import bint, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.graph.dual_ascent import DualAscent
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.relaxation.graph_cost import GraphCost
from cython.cimports.libcpp.vector import vector


@final
@cclass
class SteinerCost(GraphCost):
    ascent: DualAscent
    ranks: vector[i32]

    def root_at_first_of(self, order: list[int]) -> None:
        """Before posting: some node is selected, and the first such in `order` is the only root."""
        self.ranks.resize(len(order))
        for rank, node in enumerate(order):
            self.ranks[node] = rank

    @cfunc
    def prepare(self, bound: Propagator) -> void:
        GraphCost.prepare(self, bound)
        self.ascent = DualAscent(self.digraph)
        self.ascent.ranks = self.ranks

    @cfunc
    def relax(self) -> bint:
        found = self.ascent.solve()
        self.dual = self.ascent.total
        return found

    @cfunc
    def explain_relaxation(self) -> void:
        for node in range(self.digraph.sink):
            if self.ascent.is_used[node]:
                self.store.because(self.graph.node_lits[node])
