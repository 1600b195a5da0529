"""Compile a smaller model in place of the given one, and check its solutions against that one."""

from __future__ import annotations

from fzn_tree.errors import InputError
from fzn_tree.presolve.steiner.rewriting import reduce_a_tree
from fzn_tree.solve.problem import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options


def reduced_problem(
    model: FlatModel, trees: list[int], options: Options, say: Callable[[str], None]
) -> Problem | None:
    """None if no tree can be reduced, or the model has a fault, whose place only it can tell."""
    reduced = reduce_a_tree(model, trees, options.free_search)
    if reduced is None:
        return None
    if options.verbose:
        say(reduced.describe())
    try:
        problem = Problem(reduced.model, options, say)
    except InputError:
        return None
    problem.original, problem.restore, problem.reduced = model, reduced.restore, reduced
    problem.plan.is_warm_start_ours = reduced.edges > 0
    problem.statistics |= problem.sizes() | reduced.statistics()
    return problem
