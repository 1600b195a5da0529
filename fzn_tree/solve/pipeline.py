"""The one way from a model to its checked solutions, for the command line and for Python."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.model.kinds.graphs import ROUTED, SPANNED
from fzn_tree.model.values import Reference
from fzn_tree.search.driver import Driver
from fzn_tree.search.outcomes import PAUSE
from fzn_tree.solve.problem import Problem, ignore, variable_counts
from fzn_tree.solve.recognition_faults import warning_once

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Protocol

    from fzn_tree.local.routes.search import Outcome
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.solution import Solution
    from fzn_tree.options import Options
    from fzn_tree.search.incumbent import Incumbent
    from fzn_tree.solve.opening import Opening
    from fzn_tree.solve.witness.check import WitnessCheck
    from fzn_tree.structure.by_hand.restatement import Restatement

    class Team(Protocol):
        """Does what the `events` of an opening and of a driver do, with several workers."""

        def open(self, opening: Opening) -> Iterator[bool]: ...
        def search(self, driver: Driver) -> Iterator[bool]: ...


UNKNOWN = "unknown"
SATISFIED = "satisfied"
COMPLETE = "complete"  # the last solution is optimal, or there is no other
UNSATISFIABLE = "unsatisfiable"
UNBOUNDED = "unbounded"

FEWEST_BY_HAND, MOST_BY_HAND = 4, 500_000  # constraints of a model that is looked through
MANY_ARCS = 15_000  # routes with more get a plan before the engine is loaded
LARGEST_TRUSTED_FLOAT = 1e300


def presolved(model: FlatModel, options: Options, say: Callable[[str], None]) -> Problem | None:
    is_wanted = options.presolve and isinstance(model.objective, Reference)
    if not (is_wanted and (trees := model.constraints_named(SPANNED))):
        return None
    from fzn_tree.solve.presolving import reduced_problem

    return reduced_problem(model, trees, options, say)


def restated(model: FlatModel, options: Options, say: Callable[[str], None]) -> Restatement | None:
    size = model.constraint_count()
    if not (options.recognises_by_hand and FEWEST_BY_HAND <= size <= MOST_BY_HAND):
        return None
    from fzn_tree.structure.by_hand.prefilter import Prefilter

    prefilter = Prefilter(model)
    signs = prefilter.found()
    if not signs:
        return None
    from fzn_tree.solve.restating import restatement_of

    return restatement_of(model, signs, prefilter.skipped, options, say)


def solve_within(model: FlatModel, work: int) -> Generator[None, None, Outcome]:
    from fzn_tree.solve import subsolver

    return subsolver.solve_within(model, work)


def has_long_routes(model: FlatModel, options: Options) -> bool:
    """And whether local search may run on them, with nothing to watch the engine."""
    is_directed = (model.annotations or options.restart != "model") and not options.free_search
    is_watched = options.witness or options.check_explanations or not options.learning
    if is_directed or is_watched or options.cluster or not options.local_search:
        return False
    if not isinstance(model.objective, Reference) and (model.objective or options.wants_several()):
        return False
    fewest = 0 if options.eager else MANY_ARCS
    for _, (successors, *_) in map(model.constraint, model.constraints_named(ROUTED)):
        if isinstance(successors, list) and len(successors) ** 2 >= fewest:
            variables = (x.number for x in successors if isinstance(x, Reference))
            return sum(own.size() for own in map(model.variable_domain, variables) if own) >= fewest
    return False


class Pipeline:
    """Compiles the model, and searches as `events` is read.

    It compiles at once, unless there is an `opening`. That goes when the engine is first asked for.
    `say` gets warnings. `team` is used if the options ask for workers and the search can use them.
    """

    def __init__(
        self,
        model: FlatModel,
        options: Options,
        say: Callable[[str], None] = ignore,
        team: Team | None = None,
    ) -> None:
        say = self.say = warning_once(say)
        self.model, self.options, self.team = model, options, team
        self.status = UNKNOWN
        self.is_finished = False
        self.witness: WitnessCheck | None = None
        self.loaded: tuple[Problem, Driver] | None = None
        self.opening: Opening | None = None
        self.earlier: Opening | None = None  # while its incumbent is ahead of the engine's
        self.reduced = presolved(model, options, say)
        self.restatement = None if self.reduced else restated(model, options, say)
        searched = self.restatement.model if self.restatement else model
        if not self.reduced and has_long_routes(searched, options):
            from fzn_tree.solve.opening import opening_of

            self.opening = self.earlier = opening_of(model, self.restatement, options, say)
        if not self.opening:
            self.load()

    def load(self) -> tuple[Problem, Driver]:
        if self.loaded:
            return self.loaded
        model, options, opening = self.model, self.options, self.opening
        if self.restatement:
            from fzn_tree.solve.restating import restated_problem

            problem = restated_problem(model, self.restatement, options, self.say)
        else:
            problem = self.reduced or Problem(model, options, self.say)
        driver = Driver(problem.plan, options, problem.strategies)
        self.loaded, self.opening = (problem, driver), None
        if recognition := problem.setup.recognition:
            recognition.exact = solve_within
            if opening and problem.restatement is self.restatement:
                recognition.adopt(opening.planner)
        driver.start = opening.incumbent.solution if opening else None
        self.earlier = opening if driver.start else None
        if options.witness:
            from fzn_tree.solve.witness import check

            self.witness = check.WitnessCheck(problem, driver, self.say)
        return self.loaded

    @property
    def problem(self) -> Problem:
        return self.load()[0]

    @property
    def driver(self) -> Driver:
        return self.load()[1]

    @property
    def incumbent(self) -> Incumbent:
        return self.earlier.incumbent if self.earlier else self.driver.incumbent

    def restore(self, solution: Solution) -> Solution:
        """From the incumbent's variables to the model's."""
        return (self.opening or self.problem).restore(solution)

    def start_from(self, solution: Solution) -> None:
        """One of an earlier run, which is then the first. Only a team takes it."""
        if self.opening:
            self.opening.incumbent.offer(solution, "checkpoint")
        else:
            self.driver.start = solution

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
        is_optimising = self.model.objective is not None
        wants_more = is_optimising or self.options.wants_several()
        limit = self.options.solution_limit if wants_more else 1
        for found in self.findings():
            if not found:
                yield None
                continue
            if self.loaded and self.problem.has_ray:
                self.status = UNBOUNDED
                return
            self.status, incumbent = SATISFIED, self.incumbent
            assert incumbent.solution is not None
            yield self.restore(incumbent.solution)
            if incumbent.count == limit:
                return
        self.is_finished = True
        if not self.barred_floats():
            has_solution = self.incumbent.count + self.driver.earlier_solutions
            self.status = COMPLETE if has_solution else UNSATISFIABLE

    def findings(self) -> Iterator[bool]:
        """The events of the opening, and then those of the engine."""
        options = self.options
        team = self.team if options.workers > 1 or options.cluster or options.checkpoint else None
        if opening := self.opening:
            yield from [True] * opening.incumbent.count
            yield from team.open(opening) if team else opening.events()
        driver = self.driver
        yield from [False] * bool(opening)
        events = team.search(driver) if team and not self.bar_to_workers() else driver.events()
        for found in self.witness.follow(events) if self.witness else events:
            yield found and (not self.earlier or self.overtakes(self.earlier))

    def overtakes(self, earlier: Opening) -> bool:
        """Whether the engine's solution is news. One that is as good takes the opening's place."""
        old, new = earlier.incumbent, self.driver.incumbent
        assert old.cost is not None and new.solution is not None
        cost = earlier.cost_of(new.solution)
        if cost <= old.cost:
            self.earlier = None
            new.inherit(old, cost < old.cost)
        return cost < old.cost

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
        if self.earlier:
            return self.earlier.objective()
        objective, cost = self.problem.objective, self.incumbent.cost
        return None if objective is None or cost is None else objective.value_at(cost)

    def bound(self) -> float | None:
        """No solution has a better objective than this."""
        if self.opening:
            return self.opening.bound()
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
            **(self.problem.statistics if self.loaded else variable_counts(self.model)),
            **(self.driver.statistics() if self.loaded else {}),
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
