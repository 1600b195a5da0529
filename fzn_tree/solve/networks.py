"""Give the search plan the model's network, which is recognised only if a strategy asks for it."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import key_of
from fzn_tree.search.plan import at_most
from fzn_tree.solve.recognition_faults import RecognitionFaults

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.context import Context
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.search.plan import Atom, Plan
    from fzn_tree.solve.objective import Objective
    from fzn_tree.structure.by_hand.restatement import Restatement
    from fzn_tree.structure.network import Network

# The engine first gets about half of the work that recognition would take.
IMPORT_WORK = 100_000
WORK_PER_VARIABLE = 25
WORK_PER_TABLE = 60_000  # a short one is spelt out, cell by cell
# About all that it takes to recognise an assignment. A global counts by its engine's Booleans.
ASSIGNMENT_WORK, WORK_PER_CONSTRAINT, WORK_PER_BOOLEAN = 500_000, 300, 100
FLOAT_SLACK = 1e-9  # local search adds floats in an order of its own


def add_network(
    model: FlatModel,
    context: Context,
    plan: Plan,
    objective: Objective | None,
    say: Callable[[str], None],
    restatement: Restatement | None,
) -> None:
    found: list[Network] = []
    faults = RecognitionFaults(context.options, say)

    def recognised() -> Network:
        from fzn_tree.structure.recognition import recognise

        outline = restatement.outline() if restatement else model
        network = recognise(outline)
        if context.options.verbose:
            from fzn_tree.structure.report import describe

            for line in describe(network, outline):
                say(line)
        return network

    def network() -> Network:
        if not found:
            found.append(faults.attempt(recognised) or empty_network(model))
        return found[0]

    def equalities(pairs: list[tuple[int, int]]) -> list[Atom]:
        plan.searcher.insist_on_root()
        return [(context.b.eq(Handle(variable), value), 0) for variable, value in pairs]

    def filling(values: dict[int, int]) -> list[Atom]:
        fillings = restatement.fillings if restatement else ()
        return [atom for fill in fillings for pair in fill(values) for atom in plan.fixing(*pair)]

    add_way_back(context, plan, objective)
    plan.network, plan.equalities, plan.filling = network, equalities, filling
    plan.recognition_work = IMPORT_WORK + WORK_PER_VARIABLE * model.variable_count()
    plan.recognition_work += WORK_PER_TABLE * len(model.constraints_named(["fzntree_table"]))


def add_assignment(
    context: Context, plan: Plan, objective: Objective | None, say: Callable[[str], None]
) -> None:
    model, faults = context.b.model, RecognitionFaults(context.options, say)

    def assignment() -> Network:
        from fzn_tree.structure.assignments import recognise_assignment

        return faults.attempt(lambda: recognise_assignment(model)) or empty_network(model)

    add_way_back(context, plan, objective)
    plan.assignment = assignment
    plan.assignment_work = ASSIGNMENT_WORK + WORK_PER_CONSTRAINT * model.constraint_count()
    plan.assignment_work += WORK_PER_BOOLEAN * plan.searcher.sizes()[1]


def empty_network(model: FlatModel) -> Network:
    from fzn_tree.structure.network import Network

    return Network(model.variable_count())


def add_way_back(context: Context, plan: Plan, objective: Objective | None) -> None:
    """From the values and costs of local search to those of the engine."""

    def fixing(variable: int, value: int) -> list[Atom]:
        """A wide variable gets no literal for the occasion: its two bounds say the same."""
        b, handle = context.b, Handle(variable)
        plan.searcher.insist_on_root()
        if b.has_equalities(handle):
            return [(b.eq(handle, value), 0)]
        scale, root, offset = b.parts(handle)
        var, own = b.var(root), (value - offset) // scale
        return [(key_of(var), own), at_most(var, own)]

    def cost_near(value: float) -> int:
        assert objective is not None
        if objective.is_float:
            from fzn_tree.solve.objective import float_code

            return float_code(value + FLOAT_SLACK * (1 + abs(value)))
        return -((objective.sign * objective.offset - round(value)) // objective.scale)

    plan.fixing, plan.cost_near = fixing, cost_near
