"""The network that a model describes: its graphs, rows and resources, as plain values.

Nodes count from 0. Variables go by their numbers in the model; numbers past those are made up.
"""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from math import inf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.terms import Term, Value
    from fzn_tree.model.kinds.constraint import Operand
    from fzn_tree.structure.supposition import Extension, RangedRow, Relation

    Switch = tuple[int, int, int | None]  # a variable, its value for on, and one for off if needed
    Flag = Switch | bool
    Edge = tuple[int, int, Flag]

# On successor variables:
FOREST, PATHS, CIRCUIT, SUBCIRCUIT = "forest", "set of paths", "circuit", "subcircuit"
# On nodes and edges:
TREE, PATH, CONNECTED, REGIONS = "tree", "path", "connected set", "partition into regions"

GATHERED, INHERITED, STEPPED = "gathered", "inherited", "stepped"


class Graph:
    """An edge whose flag is True has no variable of its own: it is there when both its ends are.

    A tree's arcs lead away from its root.
    """

    def __init__(self, kind: str, size: int, first: int) -> None:
        self.kind = kind
        self.size = size
        self.first = first  # the model's number for node 0
        self.constraint = -1  # its number in the model
        self.variables: list[int] = []  # its inputs
        self.successors: list[int | None] = []  # by node: a variable, unless it has one head
        self.heads: list[list[int]] = []
        self.predecessors: dict[int, int] = {}  # variable: the node that it enters
        self.most_paths = 0
        self.depots: list[int] = []  # nodes at which a resource starts again
        self.nodes: list[Flag] = []
        self.edges: list[Edge] = []
        self.is_directed = False
        self.sources: list[Flag] = []  # by node: whether it is the root, or starts the path
        self.targets: list[Flag] = []
        self.regions: list[list[Flag]] = []  # each one's nodes
        self.may_stay_out: list[bool] = []  # by node: of every region
        self.fewest, self.most = 0, size  # selected nodes

    @cached_property
    def tails(self) -> dict[int | None, int]:
        """By successor variable."""
        return {variable: node for node, variable in enumerate(self.successors)}

    def arcs_at(self, selector: Term, values: list[int]) -> tuple[list[int], list[int]] | None:
        """The tails and the heads that a successor or a predecessor chooses by these values."""
        node = self.tails.get(selector.number, self.predecessors.get(selector.number))
        if node is None:
            return None
        own, others = [node] * len(values), [value - self.first for value in values]
        return (own, others) if selector.number in self.tails else (others, own)

    def route_ends(self) -> list[int]:
        """The depots, and the nodes that can only lead to one, as where a van has two copies."""
        depots = set(self.depots)
        ends = [node for node, own in enumerate(self.heads) if len(own) == 1 and own[0] in depots]
        return list(dict.fromkeys(self.depots + ends))


class Label:
    """A variable that follows the arcs.

    If it `is_sum`, it is `base` plus its extensions. Otherwise it is its greatest extension, or
    `base` while none holds. It is then kept within floor..ceiling.
    """

    def __init__(self, variable: Term, base: Value, is_sum: bool = False) -> None:
        self.variable = variable
        self.base = base
        self.is_sum = is_sum
        self.floor, self.ceiling = -inf, inf


class Resource:
    """Labels that feed each other: a load that is GATHERED from the children, a branch or a van
    that is INHERITED, or a depth, a time or a distance that is STEPPED along an arc."""

    def __init__(self, kind: str, labels: list[Label]) -> None:
        self.kind = kind
        self.labels = labels
        self.extensions: list[Extension] = []


class Network:
    """Everything in it follows from the graphs' inputs and from `choices`."""

    def __init__(self, variable_count: int) -> None:
        self.graphs: list[Graph] = []
        self.inputs: dict[int, Term] = {}
        self.variable_count = self.next_number = variable_count  # of the model
        self.choices: list[Term] = []  # variables with a few values that nothing decides
        # Of an assignment: values and the array that they first occur in in turn; ordered arrays.
        self.chains: list[tuple[list[int], list[Operand]]] = []
        self.ordered_pairs: list[tuple[list[Operand], list[Operand]]] = []
        self.starts: dict[Term, int] = {}  # a made-up choice: the label that it starts
        self.meanings: dict[Term, Value] = {}  # other variables, in the order of their dependence
        self.terms: dict[int, Value] = {}  # by variable, of those that the model's rows read
        self.predecessors: dict[Term, Value] = {}  # they select arcs as successors do
        self.resources: list[Resource] = []
        self.checks = Resource(STEPPED, [])  # made-up labels that turn conditional limits into rows
        self.rows: list[RangedRow] = []
        self.objective: Value = 0  # to minimise
        self.is_objective_whole = True
        self.relations: list[Relation] = []  # what the labels were read from
        # Whether every solution meets those exactly: no float or half reification is in the way.
        self.is_exact = False
        self.unread: Counter[str] = Counter()  # constraints left to the engine, counted by name

    def has_decisions(self) -> bool:
        return bool(self.graphs or self.inputs or self.choices)

    def labels(self) -> list[Label]:
        return [label for resource in (*self.resources, self.checks) for label in resource.labels]

    def extensions(self) -> list[Extension]:
        return [own for resource in (*self.resources, self.checks) for own in resource.extensions]

    def make_up(self) -> int:
        self.next_number += 1
        return self.next_number - 1
