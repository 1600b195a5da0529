"""Resume a search from its checkpoint, and keep that file up to date."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from hashlib import sha256
from time import monotonic
from typing import TYPE_CHECKING

from fzn_tree.errors import InputError
from fzn_tree.model.evaluation.evaluator import Evaluator
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.serial import fingerprint
from fzn_tree.model.solution import Solution
from fzn_tree.model.subproblem import Subproblem
from fzn_tree.options import Options
from fzn_tree.parallel import checkpoint
from fzn_tree.parallel.checkpoint import Checkpoint, refusal
from fzn_tree.parallel.messages import Resume
from fzn_tree.solve.pipeline import Pipeline
from fzn_tree.solve.problem import Problem

if TYPE_CHECKING:
    from fzn_tree.solve.pipeline import Team

SAVING_SHARE, FREE_SAVING = 0.03, 0.2  # of the time, once it has taken so many seconds
QUIET_SECONDS = 0.25  # between saves, but for a better solution


class Keeper:
    """Makes the pipeline, since a checkpoint can rule out presolve.

    `defer_stop` holds back the end of the process, while what is printed and saved must agree.
    """

    def __init__(
        self,
        model: FlatModel,
        options: Options,
        say: Callable[[str], None],
        team: Team | None,
        defer_stop: Callable[[bool], None] = lambda _: None,
    ) -> None:
        self.path = options.checkpoint
        self.say = say
        self.defer_stop = defer_stop
        is_enumeration = model.method == "satisfy" and options.wants_several()
        self.state = Checkpoint(fingerprint(model), is_enumeration, [Subproblem([])])
        saved = checkpoint.read(self.path)
        if saved:
            self.vet(saved, model)
        self.pipeline = Pipeline(model, options, say, team)
        if bar := self.pipeline.bar_to_workers():
            raise InputError(f"--checkpoint cannot be used with {bar}")
        self.describe(self.pipeline.problem)
        if saved and (saved.order, saved.reduced) != (self.state.order, self.state.reduced):
            options = copy(options)
            options.presolve = False  # a search that drops no solution can finish any other
            self.pipeline = Pipeline(model, options, say, team)
            self.describe(self.pipeline.problem)
        self.solution: Solution | None = None  # of the problem's basis
        if saved:
            self.adopt(saved)
        self.subproblems = self.state.subproblems
        self.started = self.saved_at = monotonic()
        self.saving_seconds, self.saved_count = 0.0, 0
        self.has_failed = False
        if not saved:
            try:
                checkpoint.write(self.path, checkpoint.encode(self.state))
            except OSError as error:
                raise InputError(f"{self.path}: cannot write it: {error.strerror}") from None

    def vet(self, saved: Checkpoint, model: FlatModel) -> None:
        if saved.model != self.state.model:
            raise refusal(self.path, "it is for another model, or for other data")
        if saved.is_enumeration != self.state.is_enumeration:
            sought = "several solutions" if saved.is_enumeration else "one solution"
            raise refusal(self.path, f"it is from a search for {sought}")
        if saved.solution and (fault := Evaluator(model).violation(saved.solution)):
            raise refusal(self.path, f"it is damaged: its solution is false: {fault}")

    def describe(self, problem: Problem) -> None:
        state = self.state
        state.reduced = "" if problem.basis() is problem.original else fingerprint(problem.model)
        state.order = ""
        if problem.builder.model is not problem.model:  # interchangeable parts were put in order
            state.order = fingerprint(problem.builder.model)
        elif problem.plan.break_symmetries and not state.is_enumeration:
            from fzn_tree.solve.symmetries import compared_variables

            state.order = sha256(repr(compared_variables(problem.model)).encode()).hexdigest()
        if problem.plan.objective_is_float:
            state.precision = problem.options.float_precision

    def adopt(self, saved: Checkpoint) -> None:
        state, problem = self.state, self.pipeline.problem
        is_same = saved.reduced == state.reduced
        state.solution, state.listed = saved.solution, saved.listed
        self.pipeline.driver.earlier_solutions = saved.listed
        self.solution = saved.solution
        if state.reduced and saved.solution:
            self.solution = state.reduced_solution = saved.reduced_solution
            if not self.solution or Evaluator(problem.model).violation(self.solution):
                raise refusal(self.path, "it is damaged: its reduced solution is false")
        if is_same and saved.precision <= state.precision:
            self.vet_conditions(saved.subproblems, problem.basis())
            state.subproblems, state.order = saved.subproblems, saved.order
        else:
            cause = "another presolve" if not is_same else "a coarser --float-precision"
            self.say(f"warning: {self.path} is from {cause}: its solution stays, but not its proof")
        if problem.options.verbose:
            self.say(f"resuming from {self.path}; open subproblems: {len(state.subproblems)}")

    def vet_conditions(self, subproblems: list[Subproblem], model: FlatModel) -> None:
        for subproblem in subproblems:
            for (first, relation, value), _ in subproblem.path:
                kinds = ("set of int",) if relation in ("has", "lacks") else ("int", "bool")
                for variable in [first] if isinstance(value, int) else [x for x, _ in value]:
                    is_known = 0 <= variable < model.variable_count()
                    if not (is_known and model.variable_type(variable) in kinds):
                        cause = f"it is damaged: {relation!r} does not suit variable {variable}"
                        raise refusal(self.path, cause)

    def offer_solution(self) -> bool:
        """Make the saved solution the incumbent. Nothing reads the variables of restating."""
        if self.solution is None:
            return False
        data = self.solution.data.ljust(self.pipeline.problem.solution_size, b"\0")
        is_taken = self.pipeline.incumbent.offer(Solution(data, self.solution.sets), "checkpoint")
        self.saved_count = self.pipeline.incumbent.count
        return is_taken

    def start_for_workers(self) -> Resume | None:
        return Resume(self.solution.values.tolist()) if self.solution else None

    def is_due(self) -> bool:
        now, incumbent = monotonic(), self.pipeline.incumbent
        is_better = incumbent.count > self.saved_count and not self.state.is_enumeration
        is_affordable = self.saving_seconds <= FREE_SAVING + SAVING_SHARE * (now - self.started)
        return is_affordable and (is_better or now >= self.saved_at + QUIET_SECONDS)

    def save(self, subproblems: list[Subproblem]) -> None:
        """A failure leaves the last file, and does not end the search."""
        start, state, pipeline = monotonic(), self.state, self.pipeline
        incumbent = pipeline.incumbent
        paths = [subproblem.path for subproblem in subproblems]
        is_news = incumbent.count > self.saved_count or self.has_failed
        self.saved_at = start
        if not is_news and paths == [subproblem.path for subproblem in state.subproblems]:
            return
        state.subproblems = subproblems
        if state.is_enumeration:
            state.listed = pipeline.driver.earlier_solutions + incumbent.count
        elif incumbent.solution is not None and incumbent.count > self.saved_count:
            state.solution = pipeline.problem.restore(incumbent.solution)
            state.reduced_solution = incumbent.solution if state.reduced else None
        self.saved_count = incumbent.count
        try:
            checkpoint.write(self.path, checkpoint.encode(state))
            self.has_failed = False
        except OSError as error:
            if not self.has_failed:
                self.say(f"warning: {self.path}: cannot write it: {error.strerror}")
            self.has_failed = True
        self.saving_seconds += monotonic() - start
