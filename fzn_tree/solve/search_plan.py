"""Make the search plan of a compiled model."""

from __future__ import annotations

from fzn_tree.model.values import Reference
from fzn_tree.search.branching.choices import ValueChoice
from fzn_tree.search.branching.variable_order import VariableOrder
from fzn_tree.search.plan import Plan
from fzn_tree.search.searcher import Searcher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fzn_tree.compile.context import Context
    from fzn_tree.options import Options
    from fzn_tree.solve.problem import Problem


def make_plan(problem: Problem) -> Plan:
    model, context, b = problem.model, problem.context, problem.builder
    plan = Plan(Searcher(b.engine, problem.options.learning))
    if problem.objective is not None:
        plan.objective = problem.objective_variable()
        plan.objective_is_float = problem.type_of(model.objective) == "float"
    if context.sums.log and any(record.rooted is not None for record in context.graphs):
        from fzn_tree.compile.costs import attach_bounds

        plan.guides, reports = attach_bounds(context, problem.minimised_root())
        for report in reports if problem.options.verbose else ():
            problem.say(report)
    plan.on_restart = context.on_restart
    searched: list[int] = []
    if model.annotations:
        from fzn_tree.solve.annotations import Annotations

        searched = Annotations(problem, plan).read()
    if problem.options.restart != "model":
        plan.restarts = restart_policy(problem.options)
    if problem.options.all_solutions or problem.options.solution_limit > 1:
        add_outputs(problem, plan)
    floats = [b.var(h) for h in [*model.variables_of_type("float"), *context.float_variables]]
    goal = model.objective.number if type(model.objective) is Reference else None
    own = [h for h in model.decision_variables() if h != goal]
    add_fallback(context, plan, b.keys(own), floats)
    plan.decision_keys = lambda: list(
        dict.fromkeys(searched or b.keys(own) + set_literals(context))
    )
    if context.graphs:
        plan.adjacency = lambda: max(context.graphs, key=len).adjacency()
    return plan


def set_literals(context: Context) -> list[int]:
    return [lit for members in context.set_members.values() for lit in members.values()]


def restart_policy(options: Options) -> tuple[str, list[float]]:
    base = [options.restart_base] * (options.restart == "geometric")
    return f"restart_{options.restart}", [*base, options.restart_scale]


def add_outputs(problem: Problem, plan: Plan) -> None:
    for _, value, shape in problem.model.outputs:
        variables = [v for v in ([value] if shape is None else value) if type(v) is Reference]
        kind = problem.type_of(variables[0]) if variables else "int"
        variables = [v.number for v in variables]
        if kind == "float":
            plan.output_floats += map(problem.builder.var, variables)
        elif kind == "set of int":
            members = problem.context.set_members
            plan.output_keys += [lit for v in variables for lit in members[v].values()]
        else:
            plan.output_keys += problem.builder.keys(variables)


def add_fallback(context: Context, plan: Plan, keys: list[int], floats: list[int]) -> None:
    """The model's integers by domain size, its Booleans and sets, the objective, then the rest."""
    engine = context.b.engine

    def order(rule: str, value_rule: str = "phase") -> Any:
        choice = ValueChoice(plan.searcher.phases, value_rule, context.options.seed)
        plan.fallback.append(VariableOrder(engine, rule, choice))
        return plan.fallback[-1]

    if not plan.annotated or context.options.free_search:
        order("first_fail").add_all([key for key in keys if key < 0])
        order("input_order").add_all([key for key in keys if key >= 0])
    if plan.objective is None:
        order("input_order", "indomain_max").add_all(set_literals(context))
    if plan.objective is not None and not plan.objective_is_float:
        order("input_order").add(~plan.objective)
    order("input_order").add_everything(floats)
    if floats:
        from fzn_tree.search.branching.float_order import FloatOrder

        if plan.objective_is_float:
            plan.fallback.append(FloatOrder([plan.objective], float("inf"), "input_order", False))
        plan.fallback.append(FloatOrder(floats, float("inf"), "least", False))
    for brancher in plan.fallback:
        engine.post(brancher)
