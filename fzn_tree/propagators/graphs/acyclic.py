"""Acyclic: the selected edges close no cycle, in a directed or an undirected graph.

An edge goes when selected edges lead from its head back to its tail. Domain consistent; each new
edge costs a search of the selected edges around it. The reason is a shortest such path.
"""

from cython import bint, cast, cclass, cfunc, final, pointer, struct, void
from cython.cimports.fzn_tree.engine.propagator import GLOBAL, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import NONE, Lit
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector

Edge = struct(tail=i32, head=i32, lit=Lit)
Step = struct(node=i32, edge=i32)


@final
@cclass
class Acyclic(Propagator):
    """The caller removes the loops."""

    edges: vector[Edge]
    is_directed: bint
    forward: vector[vector[Step]]
    backward: vector[vector[Step]]
    pending: vector[i32]
    marks: vector[i64]
    mark: i64
    came_by: vector[Step]
    reached: vector[i32]
    descendants: vector[i32]

    def __init__(self, size: i32, edges: list[tuple[int, int, Lit]], is_directed: bint) -> None:
        self.is_directed = is_directed
        self.forward.resize(size)
        self.backward.resize(size)
        self.marks.resize(size)
        self.came_by.resize(size)
        for edge, (tail, head, lit) in enumerate(edges):
            self.edges.push_back(Edge(tail, head, lit))
            self.forward[tail].push_back(Step(head, edge))
            if is_directed:
                self.backward[head].push_back(Step(tail, edge))
            else:
                self.forward[head].push_back(Step(tail, edge))

    @cfunc
    def post(self) -> void:
        self.priority = GLOBAL
        for edge in range(cast(i32, self.edges.size())):
            self.watch_literal(self.edges[edge].lit, edge)
            if self.store.is_true(self.edges[edge].lit):
                self.pending.push_back(edge)

    @cfunc
    def notify(self, tag: i32, detail: i64) -> bint:
        self.pending.push_back(tag)
        return True

    @cfunc
    def propagate(self) -> bint:
        first_mark = self.mark + 1
        while not self.pending.empty():
            edge = self.edges[self.pending.back()]
            self.pending.pop_back()
            if not self.store.is_true(edge.lit):
                continue
            if self.is_directed:
                if not self.close_around(edge):
                    return False
            elif self.marks[edge.tail] < first_mark and not self.close_component(edge.tail):
                return False
        return True

    @cfunc
    def search(self, start: i32, steps: pointer[vector[Step]], skipped: i32, at: i32) -> void:
        """Mark what the selected edges reach."""
        self.mark += 1
        self.marks[start] = self.mark
        self.came_by[start] = Step(NONE, NONE)
        self.reached.assign(1, start)
        cursor: i32 = 0
        while cursor < cast(i32, self.reached.size()):
            node = self.reached[cursor]
            cursor += 1
            for step in steps[node]:
                is_new: bint = self.marks[step.node] != self.mark and step.edge != skipped
                if is_new and self.store.was_true(self.edges[step.edge].lit, at):
                    self.marks[step.node] = self.mark
                    self.came_by[step.node] = Step(node, step.edge)
                    self.reached.push_back(step.node)

    @cfunc
    def remove(self, edge: i32) -> bint:
        return self.store.set_false(self.edges[edge].lit, lazily(self, edge))

    @cfunc
    def close_around(self, edge: Edge) -> bint:
        """Remove the arcs from the head's descendants to the tail's ancestors."""
        self.search(edge.head, self.forward.data(), NONE, self.store.now())
        self.descendants.swap(self.reached)
        self.search(edge.tail, self.backward.data(), NONE, self.store.now())
        for node in self.descendants:
            for step in self.forward[node]:
                if self.marks[step.node] == self.mark and not self.remove(step.edge):
                    return False
        return True

    @cfunc
    def close_component(self, start: i32) -> bint:
        self.search(start, self.forward.data(), NONE, self.store.now())
        for node in self.reached:
            for step in self.forward[node]:
                is_used: bint = step.edge in (self.came_by[node].edge, self.came_by[step.node].edge)
                if (
                    self.marks[step.node] == self.mark
                    and not is_used
                    and not self.remove(step.edge)
                ):
                    return False
        return True

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        edge = self.edges[payload]
        self.search(edge.head, self.forward.data(), payload, at)
        node = edge.tail
        while node != edge.head:
            self.store.because(self.edges[self.came_by[node].edge].lit)
            node = self.came_by[node].node
