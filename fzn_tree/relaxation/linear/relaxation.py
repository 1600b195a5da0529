"""LinearRelaxation: the objective is at least the optimum of the programme and its cuts.

It acts only in dives that it leads. A step is one solve or one round of cuts. Every inference comes
from a `Certificate`, which explains it.
"""

from cython import bint, cast, cclass, cfunc, declare, double, exceptval, final, void
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import NONE, TRUE, Var, unsigned_index
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.fzn_tree.relaxation.linear.branching import Branching
from cython.cimports.fzn_tree.relaxation.linear.certificate import Certificate
from cython.cimports.fzn_tree.relaxation.linear.driver import MOST_FAILURES, LpDriver
from cython.cimports.fzn_tree.relaxation.linear.programme import Programme
from cython.cimports.fzn_tree.relaxation.linear.separator import Separator
from cython.cimports.fzn_tree.relaxation.linear.simplex import (
    CUT_OFF,
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    UNFINISHED,
)
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libc.math import INFINITY, fabs

# What the present node needs next.
SOLVING = declare(i32, 0)
CUTTING = declare(i32, 1)
BRANCHING = declare(i32, 2)
NOTHING = declare(i32, 3)  # the simplex has failed here

CUTOFF_MARGIN = declare(double, 0.02)  # beyond the objective's upper bound
# Cutting stops after so many rounds that each close less than a share of the gap.
ROOT_STALLS = declare(i32, 25)
ROOT_PROGRESS = declare(double, 0.002)
NODE_STALLS = declare(i32, 2)
NODE_PROGRESS = declare(double, 0.03)
GENERAL_STALLS = declare(i32, 3)
GENERAL_PROGRESS = declare(double, 0.01)


