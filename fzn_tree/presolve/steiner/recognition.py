"""Find a tree whose variables occur only in its cost, and read that cost.

Every constraint on them must define a further variable as a sum, and likewise for those. No such
variable may have a domain that rules a tree out, except that the objective may be kept from being
bad. Any tree can then stand in for a dearer one. A spanning tree can also stand in for a connected
set, if its further edges gain nothing.
"""

from __future__ import annotations

from fzn_tree.model.canonical.definitions import Definitions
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

LARGEST_TOTAL = 2**48  # of the weights in a sum


class UnsuitableError(Exception):
    """The model is left as it is. If it is at fault, compiling it says how."""


def demand(condition: object) -> None:
    if not condition:
        raise UnsuitableError


def is_equation(constraint: Linear) -> bool:
    return constraint.is_equation and constraint.is_plain()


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
        self.sums: dict[int, Sum] = {}  # those that depend on the tree, in variables that are none
        self.read_sums()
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

    def read_sums(self) -> None:
        """The first test spares most models the search for their definitions."""
        model, own = self.model, self.own
        numbers = [n for n in model.occurrences(own) if n not in self.constraints]
        demand(sum(map(is_equation, model.constraints(Linear, numbers))) == len(numbers))
        definitions = Definitions(model, own, goal=self.objective)
        for variable in definitions.order:
            equation = definitions.of[variable]
            if not (isinstance(equation, Linear) and is_equation(equation)):
                continue
            if any(term in own or term in self.sums for term in equation.terms):
                self.add_sum(variable, equation)
        demand(self.objective in self.sums)
        demand(self.constraints.issuperset(model.occurrences([*own, *self.sums])))

    def add_sum(self, variable: int, equation: Linear) -> None:
        demand(abs(sign := equation.terms[variable]) == 1)
        weights: dict[int, int] = {}
        constant = sign * equation.limit
        for term, weight in equation.terms.items():
            if term != variable:
                inner, offset = self.sums.get(term) or ({term: 1}, 0)
                constant -= sign * weight * offset
                for other, factor in inner.items():
                    weights[other] = weights.get(other, 0) - sign * weight * factor
        self.check_domain(variable, *self.range_of(weights, constant))
        self.sums[variable] = weights, constant
        self.constraints.add(equation.number)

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
