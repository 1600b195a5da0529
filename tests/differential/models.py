"""A flat model as plain data: its FlatZinc, and the test of a solution.

A solution is a tuple with an integer for each variable. An argument of a constraint is a
Variable, a constant, or a list of them.
"""

from dataclasses import dataclass, field

from tests.differential.definitions import CONSTRAINTS


@dataclass(frozen=True, eq=False)
class Variable:
    index: int
    domain: range | list[int]  # ascending
    planted: int  # its value in the solution that the model was built around
    is_boolean: bool = False
    is_defined: bool = False  # it is a function of earlier variables


@dataclass
class Model:
    variables: list[Variable] = field(default_factory=list)
    constraints: list[tuple] = field(default_factory=list)  # name, arguments, variable defined
    objective: Variable | None = None
    sign: int = 1  # 1 to minimise, -1 to maximise
    search: str = ""

    @property
    def planted(self):
        return tuple(variable.planted for variable in self.variables)

    @property
    def decisions(self):
        return [variable for variable in self.variables if not variable.is_defined]

    def cost(self, solution):
        return self.sign * solution[self.objective.index]

    def violation(self, solution):
        """The first thing that the solution breaks, or None."""
        for variable, value in zip(self.variables, solution, strict=True):
            if value not in variable.domain:
                return f"the domain of {show(variable)}"
        for name, arguments, _ in self.constraints:
            if not CONSTRAINTS[name](*substitute(arguments, solution)):
                return f"{name}({show(arguments)[1:-1]})"
        return None

    def flatzinc(self, shown):
        """A solution prints the variables in `shown`, in their order."""
        shown = set(shown)
        lines = [declaration(variable, variable in shown) for variable in self.variables]
        for name, arguments, defined in self.constraints:
            note = f" :: defines_var({show(defined)})" if defined else ""
            lines.append(f"constraint {name}({show(arguments)[1:-1]}){note};")
        goal = "satisfy"
        if self.objective:
            goal = f"{'minimize' if self.sign > 0 else 'maximize'} {show(self.objective)}"
        return "\n".join([*lines, f"solve {self.search} {goal};\n"])


def substitute(argument, solution):
    if isinstance(argument, list):
        return [substitute(item, solution) for item in argument]
    return solution[argument.index] if isinstance(argument, Variable) else argument


def show(argument):
    if isinstance(argument, list):
        return f"[{', '.join(map(show, argument))}]"
    return f"v{argument.index}" if isinstance(argument, Variable) else str(argument).lower()


def declaration(variable, is_shown):
    domain = variable.domain
    kind = (
        f"{domain[0]}..{domain[-1]}" if isinstance(domain, range) else f"{{{show(domain)[1:-1]}}}"
    )
    notes = " :: output_var" * is_shown
    notes += " :: var_is_introduced :: is_defined_var" * variable.is_defined
    return f"var {'bool' if variable.is_boolean else kind}: {show(variable)}{notes};"
