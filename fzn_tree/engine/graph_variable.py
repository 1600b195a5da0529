"""A graph variable: an envelope of possible arcs, over literals that it shares with the model.

The kernel is the arcs and nodes whose literals are true. Every propagator on it speaks of paths to
one extra node, the sink; a loop of `tree(succ, L)` is an arc to the sink.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, cfunc, declare, void
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.locality import reserve_descent
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.engine.store import NONE, TRUE, Lit, Var, negation
from cython.cimports.fzn_tree.graph.digraph import ListDigraph, MatrixDigraph
from cython.cimports.fzn_tree.graph.memory import CACHED_NODES, prefetch_once, reserve_large
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector

from fzn_tree.errors import ConstraintError

MAX_MATRIX_NODES = declare(i32, 100_000)
MOST_PREFETCHED_ARCS = declare(i32, 16)


@cfunc
def prefetch_removals(graph: GraphVariable, end: i64) -> void:
    """The lists of the heads lie far apart, so load them side by side before any is changed."""
    if not isinstance(graph.envelope, ListDigraph):
        return
    lists = cast(ListDigraph, graph.envelope)
    for index in range(graph.applied, end):
        arc = graph.removed[index]
        prefetch_once(address(lists.tail[arc]))
        prefetch_once(address(lists.out_arcs[arc]))
        prefetch_once(address(lists.out_nodes[arc]))
        prefetch_once(address(graph.arc_lits[arc]))
        prefetch_once(address(lists.into[lists.head[arc]]))
        prefetch_once(address(lists.in_arcs[lists.slots[arc].into]))
        prefetch_once(address(lists.in_nodes[lists.slots[arc].into]))
    for index in range(graph.applied, end):
        into = lists.into[lists.head[graph.removed[index]]]
        prefetch_once(address(lists.slots[lists.in_arcs[into.first + into.degree - 1]]))


class GraphVariable(Propagator):
    @staticmethod
    def of_successors(
        engine: Engine, variables: vector[Var], first: i64, as_matrix: bint, depot: i32 = NONE
    ) -> GraphVariable:
        """Node i has an arc to each value of its encoded variable, less `first`.

        The arcs that go to the sink are those into `depot` if there is one, or else the loops.
        """
        s = engine.store
        graph = GraphVariable()
        graph.engine = engine
        graph.successors = variables
        graph.one_successor = True
        size: i32 = variables.size()
        arc_count: i64 = 0
        for var in variables:
            arc_count += s.value_index(var, s.ub(var)) - s.value_index(var, s.lb(var)) + 1
        if as_matrix and size > MAX_MATRIX_NODES:
            raise ConstraintError(f"--graph-storage matrix takes at most {MAX_MATRIX_NODES} nodes")
        graph.envelope = (MatrixDigraph if as_matrix else ListDigraph)(size + 1, arc_count)
        reserve_large(graph.arc_lits, arc_count)
        graph.node_lits.assign(size + 1, TRUE)
        for node in range(size):
            var = variables[node]
            low = s.value_index(var, s.lb(var))
            graph.arc_of_boolean.push_back(graph.arc_lits.size() - (s.literal_at(var, low) >> 1))
            for index in range(low, s.value_index(var, s.ub(var)) + 1):
                head: i32 = s.value_at(var, index) - first
                to_sink: bint = head == (node if depot == NONE else depot)
                graph.envelope.add_arc(node, size if to_sink else head)
                graph.arc_lits.push_back(s.literal_at(var, index))
        if size > CACHED_NODES:
            reserve_descent(s, size, arc_count)
        engine.post(graph)
        return graph

    @staticmethod
    def of_literals(
        engine: Engine, nodes: list[Lit], arcs: list[tuple[int, int, Lit]], one_successor: bint
    ) -> GraphVariable:
        """`nodes` are literals; `arcs` are (tail, head, literal), where len(nodes) is the sink.

        The caller makes an arc imply its ends and, with `one_successor`, gives each selected node
        exactly one arc.
        """
        graph = GraphVariable()
        graph.engine = engine
        graph.one_successor = one_successor
        graph.node_lits = [*nodes, TRUE]
        graph.envelope = ListDigraph(len(nodes) + 1, len(arcs))
        for tail, head, lit in sorted(arcs):
            if not engine.store.is_false(lit):
                graph.envelope.add_arc(tail, head)
                graph.arc_lits.push_back(lit)
        engine.post(graph)
        return graph

    def arcs(self) -> list[tuple[int, int, Lit]]:
        """(tail, head, literal) of every arc, in the order of their numbers."""
        return [
            (self.envelope.tail[arc], self.envelope.head[arc], self.arc_lits[arc])
            for arc in range(self.arc_lits.size())
        ]

    def post(self) -> void:
        self.envelope.finish()
        reserve_large(self.removed, self.arc_lits.size())
        for node in range(cast(i32, self.successors.size())):
            self.watch_values(self.successors[node], node)
        for arc in range(cast(i32, self.arc_lits.size())):
            if self.store.is_false(self.arc_lits[arc]):
                self.removed.push_back(arc)
            elif self.successors.empty():
                self.watch_literal(negation(self.arc_lits[arc]), arc)
        self.removals = self.removed.size()

    def subscribe(self, propagator: Propagator) -> void:
        """Queue `propagator` whenever an arc is removed."""
        self.subscribers.push_back(propagator.number)

    def notify(self, tag: i32, detail: i64) -> bint:
        if cast(i64, self.removed.size()) > self.removals:  # the search backtracked
            self.show(min(self.applied, self.removals))
            self.removed.resize(self.removals)
        arc = tag
        if not self.successors.empty():
            arc = self.arc_of_boolean[tag] + (cast(Lit, detail) >> 1)
        self.removed.push_back(arc)
        self.store.save_counter(address(self.removals))
        self.removals += 1
        return True

    def propagate(self) -> bint:
        for number in self.subscribers:
            self.engine.schedule(number)
        return True

    def show(self, count: i64) -> i32:
        """Make the envelope reflect the first `count` removals."""
        while self.applied > count:
            self.applied -= 1
            self.envelope.restore(self.removed[self.applied])
        if self.applied < count and self.envelope.size > CACHED_NODES:
            prefetch_removals(self, min(count, self.applied + MOST_PREFETCHED_ARCS))
        while self.applied < count:
            self.envelope.remove(self.removed[self.applied])
            self.applied += 1
        return 0

    def rewind(self, at: i32) -> i32:
        """Show the envelope as it was before trail position `at`."""
        count = self.removals
        while count and not self.store.was_false(self.arc_lits[self.removed[count - 1]], at):
            count -= 1
        return self.show(count)

    def chosen_arc(self, node: i32, at: i32) -> i32:
        """The arc that was known to be a node's only one, or NONE."""
        s = self.store
        if not self.successors.empty():
            var = self.successors[node]
            if s.is_fixed(var) and s.was_true(s.equality(var, s.lb(var)), at):
                return self.arc_of_boolean[node] + (s.equality(var, s.lb(var)) >> 1)
        elif self.one_successor:
            for arc in range(self.envelope.out[node].first, self.envelope.out[node + 1].first):
                if s.was_true(self.arc_lits[arc], at):
                    return arc
        return NONE

    def explain_cut(self, start: i32, skipped_node: i32, skipped_arc: i32, at: i32) -> void:
        """Say why `start` could reach the sink only through the given node or arc (or NONE).

        The reason is the absent arcs that leave the nodes it reaches without them. A node whose
        arc is chosen gives that one literal instead.
        """
        s = self.store
        envelope = self.envelope
        self.marks.resize(envelope.size)
        self.mark += 1
        self.marks[start] = self.mark
        if skipped_node != NONE:
            self.marks[skipped_node] = self.mark
        self.region.assign(1, start)
        cursor: i32 = 0
        undecided: i32 = 0  # the nodes with no chosen arc move to the front of `region`
        while cursor < cast(i32, self.region.size()):
            node = self.region[cursor]
            cursor += 1
            first, end = envelope.out[node].first, envelope.out[node + 1].first
            chosen = self.chosen_arc(node, at)
            if chosen == NONE:
                self.region[undecided] = node
                undecided += 1
            else:
                s.because(self.arc_lits[chosen])
                first, end = chosen, chosen + 1
            for arc in range(first, end):
                head = envelope.head[arc]
                is_new: bint = self.marks[head] != self.mark and arc != skipped_arc
                if is_new and not s.was_false(self.arc_lits[arc], at):
                    self.marks[head] = self.mark
                    self.region.push_back(head)
        for index in range(undecided):
            node = self.region[index]
            for arc in range(envelope.out[node].first, envelope.out[node + 1].first):
                if self.marks[envelope.head[arc]] != self.mark and arc != skipped_arc:
                    self.explain_absence(arc, at)

    def explain_absence(self, arc: i32, at: i32) -> i32:
        """An absent head stands for all the arcs into it."""
        s = self.store
        head_lit = self.node_lits[self.envelope.head[arc]]
        if not s.is_root_false(self.arc_lits[arc]):
            s.because(negation(head_lit if s.was_false(head_lit, at) else self.arc_lits[arc]))
        return 0
