"""The one way from a model to its checked solutions, for the command line and for Python."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.model.kinds.graphs import SPANNED
from fzn_tree.model.values import Reference
from fzn_tree.search.driver import Driver
from fzn_tree.search.outcomes import PAUSE
from fzn_tree.solve.problem import Problem, ignore

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.solution import Solution
    from fzn_tree.options import Options
    from fzn_tree.solve.witness.check import WitnessCheck

    # Does what `Driver.events` does, with several workers.
    Team = Callable[[Driver], Iterator[bool]]

UNKNOWN = "unknown"
SATISFIED = "satisfied"
COMPLETE = "complete"  # the last solution is optimal, or there is no other
UNSATISFIABLE = "unsatisfiable"
UNBOUNDED = "unbounded"

FEWEST_BY_HAND, MOST_BY_HAND = 4, 500_000  # constraints of a model that is looked through
LARGEST_TRUSTED_FLOAT = 1e300


def presolved(model: FlatModel, options: Options, say: Callable[[str], None]) -> Problem | None:
    is_wanted = options.presolve and isinstance(model.objective, Reference)
    if not (is_wanted and (trees := model.constraints_named(SPANNED))):
        return None
    from fzn_tree.solve.presolving import reduced_problem

    return reduced_problem(model, trees, options, say)


def restated(model: FlatModel, options: Options, say: Callable[[str], None]) -> Problem | None:
    size = model.constraint_count()
    if not (options.recognises_by_hand and FEWEST_BY_HAND <= size <= MOST_BY_HAND):
        return None
    from fzn_tree.structure.by_hand.prefilter import Prefilter

    prefilter = Prefilter(model)
    signs = prefilter.found()
    if not signs:
        return None
    from fzn_tree.solve.restating import restated_problem

    return restated_problem(model, signs, prefilter.skipped, options, say)


class Pipeline:
    """Compiles the model at once, and searches as `events` is read.

    `say` gets warnings. `team` is used if the options ask for workers and the search can use them.
    """

    def __init__(
        self,
        model: FlatModel,
        options: Options,
        say: Callable[[str], None] = ignore,
        team: Team | None = None,
    ) -> None:
        self.model = model
        self.options = options
        self.team = team
        self.problem = (
            presolved(model, options, say)
            or restated(model, options, say)
            or Problem(model, options, say)
        )
        self.driver = Driver(self.problem.plan, options, self.problem.strategies)
        self.incumbent = self.driver.incumbent
        self.status = UNKNOWN
        self.is_finished = False
        self.witness: WitnessCheck | None = None
        if options.witness:
            from fzn_tree.solve.witness import check

            self.witness = check.WitnessCheck(self.problem, self.driver, say)

    def propagate(self) -> bool:
        """Propagate without searching. False if that shows the model to be unsatisfiable."""
        driver = self.driver
        driver.searcher.insist_on_root()
        outcome = PAUSE
        while outcome == PAUSE:  # Python handles Ctrl-C only between runs
            driver.schedule_pause()
            outcome = driver.searcher.run(0)
        if driver.engine.infeasible:
            self.status = UNSATISFIABLE
        return not driver.engine.infeasible

    def domain(self, variable: int) -> list[int]:
        """The values that an integer variable has left, before any search."""
        self.driver.searcher.insist_on_root()
        return list(self.problem.builder.values(Handle(variable)))

    def events(self) -> Iterator[Solution | None]:
        """Each solution that the options ask for, and None many times a second in between."""
        driver, incumbent = self.driver, self.incumbent
        wants_more = driver.is_enumerating or self.problem.objective
        limit = self.options.solution_limit if wants_more else 1
        options = self.options
        wants_team = options.workers > 1 or options.cluster or options.checkpoint
        team = self.team if wants_team and not self.bar_to_workers() else None
        events = team(driver) if team else driver.events()
        for found in self.witness.follow(events) if self.witness else events:
            if not found:
                yield None
                continue
            if self.problem.has_ray:
                self.status = UNBOUNDED
                return
            self.status = SATISFIED
            assert incumbent.solution is not None
            yield self.problem.restore(incumbent.solution)
            if incumbent.count == limit:
                return
        self.is_finished = True
        if not self.barred_floats():
            self.status = COMPLETE if incumbent.count + driver.earlier_solutions else UNSATISFIABLE

    def barred_floats(self) -> set[int]:
        """The unbounded floats whose far values the search gave up on. One forbids a proof."""
        return self.problem.context.floats.barred if self.problem.context.floats else set()

    def solutions(self) -> Iterator[Solution]:
        return (solution for solution in self.events() if solution is not None)

    def bar_to_workers(self) -> str:
        """What keeps this search in one process, if anything does."""
        floats, plan = self.problem.context.floats, self.problem.plan
        if not self.options.learning:
            return "--no-learning"
        if plan.on_restart:
            return "on_restart"
        if floats and floats.may_bar:  # a worker could not tell the others that it had
            return "a sum over unbounded or very large floats"
        if self.driver.is_enumerating and (floats or plan.output_floats):
            return "an enumeration of a model with floats"
        return ""

    def objective(self) -> float | None:
        """The objective of the best solution so far."""
        objective, cost = self.problem.objective, self.incumbent.cost
        return None if objective is None or cost is None else objective.value_at(cost)

    def bound(self) -> float | None:
        """No solution has a better objective than this."""
        objective = self.problem.objective
        if objective is None or self.barred_floats():
            return None
        return objective.value_at(self.driver.bound())

    def objective_statistics(self) -> dict[str, float]:
        best, bound = self.objective(), self.bound()
        figures = {"objective": best, "objectiveBound": bound}
        if (
            best
            and bound is not None
            and abs(best - bound) < LARGEST_TRUSTED_FLOAT * min(abs(best), 1)
        ):
            figures["gapPercent"] = round(abs(best - bound) / abs(best) * 100, 3)
        return {name: value for name, value in figures.items() if value is not None}

    def statistics(self) -> dict[str, float]:
        """All but the engine's counters."""
        finds = {f"{finder}Solutions": count for finder, count in self.incumbent.finds.items()}
        return {
            **self.objective_statistics(),
            **self.problem.statistics,
            **self.driver.statistics(),
            **finds,
            "checkedSolutions": self.incumbent.checks,
        }

    def caveat(self) -> str:
        """What a claim of completeness rests on, or why there is none, if anything."""
        if self.is_finished and self.barred_floats():
            from fzn_tree.solve.caveats import magnitude_caveat

            return magnitude_caveat(self.problem.model, self.barred_floats())
        if self.status not in (COMPLETE, UNSATISFIABLE):
            return ""
        if abs(self.objective() or 0) > LARGEST_TRUSTED_FLOAT:
            return "this optimum lies at the edge of the range of 64-bit floats"
        if not self.problem.builder.clipped:
            return ""
        from fzn_tree.solve.caveats import range_caveat

        return range_caveat(self.problem.model, self.problem.builder.clipped)

    def diagnose(self) -> list[str]:
        """Why a tree constraint is infeasible before any search, if one is."""
        if not self.problem.context.graphs or self.driver.engine.counters["nodes"]:
            return []
        from fzn_tree.compile.context import Context
        from fzn_tree.solve.diagnosis import diagnose
        from fzn_tree.solve.loading import post_all

        # Propagation has since narrowed the domains, so start again and stop short of it.
        context = Context(self.model, self.options)
        post_all(context)
        return [cause for record in context.graphs if (cause := diagnose(record))]
