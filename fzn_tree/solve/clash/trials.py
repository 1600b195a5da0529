"""Decide whether some items of a model have a solution, within a budget of work.

An *item* is a list of pieces that are kept or dropped together. The assumption solver answers
first, as it is quick and says which items are to blame. But it cannot drop a global constraint, and
it has no relaxation and no local search, so the rest is put to the whole pipeline, on a new model.
"""

import gc
from enum import Enum

from fzn_tree.errors import InputError
from fzn_tree.options import Options
from fzn_tree.solve.clash.assumption_solver import AssumptionSolver
from fzn_tree.solve.clash.soft_and_hard import SoftAndHardParts
from fzn_tree.solve.clash.submodel import Submodel, can_switch
from fzn_tree.solve.pipeline import UNSATISFIABLE, Pipeline

WORK_PER_MODEL, WORK_PER_ARGUMENT = 10_000, 50  # what making and compiling one is counted as
ASSUMPTION_SHARE = 4  # the assumption solver gets the budget divided by this


class Answer(Enum):
    SOLUTION = "the items have a solution"
    CLASH = "they have none"
    OVER_BUDGET = "more work would tell"
    UNDECIDABLE = "the solver refuses the model, or can prove nothing on it"


class Trials:
    """The `firm` pieces are in every trial. Items are known by their places in `items`."""

    def __init__(
        self, parts: SoftAndHardParts, firm: list[int], items: list[list[int]], options: Options
    ) -> None:
        self.parts = parts
        self.firm = firm
        self.items = items
        self.options = options
        # The items that no switch turns off.
        self.unswitched = {
            number
            for number, item in enumerate(items)
            if not all(can_switch(parts, piece) for piece in item)
        }
        self.clash = set(range(len(items)))  # the smallest set known to have no solution
        self.is_confirmed = False  # whether a trial has shown that
        self.solver: AssumptionSolver | None = None
        self.has_solver = True  # until its model is refused
        self.work = 0

    def pieces(self, items: set[int]) -> list[int]:
        return self.firm + [piece for item in sorted(items) for piece in self.items[item]]

    def run(self, items: set[int], budget: int) -> Answer:
        """`items` must lie within `clash`, which is narrowed if they have no solution."""
        answer = self.by_assumptions(items, budget)
        if answer is Answer.OVER_BUDGET:
            answer = self.by_pipeline(items, budget)
            gc.collect(0)  # a pipeline is a cycle, and the command line turns the collector off
        return answer

    def by_assumptions(self, items: set[int], budget: int) -> Answer:
        unswitched = self.clash & self.unswitched
        solver = self.ready_solver() if unswitched <= items else None
        if solver is None:
            return Answer.OVER_BUDGET
        before = solver.engine.work
        is_satisfiable = solver.is_satisfiable(items, budget // ASSUMPTION_SHARE)
        self.work += solver.engine.work - before + len(solver.switches)
        if is_satisfiable is None:
            return Answer.OVER_BUDGET
        if not is_satisfiable:
            self.narrow(solver.core | unswitched)
        return Answer.SOLUTION if is_satisfiable else Answer.CLASH

    def ready_solver(self) -> AssumptionSolver | None:
        if self.solver is None and self.has_solver and not self.clash <= self.unswitched:
            gc.collect(1)  # the last one
            switched = {item: self.items[item] for item in sorted(self.clash - self.unswitched)}
            firm = self.pieces(self.clash & self.unswitched)
            try:
                self.solver = AssumptionSolver(self.parts, firm, switched, self.options)
                self.work += WORK_PER_MODEL + WORK_PER_ARGUMENT * self.solver.size
            except InputError:
                self.has_solver = False
        return self.solver

    def narrow(self, items: set[int]) -> None:
        is_outdated = bool((self.clash - items) & self.unswitched)
        self.clash, self.is_confirmed = items, True
        if self.solver and (
            is_outdated or 2 * len(items - self.unswitched) < len(self.solver.switches)
        ):
            self.solver = None

    def by_pipeline(self, items: set[int], budget: int) -> Answer:
        submodel = Submodel(self.parts, self.pieces(items))
        submodel.keep_goal()
        self.work += WORK_PER_MODEL + WORK_PER_ARGUMENT * submodel.size
        try:
            pipeline = Pipeline(submodel.model, self.options)
        except InputError:
            return Answer.UNDECIDABLE
        for _ in pipeline.events():
            if pipeline.driver.work > budget:
                break
        self.work += min(pipeline.driver.work, budget)
        if pipeline.driver.work > budget:  # even with an answer: the clock decides when we look
            return Answer.OVER_BUDGET
        if pipeline.incumbent.count:
            return Answer.SOLUTION
        if pipeline.status != UNSATISFIABLE:
            return Answer.UNDECIDABLE
        self.narrow(items)
        return Answer.CLASH
