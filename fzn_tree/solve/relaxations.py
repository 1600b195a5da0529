"""Give the search plan a linear relaxation, which is built only if a strategy asks for it."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import (
    Variable,
)
from fzn_tree.errors import SimplexUnavailableError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.context import Context
    from fzn_tree.compile.linearisation.assembly import Findings
    from fzn_tree.relaxation.linear.relaxation import LinearRelaxation
    from fzn_tree.search.plan import Plan, Relaxation

# The engine first gets about as much work as the imports and the rows would take.
IMPORT_WORK = 2_000_000
WORK_PER_CONSTRAINT = 300
WAIT_WITHOUT_A_GRAPH = 5_000_000  # the relaxation then pays less often
WORK_PER_ARC = 150
WEAK = ("_reif", "_imp", "_times", "_abs")
WORK_PER_WEAK_CONSTRAINT = 5000  # about four times what its rows take
# A model of these alone waits for only half of the imports, since its rows are all there is to it.
LINEAR = {"int_lin_le", "int_lin_eq", "int_le", "int_lt", "int_eq", "bool2int", "bool_clause"}
LARGE_SYSTEM = 40  # terms on continuous variables, from which exact fractions are the slower way


def add_relaxation(context: Context, plan: Plan, say: Callable[[str], None]) -> None:
    built: list[Relaxation | None] = []
    options, floats = context.options, None if context.are_floats_idle else context.floats

    def relaxation() -> Relaxation | None:
        if not built:
            plan.searcher.insist_on_root()
            try:
                built.append((build_with_floats if floats else build)(context, plan, say))
            except SimplexUnavailableError as error:
                say(f"warning: {error}, so the search goes on without the linear relaxation")
                built.append(None)
        return built[0]

    if plan.objective is not None:
        plan.relaxation = relaxation
    size = context.b.model.constraint_count() if context.graphs else context.absorbed.count(0)
    plan.relaxation_work = IMPORT_WORK + WORK_PER_CONSTRAINT * size
    if not context.graphs:
        is_linear = LINEAR.issuperset(context.b.model.names)
        plan.relaxation_work += -IMPORT_WORK // 2 if is_linear else WAIT_WITHOUT_A_GRAPH
        plan.relaxation_work += 0 if floats else weak_row_work(context)
    successors = (handle for record in context.graphs for handle in record.successors)
    plan.relaxation_work += WORK_PER_ARC * sum(map(context.b.size, successors))
    plan.relaxation_work = max(plan.relaxation_work, plan.recognition_work)
    is_large = floats is not None and floats.system_size >= LARGE_SYSTEM
    is_forced = options.eager and floats is not None and floats.system_size > 0
    if options.builds_early or options.check_explanations or is_large or is_forced:
        relaxation()


def weak_row_work(context: Context) -> int:
    """Rows with a big M, and those of products, take long to build and seldom bound anything."""
    model, absorbed = context.b.model, context.absorbed
    names = [name for name in model.names if name.endswith(WEAK) and name.startswith("int_")]
    return WORK_PER_WEAK_CONSTRAINT * sum(not absorbed[n] for n in model.constraints_named(names))


def build_with_floats(
    context: Context, plan: Plan, say: Callable[[str], None]
) -> Relaxation | None:
    """Only the relaxation in integers has cuts, and only that in doubles has continuous columns."""
    from fzn_tree.search.branching.float_order import decode
    from fzn_tree.solve.real_relaxations import build_real

    assert context.floats is not None
    real = build_real(context, plan, say) if context.floats.system_size else None
    whole = None
    if plan.objective is not None and (real is None or context.graphs):
        whole = build(context, plan, say)
    if whole is None and plan.objective_is_float:
        plan.relaxed_cost = lambda cost: min(max(decode(cost), -1e100), 1e100)
        return real if context.floats.system_size else build_real(context, plan, say)
    return whole or real


def findings(context: Context, plan: Plan) -> Findings:
    if plan.network is None:
        return {}
    from copy import copy

    from fzn_tree.structure.found import found_on

    network = plan.network()
    found: Findings = {}
    for graph in network.graphs:
        if graph.successors:
            narrowed = copy(graph)  # to the arcs that the engine has left
            narrowed.heads = (
                [
                    heads
                    if x is None
                    else [value - graph.first for value in context.b.values(Handle(x))]
                    for x, heads in zip(graph.successors, graph.heads, strict=True)
                ]
                if network.resources
                else []
            )
            own = found[tuple(graph.successors)] = found_on(network, narrowed)
            if forest := context.forests.get(tuple(graph.successors)):
                own.depths, own.centres = own.depths or forest.depths, forest.centres
    return found


def build(context: Context, plan: Plan, say: Callable[[str], None]) -> LinearRelaxation | None:
    from fzn_tree.compile.linearisation.assembly import Assembly
    from fzn_tree.relaxation.linear.highs import new_highs
    from fzn_tree.relaxation.linear.relaxation import LinearRelaxation

    engine = context.b.engine
    assert plan.objective is not None
    if not engine.propagate_clauses():
        return None
    has_successors = any(record.successors for record in context.graphs)
    found = findings(context, plan) if has_successors else {}
    assembly = Assembly(context, Variable(plan.objective), found, plan.objective_is_float)
    if not assembly.run():
        return None
    rows, columns = assembly.programme.sizes()
    new_highs(rows + columns)  # the simplex would load it too, but knows no size by then
    if context.options.verbose:
        cuts = "".join(f", {description}" for description in assembly.descriptions)
        say(f"linear relaxation: {rows} rows, {columns} columns{cuts}")
    relaxation = LinearRelaxation(
        engine,
        assembly.programme,
        assembly.separators,
        assembly.objective,
        context.options.seed,
    )
    engine.post(relaxation)
    if plan.objective_is_float:
        from fzn_tree.search.branching.float_order import decode

        scale, shift = assembly.scale, assembly.shift
        plan.relaxed_cost = lambda cost: min(max(decode(cost), -1e100), 1e100) * scale + shift
    forms = assembly.draft.forms
    plan.columns_of = lambda lit: list(forms.get(lit, [lit]))
    return relaxation
