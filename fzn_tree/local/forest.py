"""A forest as parent links, changed step by step and then kept or undone as a whole."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, double, pointer, void
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.local.rng import Rng, small
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libcpp.pair import pair


class Forest:
    def __init__(self, graph: Arcs) -> None:
        self.graph = graph
        self.links.assign(graph.sink + 1, Link(ABSENT, NOTHING, NOTHING, NOTHING, NOTHING))
        self.links[graph.sink].arc = LOOSE
        self.place.assign(graph.sink, cast(i32, NOTHING))
        self.marks.resize(graph.sink + 1)

    def hang(self, node: i32, arc: i32) -> i32:
        """Give a node an arc, or make it LOOSE or ABSENT. The caller avoids cycles."""
        old = self.links[node].arc
        if old != arc:
            self.journal.push_back(pair[i32, i32](node, old))
            selected: i32 = cast(i32, arc != ABSENT) - cast(i32, old != ABSENT)
            self.change += selected * self.graph.nodes[node].price - self.price(node)
            self.relink(node, arc)
            self.change += self.price(node)
        return 0

    def relink(self, node: i32, arc: i32) -> void:
        links = self.links.data()
        link = address(links[node])
        if link.parent != NOTHING:
            if link.younger == NOTHING:
                links[link.parent].child = link.older
            else:
                links[link.younger].older = link.older
            if link.older != NOTHING:
                links[link.older].younger = link.younger
        link.arc = arc
        link.parent = self.graph.arcs[arc].head if arc >= 0 else NOTHING
        if link.parent != NOTHING:
            link.younger = NOTHING
            link.older = links[link.parent].child
            links[link.parent].child = node
            if link.older != NOTHING:
                links[link.older].younger = node

    def evert(self, arc: i32, last: i32) -> bint:
        """Hang an arc's tail by it, and turn round the arcs from there up to `last`.

        False if one of them has no reverse; the move must then be undone.
        """
        node = self.graph.arcs[arc].tail
        while node != last:
            old = self.links[node].arc
            if self.graph.arcs[old].reverse == NOTHING:
                return False
            self.hang(node, arc)
            node, arc = self.graph.arcs[old].head, self.graph.arcs[old].reverse
        self.hang(node, arc)
        return True

    def exchange(self, arc: i32, rng: pointer[Rng], cuts_dearest: bint) -> bint:
        """Add an arc, and cut the cycle that it closes, somewhere above its tail."""
        self.mark += 1
        node = self.graph.arcs[arc].head
        while node != NOTHING:
            self.marks[node] = self.mark
            node = self.parent(node)
            self.work += 1
        self.path.clear()
        node = self.graph.arcs[arc].tail
        last = node
        dearest: double = self.price(node)
        while self.marks[node] != self.mark:
            self.path.push_back(node)
            if self.price(node) > dearest:
                last, dearest = node, self.price(node)
            node = self.parent(node)
        if self.path.empty():
            return False
        if not cuts_dearest:
            last = self.path[small(rng, self.path.size() + 1) % self.path.size()]
        return self.evert(arc, last)

    def stage(self) -> i32:
        graph, evaluator = self.graph, self.graph.evaluator
        for entry in self.journal:
            node, arc = entry.first, self.links[entry.first].arc
            if entry.second >= 0:
                evaluator.release(graph.arcs[entry.second].off)
            if arc == ABSENT:
                evaluator.release(graph.nodes[node].off)
            else:
                evaluator.claim(graph.arcs[arc].on)
                evaluator.claim(graph.nodes[node].on)
        return 0

    def stage_all(self) -> i32:
        graph, evaluator = self.graph, self.graph.evaluator
        for arc in graph.arcs:
            evaluator.release(arc.off)
        for node in range(graph.sink):
            evaluator.release(graph.nodes[node].off)
            if self.has(node):
                evaluator.claim(graph.nodes[node].on)
                evaluator.claim(graph.arcs[self.links[node].arc].on)
        return 0

    def keep(self) -> i32:
        for entry in self.journal:
            node = entry.first
            if self.has(node) and self.place[node] == NOTHING:
                self.place[node] = self.members.size()
                self.members.push_back(node)
            elif not self.has(node) and self.place[node] != NOTHING:
                self.members[self.place[node]] = self.members.back()
                self.place[self.members.back()] = self.place[node]
                self.members.pop_back()
                self.place[node] = NOTHING
        self.journal.clear()
        self.change = 0
        return 0

    def undo(self) -> void:
        for index in range(cast(i32, self.journal.size()) - 1, -1, -1):
            self.relink(self.journal[index].first, self.journal[index].second)
        self.journal.clear()
        self.change = 0

    def load(self) -> void:
        """Follow the evaluator's arcs down from the sink, finishing each tree before the next."""
        graph = self.graph
        for node in range(graph.sink):
            self.hang(node, ABSENT)
        self.path.clear()
        for slot in range(graph.first_in[graph.sink], graph.first_in[graph.sink + 1]):
            self.path.push_back(graph.in_arcs[slot])
        while not self.path.empty():
            arc = self.path.back()
            self.path.pop_back()
            node = graph.arcs[arc].tail
            if not self.has(node) and graph.is_chosen(arc) and graph.is_selected(node):
                self.hang(node, arc)
                for slot in range(graph.first_in[node], graph.first_in[node + 1]):
                    self.path.push_back(graph.in_arcs[slot])
        self.keep()
        self.stage_all()
