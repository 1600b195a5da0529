"""Matching: all_different on the equality literals (Regin, AAAI 1994).

Domain consistent; one component pass, plus an augmenting path for each lost partner. The reason is
a Hall set: the values that its variables have lost outside the values they are matched to.
"""

from cython import bint, cast, cclass, cfunc, final, struct, void
from cython.cimports.fzn_tree.engine.propagator import GRAPH_WIDE, Propagator
from cython.cimports.fzn_tree.engine.store import NONE, Lit, Reason, Store, negation
from cython.cimports.fzn_tree.graph.components import Components
from cython.cimports.fzn_tree.graph.digraph import Digraph, Span
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector

Choice = struct(value=i32, lit=Lit)


@final
@cclass
class Exchanges(Digraph):
    """x has an arc to y if it could take y's value; a last node stands for the free values."""

    store: Store
    choices: vector[vector[Choice]]
    holder: vector[i32]  # by value
    lists: vector[vector[i32]]

    @cfunc
    def refresh(self) -> void:
        spare: i32 = self.choices.size()
        self.lists.resize(spare + 1)
        self.lists[spare].clear()
        for node in range(spare):
            self.lists[spare].push_back(node)
            self.lists[node].clear()
            for choice in self.choices[node]:
                if not self.store.is_false(choice.lit):
                    holder = self.holder[choice.value]
                    self.lists[node].push_back(spare if holder == NONE else holder)

    @cfunc
    def successors(self, node: i32) -> Span:
        return Span(self.lists[node].data(), self.lists[node].size())


@final
@cclass
class Matching(Propagator):
    graph: Exchanges
    components: Components
    partners: vector[Choice]
    marks: vector[i64]
    mark: i64
    hall_set: vector[i32]
    wants: vector[Choice]  # by variable: who would take its value, and by which literal
    reasons: vector[Reason]  # by component

    def __init__(self, choices: list[list[tuple[int, Lit]]]) -> None:
        """`choices` lists each variable's (value, literal) pairs."""
        self.graph = Exchanges(len(choices) + 2, 0)
        self.graph.choices.resize(len(choices))
        numbers: dict[int, int] = {}
        for node, pairs in enumerate(choices):
            for value, lit in pairs:
                number: i32 = numbers.setdefault(value, len(numbers))
                self.graph.choices[node].push_back(Choice(number, lit))
        self.graph.holder.assign(cast(i32, len(numbers)), NONE)
        self.partners.assign(cast(i32, len(choices)), Choice(NONE, 1))
        self.wants.resize(len(choices))
        self.marks.resize(len(choices))
        self.components = Components(self.graph)

    @cfunc
    def post(self) -> void:
        self.priority = GRAPH_WIDE
        self.graph.store = self.store
        for node in range(self.partners.size()):
            for choice in self.graph.choices[node]:
                self.watch_literal(negation(choice.lit))

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        count: i32 = self.partners.size()
        for node in range(count):
            if self.partners[node].value != NONE and s.is_false(self.partners[node].lit):
                self.graph.holder[self.partners[node].value] = NONE
                self.partners[node].value = NONE
        for node in range(count):
            if self.partners[node].value == NONE and not self.augment(node):
                return s.fail(self.explain_hall_set())
        self.graph.refresh()
        self.components.compute()
        leader = self.components.leader.data()
        self.reasons.assign(count + 1, 0)
        for node in range(count):
            for choice in self.graph.choices[node]:
                holder = self.graph.holder[choice.value]
                if holder == NONE or leader[holder] == leader[node] or s.is_false(choice.lit):
                    continue
                if not self.reasons[leader[holder]]:
                    self.augment(holder)
                    self.reasons[leader[holder]] = self.explain_hall_set()
                if not s.set_false(choice.lit, self.reasons[leader[holder]]):
                    return False
        return True

    @cfunc
    def augment(self, start: i32) -> bint:
        """Give `start` a value by an alternating path; failing that, leave its `hall_set`."""
        self.mark += 1
        self.marks[start] = self.mark
        self.hall_set.assign(1, start)
        cursor: i32 = 0
        while cursor < cast(i32, self.hall_set.size()):
            node = self.hall_set[cursor]
            cursor += 1
            for choice in self.graph.choices[node]:
                holder = self.graph.holder[choice.value]
                if self.store.is_false(choice.lit):
                    continue
                if holder == NONE:
                    self.shift(start, node, choice)
                    return True
                if self.marks[holder] != self.mark:
                    self.marks[holder] = self.mark
                    self.wants[holder] = Choice(node, choice.lit)
                    self.hall_set.push_back(holder)
        return False

    @cfunc
    def shift(self, start: i32, node: i32, choice: Choice) -> void:
        while True:
            released = self.partners[node].value
            self.partners[node] = choice
            self.graph.holder[choice.value] = node
            if node == start:
                return
            choice = Choice(released, self.wants[node].lit)
            node = self.wants[node].value

    @cfunc
    def explain_hall_set(self) -> Reason:
        for node in self.hall_set:
            for choice in self.graph.choices[node]:
                holder = self.graph.holder[choice.value]
                if holder == NONE or self.marks[holder] != self.mark:
                    self.store.because(negation(choice.lit))
        return self.store.reason()
