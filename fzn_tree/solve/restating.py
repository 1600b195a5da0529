"""Compile a model together with the graph constraints that its hand-written parts imply."""

from __future__ import annotations

from fzn_tree.model.solution import Solution
from fzn_tree.solve.problem import Problem
from fzn_tree.solve.recognition_faults import FAULTS, RecognitionFaults
from fzn_tree.structure.by_hand.forms import restate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options
    from fzn_tree.structure.by_hand.restatement import Restatement


def restatement_of(
    model: FlatModel,
    signs: list[str],
    skipped: list[int],
    options: Options,
    say: Callable[[str], None],
) -> Restatement | None:
    """None if nothing is found."""
    try:
        restatement = restate(model, signs, skipped)
    except FAULTS as fault:
        Problem(model, options)  # the arguments are unchecked: this names the place of a bad one
        RecognitionFaults(options, say).report(fault)
        return None
    for report in restatement.reports if restatement and options.verbose else ():
        say(f"found by hand: {report}")
    return restatement


def restated_problem(
    model: FlatModel, restatement: Restatement, options: Options, say: Callable[[str], None]
) -> Problem:
    try:
        problem = Problem(restatement.model, options, say, restatement)
    except FAULTS as fault:
        problem = Problem(model, options, say)
        RecognitionFaults(options, say).report(fault)
        return problem
    size = 8 * model.variable_count()
    problem.original = model
    problem.restore = lambda solution: Solution(solution.data[:size], solution.sets)
    problem.statistics |= problem.sizes() | {"graphsByHand": len(restatement.reports)}
    return problem
