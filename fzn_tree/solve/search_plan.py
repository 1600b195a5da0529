"""Make the search plan of a compiled model."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle, handles_of
from fzn_tree.model.values import Reference
from fzn_tree.search.plan import Plan
from fzn_tree.search.searcher import Searcher
from fzn_tree.solve.fallback import add_fallback, set_literals, weighted_order
from fzn_tree.solve.loading import add_relaxations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from fzn_tree.compile.context import Context
    from fzn_tree.engine.terms import Variable
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options
    from fzn_tree.search.landscape import Landscape
    from fzn_tree.solve.objective import Objective
    from fzn_tree.solve.vicinities import Vicinities
    from fzn_tree.structure.by_hand.restatement import Restatement

MOST_ARCS_AT_ONCE = 4000
PLAIN_PROPAGATORS = 3  # for each node of a tree that its guide may well solve alone
# For each arc of a route: the first subgradient bound's cost. The linear relaxation goes first.
ROUTE_BOUND_WORK = 1500
# Before the model is surveyed for feasibility jump: work for the imports, and for each constraint.
SURVEY_IMPORT_WORK, SURVEY_WORK = 300_000, 400
NOT_ANNEALED = {"fzntree_cumulative", "fzntree_disjunctive", "fzntree_diffn", "fzntree_mdd"}
PRESOLVE_WAIT, PRESOLVE_WAIT_PER_CONSTRAINT = 4_000_000, 500  # in work


def make_plan(
    model: FlatModel,
    context: Context,
    objective: Objective | None,
    say: Callable[[str], None],
    restatement: Restatement | None = None,
) -> Plan:
    b, options = context.b, context.options
    plan = Plan(Searcher(b.engine, options.learning))
    if objective:
        plan.objective = objective.variable
        plan.objective_is_float = objective.is_float
        plan.cost_of = objective.cost_of
    plan_bounds(context, plan, objective, say)
    plan.on_restart = context.on_restart
    searched: list[int] = []
    if model.annotations:
        from fzn_tree.solve.annotations import Annotations

        searched = Annotations(model, context, plan, say).read()
    if options.restart != "model":
        plan.restarts = restart_policy(options)
    if options.wants_several():
        add_outputs(model, context, plan)
    floats = [b.var(h) for h in handles_of(model.variables_of_type("float"))]
    inner = restatement.inner if restatement else ()  # these follow from the graph
    goal = objective.number if objective else None
    own = [h for h in handles_of(model.decision_variables()) if h != goal and h not in inner]
    add_fallback(context, plan, b.keys(own), floats)
    if context.are_floats_idle:
        plan_idle_floats(context, plan, floats)

    def decision_keys() -> list[int]:
        plan.searcher.insist_on_root()
        return list(dict.fromkeys(searched or b.keys(own) + set_literals(context)))

    def start_keys() -> list[int]:
        plan.searcher.insist_on_root()
        plan.add_machines()
        return list(dict.fromkeys(key for key in b.keys(context.starts) if key < 0))

    def adjacency() -> dict[int, list[int]]:
        plan.searcher.insist_on_root()
        return max(context.graphs, key=len).adjacency() if context.graphs else {}

    def penalties() -> tuple[dict[int, int], int]:
        from fzn_tree.compile.objective.objective_sum import objective_sum

        plan.searcher.insist_on_root()
        if objective is None or objective.is_float:
            return {}, 0
        return objective_sum(context, *objective.minimised_root)

    def vicinities(keys: list[int], seed: int) -> Vicinities:
        from fzn_tree.solve.vicinities import Vicinities

        plan.searcher.insist_on_root()
        return Vicinities(b, keys, goal, seed)

    plan.vicinities, plan.weighted = vicinities, weighted_order(context, plan)
    plan.start_keys = start_keys
    plan.decision_keys, plan.adjacency, plan.penalties = decision_keys, adjacency, penalties
    if context.graphs:
        from fzn_tree.solve.networks import add_network

        add_network(model, context, plan, objective, say, restatement)
    elif options.local_search:
        plan_jump(context, plan, objective)
        if not (floats or context.set_members) and NOT_ANNEALED.isdisjoint(model.names):
            from fzn_tree.solve.networks import add_assignment

            add_assignment(context, plan, objective, say)
    if options.presolve and not (context.graphs or context.floats or floats):
        plan_presolve(context, plan)
    has_system = context.floats and context.floats.system_size
    if (objective or has_system) and options.linear_relaxation and options.cost_bounds:
        from fzn_tree.solve.relaxations import add_relaxation

        add_relaxation(context, plan, say)
    return plan


def plan_bounds(
    context: Context, plan: Plan, objective: Objective | None, say: Callable[[str], None]
) -> None:
    """On a large graph, even finding the costs would hold up the first solution."""
    options = context.options

    def attach() -> None:
        plan.searcher.insist_on_root()
        plan.attach_bounds = None
        minimised = objective.minimised_root if objective else None
        plan.guides, reports = add_relaxations(context, minimised)
        for report in reports if options.verbose else ():
            say(report)

    arcs = {
        record: len(record.edges) + sum(map(context.b.size, record.successors))
        for record in context.graphs
    }
    may_wait = objective and not (options.check_explanations or options.builds_early)
    on_routes = sum(
        count for record, count in arcs.items() if record.starts or record.name == "circuit"
    )
    most_propagators = PLAIN_PROPAGATORS * sum(map(len, context.graphs))
    plan.is_plain_tree = not on_routes and len(context.b.engine.owned) <= most_propagators
    if may_wait and sum(arcs.values()) > (0 if options.eager else MOST_ARCS_AT_ONCE):
        plan.attach_bounds = attach
        plan.bounds_work = 0 if options.eager else ROUTE_BOUND_WORK * on_routes
    else:
        attach()


def plan_idle_floats(context: Context, plan: Plan, floats: list[Variable]) -> None:
    """The graph rules out their cycles, and with its arcs fixed, their least values will do."""
    from fzn_tree.search.branching.float_order import FloatOrder

    order = FloatOrder(floats, float("inf"), "least_always", False)
    context.b.engine.post(order)
    plan.completing = [order]
    if context.floats and context.floats.feasibility:
        context.floats.feasibility.is_paused = True


def plan_jump(context: Context, plan: Plan, objective: Objective | None) -> None:
    model = context.b.model
    surveyed: list[float] = []

    def landscape_work() -> float:
        if not surveyed:
            from fzn_tree.compile.jump_rows.survey import building_work

            surveyed.append(building_work(model, context.absorbed))
        return surveyed[0]

    def landscape() -> Landscape | None:
        from fzn_tree.compile.jump_rows.assembly import assemble

        plan.searcher.insist_on_root()
        is_whole = objective is not None and not objective.is_float
        return assemble(context, objective.minimised_root if objective and is_whole else None)

    plan.landscape, plan.landscape_work = landscape, landscape_work
    plan.survey_work = SURVEY_IMPORT_WORK + SURVEY_WORK * model.constraint_count()


def plan_presolve(context: Context, plan: Plan) -> None:
    def break_symmetries() -> Generator[int, None, tuple[int, int]]:
        from fzn_tree.solve import symmetries

        return symmetries.break_symmetries(context)

    def fix_dominated() -> int:
        from fzn_tree.presolve.dominance import dominant_ends

        plan.searcher.insist_on_root()
        b, count = context.b, 0
        for variable, is_upper in dominant_ends(b.model):
            handle = Handle(variable)
            if not (b.is_fixed(handle) or variable in b.clipped):
                count += 1
                b.require(b.ge(handle, b.ub(handle)) if is_upper else b.le(handle, b.lb(handle)))
        return count

    def add_machines() -> None:
        from fzn_tree.presolve.machines import find_machines

        plan.searcher.insist_on_root()
        plan.add_machines = lambda: None
        for lengths in find_machines(context.b.model):
            from fzn_tree.compile.posters.scheduling import implied_machine

            implied_machine(context, handles_of(list(lengths)), list(lengths.values()))

    options = context.options  # the checker and its twin must start from the same root
    context.may_probe = not (options.check_explanations or options.builds_early)
    size = context.b.model.constraint_count()
    plan.presolve_work = PRESOLVE_WAIT + PRESOLVE_WAIT_PER_CONSTRAINT * size
    plan.break_symmetries, plan.fix_dominated = break_symmetries, fix_dominated
    plan.add_machines = add_machines


def restart_policy(options: Options) -> tuple[str, list[float]]:
    base = [options.restart_base] * (options.restart == "geometric")
    return f"restart_{options.restart}", [*base, options.restart_scale]


def add_outputs(model: FlatModel, context: Context, plan: Plan) -> None:
    for _, values, _ in model.output_values():
        variables = handles_of([v.number for v in values if type(v) is Reference])
        kind = model.variable_type(variables[0]) if variables else "int"
        if kind == "float":
            plan.output_floats += map(context.b.var, variables)
        elif kind == "set of int":
            plan.output_keys += [lit for v in variables for lit in context.set_members[v].values()]
        else:
            plan.output_keys += context.b.keys(variables)
