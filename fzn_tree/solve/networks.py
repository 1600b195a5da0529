"""A model's network, which is recognised only if a strategy asks for it."""

from __future__ import annotations

from functools import cached_property

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import key_of
from fzn_tree.search.plan import at_most
from fzn_tree.solve.recognition_faults import RecognitionFaults

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.compile.context import Context
    from fzn_tree.local.completion import Completion
    from fzn_tree.local.planner import Planner
    from fzn_tree.local.routes.search import Exact
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.solution import Solution
    from fzn_tree.options import Options
    from fzn_tree.presolve.parts import Parts
    from fzn_tree.search.plan import Atom
    from fzn_tree.search.searcher import Searcher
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


def fixing(context: Context, variable: int, value: int) -> list[Atom]:
    """At the root. A wide variable gets no literal for the occasion: its bounds say the same."""
    b, handle = context.b, Handle(variable)
    if b.has_equalities(handle):
        return [(b.eq(handle, value), 0)]
    scale, root, offset = b.parts(handle)
    var, own = b.var(root), (value - offset) // scale
    return [(key_of(var), own), at_most(var, own)]


def report(network: Network, outline: CanonicalModel, say: Callable[[str], None]) -> None:
    from fzn_tree.structure.report import describe

    for line in describe(network, outline):
        say(line)


def planner_for(
    network: Network,
    outline: CanonicalModel,
    restatement: Restatement | None,
    options: Options,
    exact: Exact,
) -> Planner | None:
    from fzn_tree.local.planner import Planner

    def completion() -> Completion:
        """An outline lacks the variables that are written by hand, so those are read now."""
        from fzn_tree.local.completion import Completion
        from fzn_tree.structure.recognition import recognise

        if restatement is None:
            return Completion(network, outline)
        model = type(outline)(restatement.model)
        return Completion(recognise(model), model, restatement.fillings)

    return Planner.of(network, completion, exact, options.seed, options.eager)


class Recognition:
    """The network, and the way from the values and costs of local search to those of the engine.

    A model without a graph is read as an assignment. The search has had `work` before either.
    """

    def __init__(
        self,
        model: FlatModel,
        context: Context,
        searcher: Searcher,
        objective: Objective | None,
        say: Callable[[str], None],
        restatement: Restatement | None,
    ) -> None:
        self.model, self.context, self.searcher = model, context, searcher
        self.objective, self.say, self.restatement = objective, say, restatement
        self.parts: Parts | None = None  # those that are interchangeable
        self.faults = RecognitionFaults(context.options, say)
        self.found: Network | None = None
        self.planned: Planner | None = None
        self.is_planned = False
        self.exact: Exact | None = None  # routes get their own search once there is this solver
        if context.graphs:
            from fzn_tree.model.kinds.sequences import Table
            from fzn_tree.model.kinds.signatures import names_of

            tables = len(model.constraints_named(names_of(Table)))
            self.work = IMPORT_WORK + WORK_PER_VARIABLE * model.variable_count()
            self.work += WORK_PER_TABLE * tables
        else:
            self.work = ASSIGNMENT_WORK + WORK_PER_CONSTRAINT * model.constraint_count()
            self.work += WORK_PER_BOOLEAN * searcher.sizes()[1]

    def network(self) -> Network:
        if self.found is None:
            from fzn_tree.structure.network import Network

            read = self.read_graphs if self.context.graphs else self.read_assignment
            self.found = self.faults.attempt(read) or Network(self.model.variable_count())
        return self.found

    def read_graphs(self) -> Network:
        from fzn_tree.structure.recognition import recognise

        network = recognise(self.outline)
        if self.context.options.verbose:
            report(network, self.outline, self.say)
        return network

    @cached_property
    def outline(self) -> CanonicalModel:
        return self.restatement.outline() if self.restatement else self.context.canonical()

    def planner(self) -> Planner | None:
        """If the network is one of routes."""
        if not self.is_planned and (exact := self.exact):
            network, options = self.network(), self.context.options
            self.is_planned, self.planned = (
                True,
                self.faults.attempt(
                    lambda: planner_for(network, self.outline, self.restatement, options, exact)
                ),
            )
        return self.planned

    def completed(self, values: dict[int, int]) -> Solution | None:
        """A plan as a whole solution, without the engine. It has yet to be checked."""
        planner = self.planned
        return self.faults.attempt(lambda: planner.complete(values)) if planner else None

    def adopt(self, planner: Planner) -> None:
        """From the search before the engine."""
        self.found, self.planned, self.is_planned = planner.network, planner, True

    def read_assignment(self) -> Network | None:
        from fzn_tree.structure.assignments import recognise_assignment

        return recognise_assignment(self.context.canonical())

    def equalities(self, pairs: list[tuple[int, int]]) -> list[Atom]:
        """At the root: the literals that give the model's variables these values."""
        self.searcher.insist_on_root()
        return [(self.context.b.eq(Handle(variable), value), 0) for variable, value in pairs]

    def arrange(self, pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """The same values, with interchangeable parts renamed into the order asked of them."""
        return self.parts.arrange(pairs) if self.parts else pairs

    def fixing(self, variable: int, value: int) -> list[Atom]:
        self.searcher.insist_on_root()
        return fixing(self.context, variable, value)

    def filling(self, values: dict[int, int]) -> list[Atom]:
        """The atoms for the hand-written labels and flows that go with these values."""
        fillings = self.restatement.fillings if self.restatement else ()
        return [atom for fill in fillings for pair in fill(values) for atom in self.fixing(*pair)]

    def cost_near(self, value: float) -> int:
        """The cost of a minimised objective, rounded up."""
        objective = self.objective
        assert objective is not None
        if objective.is_float:
            from fzn_tree.model.float_values import encode

            return encode(value + FLOAT_SLACK * (1 + abs(value)))
        return -((objective.sign * objective.offset - round(value)) // objective.scale)
