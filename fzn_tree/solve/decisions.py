"""The variables that a model decides, as engine keys, and how they are related."""

from __future__ import annotations

from fzn_tree.search.branching.choices import ValueChoice
from fzn_tree.search.branching.variable_order import VariableOrder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.solve.neighbours import Neighbours
    from fzn_tree.solve.search_plan import SearchSetup


class Decisions:
    """Ask at the root."""

    def __init__(self, setup: SearchSetup) -> None:
        self.setup, self.context, self.searcher = setup, setup.context, setup.plan.searcher
        self.weighted: list[Brancher] = []

    def keys(self) -> list[int]:
        self.searcher.insist_on_root()
        return list(dict.fromkeys(self.setup.searched_keys()))

    def start_keys(self) -> list[int]:
        """Those of the tasks on resources."""
        self.searcher.insist_on_root()
        if self.setup.presolve:
            self.setup.presolve.add_machines()
        keys = self.context.b.keys(self.context.starts)
        return list(dict.fromkeys(key for key in keys if key < 0))

    def penalties(self) -> tuple[dict[int, int], int]:
        """The objective is at least a sum of weights times keys, plus a constant."""
        from fzn_tree.compile.objective.objective_sum import objective_sum

        self.searcher.insist_on_root()
        objective = self.setup.objective
        if objective is None or objective.is_float:
            return {}, 0
        return objective_sum(self.context, *objective.minimised_root)

    def neighbours(self, keys: list[int], seed: int) -> Neighbours:
        from fzn_tree.solve.neighbours import Neighbours

        self.searcher.insist_on_root()
        objective = self.setup.objective
        return Neighbours(self.context, keys, objective.number if objective else None, seed)

    def weighted_order(self) -> list[Brancher]:
        """The integers, by their sizes over their conflicts."""
        if not self.weighted:
            engine = self.context.b.engine
            choice = ValueChoice(self.searcher.phases, "phase", self.context.options.seed)
            order = VariableOrder(engine, "dom_w_deg", choice)
            order.add_all([key for key in self.keys() if key < 0])
            engine.post(order)
            self.weighted.append(order)
        return self.weighted
