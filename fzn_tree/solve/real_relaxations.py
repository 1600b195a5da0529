"""Give a model with continuous variables their linear relaxation."""

from __future__ import annotations

from fzn_tree.compile.linearisation.real_assembly import RealAssembly
from fzn_tree.engine.terms import Variable
from fzn_tree.relaxation.real.relaxation import Completion, RealRelaxation
from fzn_tree.search.branching.float_order import FloatOrder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.context import Context
    from fzn_tree.search.plan import Plan


def build_real(context: Context, plan: Plan, say: Callable[[str], None]) -> RealRelaxation | None:
    """From now on it also completes every dive, but for those of the explanation checker's twin."""
    engine, options = context.b.engine, context.options
    objective = None if plan.objective is None else Variable(plan.objective)
    assembly = RealAssembly(context, objective, plan.objective_is_float)
    if not engine.propagate_clauses() or not assembly.run():
        return None
    if options.verbose:
        rows, columns = assembly.programme.sizes()
        say(f"linear relaxation with floats: {rows} rows, {columns} columns")
    relaxation = RealRelaxation(engine, assembly.programme, assembly.vertex, options.seed)
    engine.post(relaxation)
    if not options.builds_early:
        if context.floats and context.floats.feasibility:
            relaxation.exact_check = context.floats.feasibility
            relaxation.exact_check.is_paused = True
        completion = Completion(relaxation)
        engine.post(completion)
        place = sum(not isinstance(brancher, FloatOrder) for brancher in plan.fallback)
        plan.fallback.insert(place, completion)
    return relaxation
