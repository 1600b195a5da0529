"""Find a tree whose variables occur only in its cost, and read that cost.

Every constraint on them must define a further variable as a sum, and likewise for those. No such
variable may have a domain that rules a tree out, except that the objective may be kept from being
bad. Any tree can then stand in for a dearer one. A spanning tree can also stand in for a connected
set, if its further edges gain nothing.
"""

from __future__ import annotations

from fzn_tree.model.kinds.graphs import Connected
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import Clause
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.kinds.constraint import Operand
    from fzn_tree.model.kinds.graphs import OnEdges

    Sum = tuple[dict[int, int], int]  # the weight of each variable, and a constant

DEEPEST = 12  # layers of definitions
LARGEST_TOTAL = 2**48  # of the weights in a sum


class UnsuitableError(Exception):
    """The model is left as it is. If it is at fault, compiling it says how."""


def demand(condition: object) -> None:
    if not condition:
        raise UnsuitableError


class CostOnlyTree:
    """Raises UnsuitableError unless the graph is such a tree. Nodes count from 0.

    `items` are the nodes and then the edges. An edge of a connected set that is there whenever its
    ends are has None, since the tree is free to use it or not.
    """

    def __init__(self, model: CanonicalModel, graph: OnEdges) -> None:
        self.model, self.first, self.size = model, graph.first, len(graph.nodes)
        assert isinstance(model.flat.objective, Reference)
        self.objective = model.representative(model.flat.objective.number)
        self.sign = 1 if model.flat.method == "minimize" else -1
        self.constraints = {graph.number}  # the tree and the definitions
        self.induced: dict[int, list[int]] = {}  # such an edge's own variable: those of its ends
        self.root = graph.ends[0] if graph.ends else None
        self.read_tree(graph)
        self.definitions: dict[int, Sum] = {}
        self.find_definitions()
        demand(self.objective in self.definitions)
        self.sums: dict[int, Sum] = {}  # the definitions, in variables that have none
        for variable in self.definitions:
            self.expand(variable, 0)
        if isinstance(graph, Connected):
            demand(min(self.costs()[self.size :], default=0) >= 0)

    def read_tree(self, graph: OnEdges) -> None:
        tails, heads, first = graph.tails, graph.heads, self.first
        demand(graph.nodes and len(tails) == len(heads) == len(graph.edges))
        numbers = range(first, first + self.size)
        demand(all(end in numbers for end in tails + heads))
        self.ends = [(tail - first, head - first) for tail, head in zip(tails, heads, strict=True)]
        edges = self.spanning_edges(graph) if isinstance(graph, Connected) else graph.edges
        self.items: list[Operand | None] = [*graph.nodes, *edges]
        variables = [item.number for item in self.items if isinstance(item, Reference)]
        self.own = set(variables)
        demand(len(self.own) == len(variables) and self.own.isdisjoint(self.induced))
        self.loose = set(self.induced)  # the variables that the tree decides, but that cost nothing
        if isinstance(root := self.root, Reference):
            domain = self.model.domain(root.number)
            demand(all(number in domain for number in numbers) and root.number not in self.own)
            self.loose.add(root.number)
        elif root is not None:
            demand(root in numbers and self.items[root - first] is not False)
        demand(self.constraints.issuperset(self.model.occurrences(self.loose)))

    def spanning_edges(self, graph: OnEdges) -> list[Operand | None]:
        clauses = self.model.constraints(Clause)
        conjunctions = {own.fails: own for own in clauses if not own.is_half_reified()}
        edges: list[Operand | None] = []
        for (tail, head), edge in zip(self.ends, graph.edges, strict=True):
            ends = {graph.nodes[tail], graph.nodes[head]} - {True}
            variables = [end.number for end in ends if isinstance(end, Reference)]
            is_free = ends == {edge} - {True}
            if not is_free and isinstance(edge, Reference) and len(variables) == len(ends):
                own = conjunctions.get(2 * edge.number)
                if own and set(own.literals) == {2 * variable + 1 for variable in variables}:
                    demand(edge.number not in self.induced)
                    self.induced[edge.number], is_free = variables, True
                    self.constraints.add(own.number)
            demand(is_free or edge is not True)
            edges.append(None if is_free else edge)
        return edges

    def is_known(self, variable: int) -> bool:
        return variable in self.own or variable in self.definitions

    def find_definitions(self) -> None:
        """An equation with several unknowns waits, since others may define some of them."""
        fresh = list(self.own)
        equations: list[Linear] = []
        for _ in range(DEEPEST):
            numbers = [n for n in self.model.occurrences(fresh) if n not in self.constraints]
            sums = self.model.constraints(Linear, numbers)
            demand(len(sums) == len(numbers) and all(s.is_equation and s.is_plain() for s in sums))
            self.constraints.update(numbers)
            if not (equations := equations + sums):
                return
            subjects = [self.solve(equation, len(equations) == 1) for equation in equations]
            fresh = [subject for subject in subjects if subject is not None]
            demand(fresh)
            equations = [
                e for e, subject in zip(equations, subjects, strict=True) if subject is None
            ]
        raise UnsuitableError

    def solve(self, equation: Linear, is_last: bool) -> int | None:
        """Returns the variable that it defines, if it is clear which."""
        terms = equation.terms
        unknown = [variable for variable in terms if not self.is_known(variable)]
        subject = unknown[0] if len(unknown) == 1 else equation.defines
        if subject not in unknown and is_last:
            subject = self.objective
        if subject not in unknown:
            return None
        demand(abs(sign := terms[subject]) == 1)
        others = {variable: -sign * w for variable, w in terms.items() if variable != subject}
        self.definitions[subject] = others, sign * equation.limit
        return subject

    def expand(self, variable: int, depth: int) -> Sum:
        if variable not in self.sums:
            demand(depth < DEEPEST)  # or the definitions go round in a circle
            terms, constant = self.definitions[variable]
            weights: dict[int, int] = {}
            for term, weight in terms.items():
                inner = self.expand(term, depth + 1) if term in self.definitions else ({term: 1}, 0)
                constant += weight * inner[1]
                for other, factor in inner[0].items():
                    weights[other] = weights.get(other, 0) + weight * factor
            self.sums[variable] = weights, constant
            self.check_domain(variable, *self.range_of(weights, constant))
        return self.sums[variable]

    def range_of(self, weights: dict[int, int], constant: int) -> tuple[float, float]:
        low: float = constant
        high = low
        for variable, weight in weights.items():
            ends = (0, 1) if variable in self.own or not weight else self.model.bounds(variable)
            low, high = low + weight * ends[weight < 0], high + weight * ends[weight > 0]
        demand(max(-low, high) < LARGEST_TOTAL)
        return low, high

    def check_domain(self, variable: int, low: float, high: float) -> None:
        pairs = self.model.domain(variable).pairs
        demand(len(pairs) == 1)
        may_be_capped = self.sign if variable == self.objective else 0
        demand(pairs[0][0] <= low or may_be_capped < 0)
        demand(pairs[0][1] >= high or may_be_capped > 0)

    def costs(self) -> list[int]:
        """What selecting each node, and then each edge, adds to what is minimised."""
        weights = self.sums[self.objective][0]
        return [
            self.sign * weights.get(item.number, 0) if type(item) is Reference else 0
            for item in self.items
        ]
