"""Probing: try each side of a choice at the root, and keep what follows from all of them.

The choices are a Boolean's two signs, the values of a small domain, and the halves of a large one.
A side that fails is learnt from as any conflict is. No solution is lost.
"""

from cython import address, bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import (
    BY_LITERAL,
    NONE,
    TRUE,
    Atom,
    Lit,
    Store,
    Var,
    at_least,
    at_most,
    by_literal,
    kind_of,
    negated,
    negation,
)
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.fzn_tree.search.searcher import Searcher, propagates
from cython.cimports.libcpp.vector import vector

MOST_VALUES = declare(i32, 32)  # of a domain whose values are all tried
MOST_EQUIVALENCES = declare(i32, 8)  # from one Boolean
EQUIVALENCE_GLUE = declare(i32, 2)


@final
@cclass
class Prober:
    """A *round* takes every variable and Boolean once. `facts` counts what the root has gained."""

    searcher: Searcher
    engine: Engine
    store: Store
    position: i32  # in the round: variables come first
    sides: vector[Atom]
    common: vector[Atom]  # what has held on every side so far
    opposed: vector[Lit]  # true on the first of two sides, and false on the second
    rounds = declare(i64, visibility="readonly")
    facts = declare(i64, visibility="readonly")
    equivalences = declare(i64, visibility="readonly")

    def __init__(self, searcher: Searcher) -> None:
        self.searcher = searcher
        self.engine = searcher.engine
        self.store = searcher.store

    def run(self, work: i64) -> None:
        """At the root, probe for that much work or to the end of the round. Phases are kept."""
        self.searcher.insist_on_root()
        s = self.store
        phases: vector[i8] = s.phase
        limit: i64 = self.engine.work + work
        variables: i32 = s.encodings.size()
        self.settle()
        while self.engine.work < limit and not self.engine.infeasible:
            if self.position >= variables + cast(i32, s.booleans.size()):
                self.position = 0
                self.rounds += 1
                break
            self.sides.clear()
            if self.position < variables:
                self.split_variable(2 * self.position)
            else:
                self.split_boolean(2 * (self.position - variables))
            self.engine.work += 1
            if self.sides.empty() or self.try_sides():
                self.position += 1
        self.restore_phases(phases)

    def exclusions(self, lits: list[Lit], work: i64, most: i32) -> list[tuple[Lit, Lit]]:
        """At the root, pairs of these literals in which the first makes the second false."""
        self.searcher.insist_on_root()
        s = self.store
        phases: vector[i8] = s.phase
        limit: i64 = self.engine.work + work
        was_resting: bint = self.engine.resting
        self.engine.resting = True
        self.settle()
        is_listed = vector[i8](s.truth.size())
        lit: Lit
        for lit in lits:
            is_listed[lit] = True
        pairs = []
        for lit in lits:
            if self.engine.work >= limit or len(pairs) >= most or self.engine.infeasible:
                break
            if s.is_free(lit):
                self.searcher.decide(Atom(lit, 0), False)
                for at in range(s.levels[0].trail, s.now() if propagates(self.engine) else 0):
                    other: Lit = negation(s.trail[at].key)
                    if 0 <= other < cast(i32, is_listed.size()) and is_listed[other]:
                        pairs.append((lit, other))
                self.engine.backtrack(0)
        self.engine.resting = was_resting
        self.restore_phases(phases)
        return pairs

    def falsified(self, cause: Lit, lits: list[Lit]) -> set[Lit] | None:
        """At the root, those of `lits` that are false if `cause` holds. None if it cannot."""
        self.searcher.insist_on_root()
        s = self.store
        phases: vector[i8] = s.phase
        was_resting: bint = self.engine.resting
        self.engine.resting = True
        self.settle()
        found = None
        if not (self.engine.infeasible or s.is_false(cause)):
            if s.is_free(cause):
                self.searcher.decide(Atom(cause, 0), False)
            if propagates(self.engine):
                found = {lit for lit in lits if s.is_false(lit)}
            self.engine.backtrack(0)
        self.engine.work += len(lits) + phases.size() // 16
        self.engine.resting = was_resting
        self.restore_phases(phases)
        return found

    @cfunc
    def restore_phases(self, phases: vector[i8]) -> void:
        for boolean in range(phases.size()):
            self.store.phase[boolean] = phases[boolean]

    @cfunc
    def split_variable(self, var: Var) -> void:
        s = self.store
        if s.is_fixed(var):
            return
        if s.is_encoded(var) and s.size(var) <= MOST_VALUES:
            for index in range(s.value_index(var, s.lb(var)), s.value_index(var, s.ub(var)) + 1):
                if s.is_free(s.literal_at(var, index)):
                    self.sides.push_back(Atom(s.literal_at(var, index), 0))
            return
        middle: i64 = s.lb(var) + cast(i64, (s.size(var) - 1) >> 1)
        self.sides.push_back(at_most(var, middle))
        self.sides.push_back(at_least(var, middle + 1))

    @cfunc
    def split_boolean(self, lit: Lit) -> void:
        s = self.store
        owner: i32 = s.owner_of(lit)
        is_tried: bint = owner > NONE and s.size(owner) <= MOST_VALUES
        if s.is_free(lit) and owner >= NONE and not is_tried:
            self.sides.push_back(Atom(lit, 0))
            self.sides.push_back(Atom(negation(lit), 0))

    @cfunc
    def settle(self) -> void:
        if not propagates(self.engine):
            self.engine.infeasible = True

    @cfunc
    def try_sides(self) -> bint:
        """False if a side failed, so that the choice is a new one."""
        for index in range(cast(i32, self.sides.size())):
            self.searcher.decide(self.sides[index], False)
            if not propagates(self.engine):
                self.learn_from(self.sides[index])
                return False
            if index == 0:
                self.list_consequences()
            else:
                self.keep_common()
            self.engine.backtrack(0)
        self.assert_common()
        return True

    @cfunc
    def learn_from(self, side: Atom) -> void:
        self.facts += 1
        is_feasible: bint = self.searcher.resolve_conflict()
        self.engine.backtrack(0)
        if not (is_feasible and self.store.enforce(negated(side), by_literal(TRUE))):
            self.engine.infeasible = True
        self.settle()

    @cfunc
    def list_consequences(self) -> void:
        s = self.store
        self.common.clear()
        self.opposed.clear()
        for at in range(s.levels[0].trail, s.now()):
            key: i32 = s.trail[at].key
            if key >= 0:
                self.common.push_back(Atom(key, 0))
            elif s.last_change[s.changes[~key].var] == ~key:
                self.common.push_back(at_least(s.changes[~key].var, s.changes[~key].new))

    @cfunc
    def keep_common(self) -> void:
        s = self.store
        kept: i32 = 0
        for index in range(self.common.size()):
            atom: Atom = self.common[index]
            if atom.key < 0:
                atom.value = min(atom.value, s.lb(~atom.key))
                if atom.value <= s.root_lb(~atom.key):
                    continue
            elif not s.is_true(atom.key):
                if self.sides.size() == 2 and self.is_newly_opposed(atom.key):
                    self.opposed.push_back(atom.key)
                continue
            self.common[kept] = atom
            kept += 1
        self.common.resize(kept)

    @cfunc
    def is_newly_opposed(self, lit: Lit) -> bint:
        """What one literal implies by a clause needs no other clause."""
        s = self.store
        if not s.is_false(lit) or self.sides[0].key < 0 or lit >> 1 == self.sides[0].key >> 1:
            return False
        is_direct: bint = kind_of(s.trail[s.assigned_at(lit)].reason) == BY_LITERAL
        return not is_direct and s.owner_of(lit) == NONE

    @cfunc
    def assert_common(self) -> void:
        s = self.store
        for atom in self.common:
            self.facts += not s.holds(atom)
            if not s.enforce(atom, by_literal(TRUE)):
                self.engine.infeasible = True
        lits = vector[Lit](2)
        for index in range(min(cast(i32, self.opposed.size()), MOST_EQUIVALENCES)):
            self.equivalences += 1
            for sign in range(2):
                lits[0] = negation(self.sides[0].key) ^ sign
                lits[1] = self.opposed[index] ^ sign
                self.engine.add_clause(address(lits), EQUIVALENCE_GLUE)
        self.settle()
