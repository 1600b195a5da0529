"""Give the search plan the model's network, which is recognised only if a strategy asks for it."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.context import Context
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.search.plan import Atom, Plan
    from fzn_tree.solve.objective import Objective
    from fzn_tree.structure.network import Network

# The engine first gets about half of the work that recognition would take.
IMPORT_WORK = 100_000
WORK_PER_VARIABLE = 25
FLOAT_SLACK = 1e-9  # local search adds floats in an order of its own


def add_network(
    model: FlatModel,
    context: Context,
    plan: Plan,
    objective: Objective | None,
    say: Callable[[str], None],
) -> None:
    found: list[Network] = []

    def network() -> Network:
        if not found:
            from fzn_tree.structure.recognition import recognise

            found.append(recognise(model))
            if context.options.verbose:
                from fzn_tree.structure.report import describe

                for line in describe(found[0], model):
                    say(line)
        return found[0]

    def equalities(pairs: list[tuple[int, int]]) -> list[Atom]:
        plan.searcher.insist_on_root()
        return [(context.b.eq(Handle(variable), value), 0) for variable, value in pairs]

    def cost_near(value: float) -> int:
        assert objective is not None
        if objective.is_float:
            from fzn_tree.solve.objective import float_code

            return float_code(value + FLOAT_SLACK * (1 + abs(value)))
        return -((objective.sign * objective.offset - round(value)) // objective.scale)

    plan.network, plan.equalities, plan.cost_near = network, equalities, cost_near
    plan.recognition_work = IMPORT_WORK + WORK_PER_VARIABLE * model.variable_count()
