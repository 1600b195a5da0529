"""Find a tree whose variables occur only in its cost, and read that cost.

Every constraint on them must define a further variable as a sum, and likewise for those. No such
variable may have a domain that rules a tree out, except that the objective may be kept from being
bad. Any tree can then stand in for a dearer one.
"""

from __future__ import annotations

from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fzn_tree.model.flat_model import FlatModel

    Sum = tuple[dict[int, int], int]  # the weight of each variable, and a constant

# name: the types of x and y, and a and b in y = a * x + b
PAIRS = {
    "bool2int": ("bool", "int", 1, 0),
    "bool_not": ("bool", "bool", -1, 1),
    "bool_eq": ("bool", "bool", 1, 0),
    "int_eq": ("int", "int", 1, 0),
}
DEFINITIONS = (*PAIRS, "int_lin_eq", "bool_lin_eq", "int_plus")
DEEPEST = 12  # layers of definitions
LARGEST_TOTAL = 2**48  # of the weights in a sum


class UnsuitableError(Exception):
    """The model is left as it is. If it is at fault, compiling it says how."""


def demand(condition: object) -> None:
    if not condition:
        raise UnsuitableError


class CostOnlyTree:
    """Raises UnsuitableError unless constraint `number` is such a tree. Nodes count from 0."""

    def __init__(self, model: FlatModel, number: int) -> None:
        assert isinstance(model.objective, Reference)
        self.model = model
        self.objective = model.objective.number
        self.sign = 1 if model.method == "minimize" else -1
        self.constraints = {number}  # the tree and the definitions
        self.root: Reference | int | None = None
        self.read_tree(*model.constraint(number))
        self.definitions: dict[int, Sum] = {}
        self.find_definitions()
        demand(self.objective in self.definitions)
        # A defined variable equals one of the tree's, or is a sum; each sum after its terms.
        self.copies: dict[int, int] = {}
        self.sums: dict[int, Sum] = {}  # of variables that have no definition
        self.expand()

    def read_tree(self, name: str, arguments: list[Any]) -> None:
        demand(len(arguments) == 5 + (name == "fzntree_tree"))
        tails, heads, nodes, edges, self.first, *root = arguments
        demand(type(self.first) is int and self.are(nodes, "bool") and self.are(edges, "bool"))
        demand(self.are_numbers(tails) and self.are_numbers(heads))
        demand(len(tails) == len(heads) == len(edges))
        numbers = range(self.first, self.first + len(nodes))
        demand(nodes and all(end in numbers for end in tails + heads))
        self.ends = [(t - self.first, h - self.first) for t, h in zip(tails, heads, strict=True)]
        self.size = len(nodes)
        self.items: list[Reference | bool] = nodes + edges
        variables = [item.number for item in self.items if type(item) is Reference]
        self.own = set(variables)
        demand(len(self.own) == len(variables))
        if root:
            self.read_root(root[0], numbers)

    def read_root(self, root: Reference | int, numbers: range) -> None:
        demand(self.are([root], "int"))
        self.root = root
        if not isinstance(root, Reference):
            demand(root in numbers and self.items[root - self.first] is not False)
            return
        domain = self.model.variable_domain(root.number)
        demand(domain is None or all(number in domain for number in numbers))
        demand(len(self.model.constraints_mentioning([root.number])) == 1)
        demand(root.number != self.objective)

    def are(self, array: object, kind: str) -> bool:
        if not isinstance(array, list):
            return False
        constants = {type(value).__name__ for value in array} - {"Reference"}
        variables = [value.number for value in array if type(value) is Reference]
        return constants | self.model.types_of(variables) <= {kind}

    @staticmethod
    def are_numbers(array: object) -> bool:
        return isinstance(array, list) and set(map(type, array)) <= {int}

    def is_known(self, variable: int) -> bool:
        return variable in self.own or variable in self.definitions

    def find_definitions(self) -> None:
        """An equation waits until the pairs are read, which may define some of its terms."""
        model = self.model
        fresh = list(self.own)
        equations: list[tuple[int, Sum]] = []
        for _ in range(DEEPEST):
            numbers = [n for n in model.constraints_mentioning(fresh) if n not in self.constraints]
            demand(len(model.constraints_named(DEFINITIONS, numbers)) == len(numbers))
            self.constraints.update(numbers)
            fresh = []
            for number in numbers:
                name, arguments = model.constraint(number)
                if name in PAIRS:
                    fresh.append(self.read_pair(name, arguments))
                else:
                    equations.append((number, self.read_equation(name, arguments)))
            if not fresh:
                if not equations:
                    return
                fresh, equations = self.solve_equations(equations)
        raise UnsuitableError

    def read_pair(self, name: str, arguments: list[Any]) -> int:
        *kinds, scale, offset = PAIRS[name]
        demand(len(arguments) == 2 and type(arguments[0]) is type(arguments[1]) is Reference)
        known, new = arguments[0].number, arguments[1].number
        demand([self.model.variable_type(known), self.model.variable_type(new)] == kinds)
        if self.is_known(new):
            demand(name != "bool2int" and not self.is_known(known))
            known, new = new, known
        self.definitions[new] = {known: scale}, offset
        return int(new)

    def read_equation(self, name: str, arguments: list[Any]) -> Sum:
        """As a sum that is zero."""
        demand(len(arguments) == 3)
        weights, terms, total = ([1, 1], arguments[:2], arguments[2])
        if name != "int_plus":
            weights, terms, total = arguments
        demand(self.are(terms, "bool" if name == "bool_lin_eq" else "int"))
        demand(self.are_numbers(weights) and len(weights) == len(terms))
        demand(self.are([total], "int") and (name != "int_lin_eq" or type(total) is int))
        found: dict[int, int] = {}
        constant = 0
        for weight, term in zip([*weights, -1], [*terms, total], strict=True):
            if type(term) is Reference:
                found[term.number] = found.get(term.number, 0) + weight
            else:
                constant += weight * term
        return found, constant

    def solve_equations(
        self, equations: list[tuple[int, Sum]]
    ) -> tuple[list[int], list[tuple[int, Sum]]]:
        """Returns the variables that some of them define, and the other equations."""
        defined, waiting = [], []
        for number, (weights, constant) in equations:
            unknown = [variable for variable in weights if not self.is_known(variable)]
            subject = unknown[0] if len(unknown) == 1 else self.model.defined_variable(number)
            if subject not in unknown and len(equations) == 1:
                subject = self.objective
            if subject is None or subject not in unknown:
                waiting.append((number, (weights, constant)))
                continue
            scale = -weights.pop(subject)
            demand(abs(scale) == 1)
            terms = {variable: scale * weight for variable, weight in weights.items()}
            self.definitions[subject] = terms, scale * constant
            defined.append(subject)
        demand(defined)
        return defined, waiting

    def expand(self) -> None:
        for variable in self.definitions:
            self.expand_one(variable, 0)

    def expand_one(self, variable: int, depth: int) -> None:
        if variable in self.copies or variable in self.sums:
            return
        demand(depth < DEEPEST)  # or the definitions go round in a circle
        terms, constant = self.definitions[variable]
        weights: dict[int, int] = {}
        for term, weight in terms.items():
            if term in self.definitions and term not in self.copies:
                self.expand_one(term, depth + 1)
            if term in self.sums:
                constant += weight * self.sums[term][1]
                for inner, factor in self.sums[term][0].items():
                    weights[inner] = weights.get(inner, 0) + weight * factor
            else:
                inner = self.copies.get(term, term)
                weights[inner] = weights.get(inner, 0) + weight
        is_copy = not constant and list(weights.values()) == [1] and weights.keys() <= self.own
        if is_copy and variable != self.objective:
            self.copies[variable] = next(iter(weights))
            self.check_domain(variable, 0, 1)
        else:
            self.sums[variable] = weights, constant
            self.check_domain(variable, *self.range_of(weights, constant))

    def range_of(self, weights: dict[int, int], constant: int) -> tuple[int, int]:
        low = high = constant
        for variable, weight in weights.items():
            ends = 0, weight
            if variable not in self.own and self.model.variable_type(variable) == "int":
                domain = self.model.variable_domain(variable)
                if domain is None or not domain.pairs:
                    raise UnsuitableError
                ends = weight * domain.pairs[0][0], weight * domain.pairs[-1][1]
            low, high = low + min(ends), high + max(ends)
        demand(max(-low, high) < LARGEST_TOTAL)
        return low, high

    def check_domain(self, variable: int, low: int, high: int) -> None:
        domain = self.model.variable_domain(variable)
        if self.model.variable_type(variable) == "bool":
            demand(low >= 0 and high <= 1)
        elif domain is not None:
            demand(len(domain.pairs) == 1)
            may_be_capped = self.sign if variable == self.objective else 0
            demand(domain.pairs[0][0] <= low or may_be_capped < 0)
            demand(domain.pairs[0][1] >= high or may_be_capped > 0)

    def costs(self) -> list[int]:
        """What selecting each node, and then each edge, adds to what is minimised."""
        weights = self.sums[self.objective][0]
        return [
            self.sign * weights.get(item.number, 0) if type(item) is Reference else 0
            for item in self.items
        ]
