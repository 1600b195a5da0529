"""Make the search plan of a compiled model, and what its strategies are made from."""

from __future__ import annotations

from fzn_tree.compile.views.handles import handles_of
from fzn_tree.model.kinds.signatures import GLOBAL, kind_of
from fzn_tree.model.values import Reference
from fzn_tree.search.plan import Plan
from fzn_tree.search.searcher import Searcher
from fzn_tree.solve.fallback import add_fallback, set_literals
from fzn_tree.solve.loading import add_relaxations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.context import Context
    from fzn_tree.engine.terms import Variable
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options
    from fzn_tree.solve.networks import Recognition
    from fzn_tree.solve.objective import Objective
    from fzn_tree.solve.relaxations import RelaxationSource
    from fzn_tree.solve.root_presolve import RootPresolve
    from fzn_tree.structure.by_hand.restatement import Restatement

MOST_ARCS_AT_ONCE = 4000
PLAIN_PROPAGATORS = 3  # for each node of a tree that its guide may well solve alone
# For each arc of a route: the first subgradient bound's cost. The linear relaxation goes first.
ROUTE_BOUND_WORK = 1500


class SearchSetup:
    """`recognition`, `presolve` and `relaxation` are None where they do not suit the model."""

    def __init__(
        self,
        model: FlatModel,
        context: Context,
        objective: Objective | None,
        say: Callable[[str], None],
        restatement: Restatement | None = None,
    ) -> None:
        self.context, self.objective, self.say = context, objective, say
        b, options = context.b, context.options
        plan = self.plan = Plan(Searcher(b.engine, options.learning))
        if objective:
            plan.objective = objective.variable
            plan.objective_is_float = objective.is_float
            plan.cost_of = objective.cost_of
        plan.on_restart, plan.has_network = context.on_restart, bool(context.graphs)
        self.plan_bounds()
        self.annotated_keys: list[int] = []
        if model.annotations:
            from fzn_tree.solve.annotations import Annotations

            self.annotated_keys = Annotations(model, context, plan, say).read()
        if options.restart != "model":
            plan.restarts = restart_policy(options)
        if options.wants_several():
            add_outputs(model, context, plan)
        floats = [b.var(h) for h in handles_of(model.variables_of_type("float"))]
        inner = restatement.inner if restatement else ()  # these follow from the graph
        goal = objective.number if objective else None
        own = handles_of(model.decision_variables())
        self.decided = [handle for handle in own if handle != goal and handle not in inner]
        add_fallback(context, plan, b.keys(self.decided), floats)
        if context.are_floats_idle:
            plan_idle_floats(context, plan, floats)

        self.recognition: Recognition | None = None
        is_discrete = options.local_search and not (floats or context.set_members)
        kinds = (kind_of(name) for name in model.names if name.startswith(GLOBAL))
        if context.graphs or (is_discrete and not any(kind.is_opaque for kind in kinds)):
            from fzn_tree.solve import networks

            self.recognition = networks.Recognition(
                model, context, plan.searcher, objective, say, restatement
            )
        self.presolve: RootPresolve | None = None
        if options.presolve and not (context.graphs or context.floats or floats):
            from fzn_tree.solve import root_presolve

            self.presolve = root_presolve.RootPresolve(context, plan.searcher)
        self.relaxation: RelaxationSource | None = None
        has_system = context.floats and context.floats.system_size
        if (objective or has_system) and options.linear_relaxation and options.cost_bounds:
            from fzn_tree.solve import relaxations

            recognition = self.recognition if context.graphs else None
            self.relaxation = relaxations.RelaxationSource(context, plan, recognition, say)

    def searched_keys(self) -> list[int]:
        context = self.context
        return self.annotated_keys or context.b.keys(self.decided) + set_literals(context)

    def plan_bounds(self) -> None:
        """On a large graph, even finding the costs would hold up the first solution."""
        context, options = self.context, self.context.options
        arcs = {
            record: len(record.edges) + sum(map(context.b.size, record.successors))
            for record in context.graphs
        }
        may_wait = self.objective and not (options.check_explanations or options.builds_early)
        on_routes = sum(
            count for record, count in arcs.items() if record.starts or record.name == "circuit"
        )
        most_propagators = PLAIN_PROPAGATORS * sum(map(len, context.graphs))
        self.is_plain_tree = not on_routes and len(context.b.engine.owned) <= most_propagators
        if may_wait and sum(arcs.values()) > (0 if options.eager else MOST_ARCS_AT_ONCE):
            self.plan.attach_bounds = self.attach_bounds
            self.plan.bounds_work = 0 if options.eager else ROUTE_BOUND_WORK * on_routes
        else:
            self.attach_bounds()

    def attach_bounds(self) -> None:
        plan = self.plan
        plan.searcher.insist_on_root()
        plan.attach_bounds = None
        minimised = self.objective.minimised_root if self.objective else None
        plan.guides, reports = add_relaxations(self.context, minimised)
        for report in reports if self.context.options.verbose else ():
            self.say(report)


def plan_idle_floats(context: Context, plan: Plan, floats: list[Variable]) -> None:
    """The graph rules out their cycles, and with its arcs fixed, their least values will do."""
    from fzn_tree.search.branching.float_order import FloatOrder

    order = FloatOrder(floats, float("inf"), "least_always", False)
    context.b.engine.post(order)
    plan.completing = [order]
    if context.floats and context.floats.feasibility:
        context.floats.feasibility.is_paused = True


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
