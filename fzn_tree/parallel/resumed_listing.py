"""An enumeration that spans several runs, and prints each solution in just one of them.

Another build may have closed a part of the search in error. So once the open parts are listed, all
solutions are counted again in silence. Only if the count differs from what was printed are they
listed again, but for those of the parts that this build has listed itself.
"""

from __future__ import annotations

from itertools import chain
from typing import TYPE_CHECKING

from fzn_tree.model.solution import Solution
from fzn_tree.model.subproblem import opposite
from fzn_tree.parallel.checkpoint import COUNTING, LISTING, RELISTING

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.model.subproblem import Condition, Subproblem
    from fzn_tree.parallel.checkpoint import Checkpoint
    from fzn_tree.solve.pipeline import Pipeline

    Listed = tuple[Solution, str, bool]  # with its finder, and whether to check it


class ResumedListing:
    """Keeps the enumeration's fields of `state` in step with what has been printed."""

    def __init__(self, state: Checkpoint, pipeline: Pipeline, warn: Callable[[str], None]) -> None:
        self.state = state
        self.pipeline = pipeline
        self.warn = warn
        self.limit = pipeline.options.solution_limit

    def reaches_limit(self, more: int = 0) -> bool:
        """Whether this run has printed what `-n` asks for, once it has printed so many more."""
        if self.state.stage == COUNTING:
            return False
        return 0 < self.limit <= self.pipeline.incumbent.count + more

    def hand_out(self, found: Iterator[Listed]) -> Iterator[bool]:
        """What the last run found beyond its limit comes first, and what this one does is kept."""
        state, problem, incumbent = self.state, self.pipeline.problem, self.pipeline.incumbent
        if state.stage == COUNTING:
            state.counted += sum(1 for _ in found)
            return
        stored, state.unprinted = state.unprinted, []
        found = chain(
            ((padded(s, problem.solution_size), "checkpoint", True) for s in stored), found
        )
        printed = (state.inherited or []) if state.stage == RELISTING else []
        for solution, finder, check in found:
            state.listed += 1
            if printed and any(lies_in(solution, part) for part in printed):
                continue
            incumbent.offer(solution, finder, check)
            if incumbent.count == self.limit:
                state.unprinted = [problem.restore(later) for later, _, _ in found]
            yield True

    def next_stage(self) -> bool:
        """When no subproblem is open. Returns whether the whole model must be searched again."""
        state = self.state
        if state.stage == LISTING and state.inherited is not None:
            state.stage = COUNTING
        elif state.stage == COUNTING and state.counted != state.listed:
            cause = f"its runs printed {state.listed} solutions, but the model has {state.counted}"
            self.warn(f"{cause}: the part that another build had closed is listed again")
            state.stage, state.listed = RELISTING, 0
        else:
            state.stage, state.inherited = LISTING, None
            self.pipeline.driver.earlier_solutions = state.listed - self.pipeline.incumbent.count
        state.counted = 0
        return state.stage != LISTING


def padded(solution: Solution, size: int) -> Solution:
    """With room for the variables of restating, which nothing reads."""
    return Solution(solution.data.ljust(size, b"\0"), solution.sets)


def lies_in(solution: Solution, subproblem: Subproblem) -> bool:
    for condition, is_open in subproblem.path:
        if not holds(condition, solution):
            return is_open
    return True


def holds(condition: Condition, solution: Solution) -> bool:
    variable, relation, value = condition
    if relation in ("!=", "<=", "lacks", "none"):
        return not holds(opposite(condition), solution)
    if not isinstance(value, int):
        return any(solution.values[x] == v for x, v in value)
    if relation == "has":
        return value in solution.sets[variable]
    return (
        solution.values[variable] == value
        if relation == "="
        else solution.values[variable] >= value
    )
