"""The strategies of free search: when each is due, its shares, and what it is made from.

A strategy's module is imported only once it is due, so what must be known before that is here.
"""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.model.kinds.graphs import Paths, Permutation
from fzn_tree.search.strategies import dives
from fzn_tree.search.strategies.strategy import Entry
from fzn_tree.solve.decisions import Decisions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.compile.context import Context
    from fzn_tree.search.diver import Diver
    from fzn_tree.search.strategies.strategy import Strategy
    from fzn_tree.solve.networks import Recognition
    from fzn_tree.solve.relaxations import RelaxationSource
    from fzn_tree.solve.root_presolve import RootPresolve
    from fzn_tree.solve.search_plan import SearchSetup

# Neighbourhoods and cores cost time to set up, and wait until the model has proved hard.
WARM_UP_CONFLICTS, WARM_UP_WORK = 500, 3_000_000
FRESH = 0.9  # of all work came before the last solution, while they come in quick succession
GUIDE_WORK, CLOSE_GUIDE_WORK = 6_000_000, 25_000_000  # the second within CLOSE_GAP of a proof
CLOSE_GAP, WIDE_GAP = 0.05, 0.4
WAIT_FOR_A_SOLUTION = 4  # times as long, before the linear relaxation starts without one
PAIRED_HEAD_START = 5_500_000  # of the relaxation, in work, while another worker goes on searching
PLANLESS_ROUNDS = 4  # of the search on routes, after which plain moves are tried too
ANNEALING_WAITS = (2, 1)  # times the work of recognition: alone, and in a pair
DESCENT_WAIT = 5  # times as long, while the other strategies do well without it
JUMP_WAITS = (2, 10)  # times the work of building its rows: without a solution, and with one
# Before the model is surveyed for feasibility jump: work for the imports, and for each constraint.
SURVEY_IMPORT_WORK, SURVEY_WORK = 300_000, 400


def has_routes(context: Context) -> bool:
    return any(issubclass(record.kind, Permutation | Paths) for record in context.graphs)


