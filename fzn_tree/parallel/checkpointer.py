"""Resume a search from its checkpoint, and keep that file up to date."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from hashlib import sha256
from time import monotonic
from typing import TYPE_CHECKING

from fzn_tree import files, version
from fzn_tree.errors import InputError
from fzn_tree.model import serial
from fzn_tree.model.evaluation.evaluator import Evaluator
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.labelling import canonical_labels, labelled_fingerprint
from fzn_tree.model.solution import Solution
from fzn_tree.model.subproblem import Subproblem
from fzn_tree.options import Options
from fzn_tree.parallel import checkpoint
from fzn_tree.parallel.checkpoint import COUNTING, Checkpoint, paths_of, refusal
from fzn_tree.parallel.renumbering import Renumbering
from fzn_tree.parallel.resumed_listing import ResumedListing
from fzn_tree.solve.pipeline import Pipeline
from fzn_tree.solve.problem import Problem

if TYPE_CHECKING:
    from fzn_tree.solve.pipeline import Team

SAVING_SHARE, FREE_SAVING = 0.03, 0.2  # of the time, once it has taken so many seconds
QUIET_SECONDS = 0.25  # between saves, but for a better solution


class Checkpointer:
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
        saved = checkpoint.read(self.path)
        options = options_to_resume(model, options, saved)
        labels = canonical_labels(model)
        self.state = Checkpoint(
            labelled_fingerprint(model, labels),
            model.method == "satisfy" and options.wants_several(),
            [Subproblem([])],
            version.build(),
            labels,
        )
        if saved:
            self.vet(saved, model)
            self.adopt_solutions(saved, model)
        if self.state.solution and options.solution_limit and model.method != "satisfy":
            options.solution_limit += 1  # the saved solution is not one of those asked for
        self.pipeline = Pipeline(model, options, say, team)
        if model.variables_of_type("float") or (saved and paths_of(saved.subproblems) != [[]]):
            self.pipeline.load()  # for the precision, or to go on with the proof at once
        if not self.pipeline.opening:  # routes get no presolve, so there is nothing to describe
            if bar := self.pipeline.bar_to_workers():
                raise InputError(f"--checkpoint cannot be used with {bar}")
            self.describe(self.pipeline.problem)
        if saved and self.rules_out_presolve(saved):
            options = copy(options)
            options.presolve = False  # a search that drops no solution can finish any other
            self.pipeline = Pipeline(model, options, say, team)
            self.describe(self.pipeline.problem)
        self.solution = self.state.solution  # of the problem's basis
        if saved:
            self.adopt_search(saved)
        if self.solution:
            self.pipeline.start_from(self.solution)
        self.listing = None
        if self.state.is_enumeration:
            self.listing = ResumedListing(self.state, self.pipeline, self.warn)
        self.subproblems = self.state.subproblems
        self.started = self.saved_at = monotonic()
        self.saving_seconds, self.saved_count = 0.0, int(self.solution is not None)
        self.saved_progress: object = None
        self.has_failed = False
        if not saved:
            try:
                files.replace(self.path, checkpoint.encode(self.state))
            except OSError as error:
                raise InputError(f"{self.path}: cannot write it: {error.strerror}") from None
        if not saved or saved.build == self.state.build:
            self.saved_progress = self.progress()

    def warn(self, message: str) -> None:
        self.say(f"warning: {self.path}: {message}")

    def vet(self, saved: Checkpoint, model: FlatModel) -> None:
        if not saved.build and saved.model == serial.fingerprint(model):  # format 1
            saved.model, saved.labels = self.state.model, self.state.labels
        if saved.model != self.state.model:
            raise refusal(self.path, "it is for another model, or for other data")
        if saved.is_enumeration != self.state.is_enumeration:
            sought = "several solutions" if saved.is_enumeration else "one solution"
            raise refusal(self.path, f"it is from a search for {sought}")

    def describe(self, problem: Problem) -> None:
        state = self.state
        state.reduced, state.reduced_labels, state.order = "", [], ""
        if problem.basis() is not problem.original:
            state.reduced_labels = canonical_labels(problem.model)
            state.reduced = labelled_fingerprint(problem.model, state.reduced_labels)
        labels = state.reduced_labels if state.reduced else state.labels
        if problem.builder.model is not problem.model:  # interchangeable parts were put in order
            state.order = labelled_fingerprint(problem.builder.model, labels)
        elif problem.setup.presolve and not state.is_enumeration:
            from fzn_tree.presolve.symmetry.detection import compared_variables

            order = [labels[v] if v < len(labels) else v for v in compared_variables(problem.model)]
            state.order = sha256(repr(order).encode()).hexdigest()
        if problem.plan.objective_is_float:
            state.precision = problem.options.float_precision

    def rules_out_presolve(self, saved: Checkpoint) -> bool:
        """Whether the file's solution or proof can be kept only without it."""
        state, may_match = self.state, self.state.reduced and not saved.build
        if may_match and saved.reduced == serial.fingerprint(self.pipeline.problem.model):
            saved.reduced, saved.reduced_labels = state.reduced, state.reduced_labels  # format 1
        if state.reduced and state.solution and saved.reduced != state.reduced:
            return True
        is_other = (saved.order, saved.reduced) != (state.order, state.reduced)
        return is_other and not self.objection_to_proof(saved, may_drop_presolve=True)

    def objection_to_proof(self, saved: Checkpoint, may_drop_presolve: bool = False) -> str:
        """What the file is from, if that means that its closed parts cannot be relied on."""
        state = self.state
        if saved.build != state.build:
            return "another build of fzn-tree"
        if saved.reduced != state.reduced and (saved.reduced or not may_drop_presolve):
            return "another presolve"
        if saved.precision != state.precision and not 0 < saved.precision < state.precision:
            return "another --float-precision"
        return ""

    @contextmanager
    def refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise refusal(self.path, f"it is damaged: {error}") from None

    def adopt_solutions(self, saved: Checkpoint, model: FlatModel) -> None:
        """A false solution from another build is that build's fault, and no damage to the file."""
        state, evaluator = self.state, Evaluator(model)

        def is_true(solution: Solution) -> bool:
            fault = evaluator.violation(solution)
            if fault and saved.build == state.build:
                raise ValueError(f"its solution is false: {fault}")
            if fault:
                self.warn(f"its solution is false, and is dropped: {fault}")
            return not fault

        with self.refusing_damage():
            renumbered = Renumbering(model, saved.labels, state.labels).solution
            state.unprinted = list(filter(is_true, map(renumbered, saved.unprinted)))
            if saved.solution and is_true(solution := renumbered(saved.solution)):
                state.solution = solution

    def adopt_search(self, saved: Checkpoint) -> None:
        state, pipeline = self.state, self.pipeline
        cause = self.objection_to_proof(saved)
        with self.refusing_damage():
            if state.reduced and saved.reduced == state.reduced:
                basis = Renumbering(
                    pipeline.problem.model, saved.reduced_labels, state.reduced_labels
                )
            else:
                basis = Renumbering(pipeline.model, saved.labels, state.labels)
            if state.reduced and state.solution:
                self.solution = saved.reduced_solution and basis.solution(saved.reduced_solution)
                if not self.solution or Evaluator(pipeline.problem.model).violation(self.solution):
                    raise ValueError("its reduced solution is false")
                state.reduced_solution = self.solution
            if state.is_enumeration:
                self.adopt_enumeration(saved, basis, cause)
            elif not cause:
                state.subproblems, state.order = basis.subproblems(saved.subproblems), saved.order
            else:
                self.say(
                    f"warning: {self.path} is from {cause}: its solution stays, but not its proof"
                )
        if pipeline.options.verbose:
            self.say(f"resuming from {self.path}; open subproblems: {len(state.subproblems)}")

    def adopt_enumeration(self, saved: Checkpoint, renumbering: Renumbering, cause: str) -> None:
        state = self.state
        state.listed = saved.listed
        state.subproblems = renumbering.subproblems(saved.subproblems)
        if cause:
            self.say(
                f"warning: {self.path} is from {cause}: the solutions are recounted at the end"
            )
            if saved.stage == COUNTING:  # all was listed, and these are what was left to count
                state.subproblems = []
            state.inherited = list(state.subproblems)
        else:
            state.inherited = saved.inherited and renumbering.subproblems(saved.inherited)
            state.stage, state.counted = saved.stage, saved.counted

    def follow(self, events: Iterator[bool]) -> Iterator[bool]:
        """Save the solutions of the search before the engine."""
        try:
            for has_found in events:
                if self.is_due():
                    self.save(self.subproblems)
                yield has_found
        finally:
            self.save(self.subproblems)

    def is_due(self) -> bool:
        now, incumbent = monotonic(), self.pipeline.incumbent
        is_better = incumbent.count > self.saved_count and not self.state.is_enumeration
        is_affordable = self.saving_seconds <= FREE_SAVING + SAVING_SHARE * (now - self.started)
        return is_affordable and (is_better or now >= self.saved_at + QUIET_SECONDS)

    def progress(self) -> object:
        state = self.state
        return paths_of(state.subproblems), state.stage, state.listed, state.counted

    def save(self, subproblems: list[Subproblem]) -> None:
        """A failure leaves the last file, and does not end the search."""
        start, state, incumbent = monotonic(), self.state, self.pipeline.incumbent
        state.subproblems, self.saved_at = subproblems, start
        is_better = incumbent.count > self.saved_count and not state.is_enumeration
        if not (is_better or self.has_failed) and self.progress() == self.saved_progress:
            return
        if is_better and incumbent.solution is not None:
            state.solution = self.pipeline.restore(incumbent.solution)
            state.reduced_solution = incumbent.solution if state.reduced else None
        self.saved_count, self.saved_progress = incumbent.count, self.progress()
        try:
            files.replace(self.path, checkpoint.encode(state))
            self.has_failed = False
        except OSError as error:
            if not self.has_failed:
                self.warn(f"cannot write it: {error.strerror}")
            self.has_failed = True
        self.saving_seconds += monotonic() - start


def options_to_resume(model: FlatModel, options: Options, saved: Checkpoint | None) -> Options:
    """A copy. With `-n 1`, too, each run goes on to a solution that no earlier one has printed."""
    options = copy(options)
    if model.method == "satisfy" and options.solution_limit == 1:
        can_be_listed = not model.variables_of_type("float")
        options.all_solutions |= saved.is_enumeration if saved else can_be_listed
    return options
