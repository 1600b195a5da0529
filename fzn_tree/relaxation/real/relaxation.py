"""RealRelaxation: the rows of a model with continuous variables have a solution together.

Leading a dive, it branches on the integers by pseudo-costs. As the `Completion` of any dive, it
gives the floats the values of the best vertex once the integers have theirs. Those are decisions,
so the propagators judge them. Inferences come from a certificate.
"""

from cython import address, bint, cast, cclass, cfunc, declare, double, final, struct, void
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.propagator import Brancher
from cython.cimports.fzn_tree.engine.store import NONE, Atom, negation_if
from cython.cimports.fzn_tree.float_codes import code_of
from cython.cimports.fzn_tree.numeric import i32, i64, random_below, u64
from cython.cimports.fzn_tree.relaxation.linear.driver import MOST_FAILURES, LpDriver
from cython.cimports.fzn_tree.relaxation.linear.simplex import (
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    UNFINISHED,
)
from cython.cimports.fzn_tree.relaxation.real.certificate import RealCertificate
from cython.cimports.fzn_tree.relaxation.real.programme import CONTINUOUS, INTEGER, RealProgramme
from cython.cimports.libc.math import INFINITY, fabs, floor, llround
from cython.cimports.libcpp.vector import vector

from fzn_tree.relaxation.real.enclosure import Enclosure
from fzn_tree.relaxation.real.vertex import Vertex

FRACTIONAL = declare(double, 1e-7)
FARTHEST = declare(double, 2.0**52)  # of an integer that is branched on
MOST_SOLVES = declare(i32, 50)  # between two decisions
MARGIN_SHARE = declare(double, 1e-3)  # of a strict row's margin, that a point keeps at first
FIRST_PATIENCE = declare(i64, 2)
NO_LEVEL = declare(i32, -2)
REFINING_WORK = declare(i64, 40)  # for each entry

History = struct(total=double, count=double)


