"""Prove that an objective is unbounded, given any one solution.

A *ray* is a direction that improves the objective, keeps every linear constraint, and leaves alone
each variable that is bounded that way or occurs in any other constraint. Finding one is a small
integer problem, which goes to an engine of its own.
"""

from __future__ import annotations

from math import gcd

from fzn_tree.compile.context import Context
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.values import Reference
from fzn_tree.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.views.handles import Handle
    from fzn_tree.model.canonical.rows import Row

LONGEST_STEP = 10_000
LARGEST_WEIGHT = 2**62
CONFLICTS = 2000


def has_improving_ray(model: FlatModel) -> bool:
    objective = model.objective
    if not isinstance(objective, Reference) or not any(open_sides(model, objective.number)):
        return False
    from fzn_tree.search.outcomes import SOLUTION
    from fzn_tree.search.plan import Plan
    from fzn_tree.search.searcher import Searcher
    from fzn_tree.solve.fallback import add_fallback

    context = Context(FlatModel(), Options())
    steps = post_directions(context, model)
    sign = 1 if model.method == "maximize" else -1
    context.sums.at_least([sign], [steps[objective.number]], 1)
    plan = Plan(Searcher(context.b.engine))
    add_fallback(context, plan, [], [])
    plan.searcher.order([], plan.fallback)
    return bool(plan.searcher.run(CONFLICTS) == SOLUTION)


def open_sides(model: FlatModel, variable: int) -> tuple[bool, bool]:
    """Whether the declaration lets a variable fall, and rise, without end."""
    if model.variable_type(variable) not in ("int", "float"):
        return False, False
    domain = model.variable_domain(variable)
    if domain is None or not domain.pairs:
        return domain is None, domain is None
    return domain.pairs[0][0] == float("-inf"), domain.pairs[-1][1] == float("inf")


def post_directions(context: Context, model: FlatModel) -> dict[int, Handle]:
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.kinds.constraint import LINEAR, REAL, Constraint
    from fzn_tree.model.kinds.floats import FloatLinear
    from fzn_tree.model.kinds.linear import Linear

    b = context.b
    steps = {}
    for variable in range(model.variable_count()):
        falls, rises = open_sides(model, variable)
        if falls or rises:
            steps[variable] = b.new_integer(-LONGEST_STEP * falls, LONGEST_STEP * rises)
    canonical = CanonicalModel(model, resolves=False)
    numbers = canonical.occurrences(steps)
    sums: list[Constraint] = canonical.constraints((Linear, FloatLinear), numbers)
    rows = canonical.rows((LINEAR, REAL), False, [own.number for own in sums])  # one each at most
    kept = {row.constraint for row in rows if keep_row(context, row, steps)}
    for other in canonical.constraints(Constraint, [n for n in numbers if n not in kept]):
        for variable in steps.keys() & other.variables():
            b.limit(steps[variable], 0, 0)
    return steps


def keep_row(context: Context, row: Row, steps: dict[int, Handle]) -> bool:
    """Let no step raise the row's sum. False if its weights are too large for that."""
    moving = {steps[v]: w for v, w in row.terms.items() if isinstance(v, int) and v in steps}
    factor = gcd(*moving.values())
    weights = [weight // factor for weight in moving.values()]
    if any(abs(weight) >= LARGEST_WEIGHT for weight in weights):
        return False
    (context.sums.equal if row.is_equation else context.sums.at_most)(weights, list(moving), 0)
    return True
