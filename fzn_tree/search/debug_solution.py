"""A known solution in the engine's terms, against which each step is tested as it is made.

A step is a clause, a root fact, a row, or an inference together with its reason. Each claims to
hold in every solution, wherever the search is, so the test only reads the witness's values.

The witness has a truth value for each literal and a range for each variable. What the model does
not have is unknown until `replay` has worked it out. A step *excludes* the witness only if it fails
for all values of what is still unknown; if it holds for only some, it counts as undecided.
"""

import os
import sys

from cython import bint, cast, cclass, cfunc, declare, exceptval, final, p_char, pointer, void
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.propagator import RELAXATION
from cython.cimports.fzn_tree.engine.store import (
    BY_DECISION,
    BY_LITERAL,
    BY_PROPAGATOR,
    BY_STORED,
    FALSE,
    NONE,
    TRUE,
    Atom,
    Lit,
    Reason,
    Store,
    Var,
    at_least,
    is_negative,
    kind_of,
    minus,
    minus_if,
    negated,
    negation,
    unsigned_index,
)
from cython.cimports.fzn_tree.numeric import i8, i32, i64, i128, wide
from cython.cimports.fzn_tree.search.observer import Observer, fact_at
from cython.cimports.fzn_tree.search.searcher import propagates
from cython.cimports.libcpp.vector import vector

from fzn_tree.search.candidate import Candidate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

HOLDS = declare(i32, 1)
UNKNOWN = declare(i32, 0)
FAILS = declare(i32, -1)
NO_BOUND = declare(i64, -0x7FFF_FFFF_FFFF_FFFF)


def caller() -> str:
    """The interpreted function that is running; compiled ones have no frames."""
    code = sys._getframe().f_code
    return f"{code.co_name} in {os.path.basename(code.co_filename)}"


