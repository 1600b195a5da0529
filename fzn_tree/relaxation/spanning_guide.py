"""SpanningGuide: aim at an arborescence that meets the rows, or else branch in a violated row."""

from cython import bint, cast, cclass, cfunc, declare, double, final, void
from cython.cimports.fzn_tree.engine.store import Atom
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.relaxation.guide import Guide
from cython.cimports.fzn_tree.relaxation.spanning import SpanningCost

IRREPLACEABLE = declare(double, 1e18)  # the regret of a node's only arc


@final
@cclass
class SpanningGuide(Guide):
    def __init__(self, cost: SpanningCost) -> None:
        super().__init__(cost)

    @cfunc
    def find_first_tree(self) -> void:
        cast(SpanningCost, self.cost).evaluate()

    @cfunc
    def catch_up(self) -> bint:
        cost = cast(SpanningCost, self.cost)
        if not cost.evaluate():
            return False
        cost.spanning.reduce_costs()
        return True

    @cfunc
    def branch(self) -> bint:
        """The open tree arc that would cost most to replace, within the worst row if possible."""
        cost = cast(SpanningCost, self.cost)
        cost.digraph.steps += cost.digraph.arcs.size()
        digraph = cost.digraph
        worst = cost.worst_row()
        best: i32 = NO_NODE
        best_score: double = -1
        for node in range(digraph.sink):
            index = digraph.tree[node]
            if not self.store.is_free(cost.literal(index)):
                continue
            regret: double = IRREPLACEABLE
            for other in range(digraph.first_out[node], digraph.first_out[node + 1]):
                if other != index and digraph.arcs[other].is_present:
                    regret = min(regret, cast(double, digraph.arcs[other].reduced))
            score = regret / (regret + cost.scale)
            for entry in cost.entries[cost.numbers[index]]:
                if entry.coefficient > 0 and cost.rows[entry.row].excess > 0:
                    score += 2 if entry.row == worst else 1
            if score > best_score:
                best, best_score = index, score
        if best != NO_NODE:
            self.decision = Atom(cost.literal(best), 0)
        return best != NO_NODE
