"""The debug check of every inference, as it is made.

An explanation must be true before its inference, and must imply it. The second is tested on a twin
engine, compiled from the same model, that never learns and so never uses an explanation: it looks
for a solution that satisfies the reason but not the inference. An inference at the root has no
explanation, and must follow from the root's earlier facts; for that the twin's relaxations rest.

The twin has the same propagators, so it shows a reason that is too short, a bad relaxation or stale
incremental state, but not a rule that is always wrong. On small models its search is exhaustive.
On large ones it gives up after a while, and such checks are counted apart.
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
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.fzn_tree.search.observer import Observer, fact_at
from cython.cimports.fzn_tree.search.searcher import Searcher
from cython.cimports.libcpp.vector import vector

from fzn_tree.errors import ExplanationError
from fzn_tree.search.outcomes import EXHAUSTED, SOLUTION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

FAILURE_LIMIT = declare(i64, 500)


@final
@cclass
class Checker(Observer):
    """While `log` is a list, it gets each nogood that is checked. `say` gets a warning."""

    engine: Engine
    store: Store
    twin: Searcher
    say: object
    copied: i64  # how many of the root's facts the twin has been told
    failure_limit = declare(i64, visibility="public")
    abandoned = declare(i64, visibility="readonly")  # those of `checked` that reached the limit
    checked = declare(i64, visibility="readonly")
    log = declare(object, visibility="public")

    def __init__(self, engine: Engine, twin: Searcher, say: Callable[[str], None]) -> None:
        self.engine = engine
        self.store = engine.store
        self.twin = twin
        self.say = say
        self.failure_limit = FAILURE_LIMIT
        self.log: list[list[tuple[int, int]]] | None = None
        twin.engine.patience = 0
        engine.observer = self

    def statistics(self) -> dict[str, int]:
        return {"inferenceChecks": self.checked, "abandonedChecks": self.abandoned}

    def observe(self, propagator: object, start: i32, consistent: bint) -> None:
        s = self.store
        if s.level == 0:
            self.observe_root(type(propagator).__name__, start, consistent)
            return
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
    def observe_root(self, name: str, start: i32, consistent: bint) -> void:
        self.copy_root(start)
        for at in range(start, self.store.now()):
            if kind_of(self.store.trail[at].reason) in (BY_STORED, BY_PROPAGATOR, BY_LITERAL):
                self.refute(name, [self.portable(negated(fact_at(self.store, at)))], True)
        if not consistent:
            self.refute(name, [], True)

    @cfunc
    def portable(self, atom: Atom) -> tuple[int, int]:
        if atom.key >= 0:
            atom = self.store.meaning(atom.key)
        return atom.key, atom.value

    @cfunc
    def check(self, propagator: object, at: i32, nogood: list[tuple[int, int]]) -> void:
        s = self.store
        name = type(propagator).__name__
        for index in range(s.sealed, cast(i32, s.atoms.size())):
            atom = s.atoms[index]
            if not s.holds(atom) or s.position(atom) >= at:
                raise ExplanationError(f"{name} gave the reason {atom}, which did not yet hold")
            nogood.append(self.portable(atom))
        s.retract(s.sealed)
        self.verify(name, nogood)

    def verify(self, name: str, nogood: list[tuple[int, int]]) -> None:
        """Raise ExplanationError if some solution satisfies all the atoms and the root's facts."""
        s = self.store
        self.copy_root(s.levels[0].trail if s.level else s.now())
        self.refute(name, nogood, False)

    @cfunc
    def refute(self, name: str, nogood: list[tuple[int, int]], is_root: bint) -> void:
        twin = self.twin
        self.checked += 1
        if self.log is not None:
            self.log.append(nogood)
        twin.restart()
        twin.engine.resting = True  # or its root would come to hold what is to be checked
        for key, value in nogood:
            atom = Atom(key, value)
            if twin.engine.propagate() == CONFLICT or twin.store.holds(negated(atom)):
                return
            if not twin.store.holds(atom):
                twin.decide(atom, True)
                twin.engine.resting = is_root
        twin.floor = twin.store.level  # a detour must not take these decisions back
        outcome = twin.run(twin.engine.counters.failures + self.failure_limit)
        twin.floor = 0
        if outcome == SOLUTION:
            raise ExplanationError(f"{name} claimed that no solution satisfies {nogood}")
        twin.engine.infeasible = twin.engine.infeasible and not twin.store.level
        self.abandoned += outcome != EXHAUSTED
        if outcome != EXHAUSTED and self.abandoned == 1:
            self.say(
                f"an inference of {name} was neither confirmed nor refuted in "
                f"{self.failure_limit} failures; -s counts such checks as abandonedChecks"
            )

    @cfunc
    def copy_root(self, end: i32) -> void:
        """Tell the twin the root's facts before trail position `end`; reasons leave them out."""
        s = self.store
        self.twin.restart()
        if self.copied < s.forgotten:
            self.copy_forgotten()
        for at in range(self.copied - s.forgotten + 1, end):
            self.tell(fact_at(self.store, at))
        self.copied = max(self.copied, s.forgotten + end - 1)

    @cfunc
    def copy_forgotten(self) -> void:
        """The facts that are no longer on the trail are those of the root, less those on it."""
        s = self.store
        bounds = s.root_bound
        is_listed = vector[i8](s.truth.size())
        for at in range((s.levels[0].trail if s.level else s.now()) - 1, 0, -1):
            key = s.trail[at].key
            if key >= 0:
                is_listed[key] = True
            else:
                bounds[s.changes[~key].var] = s.changes[~key].old
        for var in range(cast(Var, self.twin.store.bound.size())):
            self.tell(at_least(var, bounds[var]))
        for lit in range(cast(i32, self.twin.store.truth.size())):
            is_shared: bint = self.twin.store.owner_of(lit) >= NONE
            if is_shared and s.is_root_true(lit) and not is_listed[lit]:
                self.tell(Atom(lit, 0))
        self.copied = s.forgotten

    @cfunc
    def tell(self, fact: Atom) -> void:
        twin = self.twin.store
        is_known: bint = (
            fact.key < cast(i32, twin.truth.size())
            if fact.key >= 0
            else ~fact.key < cast(i32, twin.bound.size())
        )
        if is_known:
            self.twin.require(fact.key, fact.value)
