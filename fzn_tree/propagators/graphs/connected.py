"""Connected: the selected nodes are joined by the selected edges of an undirected graph.

From any mandatory node, what cannot be reached goes, and the cut nodes and bridges on the way to
another mandatory node are mandatory. Domain consistent once a node is mandatory; O(n + m).
The reason is the two mandatory nodes, and the absent edges around the far side.
"""

from cython import address, bint, cclass, cfunc, final, struct, void
from cython.cimports.fzn_tree.engine.graph_variable import GraphVariable
from cython.cimports.fzn_tree.engine.propagator import GRAPH_WIDE, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import NONE, Lit, negation
from cython.cimports.fzn_tree.graph.digraph import ListDigraph
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector

# `back` is the arc to the parent; `mandatory` is such a node in the subtree, or NONE.
Frame = struct(node=i32, cursor=i32, low=i32, back=i32, mandatory=i32)
# The arguments of GraphVariable.explain_cut, and the root that the far side cannot reach.
Cut = struct(root=i32, start=i32, skipped_node=i32, skipped_arc=i32)


@final
@cclass
class Connected(Propagator):
    """The graph has two opposite arcs, with one literal, for each edge, and no arc to its sink."""

    graph: GraphVariable
    envelope: ListDigraph
    order: vector[i32]  # by node: when the search reached it, from 1
    frames: vector[Frame]
    cuts: vector[Cut]  # a payload is an index; those past `cut_count` were undone
    cut_count: i64
    root: i32

    def __init__(self, graph: GraphVariable) -> None:
        self.graph = graph
        self.envelope = graph.envelope

    @cfunc
    def post(self) -> void:
        self.priority = GRAPH_WIDE
        self.graph.subscribe(self)
        for lit in self.graph.node_lits:
            self.watch_literal(lit)

    @cfunc
    def propagate(self) -> bint:
        if not self.find_root():
            return True
        self.graph.sync()
        self.graph.engine.work += self.envelope.sink // 2 + self.graph.arc_lits.size() // 8
        self.cuts.resize(self.cut_count)
        self.store.save(address(self.cut_count))
        if not self.search():
            return False
        for node in range(self.envelope.sink):
            if not self.order[node] and not self.infer(
                negation(self.graph.node_lits[node]), node, NONE, NONE
            ):
                return False
        return True

    @cfunc
    def find_root(self) -> bint:
        """The node that has been mandatory the longest."""
        s = self.store
        earliest = s.now()
        for node in range(self.envelope.sink):
            if s.was_true(self.graph.node_lits[node], earliest):
                self.root = node
                earliest = s.assigned_at(self.graph.node_lits[node])
        return earliest < s.now()

    @cfunc
    def infer(self, lit: Lit, start: i32, skipped_node: i32, skipped_arc: i32) -> bint:
        if self.store.is_true(lit):
            return True
        self.cuts.push_back(Cut(self.root, start, skipped_node, skipped_arc))
        self.cut_count = self.cuts.size() if self.store.level else 0
        return self.store.set_true(lit, lazily(self, self.cuts.size() - 1))

    @cfunc
    def search(self) -> bint:
        envelope = self.envelope
        self.order.assign(envelope.size, 0)
        self.order[self.root] = 1
        visited: i32 = 1
        self.frames.assign(1, Frame(self.root, 0, 1, NONE, NONE))
        while True:
            frame = address(self.frames.back())
            depth: i32 = self.frames.size() - 1
            if frame.cursor == envelope.out[frame.node].degree:
                if depth == 0:
                    return True
                if not self.retreat():
                    return False
                continue
            slot = envelope.out[frame.node].first + frame.cursor
            frame.cursor += 1
            other = envelope.out_nodes[slot]
            if not self.order[other]:
                visited += 1
                self.order[other] = visited
                mandatory = other if self.store.is_true(self.graph.node_lits[other]) else NONE
                self.frames.push_back(Frame(other, 0, visited, NONE, mandatory))
            elif frame.back == NONE and depth and other == self.frames[depth - 1].node:
                frame.back = envelope.out_arcs[slot]
            else:
                frame.low = min(frame.low, self.order[other])

    @cfunc
    def retreat(self) -> bint:
        child = self.frames.back()
        self.frames.pop_back()
        parent = address(self.frames.back())
        parent.low = min(parent.low, child.low)
        if child.mandatory == NONE:
            return True
        if parent.mandatory == NONE:
            parent.mandatory = child.mandatory
        if child.low > self.order[parent.node]:
            return self.infer(self.graph.arc_lits[child.back], child.mandatory, NONE, child.back)
        return child.low < self.order[parent.node] or self.infer(
            self.graph.node_lits[parent.node], child.mandatory, parent.node, NONE
        )

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        cut = self.cuts[payload]
        self.store.because(self.graph.node_lits[cut.root])
        if cut.skipped_node != NONE or cut.skipped_arc != NONE:
            self.store.because(self.graph.node_lits[cut.start])
        self.graph.explain_cut(cut.start, cut.skipped_node, cut.skipped_arc, at)