@final
@cclass
class DebugSolution(Observer):
    """It becomes the engine's observer, and passes each propagator on to the one before.

    `report` is told of a step that excludes the witness: its kind, its author if that is known, and
    atoms of which the step claims that one holds. It raises, or else the tests end.
    """

    engine: Engine
    store: Store
    earlier_observer: object
    report: object
    at_restart: object
    truths: vector[i8]  # by literal; a threshold is recycled, so it is read from `bounds`
    bounds: vector[i64]  # by signed variable: its least value
    root_facts: i64  # how many have been tested
    open_facts: i64  # those on something unknown, which the next replay will test
    last_failure: object  # the propagator that found the last conflict
    is_active = declare(bint, visibility="public")
    # The clauses that were added with a literal that is new since the last replay, and by whom.
    definitions = declare(list[tuple[list[int], str]], visibility="readonly")
    inferences = declare(i64, visibility="readonly")
    clauses = declare(i64, visibility="readonly")
    facts = declare(i64, visibility="readonly")
    rows = declare(i64, visibility="readonly")
    undecided = declare(i64, visibility="readonly")  # of all four

    def __init__(
        self,
        engine: Engine,
        report: Callable[[str, str, list[tuple[int, int]]], None],
        at_restart: Callable[[], None],
    ) -> None:
        self.engine, self.store = engine, engine.store
        self.report, self.at_restart = report, at_restart
        self.earlier_observer, engine.observer = engine.observer, self
        self.is_active = True
        self.definitions = []

    def statistics(self) -> dict[str, int]:
        earlier = {} if self.earlier_observer is None else self.earlier_observer.statistics()
        return earlier | {
            "witnessMatched": int(not self.is_active),
            "witnessInferences": self.inferences,
            "witnessClauses": self.clauses,
            "witnessFacts": self.facts,
            "witnessRows": self.rows,
            "witnessUndecided": self.undecided + self.open_facts + len(self.definitions),
        }

    # The values.

    def forget(self) -> None:
        """Know nothing, so that another solution can take the place of this one."""
        self.truths.clear()
        self.bounds.clear()
        self.root_facts = -1
        self.suppose([(TRUE, 0)])

    def suppose(self, atoms: list[tuple[int, int]]) -> None:
        s = self.store
        for key, value in atoms:
            atom = s.meaning(key) if key >= 0 else Atom(key, value)
            if atom.key >= 0:
                self.truths.resize(max(cast(i32, self.truths.size()), (atom.key | 1) + 1), UNKNOWN)
                self.truths[atom.key], self.truths[negation(atom.key)] = HOLDS, FAILS
            else:
                self.bounds.resize(s.bound.size(), NO_BOUND)
                self.bounds[~atom.key] = max(self.bounds[~atom.key], atom.value)

    def replay(
        self, atoms: list[tuple[int, int]], sizes: tuple[int, int]
    ) -> tuple[bytes, bytes, list[tuple[int, int]], int]:
        """Propagate atoms that hold for the witness, and choose values for the first variables and
        Booleans, as many as `sizes` says. Returns what `adopt` takes, the choices, and the work.

        This leaves the search in no state to go on, so call it in a copy of the process.
        """
        engine, s = self.engine, self.store
        self.earlier_observer = self.last_failure = None
        engine.backtrack(0)
        engine.resting, engine.pause_time = True, float("inf")
        for number in range(engine.slots.size()):  # they define nothing, and their rows come first
            engine.slots[number].is_expensive |= engine.slots[number].priority == RELAXATION
        work = engine.work
        self.settle()
        s.decide(Atom(TRUE, 0))
        for key, value in atoms:
            if not s.enforce(Atom(key, value), BY_DECISION):
                self.exclude("the encoding", "", [negated(Atom(key, value))])
        self.settle()
        choices = self.choose(sizes[0], sizes[1])
        return (
            cast(p_char, s.truth.data())[: s.truth.size()],
            cast(p_char, s.bound.data())[: 8 * s.bound.size()],
            choices,
            engine.work - work,
        )

    @cfunc
    def choose(self, variables: i32, booleans: i32) -> list:
        """A literal that only implies something may be left free. All values will do that satisfy
        every constraint, but that is certain only once all are fixed. Otherwise choose none."""
        s = self.store
        choices = []
        is_whole: bint = True
        for lit in range(0, 2 * booleans, 2):
            if is_whole and s.is_free(lit):
                is_whole = self.decides(lit) or self.decides(negation(lit))
                choices.append((lit ^ s.is_false(lit), 0))
        for variable in range(variables):
            is_whole &= s.is_fixed(2 * variable)
        if not is_whole:
            self.engine.backtrack(1)
        return choices if is_whole else []

    @cfunc
    def decides(self, lit: Lit) -> bint:
        """On a conflict, the decision is taken back."""
        self.store.decide(Atom(lit, 0))
        if propagates(self.engine):
            return True
        self.engine.backtrack(self.store.level - 1)
        return False

    @cfunc
    def settle(self) -> void:
        """All that holds in a replay holds for the witness, so any conflict excludes it."""
        self.check_root()
        if self.engine.infeasible:
            self.exclude("a refutation", "", [])
        is_consistent = propagates(self.engine)
        self.check_root()
        if not is_consistent:
            if self.store.level:
                self.engine.explainer.explain_conflict()
            if self.last_failure is None:
                authors = [by for lits, by in self.definitions if self.is_falsified(lits)]
                self.exclude("a clause", authors[0] if authors else "", self.denials())
            self.exclude("a conflict", type(self.last_failure).__name__, self.denials())

    @cfunc
    def is_falsified(self, lits: list) -> bint:
        for lit in lits:
            if not self.store.is_false(lit):
                return False
        return True

    def adopt(self, truths: bytes, bounds: bytes) -> None:
        first_truth = cast(pointer[i8], cast(p_char, truths))
        first_bound = cast(pointer[i64], cast(p_char, bounds))
        self.truths.assign(first_truth, first_truth + len(truths))
        self.bounds.assign(first_bound, first_bound + len(bounds) // 8)
        for lits, _ in self.definitions:
            self.undecided += not any([self.holds(lit) for lit in lits])
        self.definitions, self.open_facts = [], 0

    def holds(self, lit: Lit) -> bool:
        return self.verdict(Atom(lit, 0)) == HOLDS

    @cfunc
    @exceptval(check=False)
    def least(self, var: Var) -> i64:
        return self.bounds[var] if var < cast(i32, self.bounds.size()) else NO_BOUND

    @cfunc
    @exceptval(check=False)
    def verdict(self, atom: Atom) -> i32:
        s = self.store
        if atom.key >= 0:
            atom = s.meaning(atom.key)
        if atom.key < 0:
            if self.least(~atom.key) >= atom.value:
                return HOLDS
            return FAILS if -self.least(minus(~atom.key)) < atom.value else UNKNOWN
        if atom.key < cast(i32, self.truths.size()) and self.truths[atom.key] != UNKNOWN:
            return self.truths[atom.key]
        var = s.owner_of(atom.key)
        if var == NONE:
            return UNKNOWN
        value = s.value_at(var, (atom.key - s.literal_at(var, 0)) >> 1)
        low, high = self.least(var), -self.least(minus(var))
        equality: i32 = FAILS if not low <= value <= high else HOLDS if low == high else UNKNOWN
        return -equality if is_negative(atom.key) else equality

    # The steps.

    def observe(self, propagator: object, start: i32, consistent: bint) -> None:
        s = self.store
        if self.earlier_observer is not None:
            self.earlier_observer.observe(propagator, start, consistent)
        if not self.is_active:
            return
        if type(propagator) is Candidate:  # its literal is an assumption, and defines nothing
            self.suppose([(negation(propagator.switch_literal), 0)])
        if not consistent:
            self.last_failure = propagator
        if s.level == 0:
            self.check_facts(start, None)
            self.check_facts(s.now(), propagator)
            if not consistent:
                self.exclude("a refutation", type(propagator).__name__, [])
            return
        self.check_root()
        work = self.engine.work
        self.check_inferences(propagator, start)
        if not consistent:
            self.inferences += 1
            self.engine.explainer.explain_conflict()
            self.check_reason(propagator, Atom(FALSE, 0))
        self.engine.work = work

    @cfunc
    def check_inferences(self, propagator: object, start: i32) -> void:
        """Only a conclusion that fails for the witness needs its reason spelt out."""
        s = self.store
        passed: Reason = BY_DECISION  # the last one, if other conclusions may share it
        for at in range(start, s.now()):
            reason = s.trail[at].reason
            kind: i32 = kind_of(reason)
            if kind not in (BY_STORED, BY_PROPAGATOR, BY_LITERAL):
                continue
            self.inferences += 1
            goal = fact_at(self.store, at)
            verdict = self.verdict(goal)
            self.undecided += verdict == UNKNOWN
            if verdict != FAILS or reason == passed:
                continue
            if goal.key < 0:  # the weakest bound that fails has the weakest reason
                old = s.changes[~s.trail[at].key].old
                goal.value = max(old, -self.least(minus(~goal.key))) + 1
            self.engine.explainer.explain(reason, at, goal.value)
            if self.check_reason(propagator, goal) and kind != BY_PROPAGATOR:
                passed = reason

    @cfunc
    def check_reason(self, propagator: object, goal: Atom) -> bint:
        """Whether one of the atoms that were just named fails, as the goal does."""
        s = self.store
        verdict: i32 = HOLDS
        for index in range(s.sealed, cast(i32, s.atoms.size())):
            verdict = min(verdict, self.verdict(s.atoms[index]))
            if verdict == FAILS:
                break
        self.undecided += verdict == UNKNOWN
        if verdict == HOLDS and goal.key == FALSE:
            self.exclude("a conflict", type(propagator).__name__, self.denials())
        elif verdict == HOLDS:
            self.exclude("an inference", type(propagator).__name__, [goal, *self.denials()])
        s.retract(s.sealed)
        return verdict == FAILS

    def observe_clause(self, lits: list[int], is_learnt: bint) -> None:
        if not self.is_active:
            return
        self.check_root()
        self.clauses += 1
        verdict: i32 = FAILS
        is_new: bint = False
        lit: Lit
        for lit in lits:
            verdict = max(verdict, self.verdict(Atom(lit, 0)))
            is_new |= lit >= cast(i32, self.truths.size()) and self.store.owner_of(lit) >= NONE
        if verdict == FAILS:
            kind, author = ("a learnt clause", "") if is_learnt else ("a clause", caller())
            self.exclude(kind, author, [Atom(lit, 0) for lit in lits])
        elif is_new and not is_learnt:
            self.definitions.append((lits, caller()))
        else:
            self.undecided += verdict == UNKNOWN

    def observe_fact(self, key: i32, value: i64) -> None:
        self.check_root()
        if self.verdict(Atom(key, value)) == FAILS:
            self.exclude("a root fact", caller(), [Atom(key, value)])

    def observe_restart(self) -> None:
        self.check_root()
        if self.is_active:
            self.at_restart()

    def excludes(self, terms: list[tuple[int, int]], high: int) -> bool:
        """Whether the row `sum(weight * key) <= high` does. Its weights are at most 2^40."""
        least: i128 = 0
        most: i128 = 0
        key: i32
        weight: i64
        low: i64
        top: i64
        for key, weight in terms:
            if key >= 0:
                verdict = self.verdict(Atom(key ^ (weight < 0), 0))
                low, top = (verdict == HOLDS) - (weight < 0), (verdict != FAILS) - (weight < 0)
            else:
                var = minus_if(~key, weight < 0)
                low, top = self.least(var), -self.least(minus(var))
            least += wide(max(weight, -weight)) * low
            most += wide(max(weight, -weight)) * top
        limit: i64 = high
        self.rows += 1
        self.undecided += least <= limit < most
        return least > limit

    def check_root(self) -> None:
        """Test the root's facts that are new. Reasons leave them out, so this comes first."""
        s = self.store
        self.check_facts(s.levels[0].trail if s.level else s.now(), None)

    @cfunc
    def check_facts(self, end: i32, propagator: object) -> void:
        s = self.store
        if not self.is_active or self.root_facts >= s.forgotten + end - 1:
            return
        if self.root_facts < s.forgotten:
            self.check_forgotten()
        for at in range(self.root_facts - s.forgotten + 1, end):
            self.check_fact(fact_at(self.store, at), propagator)
        self.facts += s.forgotten + end - 1 - self.root_facts
        self.root_facts = s.forgotten + end - 1

    @cfunc
    def check_forgotten(self) -> void:
        """The trail no longer has all the new facts, so read them from the root's state."""
        s = self.store
        self.facts += s.forgotten - max(self.root_facts, 0)
        self.root_facts = s.forgotten
        for var in range(cast(i32, s.root_bound.size())):
            if self.verdict(at_least(var, s.root_bound[var])) == FAILS:
                self.check_fact(at_least(var, s.root_bound[var]), None)
        for lit in range(cast(i32, s.truth.size())):
            is_fact: bint = s.is_root_true(lit) and s.owner_of(lit) >= NONE
            if is_fact and self.verdict(Atom(lit, 0)) == FAILS:
                self.check_fact(Atom(lit, 0), None)

    @cfunc
    def check_fact(self, fact: Atom, propagator: object) -> void:
        verdict = self.verdict(fact)
        self.open_facts += verdict == UNKNOWN
        if verdict == FAILS:
            self.exclude("a root fact", type(propagator).__name__ if propagator else "", [fact])

    @cfunc
    def denials(self) -> list:
        """The negations of the atoms that were just named."""
        s = self.store
        return [negated(s.atoms[index]) for index in range(s.sealed, cast(i32, s.atoms.size()))]

    @cfunc
    def exclude(self, kind: str, author: str, atoms: list) -> void:
        if self.is_active:
            self.report(kind, author, [(atom["key"], atom["value"]) for atom in atoms])
            self.is_active = False

    def comparison(self, key: i32, value: i64) -> tuple[int, str, int]:
        """An atom as (a positive variable's key, a relation, a value), or else (key, "", 0)."""
        s = self.store
        atom = s.meaning(key) if key >= 0 else Atom(key, value)
        if atom.key < 0 and is_negative(~atom.key):
            return ~minus(~atom.key), "<=", -atom.value
        if atom.key < 0:
            return atom.key, ">=", atom.value
        var = s.owner_of(key)
        if var == NONE:
            return key, "", 0
        index = unsigned_index(key - s.literal_at(var, 0))
        return ~var, "!=" if is_negative(key) else "=", s.value_at(var, index)
