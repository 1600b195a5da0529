"""A flat model compiled into an engine, with the plan for its search."""

from __future__ import annotations

from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.solve.loading import load
from fzn_tree.solve.search_plan import SearchSetup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.compile.conditions import Conditions
    from fzn_tree.model.evaluation.evaluator import Evaluator
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options
    from fzn_tree.presolve.parts import Parts
    from fzn_tree.presolve.steiner.rewriting import Reduced
    from fzn_tree.search.checker import Checker
    from fzn_tree.search.diver import Diver
    from fzn_tree.search.strategies.strategy import Entry
    from fzn_tree.solve.objective import Objective
    from fzn_tree.structure.by_hand.restatement import Restatement

VALUES_PER_WORK = 4  # how many the evaluator reads in one unit of the engine's work


def ignore(message: str) -> None:
    """For a caller that wants no warnings."""


def variable_counts(model: FlatModel) -> dict[str, int]:
    counts = model.count_by_type()
    names = ("intVariables", "boolVariables", "floatVariables", "setVariables")
    return {"variables": sum(counts), **dict(zip(names, counts, strict=True))}


class Problem:
    """`say` gets warnings and, with `options.verbose`, what was recognised."""

    def __init__(
        self,
        model: FlatModel,
        options: Options,
        say: Callable[[str], None] = ignore,
        restatement: Restatement | None = None,
    ) -> None:
        self.restatement = restatement
        self.solution_size = 8 * model.variable_count()
        self.model = model
        # The model that presolve made this one from, and the way to its solutions.
        self.original = model
        self.restore: Callable[[Solution], Solution] = lambda solution: solution
        self.reduced: Reduced | None = None
        self.options = options
        self.context = load(model, options)
        parts = self.parts = self.interchangeable_parts()
        if parts:
            self.context = load(parts.ordered_model(), options)
        if restatement:
            self.context.idle_constraints = restatement.idle_constraints
            self.context.are_floats_idle = restatement.are_floats_idle()
            self.context.forests = restatement.forests
        self.builder = self.context.b
        self.has_ray = False  # whether any solution can be improved without end
        if isinstance(model.objective, Reference):
            from fzn_tree.solve.rays import has_improving_ray

            self.has_ray = has_improving_ray(model)
        self.statistics = self.sizes()
        self.objective = self.read_objective()
        self.built_evaluator: Evaluator | None = None
        self.setup = SearchSetup(model, self.context, self.objective, say, restatement)
        self.plan = self.setup.plan
        if parts and self.setup.recognition:
            self.setup.recognition.parts = parts
            self.statistics["interchangeableParts"] = parts.count
        self.plan.read_solution, self.plan.conditions = self.solution, self.conditions
        self.plan.violation = lambda solution: self.evaluator().violation(self.restore(solution))
        self.plan.check_work = lambda: self.evaluator().size // VALUES_PER_WORK
        if options.check_explanations:
            self.checker = self.attach_checker(say)

    def strategies(self, diver: Diver) -> Iterator[Entry]:
        from fzn_tree.solve.portfolio import Portfolio

        return Portfolio(self.setup, diver).entries()

    def read_objective(self) -> Objective | None:
        if self.model.objective is None:
            return None
        from fzn_tree.solve.objective import Objective

        return Objective(self.model, self.builder)

    def interchangeable_parts(self) -> Parts | None:
        model, options = self.model, self.options
        is_enumerating = model.objective is None and options.wants_several()
        if (
            len(self.context.graphs) < 2
            or is_enumerating
            or self.restatement
            or not options.presolve
        ):
            return None
        from fzn_tree.presolve.parts import find_parts

        return find_parts(self.context.canonical(), options.free_search)

    def sizes(self) -> dict[str, int]:
        return variable_counts(self.original) | {"propagators": len(self.builder.engine.owned)}

    def evaluator(self) -> Evaluator:
        """Made at the first solution, so that a refutation never pays for it."""
        if self.built_evaluator is None:
            from fzn_tree.model.evaluation.evaluator import Evaluator

            self.built_evaluator = Evaluator(self.original)
        return self.built_evaluator

    def basis(self) -> FlatModel:
        """The model whose variables subproblems are about: the given one, unless it was reduced."""
        return self.original if self.restatement else self.model

    def conditions(self) -> Conditions:
        from fzn_tree.compile.conditions import Conditions

        return Conditions(self.context, self.basis().variable_count())

    def attach_checker(self, say: Callable[[str], None]) -> Checker:
        from copy import copy

        from fzn_tree.search.checker import Checker

        options = copy(self.options)
        options.check_explanations = options.learning = options.verbose = False
        options.builds_early = True  # the two must number their variables alike
        twin = Problem(self.model, options, ignore, self.restatement).plan
        twin.searcher.order([], twin.fallback)
        return Checker(self.builder.engine, twin.searcher, say)

    def solution(self) -> Solution:
        """The engine's current values, once it has fixed them all."""
        data = self.builder.snapshot()[: self.solution_size]  # ordering may add variables
        if not self.context.set_members:
            return Solution(data)
        sets = {variable: self.set_value(variable) for variable in self.context.set_members}
        return Solution(data, sets)

    def set_value(self, variable: int) -> Ranges:
        members = self.context.set_members[variable].items()
        return Ranges.of(element for element, lit in members if self.builder.truth(lit) > 0)
