"""From values for some variables to a whole solution, by a search with nothing clever in it."""

from __future__ import annotations

import gc
from array import array

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import negation_if
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.options import Options
from fzn_tree.search.driver import Driver
from fzn_tree.solve.problem import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.solve.witness.reading import Values

IMPROVING_WORK = 2_000_000  # after the first solution, if the values leave the objective open


class OutOfWork(Exception):
    """A completion was neither found nor refuted."""


def values_of(solution: Solution) -> Values:
    return {**dict(enumerate(solution.values)), **solution.sets}


def solution_of(values: Values) -> Solution:
    """There must be one for each variable."""
    ordered = [values[variable] for variable in range(len(values))]
    numbers = array("q", [0 if isinstance(value, Ranges) else value for value in ordered])
    sets = {variable: value for variable, value in values.items() if isinstance(value, Ranges)}
    return Solution(numbers.tobytes(), sets)


def complete(
    model: FlatModel, values: Values, goal: int | None = None, work: float = float("inf")
) -> Solution | None:
    """A solution with these values, and with an objective as good as `goal`. None if there is none.

    The evaluator has accepted it. Raises OutOfWork if that much `work` does not settle it.
    """
    try:
        return search(fixed_problem(model, values, goal), work)
    finally:
        gc.collect()  # the command line turns that off, and a compiled model is large


def fixed_problem(model: FlatModel, values: Values, goal: int | None) -> Problem:
    """An integer is fixed before the model is compiled, so that its values need no literals."""
    options = Options()
    options.free_search, options.presolve, options.local_search = True, False, False
    options.cost_bounds = len(model.variables_of_type("float")) > 0  # it finds their vertices
    model = model.copy()
    for variable in model.variables_of_type("int"):
        domain, value = model.variable_domain(variable), values.get(variable)
        if isinstance(value, int) and (domain is None or value in domain):
            model.set_domain(variable, Ranges([(int(value), int(value))]))
    problem = Problem(model, options)
    b = problem.builder
    for variable, value in values.items():
        if isinstance(value, Ranges):
            for element, lit in problem.context.set_members[variable].items():
                b.require(negation_if(lit, element not in value))
        else:
            b.limit(Handle(variable), value, value)
    if goal is not None and isinstance(model.objective, Reference):
        b.require(
            (b.le if model.method == "minimize" else b.ge)(Handle(model.objective.number), goal)
        )
    return problem


def search(problem: Problem, work: float) -> Solution | None:
    driver = Driver(problem.plan, problem.options, problem.strategies)
    for found in driver.events():
        if found and problem.objective is None:
            break
        if found and driver.incumbent.count == 1:
            work = driver.work + IMPROVING_WORK
        if driver.work > work:
            break
    floats = problem.context.floats
    if driver.incumbent.solution is None and (not driver.exhausted or (floats and floats.barred)):
        raise OutOfWork
    return driver.incumbent.solution
