"""Decide whether some items of a model have a solution, within a budget of work.

An *item* is a list of pieces that are kept or dropped together. The switchboard answers first, as
it is quick and says which items are to blame. But it cannot drop a global constraint, and it has no
relaxation and no local search, so the rest is put to the whole pipeline, on a model made anew.
"""

import gc
from enum import Enum

from fzn_tree.errors import InputError
from fzn_tree.options import Options
from fzn_tree.solve.clash.anatomy import Anatomy
from fzn_tree.solve.clash.submodel import Submodel, can_switch
from fzn_tree.solve.clash.switchboard import Switchboard
from fzn_tree.solve.pipeline import UNSATISFIABLE, Pipeline

WORK_PER_MODEL, WORK_PER_ARGUMENT = 10_000, 50  # what making and compiling one is counted as
BOARD_SHARE = 4  # the switchboard gets the budget divided by this


class Answer(Enum):
    SOLUTION = "the items have a solution"
    CLASH = "they have none"
    OVER_BUDGET = "more work would tell"
    UNDECIDABLE = "the solver refuses the model, or can prove nothing on it"


class Trials:
    """The `firm` pieces are in every trial. Items are known by their places in `items`."""

    def __init__(
        self, anatomy: Anatomy, firm: list[int], items: list[list[int]], options: Options
    ) -> None:
        self.anatomy = anatomy
        self.firm = firm
        self.items = items
        self.options = options
        # The items that no switch turns off.
        self.wired = {
            number
            for number, item in enumerate(items)
            if not all(can_switch(anatomy, piece) for piece in item)
        }
        self.clash = set(range(len(items)))  # the smallest set known to have no solution
        self.is_confirmed = False  # whether a trial has shown that
        self.board: Switchboard | None = None
        self.has_board = True  # until the solver refuses one
        self.work = 0

    def pieces(self, items: set[int]) -> list[int]:
        return self.firm + [piece for item in sorted(items) for piece in self.items[item]]

    def run(self, items: set[int], budget: int) -> Answer:
        """`items` must lie within `clash`, which is narrowed if they have no solution."""
        answer = self.on_board(items, budget)
        if answer is Answer.OVER_BUDGET:
            answer = self.on_pipeline(items, budget)
            gc.collect(0)  # a pipeline is a cycle, and the command line turns the collector off
        return answer

    def on_board(self, items: set[int], budget: int) -> Answer:
        wired = self.clash & self.wired
        board = self.ready_board() if wired <= items else None
        if board is None:
            return Answer.OVER_BUDGET
        before = board.engine.work
        is_satisfiable = board.is_satisfiable(items, budget // BOARD_SHARE)
        self.work += board.engine.work - before + len(board.switches)
        if is_satisfiable is None:
            return Answer.OVER_BUDGET
        if not is_satisfiable:
            self.narrow(board.core | wired)
        return Answer.SOLUTION if is_satisfiable else Answer.CLASH

    def ready_board(self) -> Switchboard | None:
        if self.board is None and self.has_board and not self.clash <= self.wired:
            gc.collect(1)  # the last one
            switched = {item: self.items[item] for item in sorted(self.clash - self.wired)}
            firm = self.pieces(self.clash & self.wired)
            try:
                self.board = Switchboard(self.anatomy, firm, switched, self.options)
                self.work += WORK_PER_MODEL + WORK_PER_ARGUMENT * self.board.size
            except InputError:
                self.has_board = False
        return self.board

    def narrow(self, items: set[int]) -> None:
        is_rewired = bool((self.clash - items) & self.wired)
        self.clash, self.is_confirmed = items, True
        if self.board and (is_rewired or 2 * len(items - self.wired) < len(self.board.switches)):
            self.board = None

    def on_pipeline(self, items: set[int], budget: int) -> Answer:
        submodel = Submodel(self.anatomy, self.pieces(items))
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
