"""Put interchangeable parts of a graph, such as districts, in order.

The candidates are graph constraints that differ only in their variables. A part is a value of each
node's *label*, or else a column of variables. If every permutation of the parts extends to a
symmetry of the whole model, they can be made to come in the order of their heaviest nodes.
"""

from __future__ import annotations

from collections import deque
from itertools import pairwise

from fzn_tree.model.kinds.graphs import OnEdges
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.sequences import Lexicographic, ValuePrecedence
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import Reference
from fzn_tree.presolve.steering import has_restart_hooks, steered_variables
from fzn_tree.presolve.symmetry.model_graph import ModelGraph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Sequence

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.kinds.constraint import Operand

MOST_CONSTRAINTS = 100_000  # the check reads each several times


def find_parts(model: CanonicalModel, is_search_free: bool) -> Parts | None:
    """The model must be one that compiles."""
    if model.flat.constraint_count() > MOST_CONSTRAINTS or has_restart_hooks(model):
        return None
    if steered_variables(model, is_search_free):
        return None
    groups: dict[Hashable, list[OnEdges]] = {}
    for graph in model.constraints(OnEdges):
        if graph.is_graph:
            key = graph.name, tuple(graph.tails), tuple(graph.heads), len(graph.nodes)
            groups.setdefault(key, []).append(graph)
    group: list[OnEdges] = max(groups.values(), key=len, default=[])
    node_rows = rows_of([graph.nodes for graph in group])
    other_rows = rows_of([[*graph.edges, graph.first, *graph.ends] for graph in group])
    if not node_rows or other_rows is None:
        return None
    parts = Parts(model, node_rows, other_rows)
    return parts if parts.are_interchangeable() else None


def rows_of(columns: Sequence[Sequence[Operand]]) -> list[list[int]] | None:
    """The variables in each place where the columns differ; None if a constant does."""
    rows = [row for row in zip(*columns, strict=True) if len(set(row)) > 1]
    variables = [[item.number for item in row if isinstance(item, Reference)] for row in rows]
    return variables if all(len(row) == len(columns) for row in variables) else None


class Parts:
    """A row has the variable that stands in one place of each part."""

    def __init__(
        self, model: CanonicalModel, node_rows: list[list[int]], other_rows: list[list[int]]
    ) -> None:
        self.model, self.count = model, len(node_rows[0])
        self.node_rows, self.rows = node_rows, node_rows + other_rows
        self.labels: list[int] = []  # in the order of the nodes
        self.values: list[int] = []  # by part
        self.tests: dict[int, tuple[int, int]] = {}  # Boolean: the variable and value it compares
        sums = model.constraints(Linear)
        self.sort_by_weight(sums)
        self.look_behind_nodes(sums)

    def sort_by_weight(self, sums: list[Linear]) -> None:
        """A heavy node leaves its part the least choice, so its place decides the most."""
        weights: dict[int, int] = {}
        for terms in (own.terms for own in sums if own.is_plain()):
            for variable, weight in terms.items():
                weights[variable] = max(weights.get(variable, 0), abs(weight))
        self.node_rows.sort(key=lambda row: -weights.get(row[0], 0))

    def look_behind_nodes(self, sums: list[Linear]) -> None:
        """A node may say that a label has its part's value, or that an integer of its own is 1."""
        tests = self.tests
        for own in sums:
            is_reified = own.holds >= 0 and own.fails == own.holds + 1
            match own.equated() if is_reified else []:
                case [Reference(number=variable), int(value)]:
                    tests[own.holds >> 1] = variable, value
        for row in self.node_rows:
            if not all(node in tests for node in row):
                continue
            variables, values = zip(*[tests[node] for node in row], strict=True)
            if len(set(variables)) > 1:
                self.rows.append(list(variables))
            elif len(set(values)) == self.count and self.values in ([], list(values)):
                self.labels.append(variables[0])
                self.values = list(values)

    def are_interchangeable(self) -> bool:
        """Each part gets a vertex in the model's graph, and no label may move.

        All permutations are generated if, for each part but the last, an automorphism moves it and
        none before it.
        """
        graph = ModelGraph(self.model)
        deque(graph.build(), 0)
        if not all(map(graph.is_label, self.labels)):
            return False
        for label in self.labels:
            graph.colours[label] = graph.number(("pinned", label))
        families, vertices = sorted(set(map(graph.family, self.labels))), []
        for part in range(self.count):
            own = [row[part] for row in self.rows]
            own += [graph.value_vertex(family, self.values[part]) for family in families]
            links = tuple((vertex, graph.number(("row", k))) for k, vertex in enumerate(own))
            vertices.append(graph.add_vertex((graph.number("interchangeable"), links)))
        deque(graph.search(vertices), 0)
        moved = [[v for v in vertices if moves.get(v, v) != v] for moves in graph.generators]
        return {own[0] for own in moved if own} == set(vertices[:-1])

    def ordered_model(self) -> FlatModel:
        """A copy in which the parts must be in order. Any variables that it adds come last."""
        writer = Writer(self.model.flat.copy())
        if self.labels:
            writer.call(ValuePrecedence, self.values, list(map(Reference, self.labels)))
            return writer.model
        rows = [[writer.as_integer(Reference(node)) for node in row] for row in self.node_rows]
        for earlier, later in pairwise(zip(*rows, strict=True)):
            writer.call(Lexicographic, later, earlier, False)
        return writer.model

    def arrange(self, pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Rename the parts in a list of (variable, value), so that they are in order."""
        pairs = [(self.model.representative(variable), value) for variable, value in pairs]
        given = dict(pairs)

        def column(part: int) -> list[bool]:
            if self.labels:
                return [given.get(label) == self.values[part] for label in self.labels]
            return [self.is_selected(row[part], given) for row in self.node_rows]

        order = sorted(range(self.count), key=column, reverse=True)
        moves = {row[old]: row[new] for row in self.rows for new, old in enumerate(order)}
        values = {self.values[old]: new for old, new in zip(order, self.values, strict=False)}
        labels = set(self.labels)
        return [(moves.get(v, v), values.get(x, x) if v in labels else x) for v, x in pairs]

    def is_selected(self, node: int, given: dict[int, int]) -> bool:
        if node in self.tests and node not in given:
            variable, value = self.tests[node]
            return given.get(variable) == value
        return bool(given.get(node))
