"""Follow a known solution through one run, and stop at the step that excludes it.

search/debug_solution.py tests the engine's steps. This gives it the solution, or the image that a
reduction leaves of it, and tests what the run claims in the end.
"""

from __future__ import annotations

from math import inf

from fzn_tree.compile.views.handles import Handle
from fzn_tree.errors import InputError
from fzn_tree.model.float_values import decode
from fzn_tree.model.values import Reference
from fzn_tree.presolve.dominance import dominant_values
from fzn_tree.relaxation.linear.relaxation import LinearRelaxation
from fzn_tree.search.debug_solution import DebugSolution
from fzn_tree.solve.witness import images
from fzn_tree.solve.witness.completion import OutOfWork, complete, solution_of
from fzn_tree.solve.witness.copies import in_a_copy
from fzn_tree.solve.witness.images import exclusion
from fzn_tree.solve.witness.reading import read_values
from fzn_tree.solve.witness.translation import Translation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.engine.terms import Literal
    from fzn_tree.model.solution import Solution
    from fzn_tree.presolve.symmetry.breaking import SymmetryBreaking
    from fzn_tree.search.driver import Driver
    from fzn_tree.search.plan import Atom
    from fzn_tree.solve.problem import Problem

# Replays for the sake of new clauses and propagators take this share of the work, after a start.
REPLAY_SHARE, FREE_REPLAY_WORK = 0.2, 2_000_000
FORK_WORK = 50_000


def load_witness(path: str, problem: Problem) -> Solution:
    """A solution of the model as it was given. A file with every value needs no search."""
    model = problem.original
    values = read_values(path, model)
    if len(values) == model.variable_count():
        solution = solution_of(values)
    else:
        try:
            found = complete(model, values)
        except OutOfWork:
            raise InputError(f"{path}: no values were found for the other variables") from None
        if found is None:
            raise InputError(f"{path}: no solution of the model has these values")
        solution = found
    if fault := problem.evaluator().violation(solution):
        raise InputError(f"{path}: this is no solution: {fault}")
    return solution


