"""Arcs as variables of 0 and 1 that hold no cycle, of which each node chooses one at most.

Each node gets a successor variable for its choice. The rest of its row leads out of the graph: to
a root. Where the columns are limited too, the arcs form paths, or a circuit through that root.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.kinds import graphs
from fzn_tree.model.values import Reference
from fzn_tree.structure.by_hand.facts import AT_MOST, EXACTLY
from fzn_tree.structure.components import components

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Iterable

    from fzn_tree.structure.by_hand.facts import OneOf
    from fzn_tree.structure.by_hand.implications import Implications
    from fzn_tree.structure.by_hand.restatement import Restatement

    Arcs = dict[int, tuple[Hashable, Hashable]]  # by variable: its two ends

FEWEST_NODES = 3


class Matrix:
    """The arcs lead from their first end to their second. `successors` is set by `state`."""

    def __init__(self, to: Restatement, arcs: Arcs) -> None:
        self.to, self.arcs, self.choices = to, arcs, to.facts.choices
        self.number = {
            end: n for n, end in enumerate(dict.fromkeys(e for a in arcs.values() for e in a))
        }
        self.rows, self.columns = self.choices_by_end(0), self.choices_by_end(1)
        self.successors: list[Reference | int] = []
        self.heads: list[dict[int, int]] = []  # by node and head: the arc's variable

    def choices_by_end(self, side: int) -> dict[int, OneOf]:
        """For each node, a choice that holds all of its arcs on that side, and no other arcs."""
        own: dict[int, list[int]] = defaultdict(list)
        for variable, ends in self.arcs.items():
            own[self.number[ends[side]]].append(variable)
        found = {}
        for node, variables in own.items():
            fitting = [
                choice
                for choice in self.choices.get(variables[0], ())
                if {member for member in choice.members if member in self.arcs} == set(variables)
            ]
            if fitting:
                found[node] = max(
                    fitting, key=lambda choice: (choice.total != AT_MOST, len(choice.members))
                )
        return found

    def outside(self, choice: OneOf) -> list[int]:
        return [member for member in choice.members if member not in self.arcs]

    def is_plain(self) -> bool:
        """Whether every node that has arcs has a row, and no two rows share a variable."""
        tails = {self.number[ends[0]] for ends in self.arcs.values()}
        members = [member for choice in self.rows.values() for member in choice.members]
        is_whole = len(self.rows) == len(tails) >= FEWEST_NODES and len(set(members)) == len(
            members
        )
        return is_whole and self.to.used.isdisjoint(members) and all(self.has_one_arc_a_head())

    def has_one_arc_a_head(self) -> Iterable[bool]:
        for choice in self.rows.values():
            heads = [self.arcs[member][1] for member in choice.members if member in self.arcs]
            yield len(set(heads)) == len(heads)

    def state(self) -> str:
        size = len(self.number)
        rows = self.rows
        self.heads = [{} for _ in range(size)]
        for node, choice in rows.items():
            self.to.used.update(choice.members)
            self.heads[node] = {
                self.number[self.arcs[m][1]]: m for m in choice.members if m in self.arcs
            }
        exits = max(len(self.outside(choice)) for choice in rows.values())
        is_exact = all(choice.total == EXACTLY for choice in rows.values())
        starts = self.starts() if exits == 1 else None
        are_paths = is_exact and exits == 1 and not starts and len(self.columns) == size
        for node, choice in rows.items():
            for place, member in enumerate(self.outside(choice)):
                self.heads[node][node if are_paths else size + place] = member
        self.heads += [starts or {} for _ in range(0 if are_paths else exits)]
        for node, heads in enumerate(self.heads):
            may_stay = node in rows and rows[node].total != EXACTLY
            self.successors.append(self.successor(node, heads, may_stay))
        if starts:
            self.to.on_successors(
                graphs.Circuit if is_exact else graphs.Subcircuit, self.successors, 0
            )
            return "a circuit" if is_exact else "a subcircuit"
        roots = sum(isinstance(successor, int) for successor in self.successors)
        most = len(self.heads) if are_paths or not is_exact else max(roots, 1)
        trees = self.to.integer(range(max(roots, 1), most + 1))
        self.to.on_successors(
            graphs.Paths if are_paths else graphs.Forest, self.successors, 0, trees
        )
        return "a set of paths" if are_paths else "a forest"

    def starts(self) -> dict[int, int] | None:
        """The arcs out of the root, if just one is chosen and each node is entered as left."""
        size = len(self.number)
        if not len(self.rows) == len(self.columns) == size:
            return None
        found: dict[int, int] = {}
        for node, column in self.columns.items():
            entries = self.outside(column)
            if column.total != self.rows[node].total or column.total == AT_MOST or len(entries) > 1:
                return None
            found.update((node, entry) for entry in entries)
        members = set(found.values())
        for choice in self.choices.get(min(members, default=-1), ()):
            is_own = len(members) == len(found) and self.to.used.isdisjoint(members)
            if choice.total == EXACTLY and set(choice.members) == members and is_own:
                return found
        return None

    def successor(self, node: int, heads: dict[int, int], may_stay: bool) -> Reference | int:
        to = self.to
        if not heads:
            return node
        successor = to.integer([*heads, *[node] * may_stay])
        for head, variable in heads.items():
            to.test(successor, head, head, to.typed(variable, "bool"))
        return successor


def find_matrices(to: Restatement, implications: Implications) -> None:
    facts = to.facts
    rising = [
        (variable, low, high)
        for (variable, value), found in implications.rising.items()
        if value == 1 and variable in facts.choices and facts.subject(2 * variable) not in to.used
        for low, high, _ in found
    ]
    leader = components([low, high] for _, low, high in rising)
    families: dict[int, Arcs] = defaultdict(dict)
    for variable, low, high in rising:
        families[leader[low]].setdefault(variable, (low, high))  # its own rise comes first
    for arcs in sorted(families.values(), key=len, reverse=True):
        for ways in (arcs, {variable: ends[::-1] for variable, ends in arcs.items()}):
            matrix = Matrix(to, ways)
            if matrix.is_plain():
                labels = [label for label in matrix.number if isinstance(label, int)]
                names = f"{to.name(labels, 'a label')} rises along {to.name(arcs)}"
                to.reports.append(f"{names}, which is {matrix.state()} ({len(matrix.heads)} nodes)")
                if implications.are_idle(labels):
                    to.hide(labels, True)
                break
