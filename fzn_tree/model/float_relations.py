"""A model's float constraints, as far as they tell how large the values are and how far apart."""

from __future__ import annotations

from math import inf, isfinite

from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.evaluation.float_roles import result_place
from fzn_tree.model.kinds.arithmetic import Absolute, Extreme, Operation, Power, Product, Quotient
from fzn_tree.model.kinds.constraint import Constraint, variables_in
from fzn_tree.model.kinds.elements import Element
from fzn_tree.model.kinds.floats import FloatFunction, FloatLinear
from fzn_tree.model.kinds.linear import Member
from fzn_tree.model.kinds.signatures import ENFORCED, PLAIN
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence

    from fzn_tree.model.flat_model import FlatModel

    Operand = Reference | float
    Sum = tuple[list[tuple[float, int]], float]  # (weight, variable) pairs, and a constant


class Definition:
    """`kind` is "whole", "sum", "choice", "abs", "product", "quotient", "root" or "other".

    A sum has a weight for each operand. The bounds of a whole number are its two operands.
    """

    __slots__ = ("inputs", "kind", "operands", "result", "weights")

    def __init__(
        self, result: int, kind: str, operands: list[Operand], weights: Iterable[float] = ()
    ) -> None:
        self.result, self.kind, self.operands, self.weights = result, kind, operands, list(weights)
        self.inputs = set(variables_in(operands))


class FloatRelations:
    """`rows` are the sums that some constraint compares with zero, under any condition.

    `products` are (x, y, x * y). A definition holds in every solution.
    """

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        canonical = CanonicalModel(model, resolves=False)
        self.floats = model.variables_of_type("float")
        self.rows: list[Sum] = []
        self.products: list[tuple[Operand, Operand, Operand]] = []
        self.definitions: list[Definition] = []
        self.function_inputs: set[int] = set()
        self.domains: dict[int, Sequence[tuple[float, float]]] = {
            v: canonical.domain(v).pairs or [(-inf, inf)] for v in self.floats
        }
        for variable, pairs in self.domains.items():
            if all(low == high for low, high in pairs):
                self.define(Reference(variable), "choice", [low for low, _ in pairs])
        for constraint in canonical.constraints(Constraint, canonical.occurrences(self.floats)):
            if isinstance(constraint, FloatLinear):
                self.read_sum(constraint, canonical)
            else:
                self.read(constraint)

    def bounds(self, variable: int) -> tuple[float, float]:
        return self.domains[variable][0][0], self.domains[variable][-1][1]

    def read(self, c: Constraint) -> None:
        if isinstance(c, Member) and isinstance(c.elements, Ranges):
            for end in (end for pair in c.elements.pairs for end in pair):
                self.add_row([1.0, -1.0], [c.item, end])
        elif isinstance(c, Element):
            self.select(c.result, "choice", c.entries)
        elif isinstance(c, Extreme):
            self.select(c.result, "choice", c.items)
        elif isinstance(c, Absolute):
            self.select(c.result, "abs", [c.x])
        elif isinstance(c, Product) or (isinstance(c, Power) and c.y == 2):
            y = c.y if isinstance(c, Product) else c.x
            self.apply(c.result, "product", [c.x, y])
            self.products.append((c.x, y, c.result))
        elif isinstance(c, Quotient):
            self.apply(c.result, "quotient", [c.x, c.y])
            self.products.append((c.result, c.y, c.x))
        elif isinstance(c, Operation):
            self.apply(c.result, "other", [c.x, c.y])
        elif isinstance(c, FloatFunction):
            self.apply(c.result, "root" if c.is_root() else "other", [c.x])
            self.products += [(c.result, c.result, c.x)] * c.is_root()

    def read_sum(self, c: FloatLinear, canonical: CanonicalModel) -> None:
        """It defines the terms to which `float_roles` gives a role."""
        weights, terms, total = c.weights, c.items, float(c.limit)
        if c.is_cast():
            ends = canonical.bounds(x.number) if isinstance(x := terms[0], Reference) else (x, x)
            return self.define(terms[1], "whole", list(map(float, ends)))
        self.add_row([*weights, -1.0], [*terms, total])
        form = canonical.signature(c.number).form
        if form == PLAIN:  # an addition
            self.define(terms[-1], "sum", terms[:-1], [1.0, 1.0])
        elif form == ENFORCED and c.is_equation and c.is_plain():
            places = [result_place(weights, [x == Reference(c.defines) for x in terms])]
            for place in range(len(terms)) if len(terms) == 1 or c.is_comparison() else places:
                if place is not None and weights[place] and isfinite(total):
                    others = [*weights[:place], *weights[place + 1 :], -1]
                    rest = [*terms[:place], *terms[place + 1 :], total]
                    self.define(terms[place], "sum", rest, [-w / weights[place] for w in others])

    def apply(self, result: Operand, kind: str, inputs: list[Operand]) -> None:
        self.define(result, kind, inputs)
        self.function_inputs.update(variables_in(inputs))

    def select(self, result: Operand, kind: str, options: Sequence[Operand]) -> None:
        options = list(dict.fromkeys(options))
        self.define(result, kind, options)
        if any(isinstance(x, Reference) for x in options):
            for option in options:
                self.add_row([1.0, -1.0], [option, result])

    def define(
        self, result: Operand, kind: str, operands: list[Operand], weights: Iterable[float] = ()
    ) -> None:
        if isinstance(result, Reference) and operands:
            self.definitions.append(Definition(result.number, kind, operands, weights))

    def add_row(self, weights: list[float], operands: list[Operand]) -> None:
        pairs = [(w, x) for w, x in zip(weights, operands, strict=True) if w]
        constant = sum(w * x for w, x in pairs if not isinstance(x, Reference))
        terms = [(w, x.number) for w, x in pairs if isinstance(x, Reference)]
        self.rows.append((terms, constant if isfinite(constant) else 0.0))

    def in_order(self, given: Iterable[int]) -> Iterator[Definition]:
        """One definition of each variable that follows from those given, after its inputs' ones."""
        done = set(given)
        missing = {definition: len(definition.inputs - done) for definition in self.definitions}
        readers: dict[int, list[Definition]] = {}
        for definition in self.definitions:
            for variable in definition.inputs:
                readers.setdefault(variable, []).append(definition)
        ready = [definition for definition, count in missing.items() if not count]
        for definition in ready:
            if definition.result not in done:
                done.add(definition.result)
                yield definition
                for reader in readers.get(definition.result, ()):
                    missing[reader] -= 1
                    ready += [reader] * (not missing[reader])
