"""Load a flat model into an engine."""

from __future__ import annotations

from fzn_tree.compile import posters
from fzn_tree.compile.context import Context
from fzn_tree.compile.dispatch.posting import Posting
from fzn_tree.compile.views.handles import Handle
from fzn_tree.model.kinds.signatures import calls_a_sum
from fzn_tree.model.values import RANGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.views.builder import Builder
    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options


def load(model: FlatModel, options: Options) -> Context:
    context = Context(model, options)
    post_all(context)
    context.b.engine.propagate_clauses()
    return context


def post_all(context: Context) -> None:
    """Post a model's variables and constraints. Clauses propagate; propagators only queue."""
    builder = context.b
    posting = Posting(context)
    posting.post(posters.ALIASES)
    if builder.clipped:
        bound_the_unbounded(builder)
    posting.post(posters.DEFINITIONS)
    context.absorbed = posting.absorbed()
    posting.post()
    if builder.model.count_by_type()[3]:
        from fzn_tree.compile.posters.sets import declare_all

        declare_all(context)
    builder.create_remaining()
    if context.floats:
        context.floats.post_system()


def post_additions(context: Context, extended: FlatModel) -> list[Handle]:
    """At the root: post what a step of presolve has added to a copy of the loaded model.

    Returns the handles of its new variables, which are Booleans and are in no solution's data.
    """
    posting = Posting(context, extended)
    posting.post(posters.ADDITIONS)
    posting.post()
    return posting.added


def bound_the_unbounded(builder: Builder) -> None:
    """A variable stays in `builder.clipped` unless the model alone keeps it within the range."""
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.canonical.unbounded import infer_bounds

    bounds = infer_bounds(CanonicalModel(builder.model, resolves=False), builder.clipped)
    if bounds is None:
        builder.clause([])
        builder.clipped.clear()
        return
    for variable, (low, high) in bounds.items():
        builder.limit(Handle(variable), int(max(low, -RANGE)), int(min(high, RANGE)))
        if low >= -RANGE and high <= RANGE:
            builder.clipped.remove(variable)


def add_relaxations(
    context: Context, minimised: tuple[Handle, int] | None
) -> tuple[list[Brancher], list[str]]:
    """Bound the costs on graphs. Returns the branchers that follow the bounds, and reports."""
    has_sums = calls_a_sum(context.b.model.names)
    has_graph = any(record.rooted is not None for record in context.graphs)
    if not (context.options.cost_bounds and has_sums and has_graph):
        return [], []
    from fzn_tree.compile.objective.costs import attach_bounds

    return attach_bounds(context, minimised)
