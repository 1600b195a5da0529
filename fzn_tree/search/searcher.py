"""The search loop: decide, propagate, learn, backjump."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double
from cython.cimports.fzn_tree.engine.engine import CONFLICT, PAUSED, Engine
from cython.cimports.fzn_tree.engine.propagator import Brancher
from cython.cimports.fzn_tree.engine.store import (
    FALSE,
    NONE,
    TRUE,
    Atom,
    by_literal,
    negated,
    unsigned_index,
)
from cython.cimports.fzn_tree.graph.memory import reserve_large
from cython.cimports.fzn_tree.numeric import i32, i64, random_below, u64
from cython.cimports.fzn_tree.search.phases import Phases
from cython.cimports.libc.math import ldexp

from fzn_tree.search import outcomes

GOING = declare(i32, -1)  # a decision was made
ALL_ASSUMED = declare(i32, -3)
SOLUTION = declare(i32, outcomes.SOLUTION)
EXHAUSTED = declare(i32, outcomes.EXHAUSTED)
OUT_OF_CONFLICTS = declare(i32, outcomes.OUT_OF_CONFLICTS)
PAUSE = declare(i32, outcomes.PAUSE)
CORE = declare(i32, outcomes.CORE)
CLOSED = declare(i32, outcomes.CLOSED)
LONGEST_STALLED_TRAIL = declare(i32, 3_000_000)  # about 150 MB
WIDE_DOMAIN = declare(u64, 1 << 20)
VISITS_PER_WORK = declare(i64, 4)  # of atoms, in conflict analysis
RECENT_CONFLICTS = declare(i64, 32)
USUAL_CONFLICTS = declare(i64, 4000)
ASTRAY = declare(double, 1.1)  # the recent glue over the usual
REORDERING_WAIT = declare(i64, 10)  # conflicts


class Searcher:
    """Atoms cross to Python as (key, value) pairs."""

    def __init__(self, engine: Engine, learning: bint = True) -> None:
        self.engine = engine
        self.store = engine.store
        self.phases = Phases(engine.store)
        reserve_large(self.decisions, engine.store.levels.capacity())
        self.learning = learning
        self.leading = []
        self.trailing = []
        self.core: list[tuple[int, int]] = []

    def order(self, leading: list[Brancher], trailing: list[Brancher]) -> None:
        """Branch on the assumptions, then by `leading`, then by activity, then by `trailing`."""
        self.leading = leading
        self.trailing = trailing

    def restart(self) -> None:
        """Go back as far as enumeration allows, and drop the assumptions."""
        self.engine.counters.restarts += self.store.level > self.floor
        self.engine.backtrack(self.floor)
        self.assumptions.clear()
        self.assumed = self.confining = self.confined_level = self.assumed_level = 0
        self.are_hard = self.pauses_when_assumed = self.reorders = False
        self.refuted = self.most_assumed = 0
        self.engine.analysis.scope = FALSE
        if self.engine.observer is not None:
            self.engine.observer.observe_restart()

    def diversify(self, worker: i32, seed: u64) -> None:
        """Workers past the first two start from random signs, and forget at different speeds."""
        seed += worker
        self.engine.activity.decay_factor = (0.95, 0.92, 0.98, 0.85)[worker % 4]
        for boolean in range(self.store.phase.size() if worker > 1 else 0):
            self.store.phase[boolean] = random_below(address(seed), 2)

    def exchange_activity(self) -> None:
        self.insist_on_root()
        self.engine.activity.exchange()
        self.phases.exchange()

    def reduce_every(self, conflicts: i64) -> None:
        """Forget clauses this often, however few there are."""
        self.reduction_period = conflicts

    def insist_on_root(self) -> None:
        """What is read or added under a decision holds only there, and must not become a fact."""
        if self.store.level:
            raise AssertionError("a lasting fact was asked for away from the root")

    def assume(self, atoms: list[tuple[int, int]], hard: bint = False) -> None:
        """After a restart. A soft assumption is skipped once false; a hard one ends in a CORE."""
        for key, value in atoms:
            self.assumptions.push_back(Atom(key, value))
        self.are_hard = hard

    def assume_briefly(self, lit: i32) -> None:
        """A hard assumption that is false after the next restart; see engine/analysis.py."""
        self.assume([(lit, 0)], True)
        self.engine.analysis.scope = lit

    def confine(self, lits: list[int]) -> None:
        """Just after a restart. The run ends with CLOSED once these are refuted together."""
        self.confining = len(lits)
        self.assume([(lit, 0) for lit in lits])

    def assume_solution(self, keys: list[int]) -> None:
        """Softly assume that these literals and variables keep their last solution values."""
        for key in keys:
            self.phases.append_atoms(key, address(self.assumptions))

    def require(self, key: i32, value: i64) -> None:
        """At the root, make an atom hold for good."""
        self.insist_on_root()
        if self.engine.observer is not None:
            self.engine.observer.observe_fact(key, value)
        if not self.store.enforce(Atom(key, value), by_literal(TRUE)):
            self.engine.infeasible = True

    def step(self, key: i32, value: i64) -> bool:
        """Decide an unassigned atom and propagate. On a conflict, take it back and return False."""
        self.decide(Atom(key, value), True)
        if propagates(self.engine):
            return True
        self.backtrack(self.store.level - 1)
        return False

    def backtrack(self, level: i32) -> None:
        self.engine.backtrack(level)

    def lower(self, var: i32) -> int:
        return self.store.lb(var)

    def root_lower(self, var: i32) -> int:
        return self.store.root_lb(var)

    def is_refuted(self, lit: i32) -> bool:
        return self.store.is_root_false(lit)

    def trail_length(self) -> int:
        return self.store.now()

    def sizes(self) -> tuple[int, int]:
        """How many variables and Booleans there are."""
        return self.store.encodings.size(), self.store.booleans.size()

    def run(self, failure_limit: i64) -> int:
        """Search until something happens, or the failure counter reaches the limit."""
        engine = self.engine
        while True:
            state = engine.propagate()
            if state == PAUSED:
                return PAUSE
            if state == CONFLICT:
                if not self.resolve_conflict():
                    if self.lists_a_part and not engine.infeasible:
                        return CLOSED
                    engine.infeasible = True
                    return EXHAUSTED
                continue
            if engine.counters.failures >= failure_limit or 0 < self.work_limit <= engine.work:
                return OUT_OF_CONFLICTS
            if self.reorders and self.is_astray():
                self.reorder()
            if self.is_reduction_due():
                engine.clauses.reduce()
                self.reductions += 1
                self.last_reduction = engine.counters.failures
            outcome = self.branch()
            if outcome != GOING:
                return outcome

    def is_reduction_due(self) -> bint:
        """Away from the root it waits a while for a restart, where literals can be recycled too."""
        at_root: bint = self.store.level == 0
        if self.reduction_period:
            waited = self.engine.counters.failures - self.last_reduction
            if waited >= self.reduction_period * (1 if at_root else 2):
                return True
        return self.engine.clauses.is_full(at_root)

    def resolve_conflict(self) -> bint:
        engine = self.engine
        analysis = engine.analysis
        if engine.infeasible:
            return False
        engine.counters.failures += 1
        if not self.learning or self.store.level <= self.floor:
            return self.flip(self.store.level)
        if not analysis.analyse():
            return False
        if analysis.conflict_level <= self.floor:
            return self.flip(analysis.conflict_level)
        level = max(analysis.backjump_level, self.floor)
        engine.counters.nogoods += 1
        engine.counters.backjumps += level < self.store.level - 1
        engine.work += analysis.learnt.size() + analysis.visits // VISITS_PER_WORK
        self.covered += ldexp(1, -analysis.glue)
        if self.reorders:
            self.watch_glue(analysis.glue)
        engine.backtrack(level)
        if engine.observer is not None:
            engine.observer.observe_clause(analysis.learnt, True)
        if self.exchange is not None:
            self.exchange.note(address(analysis.learnt))
        reason = engine.clauses.attach(address(analysis.learnt), analysis.glue)
        is_slow = self.is_slow_by_conflicts(self.store.meaning(analysis.learnt[0]))
        self.store.assign(analysis.learnt[0], reason)
        if is_slow:
            engine.backtrack(self.floor)
        return True

    def watch_glue(self, glue: i32) -> i32:
        self.watched += 1
        self.recent_glue += (glue - self.recent_glue) / RECENT_CONFLICTS
        self.usual_glue += (glue - self.usual_glue) / min(self.watched, USUAL_CONFLICTS)
        return 0

    def is_astray(self) -> bint:
        """Whether recent clauses span more levels than usual (Audemard and Simon, CP 2012)."""
        return self.watched >= self.next_reordering and self.recent_glue > ASTRAY * self.usual_glue

    def reorder(self) -> i32:
        """Restart within the dive, but keep the decisions that activity would make again."""
        s, activity = self.store, self.engine.activity
        self.recent_glue, self.next_reordering = self.usual_glue, self.watched + REORDERING_WAIT
        most_active = activity.pop_unassigned()
        activity.restore(s.level)
        level = max(self.floor, self.assumed_level)
        while level < s.level and most_active != NONE:
            lit = self.decisions[level].atom.key
            if lit < 0 or not activity.is_ahead(unsigned_index(lit), most_active):
                self.engine.counters.restarts += 1
                return self.engine.backtrack(level)
            level += 1
        return 0

    def flip(self, level: i32) -> bint:
        """Leave the subtree at `level` for good, by the last decision with an untried side."""
        while level and self.decisions[level - 1].is_last:
            level -= 1
        if level == 0:
            return False
        self.engine.backtrack(level - 1)
        self.decide(negated(self.decisions[level - 1].atom), True)
        if level <= self.floor:
            self.floor = level
        return True

    def decide(self, atom: Atom, is_last: bint) -> i32:
        counters = address(self.engine.counters)
        self.decisions.resize(self.store.level)
        self.decisions.push_back(Decision(atom, is_last))
        self.store.decide(atom)
        counters.nodes += 1
        counters.peak_depth = max(counters.peak_depth, self.store.level)
        return 0

    def branch(self) -> i32:
        if self.assumed < cast(i64, self.assumptions.size()):
            outcome = self.assume_next()
            if outcome != ALL_ASSUMED:
                return outcome
        if self.pauses_when_assumed:
            self.pauses_when_assumed = False
            return OUT_OF_CONFLICTS
        if (self.engine.convergence.stalls or self.detours is not None) and self.take_detour():
            return GOING
        if self.ask(self.leading):
            return GOING
        boolean = self.engine.activity.pop_unassigned()
        if boolean != NONE:
            self.decide(Atom(self.phases.polarity(boolean), 0), False)
            return GOING
        if self.ask(self.trailing):
            return GOING
        self.engine.has_solution = True
        return SOLUTION

    def get_detours(self) -> object:
        if self.detours is None:
            from fzn_tree.search.branching.detours import Detours

            self.detours = Detours(self.engine.convergence)
        return self.detours

    def is_slow_by_conflicts(self, learnt: Atom) -> bint:
        """Whether the bound about to be asserted calls for a restart. A given order is kept."""
        if learnt.key >= 0 or self.store.size(~learnt.key) < WIDE_DOMAIN or self.leading:
            return False
        inert = address(self.engine.analysis.is_inert)
        index: u64 = unsigned_index(~learnt.key)
        if index < inert.size() and inert[0][index]:
            return False
        failures = self.engine.counters.failures
        return self.get_detours().note_step(~learnt.key, learnt.value, failures)

    def take_detour(self) -> bint:
        """Decide or restart, if slow convergence calls for it. A stall always does."""
        s = self.store
        brancher: Brancher = self.get_detours()
        if self.engine.convergence.variable != NONE and s.level > self.floor:
            is_long: bint = s.now() - s.levels[self.floor].trail > LONGEST_STALLED_TRAIL
            if self.detours.note_stall() or (is_long and self.learning):
                self.engine.backtrack(self.floor)
                return True
        if not brancher.choose():
            return False
        self.decide(brancher.decision, False)
        return True

    def ask(self, branchers: list) -> bint:
        brancher: Brancher
        for brancher in branchers:
            if brancher.choose():
                if brancher.decision.key == TRUE:
                    return True
                assert not self.store.holds(brancher.decision)
                assert not self.store.holds(negated(brancher.decision))
                self.decide(brancher.decision, False)
                return True
        return False

    def assume_next(self) -> i32:
        """Decide the next open assumption, if one is left."""
        s = self.store
        s.save(address(self.assumed))
        while self.assumed < cast(i64, self.assumptions.size()):
            atom = self.assumptions[self.assumed]
            self.assumed_level = s.level + (not s.holds(atom) and not s.holds(negated(atom)))
            if self.assumed < self.confining:
                if s.holds(negated(atom)):
                    return CLOSED
                self.confined_level = self.assumed_level
            if s.holds(negated(atom)) and self.are_hard:
                levels = self.engine.analysis.decisions_behind(negated(atom))
                causes = [atom, *[self.decisions[level - 1].atom for level in levels]]
                self.core = [(cause["key"], cause["value"]) for cause in causes]
                return CORE
            if not s.holds(atom) and not s.holds(negated(atom)):
                self.decide(atom, False)
                return GOING
            self.refuted += not s.holds(atom) and self.assumed < self.most_assumed
            self.assumed += 1
            self.most_assumed = max(self.most_assumed, self.assumed)
        return ALL_ASSUMED
