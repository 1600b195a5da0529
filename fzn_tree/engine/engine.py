"""The propagation loop: clauses first, then propagators, first in first out by priority."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from time import monotonic

from cython import address, bint, cast, declare, pointer, void
from cython.cimports.fzn_tree.engine.activity import Activity
from cython.cimports.fzn_tree.engine.analysis import Analysis
from cython.cimports.fzn_tree.engine.clauses import Clauses, literals
from cython.cimports.fzn_tree.engine.explainer import Explainer
from cython.cimports.fzn_tree.engine.propagator import GRAPH_WIDE, PRIORITIES, Propagator
from cython.cimports.fzn_tree.engine.slow_convergence import SlowConvergence
from cython.cimports.fzn_tree.engine.store import (
    BINARY,
    NO_TAG,
    NONE,
    TRUE,
    Change,
    Lit,
    Store,
    Var,
    Watch,
    by_clause,
    by_literal,
    is_negative,
    minus,
    negation,
    unsigned_index,
    watching_propagator,
)
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

CLOCK_PERIOD = declare(i64, 20000)
LONG_PROPAGATION = declare(i64, 251)  # runs, from which it is watched for slow convergence
PATIENCE = declare(i64, 1000)
ROOT_HISTORY = declare(i32, 100_000)  # enough of the root trail to show a cycle


class Engine:
    """`observer`, if set, is a debug check: an `Observer` of search/observer.py.

    Expensive propagators never run while `resting`. They also wait until the search `has_solution`,
    or has had `patience` conflicts without one: then they may be what finds or refutes it.
    """

    def __init__(self) -> None:
        self.store = Store()
        self.clauses = Clauses(self.store)
        self.explainer = Explainer(self.store, self.clauses)
        self.explainer.propagators = address(self.propagators)
        self.activity = Activity(self.store)
        self.analysis = Analysis(self.explainer, self.activity)
        self.convergence = SlowConvergence(self.explainer)
        self.patience = PATIENCE
        self.owned: list[Propagator] = []
        self.pause_time = float("inf")
        for priority in range(PRIORITIES):
            self.queue_head[priority] = NONE

    def post(self, propagator: Propagator) -> void:
        """Add a propagator at the root. It hears only of changes made from now on."""
        propagator.store = self.store  # its owner may call it even if the model has failed
        if not self.propagate_clauses():
            return
        propagator.number = self.propagators.size()
        self.owned.append(propagator)
        self.propagators.push_back(cast(pointer[void], propagator))
        propagator.post()
        self.slots.push_back(Slot(NONE, propagator.priority, False, propagator.is_expensive, False))
        self.schedule(propagator.number)

    def make_inert(self, var: Var) -> None:
        """Keep a variable's bounds from gaining activity, and so from being decided by it."""
        is_inert = address(self.analysis.is_inert)
        is_inert.resize(max(cast(i32, is_inert.size()), unsigned_index(var) + 1))
        is_inert[0][unsigned_index(var)] = True

    def propagate_clauses(self) -> bool:
        """At the root. Returns whether the model is still feasible."""
        self.infeasible = self.infeasible or not self.visit_watches()
        return not self.infeasible

    def add_clause(self, lits: pointer[vector[Lit]], glue: i32) -> void:
        """Add a clause at the root."""
        s = self.store
        if self.observer is not None:
            self.observer.observe_clause(lits[0], False)
        sort(lits.begin(), lits.end())
        self.scratch.clear()
        previous: Lit = TRUE
        for lit in lits[0]:
            if s.is_true(lit) or (lit == negation(previous) and s.is_free(lit)):
                return
            if s.is_free(lit) and lit != previous:
                self.scratch.push_back(lit)
            previous = lit
        if self.scratch.empty():
            self.infeasible = True
        elif self.scratch.size() == 1:
            s.assign(self.scratch[0], by_literal(TRUE))
        else:
            self.clauses.attach(address(self.scratch), glue)

    def propagate(self) -> i32:
        """Run to a FIXPOINT or a CONFLICT. After PAUSED, call again to go on.

        If `convergence.variable` is set at a FIXPOINT, some propagators stopped short of theirs.
        They go on in the next call, which should follow a decision on that variable.
        """
        if self.infeasible:
            return CONFLICT
        if self.runs == 0 and not (self.convergence.held.empty() and self.dormant.empty()):
            self.resume()
        while self.visit_watches():
            if self.work >= self.next_clock_check and self.is_time_to_pause():
                return PAUSED
            number = self.dequeue()
            if number == NONE:
                self.end_propagation()
                if not self.convergence.is_spent():
                    return FIXPOINT
                self.resume()
                continue
            if not self.run_propagator(number):
                break
        self.end_propagation()
        self.infeasible = self.store.level == 0
        return CONFLICT

    def resume(self) -> i32:
        """Queue the propagators that are owed a turn."""
        convergence = self.convergence
        for index in range(convergence.released, cast(i64, convergence.held.size())):
            self.schedule(convergence.held[index].number)
        convergence.release()
        if self.store.level == 0 and self.affords_expense():
            for number in self.dormant:
                self.slots[number].is_dormant = False
                self.schedule(number)
            self.dormant.clear()
        return 0

    def end_propagation(self) -> i32:
        if self.runs >= LONG_PROPAGATION:
            for index in range(self.convergence.released, cast(i64, self.convergence.held.size())):
                self.slots[self.convergence.held[index].number].queued = False
            self.convergence.forget_moves()
        self.runs = 0
        return 0

    def affords_expense(self) -> bint:
        return not self.resting and (self.has_solution or self.counters.failures >= self.patience)

    def is_time_to_pause(self) -> bint:
        self.next_clock_check = self.work + CLOCK_PERIOD
        return monotonic() >= self.pause_time

    def run_propagator(self, number: i32) -> bint:
        slot = address(self.slots[number])
        if slot.is_expensive and not self.affords_expense():
            if not slot.is_dormant:
                slot.is_dormant = True
                self.dormant.push_back(number)
            return True
        self.counters.propagations += 1
        priority = slot.priority
        self.work += 1 << (2 * priority)
        if priority >= GRAPH_WIDE:
            self.next_clock_check -= CLOCK_PERIOD // 8
        start = self.store.now()
        first_change: i32 = self.store.changes.size()
        consistent = cast(Propagator, self.propagators[number]).propagate()
        self.runs += 1
        if consistent and self.runs >= LONG_PROPAGATION:
            consistent = self.watch_convergence(number, first_change)
        if self.observer is not None:
            self.observer.observe(self.owned[number], start, consistent)
        return consistent

    def watch_convergence(self, number: i32, first_change: i32) -> bint:
        convergence = self.convergence
        if convergence.accelerator is None:
            from fzn_tree.engine.acceleration import BoundAcceleration

            convergence.accelerator = BoundAcceleration(self.explainer)
        has_moved: bint = first_change < cast(i32, self.store.changes.size())
        if (
            has_moved
            and convergence.note_moves(number, first_change)
            and not self.slots[number].queued
        ):
            convergence.hold(number)
            self.slots[number].queued = True
        if self.runs % LONG_PROPAGATION == 0 and not convergence.cycles.check():
            return False
        return convergence.suspect == NONE or convergence.accelerate(address(self.work))

    def visit_watches(self) -> bint:
        """Propagate clauses and wake propagators for each new trail entry."""
        s = self.store
        while s.head < s.now():
            key = s.trail[s.head].key
            s.head += 1
            self.work += 1
            if key < 0:
                if not self.visit_change(s.changes[~key]):
                    return False
                continue
            owner = s.owner_of(key)
            if is_negative(key) and owner != NONE:
                self.wake_all(address(s.value_watches[unsigned_index(owner)]), key)
            if key < cast(i32, s.watches.size()) and not self.visit_literal(key):
                return False
        if s.level == 0 and s.now() > ROOT_HISTORY:
            s.forget_root_trail()
        return True

    def visit_change(self, change: Change) -> bint:
        s = self.store
        rise: i64 = cast(u64, change.new) - cast(u64, change.old)
        if s.sums_on(change.var):
            self.wake_sums(change.var, rise)
        self.wake_all(address(s.bound_watches[change.var]), rise)
        if change.new == s.ub(change.var):
            self.wake_all(address(s.fix_watches[unsigned_index(change.var)]), 0)
        thresholds = s.thresholds[change.var].data()
        index = s.crossed[change.var] - 1
        while index >= 0 and thresholds[index].value > change.old:
            lit = thresholds[index].lit
            watched: bint = thresholds[index].value <= change.new and lit < cast(
                i32, s.watches.size()
            )
            if watched and not self.visit_literal(lit):
                return False
            index -= 1
        return True

    def visit_literal(self, lit: Lit) -> bint:
        """Two watched literals with blockers. This is the engine's hottest loop."""
        s = self.store
        if s.watches[lit].empty():
            return True
        self.work += s.watches[lit].size() >> 2
        truth = s.truth.data()
        source = s.watches[lit].data()
        end = source + s.watches[lit].size()
        target = source
        consistent = True
        while source != end and consistent:
            watch = source[0]
            source += 1
            target[0] = watch
            target += 1
            if watch.target < BINARY:
                number = watching_propagator(watch)
                if watch.tag == NO_TAG or cast(Propagator, self.propagators[number]).notify(
                    watch.tag, lit
                ):
                    self.schedule(number)
                continue
            if truth[watch.tag] > 0:
                continue
            if watch.target == BINARY:
                consistent = s.set_true(watch.tag, by_literal(lit))
                continue
            clause = self.clauses.at(watch.target)
            lits = literals(clause)
            other = lits[0] ^ lits[1] ^ negation(lit)  # of the two watched literals
            target[-1].tag = other
            if truth[other] > 0:
                continue
            lits[0] = other
            lits[1] = negation(lit)
            index = clause.resume
            while index < clause.size and truth[lits[index]] < 0:
                index += 1
            if index == clause.size:
                index = 2
                while index < clause.resume and truth[lits[index]] < 0:
                    index += 1
                if index == clause.resume:
                    consistent = s.set_true(other, by_clause(watch.target))
                    continue
            clause.resume = index
            lits[1] = lits[index]
            lits[index] = negation(lit)
            target -= 1
            s.watch(negation(lits[1]), Watch(other, watch.target))
        while source != end:
            target[0] = source[0]
            source += 1
            target += 1
        s.watches[lit].resize(target - s.watches[lit].data())
        return consistent

    def wake_all(self, watches: pointer[vector[Watch]], detail: i64) -> i32:
        self.work += watches.size() >> 2
        for watch in watches[0]:
            number = watching_propagator(watch)
            if watch.tag == NO_TAG or cast(Propagator, self.propagators[number]).notify(
                watch.tag, detail
            ):
                self.schedule(number)
        return 0

    def wake_sums(self, var: Var, rise: i64) -> i32:
        """Queue the sums that may infer something, now that one of their terms has risen."""
        s = self.store
        truth, bound = s.truth.data(), s.bound.data()
        self.work += s.sum_watches[var].size() >> 2
        for watch in s.sum_watches[var]:
            state = truth[watch.condition]
            if state < 0:
                continue
            if watch.room:
                s.save(address(watch.room.slack))
                watch.room.slack -= watch.amount * rise
                if watch.room.slack < (watch.room.widest if state else 0):
                    self.schedule(watch.propagator)
            else:
                other: i64 = -bound[minus(watch.other)] if state else bound[watch.other]
                if bound[var] + other > watch.amount:
                    self.schedule(watch.propagator)
        return 0

    def schedule(self, number: i32) -> i32:
        slot = address(self.slots[number])
        if not slot.queued:
            slot.queued = True
            slot.following = NONE
            if self.queue_head[slot.priority] == NONE:
                self.queue_head[slot.priority] = number
            else:
                self.slots[self.queue_tail[slot.priority]].following = number
            self.queue_tail[slot.priority] = number
        return 0

    def dequeue(self) -> i32:
        for priority in range(PRIORITIES):
            number = self.queue_head[priority]
            if number != NONE:
                self.queue_head[priority] = self.slots[number].following
                self.slots[number].queued = False
                return number
        return NONE

    def backtrack(self, level: i32) -> i32:
        """Return to the fixpoint that `level` had reached."""
        if level < self.store.level:
            self.end_propagation()
            self.store.backtrack(level)
            if not self.convergence.held.empty():
                self.convergence.backtrack()
            self.activity.restore(level)
            while self.dequeue() != NONE:
                pass
        return 0
