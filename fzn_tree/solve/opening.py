"""The search before the engine: a large model's routes get a plan first.

Loading gives each arc a literal, which takes far longer than a good plan does. So it waits until
the plan has stopped improving, or until the search has had many times that work.
"""

from __future__ import annotations

from time import monotonic

from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.evaluation.evaluator import Evaluator
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Reference
from fzn_tree.search.diver import PAUSE_SECONDS
from fzn_tree.search.incumbent import Incumbent
from fzn_tree.solve.networks import planner_for, report
from fzn_tree.solve.rays import has_improving_ray
from fzn_tree.solve.recognition_faults import FAULTS, RecognitionFaults
from fzn_tree.solve.subsolver import solve_within as exact
from fzn_tree.structure.recognition import recognise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.local.planner import Planner
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options
    from fzn_tree.structure.by_hand.restatement import Restatement

FINDER = "local"
LEAST_WORK, PLANLESS_WORK, MOST_WORK = 80, 200, 1500  # for each arc
STALL = 2  # times the work up to the last solution


class Opening:
    """It holds an incumbent of its own, whose cost is the objective, negated if maximised."""

    def __init__(
        self, model: FlatModel, planner: Planner, options: Options, say: Callable[[str], None]
    ) -> None:
        self.faults = RecognitionFaults(options, say)
        self.model, self.planner, self.options = model, planner, options
        self.arcs = sum(map(len, planner.problem.graph.heads))
        self.sign = -1 if model.method == "maximize" else 1
        self.evaluator = Evaluator(model)
        self.incumbent = Incumbent(self.violation, self.cost_of if model.objective else None)
        self.improved_at = 0  # in work

    def violation(self, solution: Solution) -> str | None:
        return self.evaluator.violation(self.restore(solution))

    def restore(self, solution: Solution) -> Solution:
        return Solution(solution.data[: 8 * self.model.variable_count()], solution.sets)

    def cost_of(self, solution: Solution) -> int:
        assert isinstance(self.model.objective, Reference)
        return self.sign * solution.values[self.model.objective.number]

    def objective(self) -> float | None:
        from fzn_tree.model.float_values import decode

        goal, cost = self.model.objective, self.incumbent.cost
        if cost is None or not isinstance(goal, Reference):
            return None
        is_float = self.model.variable_type(goal.number) == "float"
        return decode(self.sign * cost) if is_float else self.sign * cost

    def bound(self) -> float | None:
        """The end of the objective's domain."""
        goal = self.model.objective
        domain = self.model.variable_domain(goal.number) if isinstance(goal, Reference) else None
        if domain is None:
            return None
        return domain.pairs[0][0] if self.sign > 0 else domain.pairs[-1][1]

    def complete(self) -> Solution | None:
        solution = self.planner.complete(self.planner.take())
        return None if solution is None or self.violation(solution) else solution

    def is_over(self) -> bool:
        planner = self.planner
        if not planner.is_round_over or self.options.eager:
            return planner.is_round_over
        if not self.incumbent.count:  # the engine may know that there is none
            return planner.work >= self.arcs * PLANLESS_WORK
        has_stalled = planner.work >= STALL * self.improved_at
        return planner.work >= self.arcs * (LEAST_WORK if has_stalled else MOST_WORK)

    def events(self) -> Iterator[bool]:
        """As `Driver.events`. It ends at a plan that only the engine can complete or refute."""
        planner, pause_time = self.planner, 0.0
        if self.incumbent.solution:
            planner.consider(self.incumbent.solution.values)
        while True:
            for _ in planner.advance():
                yield False
            if planner.is_due():
                offered, solution = planner.offered, self.faults.attempt(self.complete)
                if solution is None:
                    planner.offered = offered
                    return
                if self.incumbent.offer(solution, FINDER):
                    self.improved_at = planner.work
                    yield True
            if self.is_over():
                return
            if planner.is_round_over or monotonic() >= pause_time:
                yield False
                pause_time = monotonic() + PAUSE_SECONDS


def opening_of(
    model: FlatModel, restatement: Restatement | None, options: Options, say: Callable[[str], None]
) -> Opening | None:
    """None unless the network is one of routes. A fault is reported when it comes again."""
    try:
        return read_opening(model, restatement, options, say)
    except FAULTS:
        return None


def read_opening(
    model: FlatModel, restatement: Restatement | None, options: Options, say: Callable[[str], None]
) -> Opening | None:
    outline = restatement.outline() if restatement else CanonicalModel(model)
    if not outline.is_well_formed or (model.objective and has_improving_ray(model)):
        return None
    network = recognise(outline)
    planner = planner_for(network, outline, restatement, options, exact)
    if planner and options.verbose:
        report(network, outline, say)
    return Opening(model, planner, options, say) if planner else None
