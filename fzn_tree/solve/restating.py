"""Compile a model together with the graph constraints that its hand-written parts imply."""

from __future__ import annotations

from fzn_tree.model.solution import Solution
from fzn_tree.solve.problem import Problem
from fzn_tree.solve.recognition_faults import FAULTS, WARNING, RecognitionFaults
from fzn_tree.structure.by_hand.forms import restate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options


def restated_problem(
    model: FlatModel,
    signs: list[str],
    skipped: list[int],
    options: Options,
    say: Callable[[str], None],
) -> Problem | None:
    """None if nothing is found."""
    try:
        restatement = restate(model, signs, skipped)
        if restatement is None:
            return None
        for report in restatement.reports if options.verbose else ():
            say(f"found by hand: {report}")
        problem = Problem(restatement.model, options, say, restatement)
    except FAULTS as fault:
        # The arguments have not been checked yet: compiling names the place of a bad one.
        problem = Problem(model, options, lambda text: None if WARNING in text else say(text))
        RecognitionFaults(options, say).report(fault)
        return problem
    size = 8 * model.variable_count()
    problem.original = model
    problem.restore = lambda solution: Solution(solution.data[:size], solution.sets)
    problem.statistics |= problem.sizes() | {"graphsByHand": len(restatement.reports)}
    return problem