@final
@cclass
class LinearRelaxation(LpDriver):
    programme = declare(Programme, visibility="readonly")
    work = declare(WorkingSet, visibility="readonly")
    certificate: Certificate
    branching: Branching
    separators: list
    separating = declare(str, visibility="readonly")  # the name of the last that was asked
    objective = declare(Var, visibility="readonly")
    need: i32
    uses_cutoff: bint
    ceiling: i64  # the objective's upper bound, as last used
    level: i32  # of the node that `stalls` counts for
    stalls: i32
    root_stalls: i32
    general_stalls: i32
    last_objective: double  # before the last round of cuts
    general_objective: double
    counted_work: i64
    cuts: dict  # how many, by the name of the statistic

    def __init__(
        self,
        engine: Engine,
        programme: Programme,
        separators: list[Separator],
        objective: Var,
        seed: u64,
    ) -> None:
        self.programme = programme
        self.separators = separators
        self.cuts = {}
        self.objective = objective
        self.work = WorkingSet(programme)
        super().__init__(engine, self.work.simplex)
        self.certificate = Certificate(programme, objective)
        self.branching = Branching(self.work, seed)
        least: double = programme.offset
        for column in programme.columns:
            least += cast(double, column.cost) * (column.low if column.cost > 0 else column.high)
        self.trivial_bound = least / programme.divisor
        self.uses_cutoff = True
        self.general_objective = -INFINITY

    def statistics(self) -> dict[str, int]:
        return super().statistics() | self.cuts

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        self.certificate.explain(payload)

    @cfunc
    @exceptval(check=False)
    def cutoff(self) -> double:
        return self.store.ub(self.objective) + CUTOFF_MARGIN

    @cfunc
    def choose(self) -> bint:
        self.catch_up()
        if self.need == NOTHING:
            return False
        if self.need != BRANCHING:
            self.queue_step()
            return True
        if self.store.level == 0:
            self.keep_root()
        is_chosen: bint = True
        if not self.branching.list_fractional():
            is_chosen = self.branching.choose_to_finish()
        elif self.is_diving:
            self.branching.choose_for_diving()
        else:
            self.branching.choose_by_history(self.cutoff())
        self.decision = self.branching.decision
        self.charge()
        return is_chosen

    @cfunc
    def catch_up(self) -> void:
        s = self.store
        if s.level != self.level:
            if s.level != self.level + 1:
                self.branching.last_move = NONE
            self.level, self.stalls = s.level, 0
            self.last_objective = -INFINITY
        is_stale = self.work.read_bounds()
        if self.failures >= MOST_FAILURES:
            self.need = NOTHING
        elif is_stale or (
            s.ub(self.objective) != self.ceiling and self.need in (CUTTING, BRANCHING)
        ):
            self.need = SOLVING

    @cfunc
    def keep_root(self) -> void:
        """Its values are also the first signs to try, until there is a solution to follow."""
        p = self.programme
        self.root_solution = p.solution()
        for number in p.live:
            if p.columns[number].key >= 0:
                self.store.phase[unsigned_index(p.columns[number].key)] = p.values[number] < 0.5

    @cfunc
    def charge(self) -> void:
        total = self.work.work + self.programme.work
        self.engine.work += total - self.counted_work
        self.counted_work = total

    @cfunc
    def propagate(self) -> bint:
        if self.decision.key != TRUE or self.level != self.store.level:
            return True  # it was not `choose` that queued it
        is_consistent: bint = True
        self.catch_up()
        if self.need == SOLVING:
            is_consistent = self.solve()
        elif self.need == CUTTING:
            self.need = SOLVING if self.cut() else BRANCHING
        self.charge()
        return is_consistent

    @cfunc
    def solve(self) -> bint:
        work, certificate = self.work, self.certificate
        outcome = work.solve(self.cutoff() if self.uses_cutoff else INFINITY)
        self.uses_cutoff = True
        self.ceiling = self.store.ub(self.objective)
        if outcome == UNFINISHED:
            return True
        if outcome != FAILED and self.tamper is not None:
            work.duals = self.tamper(work.duals)
        if outcome == FAILED or not certificate.combine(work, outcome == INFEASIBLE):
            return self.give_up()
        if certificate.is_refutation():
            self.refutations += 1
            self.failures = 0
            self.branching.learn(self.cutoff())
            return certificate.infer(self)
        if certificate.price(work):
            return True
        if outcome == CUT_OFF:
            self.uses_cutoff = False
            return True
        if outcome != OPTIMAL:
            return self.give_up()
        self.failures = 0
        self.branching.learn(work.objective)
        self.need = CUTTING
        if self.store.level == 0:
            self.root_objective = max(self.root_objective, work.objective)
        return certificate.infer(self)

    @cfunc
    def give_up(self) -> bint:
        self.failures += 1
        self.need = NOTHING
        return True

    @cfunc
    def cut(self) -> bint:
        """Returns whether any row has entered."""
        work = self.work
        is_root: bint = self.store.level == 0
        is_stalled = self.is_stalled(is_root) and self.branching.list_fractional()
        if is_stalled and not is_root:
            work.tidy(False)
            return False
        has_entered: bint = False
        if not is_stalled:
            work.tidy(is_root)
            has_entered = work.admit_rows(0) > 0
            has_entered |= self.separate(False)
        if has_entered or not is_root or self.general_stalls >= GENERAL_STALLS:
            return has_entered
        gap = fabs(self.cutoff() - work.objective)
        self.general_stalls += work.objective - self.general_objective < GENERAL_PROGRESS * gap
        self.general_objective = work.objective
        self.root_stalls = min(self.root_stalls, ROOT_STALLS - NODE_STALLS)
        return self.separate(True)

    @cfunc
    def is_stalled(self, is_root: bint) -> bint:
        objective = self.work.objective
        gap = min(self.cutoff() - objective, fabs(objective) + 1)
        gain = objective - self.last_objective
        self.last_objective = objective
        if not is_root:
            self.stalls += gain < NODE_PROGRESS * gap or self.is_diving
            return self.stalls >= NODE_STALLS
        if gain < ROOT_PROGRESS * gap:
            self.root_stalls += 1
        else:
            self.root_stalls = max(min(self.root_stalls, ROOT_STALLS) - NODE_STALLS, 0)
        return self.root_stalls >= ROOT_STALLS

    @cfunc
    def separate(self, is_general: bint) -> bint:
        first: i32 = self.programme.rows.size()
        separator: Separator
        for separator in self.separators:
            if separator.is_general == is_general:
                before: i32 = self.programme.rows.size()
                self.separating = type(separator).__name__
                separator.separate(self.work)
                if cast(i32, self.programme.rows.size()) > before:
                    kind = self.separating.removesuffix("s").removesuffix("Cut")
                    name = f"lp{kind}Cuts"
                    self.cuts[name] = self.cuts.get(name, 0) + self.programme.rows.size() - before
        return self.work.admit_rows(first) > 0
