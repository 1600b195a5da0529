"""SteinerBound: the cost of a tree or path with optional nodes, by dual ascent.

Exact for a shortest path and for a spanning arborescence; otherwise a lower bound, usually within
a few percent. Search branches on the optional node of highest degree in a heuristic tree.
"""

from cython import bint, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.store import NONE, Atom
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.graph.dual_ascent import DualAscent
from cython.cimports.fzn_tree.graph.steiner_heuristic import SteinerHeuristic
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.relaxation.cost_bound import CostBound


@final
@cclass
class SteinerBound(CostBound):
    ascent: DualAscent
    heuristic: SteinerHeuristic
    branchings: i64

    @cfunc
    def post(self) -> void:
        CostBound.post(self)
        self.ascent = DualAscent(self.digraph)
        self.heuristic = SteinerHeuristic(self.digraph)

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

    @cfunc
    def branch(self) -> bint:
        self.branchings += 1
        cost = self.heuristic.build(16 if self.branchings & 1 else 1)
        if cost == FAR:
            return False
        if self.digraph.sink <= 2000 and (self.store.level == 0 or self.branchings % 64 == 0):
            cost = self.heuristic.improve(cost)
        if cost <= self.limit():
            self.aim_at_tree(cost)
            if self.follow_target():
                return True
        return self.branch_on_node() or self.branch_on_arc()

    @cfunc
    def branch_on_node(self) -> bint:
        digraph = self.digraph
        best: i32 = NONE
        best_score: i64 = -1
        for node in range(digraph.sink):
            if not self.store.is_free(self.graph.node_lits[node]):
                continue
            score: i64 = 0
            if digraph.tree[node] != NO_NODE:
                score = 1000 * (1 + self.heuristic.children[node])
            for slot in range(digraph.first_in[node], digraph.first_in[node + 1]):
                arc = digraph.arcs.data() + digraph.in_arcs[slot]
                score += arc.is_present * (1 + 10 * (arc.reduced == 0))
            if score > best_score:
                best, best_score = node, score
        if best != NONE:
            self.decision = Atom(self.graph.node_lits[best], 0)
        return best != NONE

    @cfunc
    def branch_on_arc(self) -> bint:
        for index in self.digraph.tree:
            if index != NO_NODE and self.store.is_free(self.literal(index)):
                self.decision = Atom(self.literal(index), 0)
                return True
        return False
