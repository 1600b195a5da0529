"""SteinerGuide: aim at a heuristic tree, or else branch on its optional node of highest degree."""

from cython import bint, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.store import NONE, Atom
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.graph.steiner_heuristic import SteinerHeuristic
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.relaxation.graph_cost import GraphCost
from cython.cimports.fzn_tree.relaxation.guide import Guide

# How much a reduced cost counts beside a cost; the trees take these in turn.
STRONG_DUAL_WEIGHT = declare(i32, 16)
WEAK_DUAL_WEIGHT = declare(i32, 1)
# Improving a tree takes an arborescence for each node.
MOST_NODES_TO_IMPROVE = declare(i32, 2000)
IMPROVEMENT_PERIOD = declare(i64, 64)  # in trees, away from the root
# A node scores for itself and each child in the tree. Its entering arcs break ties: one point
# each, and more for those of no reduced cost.
TREE_SCORE = declare(i64, 1000)
TIGHT_ARC_SCORE = declare(i64, 10)


@final
@cclass
class SteinerGuide(Guide):
    heuristic: SteinerHeuristic
    trees: i64  # how many have been built

    def __init__(self, cost: GraphCost) -> None:
        super().__init__(cost)
        self.heuristic = SteinerHeuristic(cost.digraph)

    @cfunc
    def find_first_tree(self) -> void:
        """One dual ascent costs about as much as the tree itself, and makes it far better."""
        if self.cost.relax():
            self.build_tree()

    @cfunc
    def build_tree(self) -> bint:
        """False if there is none. One within the limit becomes the target."""
        cost = self.cost
        self.trees += 1
        dual_weight = STRONG_DUAL_WEIGHT if self.trees % 2 else WEAK_DUAL_WEIGHT
        weight = self.heuristic.build(dual_weight)
        if weight == FAR:
            return False
        is_due: bint = self.store.level == 0 or self.trees % IMPROVEMENT_PERIOD == 0
        if is_due and cost.digraph.sink <= MOST_NODES_TO_IMPROVE:
            weight = self.heuristic.improve(weight)
        if weight <= cost.limit():
            cost.aim_at_tree(weight)
        return True

    @cfunc
    def branch(self) -> bint:
        if not self.build_tree():
            return False
        return self.follow_target() or self.branch_on_node() or self.branch_on_arc()

    @cfunc
    def branch_on_node(self) -> bint:
        digraph = self.cost.digraph
        best: i32 = NONE
        best_score: i64 = -1
        for node in range(digraph.sink):
            if not self.store.is_free(self.cost.graph.node_lits[node]):
                continue
            score: i64 = 0
            if digraph.tree[node] != NO_NODE:
                score = TREE_SCORE * (1 + self.heuristic.children[node])
            for slot in range(digraph.first_in[node], digraph.first_in[node + 1]):
                arc = digraph.arcs.data() + digraph.in_arcs[slot]
                score += arc.is_present * (1 + TIGHT_ARC_SCORE * (arc.reduced == 0))
            if score > best_score:
                best, best_score = node, score
        if best != NONE:
            self.decision = Atom(self.cost.graph.node_lits[best], 0)
        return best != NONE

    @cfunc
    def branch_on_arc(self) -> bint:
        for index in self.cost.digraph.tree:
            if index != NO_NODE and self.store.is_free(self.cost.literal(index)):
                self.decision = Atom(self.cost.literal(index), 0)
                return True
        return False
