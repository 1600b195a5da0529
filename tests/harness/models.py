"""Small FlatZinc models as Python data, and their solutions by brute force and by the solver."""

import itertools
from dataclasses import dataclass, field

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.float_values import decode
from fzn_tree.options import Options
from fzn_tree.solve.pipeline import COMPLETE, SATISFIED, UNSATISFIABLE, Pipeline
from fzn_tree.solve.problem import Problem
from tests.harness.definitions import holds
from tests.harness.float_definitions import Continuous


@dataclass(frozen=True)
class Var:
    index: int
    kind: str  # int, bool, float or set
    values: tuple

    def __str__(self):
        return f"x{self.index}"

    def declaration(self):
        if self.kind == "bool":
            return "var bool"
        if self.kind == "set":
            return f"var set of {show(frozenset().union(*self.values))}"
        if self.kind == "float":
            if isinstance(self.values[0], Continuous):
                return f"var {self.values[0]}..{self.values[-1]}"
            return f"var {show(frozenset(self.values))}"
        if self.values and self.values[-1] - self.values[0] + 1 == len(self.values):
            return f"var {self.values[0]}..{self.values[-1]}"
        return f"var {show(frozenset(self.values))}"


def show(value):
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return f"[{', '.join(map(show, value))}]"
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    return str(value)


def mentioned(value):
    if isinstance(value, list):
        return [var for item in value for var in mentioned(item)]
    return [value] if isinstance(value, Var) else []


def evaluate(value, assignment):
    if isinstance(value, list):
        return [evaluate(item, assignment) for item in value]
    return assignment[value.index] if isinstance(value, Var) else value


@dataclass
class Model:
    variables: list = field(default_factory=list)
    constraints: list = field(default_factory=list)  # (name, arguments, annotation)
    hidden: set = field(default_factory=set)
    search: str = ""
    goal: tuple | None = None  # (minimize or maximize, variable)

    def new(self, kind, values=(False, True)):
        if kind == "set":
            sizes = range(len(values) + 1)
            values = [frozenset(c) for size in sizes for c in itertools.combinations(values, size)]
        self.variables.append(Var(len(self.variables), kind, tuple(values)))
        return self.variables[-1]

    def add(self, name, *arguments, annotation=""):
        self.constraints.append((name, list(arguments), annotation))

    def size(self):
        size = 1
        for var in self.variables:
            size *= max(len(var.values), 1)
        return size

    def text(self):
        lines = [
            f"{var.declaration()}: {var}{'' if var in self.hidden else ' :: output_var'};"
            for var in self.variables
        ]
        for name, arguments, annotation in self.constraints:
            lines.append(f"constraint {name}({show(arguments)[1:-1]}){annotation};")
        goal = "satisfy" if self.goal is None else "{} {}".format(*self.goal)
        return "\n".join([*lines, f"solve {self.search} {goal};\n"])

    def brute_force(self):
        """Every solution, checking each constraint as soon as its variables have values."""
        due = [[] for _ in range(len(self.variables) + 1)]
        for name, arguments, _ in self.constraints:
            last = max((var.index + 1 for var in mentioned(arguments)), default=0)
            due[last].append((name, arguments))
        partial = [()]
        for var, checks in zip([None, *self.variables], due, strict=True):
            if var is not None:
                partial = [(*start, value) for start in partial for value in var.values]
            for name, arguments in checks:
                partial = [a for a in partial if holds(name, evaluate(arguments, a))]
        return partial


def make_options(**settings):
    options = Options()
    options.checks_all = True
    options.presolve = False  # it would leave nothing of a small graph; see check_presolved
    for name, value in settings.items():
        assert hasattr(options, name), name
        setattr(options, name, value)
    return options


def compile_text(text, **settings):
    return Problem(read(text.encode(), "model.fzn"), make_options(**settings))


def pipeline_of(text, **settings):
    return Pipeline(read(text.encode(), "model.fzn"), make_options(**settings))


def solve(model, tally=None, all_solutions=True, **settings):
    """The solver's solutions, in order, with the hidden variables too. Its status must fit them.

    The run's statistics are added to `tally`, a Counter, so that a test can show what took part.
    """
    pipeline = pipeline_of(model.text(), all_solutions=all_solutions, **settings)
    found = [tuple(value_in(s, var) for var in model.variables) for s in pipeline.solutions()]
    solved = COMPLETE if all_solutions or model.goal else SATISFIED
    assert pipeline.status == (solved if found else UNSATISFIABLE), f"the status {pipeline.status}"
    if found and model.goal:
        assert pipeline.objective() == found[-1][model.goal[1].index], "the objective's value"
    if tally is not None:
        tally.update(pipeline.statistics())
    return found


def value_in(solution, var):
    if var.kind == "set":
        return frozenset(solution.sets[var.index])
    value = solution.values[var.index]
    return decode(value) if var.kind == "float" else value


def check(model, expected=None, solve=solve, **settings):
    """The solver must agree with brute force."""
    expected = model.brute_force() if expected is None else expected
    context = f"with {settings} on\n{model.text()}"
    try:
        found = solve(model, **settings)
    except Exception as error:
        error.add_note(context)
        raise
    assert set(found) <= set(expected), f"false solution {set(found) - set(expected)} {context}"
    if model.goal is None and not settings.get("all_solutions", True):
        assert len(found) == bool(expected), f"{len(found)} solutions {context}"
    elif model.goal is None:
        shown = [var.index for var in model.variables if var not in model.hidden]
        projected = [tuple(solution[i] for i in shown) for solution in found]
        assert len(projected) == len(set(projected)), f"repeated solution {context}"
        wanted = {tuple(solution[i] for i in shown) for solution in expected}
        assert set(projected) == wanted, f"lost {wanted - set(projected)} {context}"
    else:
        sign, index = 1 if model.goal[0] == "minimize" else -1, model.goal[1].index
        values = [sign * solution[index] for solution in found]
        assert values == sorted(set(values), reverse=True), f"no improvement {context}"
        best = min((sign * solution[index] for solution in expected), default=None)
        assert values[-1:] == [best][: len(expected)], f"false optimum {values}, {best} {context}"
    return expected


def check_both_ways(model, **settings):
    """With learning and every explanation checked, and without learning."""
    expected = check(model, check_explanations=True, **settings)
    check(model, expected, learning=False, **settings)
    return expected


def check_presolved(model, expected, **settings):
    """One solution or the optimum, with every reduction at once. An enumeration gets none."""
    settings |= {"presolve": True, "eager": True, "free_search": True, "all_solutions": False}
    return check(model, expected, **settings)


def check_every_way(model, **settings):
    return check_presolved(model, check_both_ways(model, **settings), **settings)
