"""Turn a model's statements into terms and rows over the inputs of its graphs."""

from __future__ import annotations

from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.algebra import demands
from fzn_tree.model.canonical.terms import Term, Value
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.structure import builtins
from fzn_tree.structure.definitions import EQUATIONS
from fzn_tree.structure.network import Row

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.algebra import Limited
    from fzn_tree.structure.definitions import Definitions, Statement
    from fzn_tree.structure.global_rows import Readers
    from fzn_tree.structure.network import Network

MOST_HOLES = 20  # a domain with more ranges than this is taken by its bounds


class Translation:
    def __init__(self, definitions: Definitions, network: Network, readers: Readers) -> None:
        self.readers = readers
        self.definitions = definitions
        self.model = definitions.model
        self.network = network
        self.values: dict[int, Value] = dict(network.inputs)
        self.arrays: dict[int, Term] = {}
        self.targets: dict[Row, Term] = {}  # the variable that a row's statement would define

    def run(self) -> None:
        definitions = self.definitions
        for variable in definitions.complete(self.network.inputs):
            self.define(variable, definitions.of[variable])
        for statement in definitions.statements:
            if statement.defined is None and not statement.is_spent:
                self.constrain(statement)
        objective = self.convert(self.model.objective or 0)
        assert isinstance(objective, Term | int | float)
        sign = -1 if self.model.method == "maximize" else 1
        self.network.objective = terms.total([(sign, objective)])

    def value(self, variable: int) -> Value:
        found = self.values.get(variable)
        if found is None:
            low, high = self.bounds(variable)
            is_integer = self.model.variable_type(variable) != "float"
            found = low if low == high else terms.free(variable, low, high, is_integer)
            self.values[variable] = found
        return found

    def bounds(self, variable: int) -> tuple[float, float]:
        domain = self.model.variable_domain(variable)
        if domain is None or not domain.pairs:
            return (0, 1) if self.model.variable_type(variable) == "bool" else (-inf, inf)
        return domain.pairs[0][0], domain.pairs[-1][1]

    def convert(self, argument: object) -> object:
        if type(argument) is Reference:
            return self.value(argument.number)
        if type(argument) is list:
            value = self.value
            return [value(item.number) if type(item) is Reference else item for item in argument]
        return argument

    def array(self, items: list[object]) -> Term:
        if id(items) not in self.arrays:
            if Reference in set(map(type, items)):
                found = terms.array(self.convert(items))  # type: ignore[arg-type]
            else:
                found = terms.constants(items)  # type: ignore[arg-type]
            self.arrays[id(items)] = found
        return self.arrays[id(items)]

    def result(self, statement: Statement) -> Value | None:
        """What a function or a reified relation makes of its other arguments, if that is known."""
        name, arguments = statement.name, statement.arguments
        given = arguments[1:] if name in builtins.RESULT_FIRST else arguments[:-1]
        if name in builtins.TAKES_ARRAY:
            items = given[-1]
            assert isinstance(items, list)
            if not items:
                return None
            return builtins.FUNCTIONS[name](*map(self.convert, given[:-1]), self.array(items))
        if name in builtins.FUNCTIONS:
            return None if given == [[]] else builtins.FUNCTIONS[name](*map(self.convert, given))
        relation = builtins.reified(name, len(arguments))
        if relation is None or not is_readable(statement):
            return None
        return terms.within(*relation(*map(self.convert, given)))

    def solve(self, equation: Statement, variable: int) -> Value:
        own, others = 0.0, []
        for weight, value in equation.terms():
            if type(value) is Reference and value.number == variable:
                own = own + weight if own else weight
            else:
                others.append((weight, self.convert(value)))
        scale = -own if own in (1, -1) else -1 / own
        if "_lin_" in equation.name:
            others.append((-1, self.convert(equation.arguments[2])))
        return terms.total([(scale * weight, value) for weight, value in others])  # type: ignore[misc]

    def define(self, variable: int, statement: Statement) -> None:
        if statement.name == "bool2int" and self.bounds(variable) == (0, 1):  # by far the commonest
            self.values[variable] = self.convert(statement.arguments[0])  # type: ignore[assignment]
            return
        is_equation = statement.name in EQUATIONS
        value = self.solve(statement, variable) if is_equation else self.result(statement)
        if value is None:
            self.network.leave(statement.name)
            return
        self.values[variable] = value
        domain = self.model.variable_domain(variable)
        if domain is not None and domain.pairs:
            self.confine(value, variable, domain)

    def confine(self, value: Value, variable: int, domain: Ranges) -> None:
        """MiniZinc's own holes in the domain of a function's result say nothing new."""
        self.demand((value, domain.pairs[0][0], domain.pairs[-1][1]), "domain")
        if 1 < len(domain.pairs) <= MOST_HOLES and not self.definitions.is_introduced(variable):
            self.demand(builtins.member(value, domain), "domain")

    def constrain(self, statement: Statement) -> None:
        name = statement.name
        first = len(self.network.rows)
        found = self.limits_of(statement)
        if found is None:
            self.network.leave(name)
        for limited in found or ():
            self.demand(limited, name)
        target = self.values.get(self.definitions.meant_for.get(statement, -1))
        if isinstance(target, Term):
            self.targets |= dict.fromkeys(self.network.rows[first:], target)

    def limits_of(self, statement: Statement) -> list[Limited] | None:
        name, arguments = statement.name, statement.arguments
        if name in self.readers:
            return self.readers[name](*map(self.convert, arguments))
        if not is_readable(statement):
            return None
        stated = self.definitions.result_of(statement)
        if stated is None:
            relation = builtins.RELATIONS.get(name)
            return relation and [relation(*map(self.convert, arguments))]
        result = self.result(statement)
        if result is None:
            return None
        gap = builtins.difference(result, self.convert(stated))  # type: ignore[arg-type]
        return [(gap, 0, inf if name.endswith("_imp") else 0)]

    def demand(self, limited: Limited, family: str) -> None:
        for term, low, high in demands(*limited):
            if isinstance(term, Term):
                self.network.rows.append(Row(term, low, high, family))


def is_readable(statement: Statement) -> bool:
    """Set variables are left to the engine."""
    return not statement.name.startswith("set_in") or isinstance(statement.arguments[1], Ranges)
