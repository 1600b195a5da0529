"""Which constraint defines which variable, and an order in which to work them out.

A load or a depth is defined in terms of its own kind, round a cycle that only the chosen arcs
break. Such variables are left undefined, and `resources` finds their rule.
"""

from __future__ import annotations

from fzn_tree.model.values import Reference
from fzn_tree.structure import builtins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from fzn_tree.model.flat_model import FlatModel

EQUATIONS = {"int_lin_eq", "float_lin_eq", "int_eq", "bool_eq", "float_eq"}
EQUALITY_TESTS = {f"{kind}_eq_{form}" for kind in ("int", "float") for form in ("reif", "imp")}
PASSES = 4  # over the equations, each of which may leave another with one unknown


class Statement:
    """A constraint of the model, or one that is made up."""

    __slots__ = ("arguments", "defined", "is_spent", "name")

    def __init__(self, name: str, arguments: list[object]) -> None:
        self.name = name
        self.arguments = arguments
        self.defined: int | None = None
        self.is_spent = False  # something else says it all

    def terms(self) -> list[tuple[float, object]]:
        """Of an equation."""
        if "_lin_" not in self.name:
            return [(1, self.arguments[0]), (-1, self.arguments[1])]
        return list(zip(*self.arguments[:2], strict=True))


def variables_in(value: object) -> list[int]:
    if type(value) is list:
        return [item.number for item in value if type(item) is Reference]
    return [value.number] if type(value) is Reference else []


