"""Load a flat model into an engine."""

from __future__ import annotations

from fzn_tree.compile import table
from fzn_tree.compile.context import Context
from fzn_tree.compile.posting import Posting
from fzn_tree.engine.subsumption import drop_redundant_clauses

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options


def load(model: FlatModel, options: Options) -> Context:
    context = Context(model, options)
    has_graph = any(map(table.is_graph_constraint, model.names))
    if options.cost_bounds and has_graph and any("_lin_" in name for name in model.names):
        context.sums.log = []
    post_all(context)
    drop_redundant_clauses(context.b.engine)
    return context


def post_all(context: Context) -> None:
    """Post a model's variables and constraints. Clauses propagate; propagators only queue."""
    builder = context.b
    posting = Posting(context)
    posting.post(table.ALIASES)
    if builder.clipped:
        from fzn_tree.presolve.unbounded import infer_bounds

        infer_bounds(builder)
    posting.post(table.DEFINITIONS)
    posting.post(table.CONSTRAINTS)
    if builder.model.count_by_type()[3]:
        from fzn_tree.compile.posters.sets import declare_all

        declare_all(context)
    builder.create_remaining()
    if context.floats:
        context.floats.post_system()


def add_relaxations(
    context: Context, minimised: tuple[int, int] | None
) -> tuple[list[Brancher], list[str]]:
    """Bound the costs on graphs. Returns the branchers that follow the bounds, and reports."""
    if not context.sums.log or all(record.rooted is None for record in context.graphs):
        return [], []
    from fzn_tree.compile.costs import attach_bounds

    return attach_bounds(context, minimised)
