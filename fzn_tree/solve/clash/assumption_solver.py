"""One engine that tries many sets of pieces, as assumptions, and keeps what it learns."""

from collections.abc import Mapping, Sequence
from copy import copy
from random import Random
from time import monotonic

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import negation
from fzn_tree.errors import SolutionError
from fzn_tree.model.values import Call, Reference
from fzn_tree.options import Options
from fzn_tree.search.diver import PAUSE_SECONDS
from fzn_tree.search.outcomes import CORE, EXHAUSTED, PAUSE, SOLUTION
from fzn_tree.search.restarts import luby
from fzn_tree.solve.clash.soft_and_hard import SoftAndHardParts
from fzn_tree.solve.clash.submodel import Submodel
from fzn_tree.solve.problem import Problem

RESTART_SCALE = 100


class AssumptionSolver:
    """The `firm` pieces always hold. `items` are lists of pieces that can be switched."""

    def __init__(
        self,
        parts: SoftAndHardParts,
        firm: list[int],
        items: Mapping[int, Sequence[int]],
        options: Options,
    ) -> None:
        submodel = Submodel(parts, firm, list(items.values()))
        self.size = submodel.size
        options = copy(options)
        options.presolve = False  # what it breaks as a symmetry is none under assumptions
        options.free_search = False
        # After activity, take the integers in order: to find the smallest domain costs much more.
        model = submodel.model
        integers = [Reference(variable) for variable in model.variables_of_type("int")]
        rules = [Call("input_order", []), Call("indomain_min", [])]
        model.annotations.append(Call("int_search", [integers, *rules]))
        self.problem = Problem(model, options)
        self.searcher = self.problem.plan.searcher
        self.engine = self.searcher.engine
        literals = [self.problem.builder.lit(Handle(s.number)) for s in submodel.switches]
        # Taken in their own order, the links of a chain would each move all the bounds before them.
        self.switches = list(zip(items, literals, strict=True))
        Random(options.seed).shuffle(self.switches)
        self.atoms = [(item, (lit, 0), (negation(lit), 0)) for item, lit in self.switches]
        self.core: set[int] = set()

    def is_satisfiable(self, items: set[int], work: int) -> bool | None:
        """None if that takes more work. After False, the items in `core` are enough for it."""
        outcome = EXHAUSTED if self.engine.infeasible else self.search(items, work)
        floats = self.problem.context.floats
        if outcome == SOLUTION:
            if fault := self.problem.plan.violation(self.problem.solution()):
                raise SolutionError(f"internal error: --why found a false solution: {fault}")
            return True
        if outcome not in (CORE, EXHAUSTED) or (floats and floats.barred):
            return None
        blamed = {key for key, _ in self.searcher.core} if outcome == CORE else set()
        self.core = {item for item, lit in self.switches if item in items and lit in blamed}
        return False

    def search(self, items: set[int], work: int) -> int | None:
        searcher, engine, plan = self.searcher, self.engine, self.problem.plan
        atoms: list[tuple[int, int]] = [
            on if item in items else off for item, on, off in self.atoms
        ]
        searcher.work_limit = engine.work + work
        for conflicts in luby(RESTART_SCALE):
            searcher.restart()
            searcher.order([], plan.annotated + plan.fallback)
            searcher.assume(atoms, True)
            limit, outcome = engine.counters["failures"] + int(conflicts), PAUSE
            while outcome == PAUSE and engine.work < searcher.work_limit:
                engine.pause_time = monotonic() + PAUSE_SECONDS
                outcome = searcher.run(limit)
            if engine.work >= searcher.work_limit:
                break
            if outcome in (SOLUTION, CORE, EXHAUSTED):
                return outcome
        return None