class Definitions:
    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.statements = [Statement(name, [*given]) for name, given in model.shared_constraints()]
        self.of: dict[int, Statement] = {}
        self.meant_for: dict[Statement, int] = {}  # what a statement that was cut would define
        for statement in self.statements:
            result = self.result_of(statement)
            if type(result) is Reference and result.number not in self.of:
                self.define(result.number, statement)

    @staticmethod
    def result_of(statement: Statement) -> object:
        name, arguments = statement.name, statement.arguments
        if name in builtins.FUNCTIONS or builtins.reified(name, len(arguments)):
            return arguments[0 if name in builtins.RESULT_FIRST else -1]
        return None

    def is_introduced(self, variable: int) -> bool:
        """Whether it is neither one of the modeller's variables nor in one of their arrays."""
        model = self.model
        if variable >= model.variable_count():
            return True
        return model.is_introduced(variable) and "[" not in (model.user_name(variable) or "")

    def define(self, variable: int, statement: Statement) -> None:
        self.of[variable], statement.defined = statement, variable

    def undefine(self, variable: int) -> None:
        if statement := self.of.pop(variable, None):
            statement.defined = None
            self.meant_for[statement] = variable

    def add_statement(self, name: str, *arguments: object) -> Statement:
        self.statements.append(Statement(name, list(arguments)))
        return self.statements[-1]

    def source_of(self, variable: int) -> int:
        """The Boolean behind a 0 or 1, or else the variable itself."""
        statement = self.of.get(variable)
        is_cast = statement is not None and statement.name == "bool2int"
        return variables_in(statement.arguments)[0] if statement and is_cast else variable

    def mentioned(self) -> set[int]:
        """The variables of the objective, and of the statements that are not spent."""
        found = set(variables_in(self.model.objective))
        seen: set[int] = set()
        for statement in self.statements:
            for argument in () if statement.is_spent else statement.arguments:
                if type(argument) is Reference:
                    found.add(argument.number)
                elif type(argument) is list and id(argument) not in seen:
                    seen.add(id(argument))
                    found.update(variables_in(argument))
        return found

    def complete(self, inputs: Iterable[int]) -> list[int]:
        """Define what more can be. Returns the defined variables, each after those it reads."""
        taken = set(inputs)
        for variable in taken:
            self.undefine(variable)
        self.define_choices(taken)
        equations = [s for s in self.statements if s.name in EQUATIONS and not s.is_spent]
        for _ in range(PASSES):
            equations = [s for s in equations if not self.solve_for_one(s, taken)]
        return self.break_cycles()

    def solve_for_one(self, equation: Statement, inputs: set[int]) -> bool:
        is_float = equation.name.startswith("float")
        unknown = [
            (value.number, is_float or weight in (1, -1))
            for weight, value in equation.terms()
            if type(value) is Reference and value.number not in self.of
            if weight and value.number not in inputs
        ]
        if len(unknown) > 1:
            unknown = [pair for pair in unknown if self.is_introduced(pair[0])]
        if len(unknown) == 1 and unknown[0][1]:
            self.define(unknown[0][0], equation)
        return equation.defined is not None

    def define_choices(self, inputs: set[int]) -> None:
        """An if-then-else reaches us as `c -> x = a` and `not c -> x = b`."""
        branches: dict[tuple[int, int], dict[bool, tuple[object, Statement]]] = {}
        for statement in self.statements:
            for guard, sign, test in self.guarded_equalities(statement):
                one, other = test.arguments[:2]
                for result, outcome in ((one, other), (other, one)):
                    if type(result) is Reference and result.number not in self.of:
                        branches.setdefault((result.number, guard), {})[sign] = outcome, statement
        for (variable, guard), sides in branches.items():
            if len(sides) == 2 and variable not in self.of and variable not in inputs:
                sides[True][1].is_spent = sides[False][1].is_spent = True
                arguments = Reference(guard), sides[True][0], sides[False][0], Reference(variable)
                self.define(variable, self.add_statement("fzntree_choice", *arguments))

    def guarded_equalities(self, statement: Statement) -> list[tuple[int, bool, Statement]]:
        """Of a clause of two literals: a variable, its truth that implies an equality, and that."""
        name, arguments = statement.name, statement.arguments
        if name == "bool_clause":
            positive, negative = arguments
        elif name == "array_bool_or" and arguments[1:] in ([], [True]):
            positive, negative = arguments[0], []
        else:
            return []
        assert isinstance(positive, list) and isinstance(negative, list)
        if len(positive) + len(negative) != 2:
            return []
        literals = [(v, False) for v in variables_in(positive)]
        literals += [(v, True) for v in variables_in(negative)]
        return [
            (*guard, self.of[test])
            for (test, is_negated), guard in zip(literals, literals[::-1], strict=True)
            if not is_negated and test in self.of and self.of[test].name in EQUALITY_TESTS
            if guard[0] != test
        ]

    def break_cycles(self) -> list[int]:
        """Cut at what elements look up, or at the modeller's own variables, or else at more."""
        reads = self.dependence()
        entries = {variable for node, read in reads.items() if node < 0 for variable in read}
        tests: list[Callable[[int], bool]] = [
            entries.__contains__,
            lambda variable: not self.is_introduced(variable),
            lambda variable: self.of[variable].name in EQUATIONS,
            lambda variable: True,
        ]
        order = sort(reads)
        for test in tests:
            if len(order) == len(reads):
                break
            core = cyclic_core(reads, set(order))
            cut = [variable for variable in core if variable >= 0 and test(variable)]
            for variable in cut + (self.feeders(reads, core) if cut else []):
                self.undefine(variable)
                reads.pop(variable, None)
            order = sort(reads)
        return [variable for variable in order if variable >= 0]

    def dependence(self) -> dict[int, list[int]]:
        """What each defined variable reads. An element's array is a node too, numbered below 0."""
        reads: dict[int, list[int]] = {}
        arrays: dict[int, int] = {}
        for variable, statement in self.of.items():
            own = reads[variable] = []
            for argument in statement.arguments:
                if type(argument) is Reference:
                    own.append(argument.number)
                elif type(argument) is list and statement.name not in builtins.TAKES_ARRAY:
                    own += variables_in(argument)
                elif type(argument) is list and statement.name != "array_int_element":
                    if id(argument) not in arrays:
                        arrays[id(argument)] = -1 - len(arrays)
                        reads[arrays[id(argument)]] = variables_in(argument)
                    own.append(arrays[id(argument)])
            own.remove(variable)
        return reads

    def feeders(self, reads: dict[int, list[int]], core: set[int]) -> list[int]:
        """Loads that lie on no cycle themselves, but that those on one gather."""
        found, seen, stack = [], set(core), list(core)
        while stack:
            for variable in reads.get(stack.pop(), ()):
                if variable in reads and variable not in seen:
                    seen.add(variable)
                    stack.append(variable)
                    is_sum = variable >= 0 and self.of[variable].name.endswith("_lin_eq")
                    if is_sum and not self.is_introduced(variable):
                        found.append(variable)
        return found


def sort(reads: dict[int, list[int]]) -> list[int]:
    """The nodes that no cycle leads to, each after those that it reads."""
    readers: dict[int, list[int]] = {node: [] for node in reads}
    waiting = dict.fromkeys(reads, 0)
    for node, sources in reads.items():
        for source in sources:
            if source in readers:
                readers[source].append(node)
                waiting[node] += 1
    order = [node for node, count in waiting.items() if not count]
    for node in order:
        for reader in readers[node]:
            waiting[reader] -= 1
            if not waiting[reader]:
                order.append(reader)
    return order


def cyclic_core(reads: dict[int, list[int]], settled: set[int]) -> set[int]:
    """The nodes that lie on a cycle, or between two."""
    readers: dict[int, list[int]] = {node: [] for node in reads if node not in settled}
    for node in readers:
        for source in reads[node]:
            if source in readers:
                readers[source].append(node)
    return readers.keys() - set(sort(readers))
