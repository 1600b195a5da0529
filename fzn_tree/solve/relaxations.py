"""Give the search plan a linear relaxation, which is built only if a strategy asks for it."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import (
    Variable,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.context import Context
    from fzn_tree.compile.linearisation.assembly import Findings
    from fzn_tree.relaxation.linear.relaxation import LinearRelaxation
    from fzn_tree.search.plan import Plan

# The engine first gets about as much work as the imports and the rows would take.
IMPORT_WORK = 2_000_000
WORK_PER_CONSTRAINT = 300
WORK_PER_ARC = 150


def add_relaxation(context: Context, plan: Plan, say: Callable[[str], None]) -> None:
    built: list[LinearRelaxation | None] = []

    def relaxation() -> LinearRelaxation | None:
        if not built:
            plan.searcher.insist_on_root()
            built.append(build(context, plan, say))
        return built[0]

    plan.relaxation = relaxation
    plan.relaxation_work = IMPORT_WORK + WORK_PER_CONSTRAINT * context.b.model.constraint_count()
    successors = (handle for record in context.graphs for handle in record.successors)
    plan.relaxation_work += WORK_PER_ARC * sum(map(context.b.size, successors))
    if context.options.builds_early or context.options.check_explanations:
        relaxation()


def findings(context: Context, plan: Plan) -> Findings:
    if plan.network is None:
        return {}
    from copy import copy

    from fzn_tree.structure.capacities import capacities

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
            found[tuple(graph.successors)] = graph.depots, capacities(network, narrowed)
    return found


def build(context: Context, plan: Plan, say: Callable[[str], None]) -> LinearRelaxation | None:
    from fzn_tree.compile.linearisation.assembly import Assembly
    from fzn_tree.relaxation.linear.relaxation import LinearRelaxation

    engine = context.b.engine
    assert plan.objective is not None
    if not engine.propagate_clauses():
        return None
    has_successors = any(record.successors for record in context.graphs)
    assembly = Assembly(
        context, Variable(plan.objective), findings(context, plan) if has_successors else {}
    )
    if not assembly.run():
        return None
    if context.options.verbose:
        rows, columns = assembly.programme.sizes()
        cuts = "".join(f", {description}" for description in assembly.descriptions)
        say(f"linear relaxation: {rows} rows, {columns} columns{cuts}")
    relaxation = LinearRelaxation(
        engine,
        assembly.programme,
        assembly.separators,
        Variable(plan.objective),
        context.options.seed,
    )
    engine.post(relaxation)
    forms = assembly.draft.forms
    plan.columns_of = lambda lit: list(forms.get(lit, [lit]))
    return relaxation