class Portfolio:
    def __init__(self, setup: SearchSetup, diver: Diver) -> None:
        self.setup, self.diver, self.plan = setup, diver, diver.plan
        self.is_eager = diver.options.eager
        self.decisions = Decisions(setup)
        self.course = dives.Course()
        self.guided = dives.Guided(diver, self.course, self.may_descend)
        self.has_local_search = False

    def entries(self) -> Iterator[Entry]:
        """Those that suit the model."""
        setup, has_network = self.setup, self.plan.has_network
        seeks_one = not self.diver.is_enumerating
        local = setup.recognition if seeks_one and self.diver.options.local_search else None
        if local and has_network:
            yield from [self.routes(local)] * has_routes(setup.context)
            yield self.local(local)
        if setup.relaxation and setup.objective:
            yield self.relaxed(setup.relaxation)
        yield from self.plain_dives()
        if seeks_one and not has_network:
            yield self.weighted()
        yield self.neighbourhoods()
        if local and has_network:
            yield self.parts(local)
        yield self.cores()
        if seeks_one and self.diver.options.local_search and not has_network:
            yield self.jump()
        if local and not has_network:
            yield self.annealing(local)
        if seeks_one and setup.presolve:
            yield from self.presolve(setup.presolve)

    # What several strategies wait for.

    def is_warm(self) -> bool:
        diver = self.diver
        is_long = diver.work >= WARM_UP_WORK and not self.plan.has_network
        is_hard = diver.conflicts >= WARM_UP_CONFLICTS or is_long
        return diver.best is not None and (self.is_eager or is_hard)

    def is_descending(self) -> bool:
        """While better solutions come one after another, what serves a proof can wait."""
        return self.diver.best is not None and self.diver.freshness() > FRESH

    def has_tried_warm_start(self) -> bool:
        return bool(self.diver.strategy) or not self.plan.warm_start

    def may_descend(self) -> bool:
        """On a plain tree, the guide has one long descent before local search is set up."""
        is_first = self.setup.is_plain_tree and not self.has_local_search
        return is_first and bool(self.plan.guides) and self.diver.best is not None

    def is_past(self, work: int) -> bool:
        """A graph bound and its guide close most plain trees before anything else is set up."""
        diver, best = self.diver, self.diver.best
        if self.is_eager:
            return True
        if diver.work < work or self.guided.is_descent_due():
            return False
        widest = WIDE_GAP if self.setup.is_plain_tree else CLOSE_GAP
        if not self.plan.guides or best is None or best - diver.bound() > widest * abs(best):
            return True
        is_close = best - diver.bound() <= CLOSE_GAP * abs(best)
        return diver.work >= self.plan.bounds_work + (CLOSE_GUIDE_WORK if is_close else GUIDE_WORK)

    # The strategies.

    def routes(self, recognition: Recognition) -> Entry:
        def start() -> Strategy:
            from fzn_tree.search.strategies.routes import Routes

            return Routes(self.diver, recognition)

        def is_due() -> bool:
            return recognition.is_planned or self.is_past(recognition.work)

        return Entry("routes", start, is_due, (24, 48), leads=True, credit="local")

    def local(self, recognition: Recognition) -> Entry:
        def start() -> Strategy:
            from fzn_tree.search.strategies.local import LocalSearch

            self.has_local_search = True
            return LocalSearch(self.diver, recognition, self.setup.relaxation)

        def is_due() -> bool:
            """Where routes have a search of their own, it is for what that cannot do."""
            if not self.is_past(recognition.work):
                return False
            planner = recognition.planner() if has_routes(self.setup.context) else None
            if self.is_eager or not (planner and planner.is_whole()):
                return True
            return planner.search.rounds > PLANLESS_ROUNDS and not planner.search.routes

        return Entry("local", start, is_due, (12, 24), leads=True)

    def relaxed(self, source: RelaxationSource) -> Entry:
        diver = self.diver

        def is_due() -> bool:
            wait = source.work * (1 if diver.best is not None else WAIT_FOR_A_SOLUTION)
            if diver.is_paired and not self.plan.has_network:
                wait = max(wait - PAIRED_HEAD_START, wait // 4)
            return self.is_past(wait)

        def start() -> Strategy:
            from fzn_tree.search.strategies.relaxed import Relaxed

            return Relaxed(diver, source)

        return Entry("relaxed", start, is_due, (1, 0.1), paired=(0, 1))

    def plain_dives(self) -> Iterator[Entry]:
        diver, plan, course = self.diver, self.plan, self.course

        def annotated() -> Strategy:
            return dives.Ordered(diver, course, plan.annotated)

        def by_activity() -> Strategy:
            return dives.ByActivity(diver, course)

        yield Entry("guided", lambda: self.guided, lambda: bool(plan.guides), (6, 0.5))
        yield Entry("annotated", annotated, lambda: bool(plan.annotated), (0.4, 0.3))
        yield Entry("activity", by_activity, lambda: True, (2, 0.5), paired=(2, 1))

    def weighted(self) -> Entry:
        """It stands in for an annotation, once activity has proved slow.

        In a pair, the odd worker has it beside one, so that the two search in different ways.
        """
        diver = self.diver

        def is_due() -> bool:
            is_wanted = not self.plan.annotated or (diver.is_paired and diver.worker % 2 == 1)
            return is_wanted and diver.conflicts >= (1 if self.is_eager else WARM_UP_CONFLICTS)

        def start() -> Strategy:
            return dives.Ordered(diver, self.course, self.decisions.weighted_order())

        return Entry("weighted", start, is_due, (0.6, 0.3), paired=(0.6, 0.6))

    def neighbourhoods(self) -> Entry:
        def start() -> Strategy:
            from fzn_tree.search.strategies.neighbourhoods import Neighbourhoods

            return Neighbourhoods(self.diver, self.decisions)

        return Entry("neighbourhoods", start, self.is_warm, (0.7, 3), paired=(0.1, 1.5))

    def parts(self, recognition: Recognition) -> Entry:
        def start() -> Strategy:
            from fzn_tree.search.strategies.network_parts import NetworkParts

            return NetworkParts(self.diver, recognition)

        def is_due() -> bool:
            return self.is_warm() and self.is_past(recognition.work)

        return Entry("parts", start, is_due, (0.5, 3))

    def cores(self) -> Entry:
        def is_due() -> bool:
            """A graph's bounds are better, and the explanation checker knows no new variables."""
            plan, options = self.plan, self.diver.options
            has_bounds = plan.guides or plan.attach_bounds
            is_barred = has_bounds or plan.objective_is_float or options.check_explanations
            return not is_barred and self.is_warm()

        def start() -> Strategy:
            from fzn_tree.search.strategies.cores import Cores

            return Cores(self.diver, *self.decisions.penalties())

        return Entry("cores", start, is_due, (0.3, 1), paired=(0.5, 0))

    def jump(self) -> Entry:
        diver, context = self.diver, self.setup.context
        survey_work = SURVEY_IMPORT_WORK + SURVEY_WORK * context.b.model.constraint_count()
        surveyed: list[float] = []

        def building_work() -> float:
            if not surveyed:
                from fzn_tree.local.jump import survey

                surveyed.append(survey.building_work(context.canonical()))
            return surveyed[0]

        def root_bounds(variable: int) -> tuple[int, int]:
            return context.b.lb(Handle(variable)), context.b.ub(Handle(variable))

        def is_due() -> bool:
            if self.is_eager:
                return self.has_tried_warm_start()
            work = diver.work / JUMP_WAITS[diver.best is not None]
            return work >= survey_work and work >= building_work()

        def start() -> Strategy:
            from fzn_tree.local.jump.search import JumpSearch
            from fzn_tree.search.strategies.jump import FeasibilityJump
            from fzn_tree.solve.networks import fixing

            seed = diver.options.seed + diver.worker
            search = JumpSearch(context.canonical(), seed, root_bounds)
            return FeasibilityJump(diver, search, lambda *pair: fixing(context, *pair))

        return Entry("jump", start, is_due, (1.5, 1.5), paired=(0, 1.5))

    def annealing(self, recognition: Recognition) -> Entry:
        diver = self.diver

        def is_due() -> bool:
            if self.is_eager:
                return self.has_tried_warm_start()
            wait = recognition.work * ANNEALING_WAITS[diver.is_paired]
            return diver.work >= wait * (DESCENT_WAIT if self.is_descending() else 1)

        def start() -> Strategy:
            from fzn_tree.search.strategies.annealing import Annealing

            return Annealing(diver, recognition, None)

        return Entry("annealing", start, is_due, (2, 2), paired=(0, 3))

    def presolve(self, steps: RootPresolve) -> Iterator[Entry]:
        diver = self.diver

        def is_due() -> bool:
            if self.plan.warm_start and diver.best is None:  # that has its say first
                return False
            return self.is_eager or (diver.work >= steps.work and not self.is_descending())

        def symmetry() -> Strategy:
            from fzn_tree.search.strategies.symmetry import SymmetrySearch

            return SymmetrySearch(diver, steps.break_symmetries())

        def probing() -> Strategy:
            from fzn_tree.search.strategies.probing import Probing

            steps.add_machines()
            diver.count("dominatedVariables", steps.fix_dominated())
            return Probing(diver)

        yield Entry("symmetry", symmetry, is_due, (2, 2), paired=(2, 0), leads=True)
        yield Entry("probing", probing, is_due, (0.3, 0.1), paired=(0.3, 0))
