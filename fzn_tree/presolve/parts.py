"""Put interchangeable parts of a graph, such as districts, in order.

The candidates are graph constraints that differ only in their variables. A part is a value of each
node's *label*, or else a column of variables. If the whole model is unchanged by a swap of two
parts and by a rotation of all, it is unchanged by every permutation. The parts can then be made to
come in the order of their heaviest nodes.
"""

from __future__ import annotations

from itertools import pairwise

from fzn_tree.model.values import Reference
from fzn_tree.presolve.integers import as_integer
from fzn_tree.presolve.invariance import Invariance
from fzn_tree.presolve.steering import has_restart_hooks, steered_variables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fzn_tree.model.flat_model import FlatModel

GRAPHS = "connected reachable dreachable unrooted_tree tree dtree path dpath"
MOST_CONSTRAINTS = 100_000  # the check reads each several times


def find_parts(model: FlatModel, is_search_free: bool) -> Parts | None:
    """The model must be one that compiles."""
    if model.constraint_count() > MOST_CONSTRAINTS or has_restart_hooks(model):
        return None
    if steered_variables(model, is_search_free):
        return None
    groups: dict[object, list[list[Any]]] = {}
    for number in model.constraints_named(f"fzntree_{name}" for name in GRAPHS.split()):
        name, arguments = model.constraint(number)
        rest: list[Any] = arguments[2:]
        groups.setdefault((name, repr(arguments[:2]), len(rest[0])), []).append(rest)
    group = max(groups.values(), key=len, default=[])
    if len(group) < 2:
        return None
    parts = Parts(model, group)
    return parts if parts.are_interchangeable() else None


class Parts:
    """Each of `graphs` is a constraint's nodes, edges, first node and any roots."""

    def __init__(self, model: FlatModel, graphs: list[list[Any]]) -> None:
        self.model = model
        self.count = len(graphs)
        # Each row has what stands in one place of each part.
        self.rows = list(
            zip(*[[*nodes, *edges, *rest] for nodes, edges, *rest in graphs], strict=True)
        )
        rows = [row for row in self.rows[: len(graphs[0][0])] if len(set(row)) > 1]
        self.node_rows = [row for row in rows if all(type(v) is Reference for v in row)]
        self.sort_by_weight()
        self.labels: list[int] = []  # in the order of the nodes
        self.values: list[int] = []  # by part
        self.tests: dict[object, Any] = {}  # Boolean: the variable and the value that it compares
        self.look_behind_nodes()

    def sort_by_weight(self) -> None:
        """A heavy node leaves its part the least choice, so its place decides the most."""
        model = self.model
        integers = {}
        for number in model.constraints_named(["bool2int"]):
            boolean, integer = model.constraint(number)[1]
            integers[boolean] = integer
        weights: dict[object, int] = {}
        sums = ["int_lin_eq", "int_lin_le", "bool_lin_eq", "bool_lin_le"]
        for number in model.constraints_named(sums):
            arguments: list[Any] = model.constraint(number)[1]
            for weight, term in zip(*arguments[:2], strict=True):
                weights[term] = max(weights.get(term, 0), abs(weight))
        self.node_rows.sort(key=lambda row: -weights.get(integers.get(row[0], row[0]), 0))

    def look_behind_nodes(self) -> None:
        """A node may say that a label has its part's value, or that an integer of its own is 1."""
        tests = self.tests
        for number in self.model.constraints_named(["int_eq_reif"]):
            one, other, truth = self.model.constraint(number)[1]
            if {type(one), type(other)} == {Reference, int}:
                tests[truth] = (one, other) if type(one) is Reference else (other, one)
        for row in self.node_rows:
            if not all(node in tests for node in row):
                continue
            variables, values = zip(*[tests[node] for node in row], strict=True)
            if len(set(variables)) > 1:
                self.rows.append(variables)
            elif len(set(values)) == self.count and self.values in ([], list(values)):
                self.labels.append(variables[0].number)
                self.values = list(values)

    def moves(self, images: list[int]) -> dict[int, int] | None:
        """Where each variable goes if part i becomes part `images[i]`. None if they cannot."""
        moves: dict[int, int] = {}
        for row in self.rows:
            for old, new in zip(row, [row[image] for image in images], strict=True):
                if type(old) is type(new) is Reference:
                    if moves.setdefault(old.number, new.number) != new.number:
                        return None
                elif old != new:
                    return None
        return moves

    def relabelling(self, images: list[int]) -> dict[int, int]:
        return {value: self.values[images[part]] for part, value in enumerate(self.values)}

    def are_interchangeable(self) -> bool:
        swap, rotation = [1, 0, *range(2, self.count)], [*range(1, self.count), 0]
        generators = [swap] if swap == rotation else [swap, rotation]
        if not self.node_rows or None in map(self.moves, generators):
            return False
        invariance = Invariance(self.model, set(self.labels))
        return all(invariance.holds(self.moves(g) or {}, self.relabelling(g)) for g in generators)

    def ordered_model(self) -> FlatModel:
        """A copy in which the parts must be in order. Any variables that it adds come last."""
        model = self.model.copy()
        if self.labels:
            labels = list(map(Reference, self.labels))
            model.add_constraint("fzntree_precede_chain", [self.values, labels])
            return model
        rows = [[as_integer(model, node) for node in row] for row in self.node_rows]
        for earlier, later in pairwise(zip(*rows, strict=True)):
            model.add_constraint("fzntree_lex", [later, earlier, False])
        return model

    def arrange(self, pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Rename the parts in a list of (variable, value), so that they are in order."""
        given = dict(pairs)

        def column(part: int) -> list[bool]:
            if self.labels:
                return [given.get(label) == self.values[part] for label in self.labels]
            return [self.is_selected(row[part], given) for row in self.node_rows]

        order = sorted(range(self.count), key=column, reverse=True)
        images = [order.index(part) for part in range(self.count)]
        moves, values, labels = self.moves(images) or {}, self.relabelling(images), set(self.labels)
        return [(moves.get(v, v), values.get(x, x) if v in labels else x) for v, x in pairs]

    def is_selected(self, node: Reference, given: dict[int, int]) -> bool:
        if node in self.tests and node.number not in given:
            variable, value = self.tests[node]
            return bool(given.get(variable.number) == value)
        return bool(given.get(node.number))
