"""Reach: every selected node has a path of selected arcs to the sink.

A node with no such path goes. The dominators of a mandatory node are mandatory, and so is an arc
that all its paths take (Fages and Lorca, CP 2011, section 3.2 and Proposition 7). Where each node
has one successor, arc (x, y) goes if x dominates y (their rule 4). Near-linear per call.
The reason is the absent arcs that leave what a node reaches without the dominator.
"""

from cython import bint, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.graph_variable import GraphVariable
from cython.cimports.fzn_tree.engine.propagator import GRAPH_WIDE, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import NONE
from cython.cimports.fzn_tree.graph.digraph import NO_NODE, Digraph
from cython.cimports.fzn_tree.graph.dominators import Dominators
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector

# The low two bits of a payload; the rest is a node or an arc.
NODE_GOES = declare(i32, 0)
NODE_STAYS = declare(i32, 1)
ARC_GOES = declare(i32, 2)
ARC_STAYS = declare(i32, 3)


@final
@cclass
class Reach(Propagator):
    graph: GraphVariable
    envelope: Digraph
    dominators: Dominators
    causes: vector[i32]  # by node: the mandatory node that it was found to dominate

    def __init__(self, graph: GraphVariable) -> None:
        self.graph = graph
        self.envelope = graph.envelope
        self.dominators = Dominators(graph.envelope)
        self.causes.resize(graph.envelope.size)

    @cfunc
    def post(self) -> void:
        self.priority = GRAPH_WIDE
        self.graph.subscribe(self)
        for lit in self.graph.node_lits:
            self.watch_literal(lit)

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        self.graph.sync()
        dominators = self.dominators
        dominators.compute()
        self.graph.engine.work += self.envelope.sink + self.graph.arc_lits.size() // 6
        nodes = self.graph.node_lits.data()
        for node in range(self.envelope.sink):
            is_lost: bint = dominators.number[node] == NO_NODE
            if is_lost and not s.set_false(nodes[node], lazily(self, 4 * node + NODE_GOES)):
                return False
        for number in range(dominators.reached - 1, 0, -1):  # a node before its dominators
            node = dominators.vertices[number].node
            dominator = dominators.immediate[node]
            if s.is_true(nodes[node]) and not s.is_true(nodes[dominator]):
                self.causes[dominator] = node
                if not s.set_true(nodes[dominator], lazily(self, 4 * dominator + NODE_STAYS)):
                    return False
            if not self.filter_arcs(node):
                return False
        return True

    @cfunc
    def filter_arcs(self, node: i32) -> bint:
        s = self.store
        dominators = self.dominators
        if self.graph.one_successor:
            if dominators.subtree[node].size == 1:
                return True
        elif not s.is_true(self.graph.node_lits[node]):
            return True
        arcs = self.envelope.arcs_out(node)
        ways_out: i32 = 0
        way_out: i32 = NONE
        for index in range(arcs.count):
            arc = arcs.items[index]
            head = self.envelope.head[arc]
            if dominators.number[head] == NO_NODE:
                continue
            if not dominators.dominates(node, head):
                ways_out += 1
                way_out = arc
            elif self.graph.one_successor and not s.set_false(
                self.graph.arc_lits[arc], lazily(self, 4 * arc + ARC_GOES)
            ):
                return False
        if ways_out > 1 or self.graph.one_successor:  # whose last arc follows from a clause
            return True
        return s.set_true(self.graph.arc_lits[way_out], lazily(self, 4 * way_out + ARC_STAYS))

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        graph = self.graph
        rule, item = payload & 3, payload >> 2
        if rule == NODE_GOES:
            graph.explain_cut(item, NONE, NONE, at)
        elif rule == NODE_STAYS:
            self.store.because(graph.node_lits[self.causes[item]])
            graph.explain_cut(self.causes[item], item, NONE, at)
        elif rule == ARC_GOES:
            graph.explain_cut(self.envelope.head[item], self.envelope.tail[item], NONE, at)
        else:
            self.store.because(graph.node_lits[self.envelope.tail[item]])
            graph.explain_cut(self.envelope.tail[item], NONE, item, at)
