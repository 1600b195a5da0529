"""TreeProps by the original filter (Beldiceanu, Flener and Lorca, CPAIOR 2005), as a baseline.

A *winner* of a strongly connected component is a potential root, or a *door*: a node with an arc
out of the component. Take each node p out of its component in turn. Where p is the only winner or
a strong articulation point, some nodes no longer reach a winner, and p's arcs to those go.
Arc consistent; O(nm). It shares its reasons with TreeProps, and no part of the filter.
"""

from cython import bint, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.graph_variable import GraphVariable
from cython.cimports.fzn_tree.graph.components import Components
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.propagators.tree.tree_props import TreeProps
from cython.cimports.libcpp.vector import vector


@final
@cclass
class OriginalTreeProps(TreeProps):
    components: Components
    winners: vector[vector[i32]]  # by leader
    marks: vector[i64]
    mark: i64
    stack: vector[i32]

    def __init__(self, graph: GraphVariable) -> None:
        TreeProps.__init__(self, graph)
        self.components = Components(graph.envelope)
        self.winners.resize(graph.envelope.size)
        self.marks.resize(graph.envelope.size)

    @cfunc
    def full_pass(self) -> bint:
        self.find_winners()
        for node in self.components.closed:
            if self.winners[node].empty():
                return self.strand(node)
        leader = self.components.leader.data()
        for node in range(self.envelope.sink):
            if self.envelope.out[node].degree == 1:
                continue
            self.mark_winning_without(node)
            arcs = self.envelope.arcs_out(node)
            for index in range(arcs.count):
                head = self.envelope.head[arcs.items[index]]
                is_cut_off: bint = leader[head] == leader[node] and self.marks[head] != self.mark
                if is_cut_off and not self.remove(arcs.items[index]):
                    return False
        return True

    @cfunc
    def find_winners(self) -> void:
        self.components.compute()
        leader = self.components.leader.data()
        for node in range(self.envelope.sink):
            self.winners[node].clear()
        for node in range(self.envelope.sink):
            successors = self.envelope.successors(node)
            for index in range(successors.count):
                if leader[successors.items[index]] != leader[node]:
                    self.winners[leader[node]].push_back(node)
                    break

    @cfunc
    def mark_winning_without(self, removed: i32) -> void:
        leader = self.components.leader.data()
        self.mark += 1
        self.stack = self.winners[leader[removed]]
        self.marks[removed] = self.mark
        for winner in self.stack:
            self.marks[winner] = self.mark
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            if node == removed:
                continue
            predecessors = self.envelope.predecessors(node)
            for index in range(predecessors.count):
                other = predecessors.items[index]
                if leader[other] == leader[removed] and self.marks[other] != self.mark:
                    self.marks[other] = self.mark
                    self.stack.push_back(other)