class WitnessCheck:
    """Make it before the driver has searched. `say` gets a warning."""

    def __init__(self, problem: Problem, driver: Driver, say: Callable[[str], None]) -> None:
        self.problem, self.driver = problem, driver
        self.given = load_witness(problem.options.witness, problem)
        self.cost = 0  # of the witness, or of its image
        if objective := problem.objective:
            goal = images.goal_of(problem.original, self.given)
            self.cost = objective.cost_at(objective.constant if goal is None else goal)
        self.breaking: SymmetryBreaking | None = None
        self.switch = 0  # under which that holds
        self.propagators = self.trees = 0  # how many have been seen
        self.replay_work = -FREE_REPLAY_WORK
        try:
            self.image = images.compiled_image(problem, self.given)
        except OutOfWork:
            say("warning: presolve left no image of the witness in sight; only results are checked")
            return
        if driver.engine.infeasible:
            raise exclusion("compiling", "it finds the model unsatisfiable")
        # Of what the constraints hold. They say nothing of the arcs of a relaxation's tree.
        self.sizes = (0, 0) if problem.context.spanning_trees else driver.searcher.sizes()
        self.witness = DebugSolution(driver.engine, self.report, self.at_restart)
        self.translation = Translation(problem.context, self.witness)
        self.follow_reductions()
        self.move_to(self.image)

    def is_awaited(self) -> bool:
        """Whether the search must still find the witness, or a solution that is as good."""
        driver, floats = self.driver, self.problem.context.floats
        if floats and floats.barred:  # it has given up on some solutions, and will claim nothing
            return False
        if driver.best is None or not (driver.plan.objective_is_float and driver.plan.precision):
            return driver.best is None or self.cost < driver.best
        best = decode(driver.best)
        gap = max(driver.plan.precision().gaps(best, -inf))  # the widest that any worker may use
        return self.cost < driver.best and decode(self.cost) <= best - gap

    # The witness's values.

    def follow_reductions(self) -> None:
        """Workers share what follows from dominance, so all of them start from that image."""
        problem, steps, options = self.problem, self.problem.setup.presolve, self.problem.options
        if steps is None or self.driver.is_enumerating:
            return
        if options.workers > 1 or options.cluster or options.checkpoint:
            ends = dominant_values(problem.context.canonical())
            self.image = images.dominant_image(problem, self.image, ends)
        steps.before_fixing, steps.after_breaking = self.move_to_ends, self.move_into_order

    def move_to_ends(self, ends: dict[int, int]) -> None:
        self.move_to(images.dominant_image(self.problem, self.image, ends))

    def move_into_order(self, breaking: SymmetryBreaking, switch: Literal) -> None:
        self.breaking, self.switch = breaking, switch
        self.move_to(self.image)

    def move_to(self, image: Solution) -> None:
        """What the engine has derived so far holds for every solution that is this good."""
        if not self.witness.is_active:
            return
        switch: list[Atom] = []
        if self.breaking and (least := images.least_image(self.problem, self.breaking, image)):
            image, switch = least, [(self.switch, 0)]
        self.image = image
        if self.problem.objective:
            self.cost = self.problem.objective.cost_of(image)
        self.atoms = self.translation.atoms(image) + switch
        self.trees = 0
        self.witness.forget()
        self.witness.suppose(self.atoms)
        self.witness.check_root()
        self.catch_up()

    def at_restart(self) -> None:
        driver, witness = self.driver, self.witness
        if driver.best is not None and driver.best <= self.cost:
            witness.is_active = False
            return
        posted = driver.engine.owned[self.propagators :]
        if any(isinstance(propagator, LinearRelaxation) for propagator in posted) or (
            (posted or witness.definitions) and self.replay_work <= REPLAY_SHARE * driver.work
        ):
            self.catch_up()

    def catch_up(self) -> None:
        """Give values to the variables that are new, and test the rows that are."""
        witness, engine, context = self.witness, self.driver.engine, self.problem.context
        if not (witness.is_active and self.is_awaited()):
            witness.is_active = False
            return
        truths, bounds, choices, work = in_a_copy(lambda: witness.replay(self.atoms, self.sizes))
        witness.adopt(truths, bounds)
        self.atoms += choices
        self.replay_work += FORK_WORK + work
        for graph in context.spanning_trees[self.trees :]:
            self.atoms += (arcs := self.translation.spanning_tree(graph))
            witness.suppose(arcs)
        self.trees, self.propagators = len(context.spanning_trees), len(engine.owned)
        for propagator in engine.owned:
            if isinstance(propagator, LinearRelaxation):
                self.watch(propagator)

    def watch(self, relaxation: LinearRelaxation) -> None:
        programme = relaxation.programme

        def test(step: str, terms: list[tuple[int, int]], high: int) -> None:
            if self.witness.is_active and self.witness.excludes(terms, high) and self.is_awaited():
                raise exclusion(step, self.translation.show_row(terms, high))

        for row in programme.inequalities():
            test("a row of the linear relaxation", *row)
        test("the linear relaxation's objective", *programme.objective_row(relaxation.objective))
        programme.on_cut = lambda *cut: test(f"a cut of {relaxation.separating}", *cut)

    def report(self, kind: str, author: str, atoms: list[Atom]) -> None:
        if not self.is_awaited():
            return
        step = f"{kind} of {author}" if author else kind
        if self.driver.strategy:
            step += f", in {self.driver.strategy} search,"
        raise exclusion(step, self.translation.show_clause(atoms))

    # What the run claims.

    def follow(self, events: Iterator[bool]) -> Iterator[bool]:
        """The driver's or a team's events. Raises WitnessError before a false claim is made."""
        driver, objective = self.driver, self.problem.objective
        is_listed = self.listing_test() if driver.is_enumerating else None
        for found in events:
            if found and is_listed and is_listed(driver.incumbent.solution):
                is_listed = None
            if objective and driver.bound() > self.cost and self.is_awaited():
                bound, own = objective.value_at(driver.bound()), objective.value_at(self.cost)
                raise exclusion(f"the bound {bound}", f"its objective is {own}")
            yield found
        if not self.is_awaited() or driver.plan.on_restart:  # that may end a search at will
            return
        if not (driver.incumbent.count or driver.earlier_solutions):
            raise exclusion("the end of the search", "it finds the model unsatisfiable")
        if objective and driver.best is not None:
            best, own = objective.value_at(driver.best), objective.value_at(self.cost)
            raise exclusion(f"the proof that {best} is optimal", f"its objective is {own}")
        if is_listed and not driver.earlier_solutions:
            raise exclusion("the enumeration", "the list is called complete without it")

    def listing_test(self) -> Callable[[Solution | None], bool]:
        """Whether a solution shows what the witness would. Floats that are close count as one."""
        model, plan, given = self.problem.original, self.problem.plan, self.given
        terms = (term for _, terms, _ in model.output_values() for term in terms)
        shown = {term.number for term in terms if isinstance(term, Reference)}
        separations = {
            v: plan.precision().separation(self.problem.builder.var(Handle(v)))
            for v in shown
            if plan.precision and model.variable_type(v) == "float"
        }
        exact = [(v, given.sets.get(v, given.values[v])) for v in shown - separations.keys()]

        def is_close(variable: int, code: int) -> bool:
            (distance, share), value = separations[variable], decode(code)
            margin = max(distance, share * abs(value))
            return value - margin <= decode(given.values[variable]) <= value + margin

        def is_listed(solution: Solution | None) -> bool:
            assert solution is not None
            values, sets = solution.values, solution.sets
            is_same = all(sets.get(v, values[v]) == value for v, value in exact)
            return is_same and all(is_close(v, values[v]) for v in separations)

        return is_listed
