"""What a strategy works with: restarts, dives, and the incumbent that their solutions go to."""

from __future__ import annotations

from time import monotonic

from fzn_tree.engine.terms import Literal, negation
from fzn_tree.errors import SolutionError
from fzn_tree.search.incumbent import Incumbent
from fzn_tree.search.outcomes import CLOSED, CORE, EXHAUSTED, OUT_OF_CONFLICTS, PAUSE, SOLUTION
from fzn_tree.search.plan import at_most

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.model.solution import Solution
    from fzn_tree.options import Options
    from fzn_tree.search.candidate import Candidate
    from fzn_tree.search.enumeration import Enumeration
    from fzn_tree.search.float_objective import FloatObjective
    from fzn_tree.search.plan import Atom, Plan
    from fzn_tree.search.subproblems import Subproblems

    # Yields True when the incumbent has taken the solution that the engine holds, and False at a
    # pause. Returns how the last run of the searcher ended.
    Dive = Generator[bool, None, int]

PAUSE_SECONDS = 0.02
NEAR_GAP = 0.03
# An enumeration checks a solution whenever that keeps checking under this share of the work.
CHECKING_SHARE = 0.02
FREE_CHECKING = 20_000  # work that checks may take before the share applies
CHECK_PERIOD = 16  # solutions that pass before that share is looked at again
SOLUTION_WORK = 100  # what handing out a solution costs, beside the engine's own work


