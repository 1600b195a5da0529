"""Conflict analysis: first UIP, then minimisation.

Resolution works on trail positions. For a bound it tracks the weakest value that the conflict
needs, asks the propagator to explain no more than that, and only at the end makes a literal of it.

While the literal `scope` holds, it stands in a nogood for all that came before the next decision.
Its owner decides it in one dive only, and then makes it false, which satisfies those clauses.
"""

from cython import bint, cast, declare
from cython.cimports.fzn_tree.engine.activity import Activity
from cython.cimports.fzn_tree.engine.clauses import FLEETING, literals
from cython.cimports.fzn_tree.engine.explainer import Explainer
from cython.cimports.fzn_tree.engine.overlaps import Overlaps
from cython.cimports.fzn_tree.engine.propagator import LINEAR, Propagator, lazy_author
from cython.cimports.fzn_tree.engine.store import (
    AFTER_ROOT,
    BY_CLAUSE,
    BY_DECISION,
    BY_LITERAL,
    BY_PROPAGATOR,
    FALSE,
    NONE,
    Atom,
    Reason,
    at_least,
    kind_of,
    negation,
    unsigned_index,
)
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.libcpp.algorithm import sort

UNMARKED = declare(i8, 0)
IN_NOGOOD = declare(i8, 1)
IMPLIED = declare(i8, 2)
NOT_IMPLIED = declare(i8, 3)
MAX_DEPTH = declare(i32, 24)
# Bumping a bound makes a literal of it, which a conflict cannot afford at each of many small steps.
MOST_REPEATED_BUMPS = declare(i32, 64)
# The causes of a nogood's atoms gain activity too, if neither they nor the atoms are too many.
MOST_CAUSES = declare(i32, 10)
MOST_EFFECTS = declare(i32, 150)


