"""Prove that an objective is unbounded, given any one solution.

A *ray* is a direction that improves the objective, keeps every linear constraint, and leaves alone
each variable that is bounded that way or occurs in any other constraint. Finding one is a small
integer problem, which goes to an engine of its own.
"""

from __future__ import annotations

from fzn_tree.compile.context import Context
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import Reference
from fzn_tree.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LONGEST_STEP = 10_000
CONFLICTS = 2000


def has_improving_ray(model: Any) -> bool:
    objective = model.objective
    if not isinstance(objective, Reference) or not any(open_sides(model, objective.number)):
        return False
    from fzn_tree.search.outcomes import SOLUTION
    from fzn_tree.search.plan import Plan
    from fzn_tree.search.searcher import Searcher
    from fzn_tree.solve.search_plan import add_fallback

    context = Context(FlatModel(), Options())
    steps = post_directions(context, model)
    sign = 1 if model.method == "maximize" else -1
    context.sums.at_least([sign], [steps[objective.number]], 1)
    plan = Plan(Searcher(context.b.engine))
    add_fallback(context, plan, [], [])
    plan.searcher.order([], plan.fallback)
    return bool(plan.searcher.run(CONFLICTS) == SOLUTION)


def open_sides(model: Any, variable: int) -> tuple[bool, bool]:
    """Whether the declaration lets a variable fall, and rise, without end."""
    if model.variable_type(variable) not in ("int", "float"):
        return False, False
    domain = model.variable_domain(variable)
    if domain is None or not domain.pairs:
        return domain is None, domain is None
    return domain.pairs[0][0] == float("-inf"), domain.pairs[-1][1] == float("inf")


def post_directions(context: Context, model: Any) -> dict[int, int]:
    from fractions import Fraction
    from math import lcm

    from fzn_tree.model.linear_forms import linear_rows

    b = context.b
    steps = {}
    for variable in range(model.variable_count()):
        falls, rises = open_sides(model, variable)
        if falls or rises:
            steps[variable] = b.new_integer(-LONGEST_STEP * falls, LONGEST_STEP * rises)
    for name, arguments in model.constraints_on(steps):
        rows = linear_rows(name, arguments)
        if rows is None:
            values = [
                v
                for argument in arguments
                for v in (argument if type(argument) is list else [argument])
            ]
            rows = [
                ({v.number: sign}, 0) for v in values if type(v) is Reference for sign in (1, -1)
            ]
        for terms, _ in rows:
            moving = [variable for variable in terms if variable in steps]
            weights = [
                Fraction(repr(terms[v])) if abs(terms[v]) < 2**62 else Fraction(2**62)
                for v in moving
            ]
            unit = lcm(*(weight.denominator for weight in weights))
            if any(abs(weight * unit) >= 2**62 for weight in weights):
                for variable in moving:
                    b.limit(steps[variable], 0, 0)
            else:
                context.sums.at_most(
                    [int(w * unit) for w in weights], [steps[v] for v in moving], 0
                )
    return steps
