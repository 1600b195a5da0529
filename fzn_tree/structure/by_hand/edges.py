"""The Booleans that a model keeps for the edges of a forest of parents.

A tree of odd diameter hangs from an edge, whose two ends are the forest's roots. So where there
are at most two roots, an edge may also be the *centre* between them.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.kinds.constraint import TRUE
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.by_hand.facts import Sum
    from fzn_tree.structure.by_hand.forest import Forest
    from fzn_tree.structure.by_hand.implications import Implications
    from fzn_tree.structure.by_hand.restatement import Restatement

    Arc = tuple[int, int]  # a node and its parent
    Pair = frozenset[int]
    Need = tuple[Pair, bool]  # an arc between two nodes, or with True also that both are roots

LONGEST_NEED = 4  # literals in a clause that says what an edge needs


class Edges:
    def __init__(
        self, to: Restatement, implications: Implications, forest: Forest, trees: range
    ) -> None:
        self.to, self.facts, self.implications, self.forest = to, to.facts, implications, forest
        self.parents = forest.successors
        self.node_of = {selector: node for node, selector in self.parents.items()}
        self.labelled = {label: node for node, label in forest.labels.items()}
        self.has_centre = trees[-1] == 2 and not forest.roots
        self.scale = forest.scale(implications)
        self.most = len(forest.nodes) - (1 if self.has_centre else trees[0])  # edges at once

    def state(self) -> None:
        for edge, pair in self.forced():
            self.state_sum(edge, pair)
        meeting: dict[int, list[Reference]] = defaultdict(list)
        for places, centre in self.forest.centres.items():
            for place in places:
                meeting[self.forest.nodes[place]].append(Reference(centre))
        for node, centres in meeting.items():
            self.add_up(centres, self.chosen(node, node))
        for row in self.facts.sums:
            if row.condition == TRUE and len(row.terms) >= self.most:
                for sign in (1, -1) if row.is_equation else (-1,):
                    self.keep_to_counted(row, sign)

    def forced(self) -> list[tuple[int, Arc]]:
        """The Booleans that hold with either arc between two nodes, and with no other."""
        facts = self.facts
        forcing: dict[int, set[Arc]] = defaultdict(set)
        for clause in facts.clauses:
            for one, other in (clause, clause[::-1]) if len(clause) == 2 else ():
                arc = self.arc_of(one ^ 1)
                if arc and not other & 1 and other >> 1 not in facts.model.definitions():
                    forcing[other >> 1].add(arc)
        firsts = ((edge, min(arcs), arcs) for edge, arcs in forcing.items())
        return [(e, (t, h)) for e, (t, h), arcs in firsts if t != h and arcs == {(t, h), (h, t)}]

    def state_sum(self, edge: int, ends: Arc) -> None:
        """An edge is at least the sum of its arcs, and no more than its cases if it needs one."""
        to, pair = self.to, frozenset(ends)
        cases, truth = [self.chosen(*ends), self.chosen(*ends[::-1])], to.typed(edge, "bool")
        need = self.need(edge)
        if need == (pair, True):
            cases.append(centre := to.boolean())
            parts = [truth, *(self.chosen(node, node) for node in ends)]
            to.conjunction(parts, centre)
            first = self.forest.nodes.start
            self.forest.centres[ends[0] - first, ends[1] - first] = centre.number
            self.add_up(cases, truth, True)
            return
        self.add_up(cases, truth)
        if need == (pair, False):
            to.disjunction(cases, truth)

    def keep_to_counted(self, row: Sum, sign: int) -> None:
        """If a row asks for as many edges as there can be, no arc lies outside those it counts."""
        gains: dict[Pair, int] = defaultdict(int)
        for variable, weight in row.terms.items():
            need = self.need(variable) if self.facts.is_binary(variable) else None
            if need is None or sign * weight < 0:
                return
            gains[need[0]] += sign * weight
        if sign * row.limit > (self.most - 1) * max(gains.values(), default=0):
            for node, parent in self.parents.items():
                heads = self.implications.possible_values(parent)
                kept = [head for head in heads if head == node or frozenset((node, head)) in gains]
                if len(kept) < len(heads):
                    self.to.member(self.to.typed(parent, "int"), Ranges.of(kept))

    def need(self, edge: int) -> Need | None:
        """What a Boolean cannot hold without; by choice, an arc alone."""
        if need := self.need_of(2 * edge):
            return need
        found = []
        for clause in self.facts.clauses_with.get(2 * edge + 1, ()):
            cases = {self.need_of(lit) for lit in clause[:LONGEST_NEED] if lit != 2 * edge + 1}
            pairs = {case[0] for case in cases if case}
            if len(clause) <= LONGEST_NEED and len(pairs) == 1 and None not in cases:
                found.append((pair := pairs.pop(), (pair, True) in cases))
        return min(found, key=lambda need: need[1], default=None)

    def need_of(self, lit: int) -> Need | None:
        parts = [lit, *self.facts.consequences(lit)]
        for arc in map(self.arc_of, parts):
            if arc and arc[0] != arc[1]:
                return frozenset(arc), False
        roots = frozenset(v for part in parts for v in self.roots_by(part) if self.has_centre)
        return (roots, True) if len(roots) == 2 else None

    def roots_by(self, lit: int) -> list[int]:
        """Nodes that are roots if a test holds: by a loop, by a name, or by too low a level."""
        facts = self.facts
        variable = facts.subject(lit)
        if variable is not None and variable in self.labelled and self.scale:
            floor, step, _ = self.scale
            is_low = all(self.forest.sign * value < floor + step for value in facts.allowed_by(lit))
            return [self.labelled[variable]] * (is_low and bool(facts.values(variable)))
        choice = facts.choice(lit)
        fixed = self.implications.fixed_by(choice) if choice else {}
        return [node for parent, node in fixed.items() if self.node_of.get(parent) == node]

    def arc_of(self, lit: int) -> Arc | None:
        choice = self.facts.choice(lit)
        return (
            (self.node_of[choice[0]], choice[1]) if choice and choice[0] in self.node_of else None
        )

    def chosen(self, node: int, parent: int) -> Reference:
        return self.to.equals(self.parents[node], parent)

    def add_up(self, parts: list[Reference], whole: Reference, is_equation: bool = False) -> None:
        items = [self.to.as_integer(truth) for truth in (*parts, whole)]
        self.to.linear([1] * len(parts) + [-1], items, 0, is_equation)
