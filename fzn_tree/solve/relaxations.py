"""A model's linear relaxation, which is built only if a strategy asks for it."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import Variable
from fzn_tree.errors import SimplexUnavailableError
from fzn_tree.model.kinds.arithmetic import Absolute, Product
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import Clause
from fzn_tree.model.kinds.signatures import HALF_REIFIED, REIFIED, signatures_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping

    from fzn_tree.compile.context import Context
    from fzn_tree.compile.linearisation.assembly import Findings
    from fzn_tree.search.plan import Plan
    from fzn_tree.search.strategies.inputs import Relaxation
    from fzn_tree.solve.networks import Recognition
    from fzn_tree.structure.network import Network

# The engine first gets about as much work as the imports and the rows would take.
IMPORT_WORK = 2_000_000
WORK_PER_CONSTRAINT = 300
WAIT_WITHOUT_A_GRAPH = 5_000_000  # the relaxation then pays less often
WORK_PER_ARC = 150
WORK_PER_WEAK_CONSTRAINT = 5000  # about four times what its rows take
LARGE_SYSTEM = 40  # terms on continuous variables, from which exact fractions are the slower way


class RelaxationSource:
    """The search has had `work` before it is built. It may turn out to hold nothing."""

    def __init__(
        self,
        context: Context,
        plan: Plan,
        recognition: Recognition | None,
        say: Callable[[str], None],
    ) -> None:
        self.context, self.plan, self.recognition, self.say = context, plan, recognition, say
        options = context.options
        floats = self.floats = None if context.are_floats_idle else context.floats
        self.is_built = False
        self.relaxation: Relaxation | None = None
        self.values: dict[int, float] = {}  # by key: its latest solution at the root
        self.forms: Mapping[int, Iterable[int]] = {}
        self.scale, self.shift = 1.0, 0.0  # from a float objective to its own
        self.work = max(self.building_work(), recognition.work if recognition else 0)
        is_large = floats is not None and floats.system_size >= LARGE_SYSTEM
        is_forced = options.eager and floats is not None and floats.system_size > 0
        if options.builds_early or options.check_explanations or is_large or is_forced:
            self.built()

    def building_work(self) -> int:
        context = self.context
        if context.graphs:
            successors = (handle for record in context.graphs for handle in record.successors)
            work = IMPORT_WORK + WORK_PER_CONSTRAINT * context.b.model.constraint_count()
            return work + WORK_PER_ARC * sum(map(context.b.size, successors))
        work = IMPORT_WORK + WORK_PER_CONSTRAINT * context.absorbed.count(0)
        is_linear = all(map(states_a_row, context.b.model.names))  # then the rows are all there is
        work += -IMPORT_WORK // 2 if is_linear else WAIT_WITHOUT_A_GRAPH
        return work + (0 if self.floats else weak_row_work(context))

    def built(self) -> Relaxation | None:
        if not self.is_built:
            self.plan.searcher.insist_on_root()
            self.is_built = True
            try:
                self.relaxation = self.build_with_floats() if self.floats else self.build_whole()
            except SimplexUnavailableError as error:
                self.say(f"warning: {error}, so the search goes on without the linear relaxation")
        return self.relaxation

    def in_its_units(self, cost: int) -> float:
        if not self.plan.objective_is_float:
            return cost
        from fzn_tree.model.float_values import decode

        return float(min(max(decode(cost), -1e100), 1e100) * self.scale + self.shift)

    def columns_of(self, literal: int) -> list[int]:
        """The keys that add up to it."""
        return list(self.forms.get(literal, [literal]))

    def build_with_floats(self) -> Relaxation | None:
        """Only that in integers has cuts, and only that in doubles has continuous columns."""
        assert self.floats is not None
        real = self.build_real() if self.floats.system_size else None
        whole = None
        if self.plan.objective is not None and (real is None or self.context.graphs):
            whole = self.build_whole()
        if whole is None and self.plan.objective_is_float and not self.floats.system_size:
            return self.build_real()
        return whole or real

    def build_real(self) -> Relaxation | None:
        from fzn_tree.solve.real_relaxations import build_real

        real = build_real(self.context, self.plan, self.say)
        if real is not None:
            self.work = 0
        return real

    def build_whole(self) -> Relaxation | None:
        from fzn_tree.compile.linearisation.assembly import Assembly
        from fzn_tree.relaxation.linear.highs import new_highs
        from fzn_tree.relaxation.linear.relaxation import LinearRelaxation

        context, plan, engine = self.context, self.plan, self.context.b.engine
        assert plan.objective is not None
        if not engine.propagate_clauses():
            return None
        found: Findings = {}
        if self.recognition and any(record.successors for record in context.graphs):
            network = self.recognition.network()
            found = self.recognition.faults.attempt(lambda: findings(context, network)) or {}
        assembly = Assembly(context, Variable(plan.objective), found, plan.objective_is_float)
        if not assembly.run():
            return None
        rows, columns = assembly.programme.sizes()
        new_highs(rows + columns)  # the simplex would load it too, but knows no size by then
        if context.options.verbose:
            cuts = "".join(f", {description}" for description in assembly.descriptions)
            self.say(f"linear relaxation: {rows} rows, {columns} columns{cuts}")
        relaxation = LinearRelaxation(
            engine,
            assembly.programme,
            assembly.separators,
            assembly.objective,
            context.options.seed,
        )
        engine.post(relaxation)
        self.scale, self.shift, self.forms = assembly.scale, assembly.shift, assembly.lp.forms
        return relaxation


def states_a_row(name: str) -> bool:
    """Whether it is an unconditional inequality, equation or clause."""
    signature = signatures_of(name)[-1]
    is_row = signature.kind in (Linear, Clause) and signature.base not in signature.kind.negated
    return is_row and signature.form not in (REIFIED, HALF_REIFIED)


def has_weak_rows(name: str) -> bool:
    """Rows with a big M, and those of products, take long to build and seldom bound anything."""
    signature = signatures_of(name)[-1]
    is_conditional = signature.form in (REIFIED, HALF_REIFIED)
    return signature.kind in (Product, Absolute) or (signature.kind is Linear and is_conditional)


def weak_row_work(context: Context) -> int:
    model, absorbed = context.b.model, context.absorbed
    names = list(filter(has_weak_rows, model.names))
    return WORK_PER_WEAK_CONSTRAINT * sum(not absorbed[n] for n in model.constraints_named(names))


def findings(context: Context, network: Network) -> Findings:
    from copy import copy

    from fzn_tree.structure.found import found_on

    found: Findings = {}
    for graph in network.graphs:
        if graph.successors:
            narrowed = copy(graph)  # to the arcs that the engine has left
            narrowed.heads = (
                [
                    heads
                    if x is None
                    else [value - graph.first for value in context.b.values(Handle(x))]
                    for x, heads in zip(graph.successors, graph.heads, strict=True)
                ]
                if network.resources
                else []
            )
            own = found[graph.constraint] = found_on(network, narrowed)
            if forest := context.forests.get(graph.constraint):
                own.depths, own.centres = own.depths or forest.depths, forest.centres
    return found
