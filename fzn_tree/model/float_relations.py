"""A model's float constraints, as far as they tell how large the values are and how far apart."""

from __future__ import annotations

from math import inf, isfinite

from fzn_tree.model.float_roles import RESULT_FIRST, RESULT_LAST, result_place
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any

    from fzn_tree.model.flat_model import FlatModel

    Operand = Reference | float
    Row = tuple[list[tuple[float, int]], float]  # (weight, variable) pairs, and a constant

COMPARISONS = {"float_eq", "float_ne", "float_le", "float_lt"}


class Definition:
    """`kind` is "whole", "sum", "choice", "abs", "times", or the name of another function.

    A sum has a weight for each operand. The bounds of a whole number are its two operands.
    """

    __slots__ = ("inputs", "kind", "operands", "result", "weights")

    def __init__(
        self, result: int, kind: str, operands: list[Operand], weights: Iterable[float] = ()
    ) -> None:
        self.result, self.kind, self.operands, self.weights = result, kind, operands, list(weights)
        self.inputs = {x.number for x in operands if isinstance(x, Reference)}


class FloatRelations:
    """`rows` are the sums that some constraint compares with zero, under any condition.

    `products` are (x, y, x * y). A definition holds in every solution. The constraints must have
    been posted, which checks their arguments.
    """

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.floats = model.variables_of_type("float")
        self.rows: list[Row] = []
        self.products: list[tuple[Operand, Operand, Operand]] = []
        self.definitions: list[Definition] = []
        self.function_inputs: set[int] = set()
        self.domains = {variable: self.domain(variable) for variable in self.floats}
        for variable, pairs in self.domains.items():
            if all(low == high for low, high in pairs):
                self.define(Reference(variable), "choice", [low for low, _ in pairs])
        for number in model.constraints_named(name for name in model.names if "float" in name):
            name, arguments = model.constraint(number)
            self.read(name, arguments, model.defined_variable(number))

    def domain(self, variable: int) -> Sequence[tuple[float, float]]:
        domain = self.model.variable_domain(variable)
        return domain.pairs if domain and domain.pairs else [(-inf, inf)]

    def bounds(self, variable: int) -> tuple[float, float]:
        pairs = self.domains.get(variable) or self.domain(variable)
        return pairs[0][0], pairs[-1][1]

    def read(self, name: str, arguments: list[Any], defined: int | None) -> None:
        relation = name.removesuffix("_reif").removesuffix("_imp")
        if name.startswith("float_lin_"):
            self.add_row([*arguments[0], -1.0], [*arguments[1], arguments[2]])
            if name == "float_lin_eq":
                self.read_equation(arguments[0], arguments[1], arguments[2], defined)
        elif relation in COMPARISONS:
            self.add_row([1.0, -1.0], arguments[:2])
            if name == "float_eq":
                self.read_equation([1.0, -1.0], arguments, 0.0, defined)
        elif relation in ("float_in", "float_dom", "float_set_in"):
            ends = arguments[1:3] if relation == "float_in" else arguments[1]
            ends = [e for pair in ends.pairs for e in pair] if isinstance(ends, Ranges) else ends
            for end in ends:
                self.add_row([1.0, -1.0], [arguments[0], end])
        elif name == "int2float":
            x = arguments[0]
            ends = self.bounds(x.number) if isinstance(x, Reference) else (x, x)
            self.define(arguments[1], "whole", list(map(float, ends)))
        elif "float_element" in name:
            self.select(arguments[2], "choice", arguments[1])
        elif name in RESULT_FIRST:
            self.select(arguments[0], "choice", arguments[1])
        elif name in RESULT_LAST:
            self.read_function(name.removeprefix("float_"), arguments[:-1], arguments[-1])

    def read_equation(
        self, weights: list[float], terms: list[Operand], total: float, defined: int | None
    ) -> None:
        is_defined = [isinstance(x, Reference) and x.number == defined for x in terms]
        places = [result_place(weights, is_defined)]
        if len(terms) == 1 or (len(terms) == 2 and total == 0 and weights[0] == -weights[1]):
            places = list(range(len(terms)))
        for place in places:
            if place is not None and weights[place] and isfinite(total):
                rest = [-w / weights[place] for w in [*weights[:place], *weights[place + 1 :], -1]]
                self.define(terms[place], "sum", [*terms[:place], *terms[place + 1 :], total], rest)

    def read_function(self, name: str, inputs: list[Operand], result: Operand) -> None:
        if name == "plus":
            self.add_row([1.0, 1.0, -1.0], [*inputs, result])
            self.define(result, "sum", inputs, [1.0, 1.0])
        elif name in ("abs", "min", "max"):
            self.select(result, "abs" if name == "abs" else "choice", inputs)
        else:
            self.define(result, name, inputs)
            self.function_inputs.update(x.number for x in inputs if isinstance(x, Reference))
            x, y = inputs[0], inputs[-1]
            shapes = {"times": (x, y, result), "div": (result, y, x), "sqrt": (result, result, x)}
            if name in shapes:
                self.products.append(shapes[name])
            elif name == "pow" and y == 2:
                self.products.append((x, x, result))

    def select(self, result: Operand, kind: str, options: list[Operand]) -> None:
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