@final
@cclass
class RealRelaxation(LpDriver):
    """`exact_check`, if set, is the simplex in fractions. It runs where this settles nothing."""

    programme = declare(RealProgramme, visibility="readonly")
    certificate: RealCertificate
    vertex: object
    seed: u64
    is_stale: bint
    is_asked: bint  # whether it has queued itself
    is_completing: bint
    completing_level: i32
    has_solution: bint
    solves: i32  # since the last decision
    objective: double
    ceiling: double  # on the objective, at the root's last solve
    histories: vector[History]  # by move: 2 * column, plus 1 for upward
    overall: History
    last_move: i32
    last_distance: double
    point: vector[double]
    level: i32  # from which the last decision for the point was made
    conflicts: i64  # by then
    patience: i64
    wait: i64
    points = declare(i64, visibility="readonly")
    exact_check = declare(object, visibility="public")

    def __init__(self, engine: Engine, programme: RealProgramme, vertex: Vertex, seed: u64) -> None:
        super().__init__(engine, programme.simplex)
        self.programme, self.vertex, self.seed = programme, vertex, seed
        self.certificate = RealCertificate(programme)
        self.histories.resize(2 * programme.columns.size())
        self.overall = History(1e-9, 1e-9)
        self.last_move = NONE
        self.is_stale = True
        self.level, self.patience = NO_LEVEL, FIRST_PATIENCE
        self.trivial_bound = self.ceiling = INFINITY

    def statistics(self) -> dict[str, int]:
        return super().statistics() | {"lpPoints": self.points}

    # Solving.

    @cfunc
    def is_due(self) -> bint:
        """Whether a solve must come first. If so it is queued, and the decision is an empty one."""
        p = self.programme
        if self.failures >= MOST_FAILURES:
            self.has_solution = False
            return False
        self.is_stale |= p.follow() or (self.store.level == 0 and p.ceiling() < self.ceiling)
        if self.has_solution and not self.is_stale:
            self.is_stale = p.adopt_bounds(self.is_completing)
        if not self.is_stale or self.solves >= MOST_SOLVES:
            self.has_solution &= not self.is_stale
            self.solves = 0
            return False
        self.is_asked = True
        self.queue_step()
        return True

    @cfunc
    def propagate(self) -> bint:
        if not self.is_asked:
            return True
        self.is_asked = False
        self.programme.follow()
        is_consistent = self.enclose() and self.solve()
        self.engine.work += self.programme.work
        self.programme.work = 0
        if not is_consistent:
            self.is_stale, self.is_completing, self.solves = True, False, 0
        return is_consistent

    @cfunc
    def enclose(self) -> bint:
        """Once, when the root first has a limit on the objective."""
        if self.store.level:
            return True
        is_first: bint = self.programme.ceiling() < INFINITY == self.ceiling
        self.ceiling = self.programme.ceiling()
        return not is_first or Enclosure(self.programme, self.certificate).run()

    @cfunc
    def solve(self) -> bint:
        p, certificate = self.programme, self.certificate
        outcome = p.solve()
        self.solves += 1
        self.has_solution = outcome == OPTIMAL
        self.is_stale = outcome == UNFINISHED or (outcome == FAILED and self.solves == 1)
        if outcome == FAILED:
            p.confine()
            self.note_failure(True)
        if outcome not in (OPTIMAL, INFEASIBLE):
            return True
        if self.tamper is not None:
            p.simplex.duals = self.tamper(p.simplex.duals)
        if outcome == OPTIMAL:
            self.learn()
        if not certificate.combine(p.simplex.duals, p.objective, p.sign):
            return True
        self.refutations += certificate.room < 0
        self.note_failure(not (self.has_solution or certificate.room < 0))
        return certificate.infer()

    @cfunc
    def note_failure(self, has_failed: bint) -> void:
        self.failures = self.failures + 1 if has_failed else 0
        self.pause_exact_check()

    @cfunc
    def pause_exact_check(self) -> void:
        if self.exact_check is not None:
            self.exact_check.is_paused = not self.failures and self.patience <= 4 * FIRST_PATIENCE

    @cfunc
    def learn(self) -> void:
        objective = self.programme.simplex.objective
        if self.last_move != NONE:
            rate = max(objective - self.objective, 0.0) / max(self.last_distance, 0.01)
            self.histories[self.last_move].total += rate
            self.histories[self.last_move].count += 1
            self.overall.total += rate
            self.overall.count += 1
        self.last_move, self.objective = NONE, objective
        if self.store.level == 0:
            p = self.programme
            unit: double = 1 if p.objective == NONE else p.columns[p.objective].unit
            self.root_objective = max(self.root_objective, objective * unit)
            self.root_solution = p.solution()

    # The integers.

    @cfunc
    def choose(self) -> bint:
        if self.is_placing():
            return False
        self.is_completing &= self.store.level == self.completing_level
        if self.is_completing:
            return False
        if self.is_due():
            return True
        return self.has_solution and (self.choose_fractional() or self.choose_to_finish())

    @cfunc
    def is_open(self, number: i32) -> bint:
        p = self.programme
        if p.columns[number].kind != INTEGER or number == p.objective:
            return False
        return p.lower(number) < p.upper(number) and fabs(p.values[number]) < FARTHEST

    @cfunc
    def expected(self, move: i32, distance: double) -> double:
        usual = self.overall.total / self.overall.count
        history = self.histories[move]
        rate = (history.total + 0.1 * usual) / (history.count + 0.1)
        return max(rate * distance, 1e-6 * usual)

    @cfunc
    def choose_fractional(self) -> bint:
        p = self.programme
        best: i32 = NONE
        best_score: double = -1
        for number in range(cast(i32, p.columns.size())):
            value = p.values[number]
            part = value - floor(value)
            if not (FRACTIONAL < part < 1 - FRACTIONAL and self.is_open(number)):
                continue
            down, up = self.expected(2 * number, part), self.expected(2 * number + 1, 1 - part)
            score = down * up
            if self.is_diving:
                score = part + random_below(address(self.seed), 100) / 500.0
            if score > best_score and p.lower(number) < value < p.upper(number):
                best, best_score = 2 * number + (self.is_diving or up <= down), score
        if best == NONE:
            return False
        value = p.values[best >> 1]
        below = llround(floor(value))
        self.last_move = best
        self.last_distance = below + 1 - value if best & 1 else value - below
        self.decision = (
            p.at_least(best >> 1, below + 1) if best & 1 else p.at_most(best >> 1, below)
        )
        return True

    @cfunc
    def choose_to_finish(self) -> bint:
        """Hold each integer at its value, and let each condition say whether its row is met."""
        p = self.programme
        for number in range(cast(i32, p.columns.size())):
            if self.is_open(number):
                self.hold(number, llround(p.values[number]))
                return True
        for number in p.conditional:
            if self.store.is_free(p.rows[number].condition):
                self.decision = Atom(negation_if(p.rows[number].condition, not p.is_met(number)), 0)
                return True
        return False

    @cfunc
    def hold(self, number: i32, bound: i64) -> void:
        p = self.programme
        if bound > p.lower(number):
            self.decision = p.at_least(number, min(bound, p.upper(number)))
        else:
            self.decision = p.at_most(number, p.lower(number))

    # The floats.

    @cfunc
    def is_placing(self) -> bint:
        """Whether the last decision was one for the point, and has met no conflict."""
        is_next: bint = self.store.level == self.level + 1
        return is_next and self.engine.counters.failures == self.conflicts

    @cfunc
    def complete(self) -> bint:
        """A point that meets a conflict is dropped: to go round it would move it by one double.

        The other branchers then have the floats for a number of decisions, which doubles each time.
        """
        p = self.programme
        if self.level != NO_LEVEL:
            is_placing = self.is_placing()
            if is_placing and self.choose_float():
                return True
            self.level = NO_LEVEL
            is_whole: bint = is_placing and not self.has_open_float()
            if is_whole:
                self.patience = FIRST_PATIENCE
            elif is_placing or self.engine.counters.failures != self.conflicts:
                self.patience *= 2  # but a restart says nothing against the point
            self.wait = self.patience * (self.patience > 4 * FIRST_PATIENCE)
            self.pause_exact_check()
            if is_placing:
                return False
        if self.wait or not self.has_open_float():
            self.wait -= self.wait > 0
            return False
        if not self.is_completing:
            self.is_completing = self.is_stale = True
            self.completing_level = self.store.level
            p.release_bounds()
        if self.is_due():
            return True
        self.is_completing = False
        if self.has_solution:
            bounds = p.column_bounds()
            margins = p.margins(MARGIN_SHARE if self.patience == FIRST_PATIENCE else 1)
            self.point = self.vertex.refine(p.simplex.highs, p.values, bounds, margins)
            p.work += REFINING_WORK * (p.entries.size() + p.columns.size())
            self.points += 1
            if self.choose_float():
                return True
        self.wait = self.patience = 2 * self.patience
        self.pause_exact_check()
        return False

    @cfunc
    def has_open_float(self) -> bint:
        p = self.programme
        for number in range(cast(i32, p.columns.size())):
            if p.columns[number].kind == CONTINUOUS and p.lower(number) < p.upper(number):
                return True
        return False

    @cfunc
    def choose_float(self) -> bint:
        p = self.programme
        for number in range(cast(i32, p.columns.size())):
            code = code_of(self.point[number] * p.columns[number].unit)
            low, high = p.lower(number), p.upper(number)
            if p.columns[number].kind == CONTINUOUS and low < high and low <= code <= high:
                self.hold(number, code)
                self.level, self.conflicts = self.store.level, self.engine.counters.failures
                return True
        return False


@final
@cclass
class Completion(Brancher):
    """It comes after the branchers of the integers, and before those of the floats."""

    relaxation: RealRelaxation

    def __init__(self, relaxation: RealRelaxation) -> None:
        self.relaxation = relaxation

    @cfunc
    def choose(self) -> bint:
        is_chosen = self.relaxation.complete()
        self.decision = self.relaxation.decision
        return is_chosen