class Diver:
    """A *dive* is the search from one restart to the next. Pauses never change its course."""

    def __init__(self, plan: Plan, options: Options) -> None:
        self.plan: Plan = plan
        self.options: Options = options
        self.searcher = plan.searcher
        self.engine = plan.searcher.engine
        self.incumbent = Incumbent(plan.violation, None if plan.objective is None else plan.cost_of)
        self.is_enumerating = plan.objective is None and options.wants_several()
        self.strategy = ""  # the name of the one that is diving
        self.tally: dict[str, int] = {}  # statistics, by their printed names
        self.exhausted = False
        self.is_proving = False  # the last dive
        self.enumeration: Enumeration | None = None
        self.candidate: Candidate | None = None
        self.float_objective: FloatObjective | None = None  # made at the first solution
        self.checking_work = -FREE_CHECKING
        self.check_work = self.next_check = 0
        self.outside_work = 0
        self.counted = self.improved_at = 0  # the incumbent's count, and the work when it rose
        self.symmetry_switch: int | None = None  # a literal under which symmetries are broken

        self.worker = 0
        self.is_paired = False  # whether even and odd workers both search freely
        self.worthwhile: set[str] = set()  # the strategies that have paid, for any worker
        self.shared_bound = -(2**63)  # from other workers
        self.at_restart: Callable[[], None] | None = None
        self.subproblems: Subproblems | None = None  # those that a worker is given
        self.pool_in: list[object] = []  # plans from the other workers
        self.pool_out: list[object] = []
        self.start: Solution | None = None  # found before this search; it is found again first
        self.is_restart_due = False  # if so, the dive ends at its next pause
        self.earlier_solutions = 0  # of an enumeration, before its checkpoint

    @property
    def objective(self) -> int:
        assert self.plan.objective is not None
        return self.plan.objective

    @property
    def best(self) -> int | None:
        """The incumbent's cost."""
        return self.incumbent.cost

    @property
    def conflicts(self) -> int:
        return int(self.engine.counters["failures"])

    @property
    def work(self) -> int:
        """The engine's, and that of the strategies outside it."""
        return int(self.engine.work) + self.outside_work

    def bound(self) -> int:
        """No solution costs less than this."""
        lower = max(int(self.searcher.root_lower(self.objective)), self.shared_bound)
        if self.best is None:
            return lower
        return self.best if self.exhausted else min(lower, self.best)

    def freshness(self) -> float:
        """1 just after a solution, and less the longer that has stood."""
        if self.counted != self.incumbent.count:
            self.counted, self.improved_at = self.incumbent.count, self.work
        return (self.improved_at + 1) / (self.work + 1)

    def is_proof_near(self) -> bool:
        """Whether this worker's part is awaited, and the gap is small or some part is closed."""
        if not (self.subproblems and self.subproblems.is_awaited()):
            return False
        is_narrow = self.best is not None and self.best - self.bound() <= NEAR_GAP * abs(self.best)
        return is_narrow or self.subproblems.taken > 1

    def count(self, statistic: str, amount: int = 1) -> None:
        self.tally[statistic] = self.tally.get(statistic, 0) + amount

    def begin(self, strategy: str) -> None:
        """Credit the next dive, and what it finds, to a strategy."""
        self.strategy = strategy
        self.count(f"{strategy}Dives")

    def restart(
        self,
        leading: list[Brancher],
        hints: bool = True,
        ordered: bool | None = False,
        is_proving: bool = False,
    ) -> None:
        """Go back to the root, or as near as enumeration allows, and ask for an improvement.

        The next dive branches by `leading` first. With `hints`, it starts from soft assumptions:
        the model's warm start, or a long step on a float objective. If `ordered`, it may pass over
        solutions that are symmetric to others; None leaves that open, and so costs no decision.
        A dive that `is_proving` keeps to the worker's subproblem.
        """
        self.is_restart_due, self.is_proving = False, is_proving
        self.searcher.restart()
        self.searcher.order(leading, self.plan.fallback)
        self.engine.resting = False
        if self.candidate:
            self.candidate.retire()
        if self.at_restart:
            self.at_restart()
        if self.best is not None:
            self.engine.has_solution = True  # it may have come from another worker
            self.searcher.require(*at_most(self.objective, self.improvement(self.best)))
        if self.subproblems:
            self.subproblems.begin_dive(is_proving, self.symmetry_switch if ordered else None)
        if self.symmetry_switch is not None:
            self.set_switch(self.symmetry_switch, ordered)
        if hints:
            self.searcher.assume(self.hints())

    def set_switch(self, switch: int, is_on: bool | None) -> None:
        """Every solution has an image under the switch, so to refute that is to refute all."""
        if self.searcher.is_refuted(switch):
            self.searcher.require(switch, 0)
        elif is_on is not None:
            self.searcher.assume([(switch if is_on else negation(Literal(switch)), 0)])

    def improvement(self, best: int) -> int:
        """The largest cost that counts as better."""
        if not self.plan.objective_is_float:
            return best - 1
        return self.float_goal().improvement(self.bound(), best, self.conflicts)

    def float_goal(self) -> FloatObjective:
        if self.float_objective is None:
            from fzn_tree.search.float_objective import FloatObjective

            assert self.plan.precision is not None
            self.float_objective = FloatObjective(self.plan.precision())
        return self.float_objective

    def hints(self) -> list[Atom]:
        if self.best is None:
            return self.plan.warm_start if self.enumeration is None else []
        if not self.plan.objective_is_float:
            return []
        return [at_most(self.objective, self.float_goal().aim(self.bound(), self.best))]

    def dive(self, conflicts: int) -> Dive:
        """Search until the conflicts are spent, a core is found, or the objective improves."""
        limit = self.conflicts + conflicts
        if self.float_objective:
            limit = min(limit, max(self.float_objective.deadline, self.conflicts + 1))
        while True:
            outcome: int = self.searcher.run(limit)
            if outcome == PAUSE:
                yield from self.pause()
                if not (self.is_restart_due and self.subproblems and self.subproblems.is_proving):
                    continue
                outcome = OUT_OF_CONFLICTS
            if outcome == SOLUTION:
                self.offer()
                yield True
                if self.plan.objective is None:
                    if self.advance():
                        if self.subproblems and self.options.eager:
                            yield from self.pause()
                        continue
                    outcome = CLOSED if self.searcher.lists_a_part else EXHAUSTED
            self.exhausted = outcome == EXHAUSTED
            if self.subproblems:
                self.subproblems.end_dive(outcome == CLOSED)
            return outcome

    def dive_assuming(
        self, atoms: list[Atom], conflicts: int, hard: bool, leading: list[Brancher] | None = None
    ) -> Dive:
        """Restart, and dive under these assumptions alone.

        A soft one is passed over once it is false. A hard one then ends the dive with CORE, and
        `searcher.core` holds assumptions that no better solution satisfies together.
        """
        self.restart(leading or [], hints=False)
        self.searcher.assume(atoms, hard)
        return self.dive(conflicts)

    def dive_from(self, atoms: list[Atom], conflicts: int) -> Dive:
        """Restart, and dive under all these atoms at once, while the costly propagators rest.

        It ends with CORE if no better solution satisfies them, but does not say which are to blame.
        """
        if self.options.check_explanations:  # the checker's twin knows no new literal
            return (yield from self.dive_assuming(atoms, conflicts, hard=True))
        self.restart(self.plan.completing, hints=False)
        self.engine.resting = True
        outcome = yield from self.dive(0)  # what follows at the root is worked out once
        if self.exhausted or outcome == SOLUTION:
            return outcome
        self.searcher.assume([(self.posted_candidate().hold(atoms), 0)], True)
        return (yield from self.dive(conflicts))

    def keep_firmly(self, keys: list[int]) -> None:
        """After a restart, assume in one decision that these keep their last solution's values.

        The dive ends with CORE if that allows nothing better. What it learns is for itself alone.
        """
        switch = self.posted_candidate().hold_values(keys, self.searcher.phases)
        self.searcher.assume_briefly(switch)

    def posted_candidate(self) -> Candidate:
        if self.candidate is None:
            from fzn_tree.search.candidate import Candidate

            self.candidate = Candidate()
            self.engine.post(self.candidate)
        return self.candidate

    def gain_on(self, best: int | None, has_found: bool) -> int:
        """How far a dive has lowered the incumbent's cost. Another worker's gain is not its own."""
        return best - self.best if has_found and best is not None and self.best is not None else 0

    def was_refuted(self, outcome: int) -> bool:
        """Whether a dive under hard assumptions has shown that they allow nothing better."""
        return outcome in (CORE, CLOSED, EXHAUSTED)

    def pause(self) -> Generator[bool, None, None]:
        """Give the caller a turn, if one is due. Work outside the engine must do so often."""
        if monotonic() >= self.engine.pause_time:
            yield False
            self.schedule_pause()

    def schedule_pause(self) -> None:
        self.engine.pause_time = monotonic() + (0 if self.options.eager else PAUSE_SECONDS)

    def offer(self) -> None:
        """Hand the engine's solution to the incumbent."""
        check = self.incumbent.count >= self.next_check and self.is_check_due()
        if not self.incumbent.offer(self.plan.read_solution(), self.strategy, check):
            raise SolutionError(f"internal error: {self.strategy} search broke the objective bound")
        if self.plan.objective is not None:
            self.searcher.phases.save()

    def is_check_due(self) -> bool:
        """The sample depends on work and not on time, so a run checks the same solutions again."""
        if self.enumeration is None or self.options.checks_all:
            return True
        work = self.engine.work + SOLUTION_WORK * self.incumbent.count
        if self.checking_work > CHECKING_SHARE * work:
            self.next_check = self.incumbent.count + CHECK_PERIOD
            return False
        self.check_work = self.check_work or self.plan.check_work()
        self.checking_work += self.check_work
        return True

    def advance(self) -> bool:
        if self.enumeration is None:
            from fzn_tree.search.enumeration import Enumeration

            plan, floats = self.plan, []
            if plan.precision and plan.output_floats:
                floats = [(var, *plan.precision().separation(var)) for var in plan.output_floats]
            self.enumeration = Enumeration(self.searcher, plan.output_keys, floats)
        return bool(self.enumeration.advance())