class Analysis:
    def __init__(self, explainer: Explainer, activity: Activity) -> None:
        self.store = explainer.store
        self.clauses = explainer.clauses
        self.explainer = explainer
        self.activity = activity
        self.overlaps = Overlaps(explainer.store)
        self.scope = FALSE

    def analyse(self) -> bint:
        """Derive `learnt` from the store's conflict. False if the conflict holds at the root."""
        s = self.store
        if s.level == 0:
            return False
        self.start()
        self.explainer.explain_conflict()
        at: i32 = 0
        for index in range(s.sealed, cast(i32, s.atoms.size())):
            at = max(at, s.position(s.atoms[index]))
        if at == 0:
            s.atoms.resize(s.sealed)
            return False
        self.conflict_level = s.trail[at].level
        self.level_start = s.levels[self.conflict_level - 1].trail
        if kind_of(s.conflict_reason) == BY_CLAUSE:
            self.clauses.at(s.conflict_reason >> 3).activity += self.clauses.increment
        self.enter_scope()
        self.absorb()
        self.stamp += 1
        repeats: i32 = 0
        while self.pending > 1:
            key = s.trail[at].key
            is_repeat: bint = key < 0 and self.variable_stamp[s.changes[~key].var] == self.stamp
            if key < 0:
                self.variable_stamp[s.changes[~key].var] = self.stamp
            repeats += is_repeat
            if not is_repeat or repeats <= MOST_REPEATED_BUMPS:
                self.bump(at)
            self.resolve(at)
            while self.mark[at] == UNMARKED:
                at -= 1
        self.bump(at)
        self.uip = at
        self.minimise()
        self.drop_overlaps()
        for earlier in self.earlier:
            if earlier >= self.first_named:
                self.bump(earlier)
                if cast(i32, self.earlier.size()) <= MOST_EFFECTS:
                    self.bump_causes(earlier)
        self.build_clause()
        self.clear_marks()
        self.activity.decay()
        return True

    def start(self) -> i32:
        s = self.store
        if self.mark.size() < s.trail.size():
            self.mark.resize(s.trail.size(), UNMARKED)
            self.needed.resize(s.trail.size())
        if cast(i32, self.level_stamp.size()) <= s.level:
            self.level_stamp.resize(s.level + 1)
        self.variable_stamp.resize(s.bound.size())
        self.failures.resize(s.encodings.size())
        self.earlier.clear()
        self.pending = self.visits = 0
        self.first_named = AFTER_ROOT
        return 0

    def enter_scope(self) -> i32:
        s = self.store
        level = s.trail[s.assigned_at(self.scope)].level if s.is_true(self.scope) else 0
        if 0 < level < self.conflict_level:
            self.admit(Atom(self.scope, 0))
            self.first_named = s.levels[level].trail
        return 0

    def absorb(self) -> i32:
        """Move the atoms of the last explanation into the nogood."""
        s = self.store
        for index in range(s.sealed, cast(i32, s.atoms.size())):
            self.admit(s.atoms[index])
        s.atoms.resize(s.sealed)
        return 0

    def admit(self, atom: Atom) -> i32:
        self.visits += 1
        at = self.store.position(atom)
        if at < self.first_named:
            return 0
        if atom.key >= 0:
            atom = self.store.meaning(atom.key)
        if self.mark[at] != UNMARKED:
            self.needed[at] = max(self.needed[at], atom.value)
            return 0
        self.mark[at] = IN_NOGOOD
        self.needed[at] = atom.value
        self.marked.push_back(at)
        if at >= self.level_start:
            self.pending += 1
        else:
            self.earlier.push_back(at)
        return 0

    def resolve(self, at: i32) -> i32:
        """Replace the atom at `at` by its reason."""
        self.mark[at] = UNMARKED
        self.pending -= 1
        reason = self.store.trail[at].reason
        if kind_of(reason) == BY_CLAUSE:
            clause = self.clauses.at(reason >> 3)
            clause.activity += self.clauses.increment
            for index in range(1, clause.size):
                self.admit(Atom(negation(literals(clause)[index]), 0))
            return 0
        if kind_of(reason) == BY_LITERAL:
            return self.admit(Atom(reason >> 3, 0))
        self.explainer.explain(reason, at, self.needed[at])
        return self.absorb()

    def bump(self, at: i32) -> i32:
        s = self.store
        atom = self.atom_at(at)
        lit = atom.key
        if lit < 0:
            variable = unsigned_index(~atom.key)
            self.failures[variable] += 1
            if variable < cast(i32, self.is_inert.size()) and self.is_inert[variable]:
                return 0
            lit = s.threshold(~atom.key, atom.value, True)
        elif s.owner_of(lit) != NONE:
            self.failures[unsigned_index(s.owner_of(lit))] += 1
        return self.activity.bump(unsigned_index(lit))

    def bump_causes(self, at: i32) -> i32:
        """Each once in a conflict (Liang, Ganesh, Poupart and Czarnecki, SAT 2016)."""
        s = self.store
        reason = s.trail[at].reason
        if reason == BY_DECISION or not self.is_cheap(reason):
            return 0
        start: i32 = s.atoms.size()
        self.explainer.explain(reason, at, self.needed[at])
        count: i32 = s.atoms.size() - start
        self.visits += count
        for index in range(start, start + count if count <= MOST_CAUSES else start):
            atom = s.atoms[index]
            cause = s.position(atom)
            if cause >= self.first_named and self.mark[cause] != IN_NOGOOD:
                self.mark[cause] = IN_NOGOOD
                self.needed[cause] = s.meaning(atom.key).value if atom.key >= 0 else atom.value
                self.marked.push_back(cause)
                self.bump(cause)
        s.atoms.resize(start)
        return 0

    def is_cheap(self, reason: Reason) -> bint:
        """Only the cheap lazy reasons repay their cost where they are not needed."""
        if kind_of(reason) != BY_PROPAGATOR:
            return True
        author = self.explainer.propagators[0][lazy_author(reason)]
        return cast(Propagator, author).priority <= LINEAR

    def atom_at(self, at: i32) -> Atom:
        key = self.store.trail[at].key
        if key >= 0:
            return Atom(key, 0)
        return at_least(self.store.changes[~key].var, self.needed[at])

    def minimise(self) -> i32:
        """Drop the atoms that the others imply."""
        self.stamp += 1
        for at in self.earlier:
            self.level_stamp[self.store.trail[at].level] = self.stamp
        self.note_overlaps()
        kept: i32 = 0
        for at in self.earlier:
            if not self.is_implied(at, self.needed[at], 0):
                self.earlier[kept] = at
                kept += 1
        self.earlier.resize(kept)
        return 0

    def note_overlaps(self) -> i32:
        self.overlaps.clear()
        self.overlaps.note(self.atom_at(self.uip), self.uip)
        for at in self.earlier:
            self.overlaps.note(self.atom_at(at), at)
        return 0

    def drop_overlaps(self) -> i32:
        """Keep the strongest atoms on each variable. Those that were dropped no longer count."""
        self.note_overlaps()
        self.uip = self.overlaps.merged(self.atom_at(self.uip), self.uip)
        for index in range(self.earlier.size()):
            at = self.earlier[index]
            self.earlier[index] = self.overlaps.merged(self.atom_at(at), at)
        kept: i32 = 0
        for at in self.earlier:
            if self.overlaps.strongest_over(self.atom_at(at)) in (0, at):
                self.earlier[kept] = at
                kept += 1
        self.earlier.resize(kept)
        return 0

    def is_implied(self, at: i32, needed: i64, depth: i32) -> bint:
        s = self.store
        reason = s.trail[at].reason
        if reason == BY_DECISION or depth > MAX_DEPTH:
            return False
        if kind_of(reason) == BY_LITERAL:
            return self.is_covered(Atom(reason >> 3, 0), at, depth)
        if kind_of(reason) == BY_CLAUSE:
            clause = self.clauses.at(reason >> 3)
            for index in range(1, clause.size):
                if not self.is_covered(Atom(negation(literals(clause)[index]), 0), at, depth):
                    return False
            return True
        if kind_of(reason) == BY_PROPAGATOR and (depth or not self.is_cheap(reason)):
            return False
        start: i32 = s.atoms.size()
        self.explainer.explain(reason, at, needed)
        self.visits += s.atoms.size() - start
        implied = True
        for index in range(start, cast(i32, s.atoms.size())):
            if not self.is_covered(s.atoms[index], at, depth):
                implied = False
                break
        s.atoms.resize(start)
        return implied

    def is_covered(self, atom: Atom, effect: i32, depth: i32) -> bint:
        """Whether the nogood's atoms imply a cause of the atom at `effect`.

        One that came after the effect may itself be dropped because of it, unless it is the UIP.
        """
        s = self.store
        self.visits += 1
        at = s.position(atom)
        if at < self.first_named:
            return True
        if atom.key >= 0:
            atom = s.meaning(atom.key)
        is_known: bint = self.mark[at] != UNMARKED
        if is_known and self.mark[at] != NOT_IMPLIED and self.needed[at] >= atom.value:
            return True
        stronger = self.overlaps.strongest_over(atom)
        if 0 < stronger < effect or stronger == self.uip:
            return True
        if is_known or self.level_stamp[s.trail[at].level] != self.stamp:
            return False
        implied = self.is_implied(at, atom.value, depth + 1)
        self.mark[at] = IMPLIED if implied else NOT_IMPLIED
        self.needed[at] = atom.value
        self.marked.push_back(at)
        return implied

    def build_clause(self) -> i32:
        """Negate the nogood, latest atom first."""
        s = self.store
        self.earlier.push_back(self.uip)
        sort(self.earlier.begin(), self.earlier.end())
        self.stamp += 1
        self.learnt.clear()
        self.glue = self.backjump_level = 0
        for index in range(cast(i32, self.earlier.size()) - 1, -1, -1):
            at = self.earlier[index]
            atom = self.atom_at(at)
            lit = atom.key if atom.key >= 0 else s.threshold(~atom.key, atom.value, True)
            self.learnt.push_back(negation(lit))
            level = s.trail[at].level
            if self.learnt.size() == 2:
                self.backjump_level = level
            self.glue += self.level_stamp[level] != self.stamp
            self.level_stamp[level] = self.stamp
        if self.first_named != AFTER_ROOT:
            self.glue = FLEETING
        return 0

    def clear_marks(self) -> i32:
        for at in self.marked:
            self.mark[at] = UNMARKED
        self.marked.clear()
        return 0

    def decisions_behind(self, atom: Atom) -> list[int]:
        """The levels of the decisions that imply a true atom."""
        s = self.store
        self.start()
        self.level_start = 0
        self.admit(atom)
        levels = []
        for at in range(s.position(atom), 0, -1):
            if self.mark[at] == UNMARKED:
                continue
            if s.trail[at].reason == BY_DECISION:
                levels.append(s.trail[at].level)
            else:
                self.explainer.explain(s.trail[at].reason, at, self.needed[at])
                self.absorb()
        self.clear_marks()
        return levels
