"""The debug check of every explanation, as it is made.

An explanation must be true before its inference, and must imply it. The second is tested on a twin
engine, compiled from the same model, that never learns and so never uses an explanation: it looks
for a solution that satisfies the reason but not the inference. On small models that search is
exhaustive; on large ones it gives up after a while.
"""

from cython import bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.engine import CONFLICT, Engine
from cython.cimports.fzn_tree.engine.store import (
    BY_LITERAL,
    BY_PROPAGATOR,
    BY_STORED,
    NONE,
    Atom,
    Store,
    Var,
    at_least,
    kind_of,
    negated,
)
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.search.searcher import Searcher

from fzn_tree.errors import ExplanationError
from fzn_tree.search.outcomes import SOLUTION

FAILURE_LIMIT = declare(i64, 500)


@final
@cclass
class Checker:
    """While `log` is a list, it gets each nogood that is checked."""

    engine: Engine
    store: Store
    twin: Searcher
    root_changes: i64
    checked = declare(i64, visibility="readonly")
    log = declare(object, visibility="public")

    def __init__(self, engine: Engine, twin: Searcher) -> None:
        self.engine = engine
        self.store = engine.store
        self.twin = twin
        self.root_changes = -1
        engine.observer = self.observe

    def observe(self, propagator: object, start: i32, consistent: bint) -> None:
        s = self.store
        for at in range(start, s.now()):
            entry = s.trail[at]
            kind: i32 = kind_of(entry.reason)
            if kind not in (BY_STORED, BY_PROPAGATOR, BY_LITERAL):
                continue
            goals = [Atom(entry.key, 0)]
            if entry.key < 0:
                change = s.changes[~entry.key]
                goals = [at_least(change.var, value) for value in {change.new, change.old + 1}]
            goal: Atom
            for goal in goals:
                self.engine.explainer.explain(entry.reason, at, goal.value)
                self.check(propagator, at, [self.portable(negated(goal))])
        if not consistent:
            self.engine.explainer.explain_conflict()
            self.check(propagator, s.now(), [])

    @cfunc
    def portable(self, atom: Atom) -> tuple:
        if atom.key >= 0:
            atom = self.store.meaning(atom.key)
        return atom.key, atom.value

    @cfunc
    def check(self, propagator: object, at: i32, nogood: list) -> void:
        s = self.store
        name = type(propagator).__name__
        for index in range(s.sealed, cast(i32, s.atoms.size())):
            atom = s.atoms[index]
            if not s.holds(atom) or s.position(atom) >= at:
                raise ExplanationError(f"{name} gave the reason {atom}, which did not yet hold")
            nogood.append(self.portable(atom))
        s.atoms.resize(s.sealed)
        self.checked += 1
        if self.log is not None:
            self.log.append(nogood)
        self.verify(name, nogood)

    def verify(self, name: str, nogood: list) -> None:
        """Raise ExplanationError if some solution satisfies all the atoms."""
        twin = self.twin
        twin.restart()
        self.copy_root()
        for key, value in nogood:
            atom = Atom(key, value)
            if twin.engine.propagate() == CONFLICT or twin.store.holds(negated(atom)):
                return
            if not twin.store.holds(atom):
                twin.decide(atom, True)
        if twin.run(twin.engine.counters.failures + FAILURE_LIMIT) == SOLUTION:
            raise ExplanationError(f"{name} claimed that no solution satisfies {nogood}")
        twin.engine.infeasible = twin.engine.infeasible and not twin.store.level

    @cfunc
    def copy_root(self) -> void:
        """Explanations leave out what holds at the root, so the twin must know it."""
        s = self.store
        root_changes = s.forgotten + (s.levels[0].trail if s.level else s.now())
        if self.root_changes == root_changes:
            return
        self.root_changes = root_changes
        twin = self.twin
        for var in range(cast(Var, twin.store.bound.size())):
            twin.require(~var, s.root_bound[var])
        for lit in range(cast(i32, twin.store.truth.size())):
            if twin.store.owner_of(lit) >= NONE and s.is_root_true(lit):
                twin.require(lit, 0)
