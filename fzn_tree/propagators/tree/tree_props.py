"""TreeProps: every node reaches a potential root, and no successor arc closes a cycle.

Arc (x, y) is removed when every path from y to a potential root passes x.
Arc consistent; near-linear for a full pass (Algorithm 1 of Fages and Lorca, CP 2011).
The reason is the absent arcs that leave the nodes y reaches without x.
"""

from cython import address, bint, void
from cython.cimports.fzn_tree.engine.graph_variable import GraphVariable
from cython.cimports.fzn_tree.engine.propagator import GRAPH_WIDE, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import NONE
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.graph.dominators import Dominators
from cython.cimports.fzn_tree.numeric import i32, i64


class TreeProps(Propagator):
    """A payload is the removed arc, or -1 - node for a node that reaches no potential root."""

    def __init__(self, graph: GraphVariable) -> None:
        self.graph = graph
        self.envelope = graph.envelope
        self.dominators = Dominators(graph.envelope)
        self.read = -1

    def post(self) -> void:
        self.priority = GRAPH_WIDE
        self.graph.subscribe(self)

    def propagate(self) -> bint:
        self.graph.sync()
        return not self.has_news() or self.full_pass()

    def has_news(self) -> bint:
        """Catch up with the feed. Our own removals lie on no simple path, so they are no news."""
        start = self.read
        self.store.save(address(self.read))
        self.read = self.graph.removals
        for index in range(max(start, 0), self.read):
            if not self.is_own_removal(self.graph.removed[index]):
                return True
        return start < 0

    def is_own_removal(self, arc: i32) -> bint:
        return self.store.was_assigned_by(self.graph.arc_lits[arc], lazily(self, arc))

    def full_pass(self) -> bint:
        self.graph.engine.work += self.envelope.size + self.envelope.present // 6
        dominators = self.dominators
        dominators.compute()
        if dominators.reached < self.envelope.size:
            for node in range(self.envelope.sink):
                if dominators.number[node] == NO_NODE:
                    return self.strand(node)
        for node in range(self.envelope.sink):
            if dominators.subtree[node].size == 1 or self.envelope.out[node].degree == 1:
                continue
            arcs = self.envelope.arcs_out(node)
            for index in range(arcs.count):
                arc = arcs.items[index]
                if dominators.dominates(node, self.envelope.head[arc]) and not self.remove(arc):
                    return False
        return True

    def remove(self, arc: i32) -> bint:
        return self.store.set_false(self.graph.arc_lits[arc], lazily(self, arc))

    def strand(self, node: i32) -> bint:
        return self.store.fail(lazily(self, -1 - node))

    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        if payload < 0:
            self.graph.explain_cut(-1 - payload, NONE, NONE, at)
        else:
            tail, head = self.envelope.tail[payload], self.envelope.head[payload]
            self.graph.explain_cut(head, tail, NONE, at)
