"""A flat model compiled into an engine, with the plan for its search."""

from __future__ import annotations

from fzn_tree.compile import table
from fzn_tree.compile.context import Context
from fzn_tree.compile.posting import Posting
from fzn_tree.engine.subsumption import drop_redundant_clauses
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import RANGE, Ranges, Reference
from fzn_tree.solve.search_plan import make_plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from fzn_tree.options import Options


def ignore(message: str) -> None:
    """For a caller that wants no warnings."""


def post_all(context: Context) -> None:
    """Post a model's variables and constraints. Clauses propagate; propagators only queue."""
    builder = context.b
    posting = Posting(context)
    posting.post(table.ALIASES)
    if builder.clipped:
        from fzn_tree.presolve.unbounded import infer_bounds

        infer_bounds(builder)
    posting.post(table.DEFINITIONS)
    posting.post(table.CONSTRAINTS)
    if builder.model.count_by_type()[3]:
        from fzn_tree.compile.posters.sets import declare_all

        declare_all(context)
    builder.create_remaining()


class Problem:
    """`say` gets warnings and, with `options.verbose`, what was recognised."""

    def __init__(self, model: Any, options: Options, say: Callable[[str], None] = ignore) -> None:
        self.model = model
        self.options = options
        self.say = say
        self.context = Context(model, options)
        self.builder = self.context.b
        self.has_ray = False  # whether any solution can be improved without end
        self.post_constraints()
        propagators = len(self.builder.engine.owned)
        self.objective = None if model.objective is None else self.handles([model.objective])[0]
        self.plan = make_plan(self)
        counts = model.count_by_type()
        names = ("intVariables", "boolVariables", "floatVariables", "setVariables")
        self.statistics = {"variables": sum(counts), **dict(zip(names, counts, strict=True))}
        self.statistics["propagators"] = propagators
        if options.check_explanations:
            self.checker = self.attach_checker()

    def post_constraints(self) -> None:
        context, model = self.context, self.model
        has_graph = any(map(table.is_graph_constraint, model.names))
        if self.options.cost_bounds and has_graph and any("_lin_" in n for n in model.names):
            context.sums.log = []
        post_all(context)
        drop_redundant_clauses(self.builder.engine)
        if isinstance(model.objective, Reference):
            from fzn_tree.solve.rays import has_improving_ray

            self.has_ray = has_improving_ray(model)

    def attach_checker(self) -> Any:
        from copy import copy

        from fzn_tree.search.checker import Checker

        options = copy(self.options)
        options.check_explanations = options.learning = False
        twin = Problem(self.model, options).plan
        twin.searcher.order([], twin.fallback)
        return Checker(self.builder.engine, twin.searcher)

    def type_of(self, value: Any) -> str:
        if isinstance(value, Reference):
            return str(self.model.variable_type(value.number))
        return {bool: "bool", int: "int", float: "float", Ranges: "set of int"}.get(type(value), "")

    def handles(self, values: list[Any]) -> list[int]:
        return [v.number if type(v) is Reference else self.constant(v) for v in values]

    def constant(self, value: float) -> int:
        if isinstance(value, float):
            from fzn_tree.search.branching.float_order import encode

            value = encode(value)
        return int(self.builder.constant(value))

    def solution(self) -> Solution:
        """The engine's current values, once it has fixed them all."""
        sets = {variable: self.set_value(variable) for variable in self.context.set_members}
        return Solution(self.builder.snapshot(), sets)

    def set_value(self, variable: int) -> Ranges:
        members = self.context.set_members[variable].items()
        return Ranges.of(element for element, lit in members if self.builder.truth(lit) > 0)

    def objective_value(self, value: int) -> float:
        """The model's objective where the plan's objective variable has the given value."""
        value = -value if self.model.method == "maximize" else value
        if not self.plan.objective_is_float:
            return int(self.objective_scale * value + self.objective_offset)
        from fzn_tree.search.branching.float_order import decode

        return float(decode(value))

    def objective_variable(self) -> int:
        """The engine variable to minimise."""
        scale, root, self.objective_offset = self.builder.parts(self.objective)
        self.objective_scale: int = abs(scale)
        var = self.builder.var(root if scale else self.builder.constant(0))
        if self.type_of(self.model.objective) == "float":
            var = self.builder.var(self.objective)
        return int(var ^ (scale < 0) ^ (self.model.method == "maximize"))

    def minimised_root(self) -> tuple[int, int] | None:
        """The root behind the objective, and 1 if it is minimised or -1 if maximised."""
        if self.objective is None:
            return None
        scale, root, _ = self.builder.parts(self.objective)
        return root, -1 if (scale < 0) != (self.model.method == "maximize") else 1

    def range_caveat(self, best: int | None) -> str:
        """What a claim of completeness rests on, if anything."""
        if self.plan.objective_is_float and best and abs(self.objective_value(best)) > 1e300:
            return "this optimum lies at the edge of the range of 64-bit floats"
        names = [self.model.variable_name(v) for v in sorted(self.builder.clipped)[:5]]
        if not names:
            return ""
        more = len(self.builder.clipped) - len(names)
        listing = ", ".join(names) + (f" and {more} more" if more else "")
        limits = f"within -{RANGE}..{RANGE}"
        return f"this result holds for {listing} {limits}; the model gives no such bounds"

    def diagnose(self) -> list[str]:
        """Why a tree constraint is infeasible before any search, if one is."""
        if not self.context.graphs or self.builder.engine.counters["nodes"]:
            return []
        from fzn_tree.solve.diagnosis import diagnose

        # Propagation has since narrowed the domains, so start again and stop short of it.
        context = Context(self.model, self.options)
        post_all(context)
        return [cause for record in context.graphs if (cause := diagnose(record))]
