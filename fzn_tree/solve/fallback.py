"""The branchers that finish any solution, whatever the annotations and activity leave open."""

from __future__ import annotations

from fzn_tree.engine.terms import Variable
from fzn_tree.search.branching.choices import ValueChoice
from fzn_tree.search.branching.variable_order import VariableOrder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.context import Context
    from fzn_tree.search.float_precision import Precision
    from fzn_tree.search.plan import Plan


def set_literals(context: Context) -> list[int]:
    return [lit for members in context.set_members.values() for lit in members.values()]


def lazy_precision(context: Context, floats: list[Variable]) -> Callable[[], Precision]:
    from functools import cache

    @cache
    def precision() -> Precision:
        from fzn_tree.compile.records.float_record import FloatRecord
        from fzn_tree.search.float_precision import Precision

        model = context.b.model
        scales = (context.floats or FloatRecord(context.b)).scales
        numbers: dict[int, int] = dict(zip(floats, model.variables_of_type("float"), strict=False))
        return Precision(scales, context.options.float_precision, numbers)

    return precision


def add_fallback(context: Context, plan: Plan, keys: list[int], floats: list[Variable]) -> None:
    """The model's integers by domain size, its Booleans and sets, the objective, then the rest."""
    engine = context.b.engine

    def order(rule: str, value_rule: str = "phase") -> VariableOrder:
        choice = ValueChoice(plan.searcher.phases, value_rule, context.options.seed)
        brancher = VariableOrder(engine, rule, choice)
        plan.fallback.append(brancher)
        return brancher

    if not plan.annotated or context.options.free_search:
        order("first_fail").add_all([key for key in keys if key < 0])
        order("input_order").add_all([key for key in keys if key >= 0])
    if plan.objective is None:
        order("input_order", "indomain_max").add_all(set_literals(context))
    if plan.objective is not None and not plan.objective_is_float:
        order("input_order", "least").add(~plan.objective)
    order("input_order").add_everything(floats)
    if floats or plan.objective_is_float:
        plan.precision = lazy_precision(context, floats)
    if floats:
        from fzn_tree.search.branching.float_order import FloatOrder

        for var in floats:  # deciding a float's latest bound would move it one double at a time
            engine.make_inert(var)
        orders = []
        if plan.objective is not None and plan.objective_is_float:
            objective = Variable(plan.objective)
            orders.append(FloatOrder([objective], float("inf"), "input_order", False))
        rule = "least_plain" if context.floats and context.floats.has_skipped_values else "least"
        orders.append(FloatOrder(floats, float("inf"), rule, False))
        units = context.floats.decimal_units() if context.floats else {}
        for float_order in orders:
            float_order.units = units
        plan.fallback += orders
    for brancher in plan.fallback:
        engine.post(brancher)
