"""A flat model as plain data: its FlatZinc, and the test of a solution.

A solution is a tuple with a number for each variable. A set is a mask, whose lowest bit stands for
the element 1. An argument of a constraint is a Variable, a constant, or a list of them.
"""

from dataclasses import dataclass, field

from tests.harness.definitions import holds
from tests.harness.models import show


@dataclass(frozen=True)
class Interval:
    """The domain of a float that is not a list of values."""

    low: float
    high: float

    def __contains__(self, value):
        return self.low <= value <= self.high

    def __getitem__(self, end):
        return (self.low, self.high)[end]


@dataclass(frozen=True, eq=False)
class Variable:
    index: int
    domain: range | list | Interval  # ascending
    planted: int | float  # its value in the solution that the model was built around
    kind: str = "int"  # or bool, float or set
    is_defined: bool = False  # it is a function of other variables

    def __str__(self):
        return f"v{self.index}"

    @property
    def is_boolean(self):
        return self.kind == "bool"

    @property
    def universe(self):
        return range(1, self.domain[-1].bit_length() + 1)


@dataclass
class Model:
    variables: list[Variable] = field(default_factory=list)
    constraints: list[tuple] = field(default_factory=list)  # name, arguments, variable defined
    objective: Variable | None = None
    sign: int = 1  # 1 to minimise, -1 to maximise
    search: str = ""
    step: int | float = 1  # of the objective, between solutions that differ in earnest

    @property
    def planted(self):
        return tuple(variable.planted for variable in self.variables)

    @property
    def decisions(self):
        return [variable for variable in self.variables if not variable.is_defined]

    @property
    def precision(self):
        """The gap that a proof of an optimum may leave."""
        return self.step / 100 if self.objective.kind == "float" else 0

    def cost(self, solution):
        return self.sign * solution[self.objective.index]

    def violation(self, solution):
        """The first thing that the solution breaks, or None."""
        values = []
        for variable, value in zip(self.variables, solution, strict=True):
            if value not in variable.domain:
                return f"the domain of {variable}"
            values.append(members(value) if variable.kind == "set" else value)
        for name, arguments, _ in self.constraints:
            if not holds(name, substitute(arguments, values)):
                return f"{name}({show(arguments)[1:-1]})"
        return None

    def flatzinc(self, shown):
        """A solution prints the variables in `shown`, in their order."""
        shown = set(shown)
        lines = [declaration(variable, variable in shown) for variable in self.variables]
        for name, arguments, defined in self.constraints:
            note = f" :: defines_var({defined})" if defined else ""
            lines.append(f"constraint {name}({show(arguments)[1:-1]}){note};")
        goal = "satisfy"
        if self.objective:
            goal = f"{'minimize' if self.sign > 0 else 'maximize'} {self.objective}"
        return "\n".join([*lines, f"solve {self.search} {goal};\n"])

    def assignments(self, solution):
        """As `--witness` reads them."""
        words = {"bool": bool, "set": members}
        pairs = zip(self.variables, solution, strict=True)
        return "".join(f"{x} = {show(words.get(x.kind, type(v))(v))};\n" for x, v in pairs)


def mask(elements):
    return sum(1 << element - 1 for element in elements)


def members(bits):
    return frozenset(place + 1 for place in range(bits.bit_length()) if bits >> place & 1)


def leaves(argument):
    """The variables and constants in an argument."""
    if isinstance(argument, list):
        return [leaf for item in argument for leaf in leaves(item)]
    return [argument]


def mentioned(argument):
    return [leaf for leaf in leaves(argument) if isinstance(leaf, Variable)]


def substitute(argument, solution):
    if isinstance(argument, list):
        return [substitute(item, solution) for item in argument]
    return solution[argument.index] if isinstance(argument, Variable) else argument


def declaration(variable, is_shown):
    domain = variable.domain
    if variable.is_boolean:
        kind = "bool"
    elif variable.kind == "set":
        kind = f"set of 1..{variable.universe[-1]}"
    else:
        kind = show(frozenset(domain)) if isinstance(domain, list) else f"{domain[0]}..{domain[-1]}"
    notes = " :: output_var" * is_shown
    notes += " :: var_is_introduced :: is_defined_var" * variable.is_defined
    return f"var {kind}: {variable}{notes};"
