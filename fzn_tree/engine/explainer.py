"""Spell a one-word reason out as atoms, appended to `Store.atoms`."""

from cython import cast
from cython.cimports.fzn_tree.engine.clauses import Clauses, literals
from cython.cimports.fzn_tree.engine.propagator import Propagator, lazy_author
from cython.cimports.fzn_tree.engine.store import (
    BY_BOUND,
    BY_CLAUSE,
    BY_HOLES,
    BY_LITERAL,
    BY_PROPAGATOR,
    BY_STORED,
    Atom,
    Reason,
    Store,
    Var,
    is_negative,
    kind_of,
    negated,
    negation,
)
from cython.cimports.fzn_tree.numeric import i32, i64


class Explainer:
    def __init__(self, store: Store, clauses: Clauses) -> None:
        self.store = store
        self.clauses = clauses

    def explain(self, reason: Reason, at: i32, needed: i64) -> i32:
        """Explain the inference at trail position `at`; a bound only as far as `needed`."""
        s = self.store
        kind: i32 = kind_of(reason)
        low = lazy_author(reason)  # or the length of a stored reason
        high: i32 = reason >> 32
        if kind == BY_CLAUSE:
            clause = self.clauses.at(reason >> 3)
            for index in range(1, clause.size):
                s.because(negation(literals(clause)[index]))
        elif kind == BY_LITERAL:
            s.because(reason >> 3)
        elif kind == BY_STORED:
            for index in range(high, high + low):
                atom: Atom = s.atoms[index]
                s.atoms.push_back(atom)
        elif kind == BY_PROPAGATOR:
            cast(Propagator, self.propagators[0][low]).explain(high, at, needed)
        elif kind == BY_HOLES:
            change = s.changes[~s.trail[at].key]
            self.explain_holes(change.var, change.old, needed)
        else:
            lit = s.trail[at].key
            var: Var = reason >> 3 if kind == BY_BOUND else s.owner_of(lit)
            value = s.value_at(var, (lit - s.literal_at(var, 0)) >> 1)
            if kind == BY_BOUND:
                s.because_ge(var, value + 1)
            else:
                s.because_ge(var, value)
                s.because_le(var, value)
        return 0

    def explain_holes(self, var: Var, old: i64, needed: i64) -> i32:
        s = self.store
        step: i32 = -1 if is_negative(var) else 1
        s.because_ge(var, old)
        index = s.value_index(var, old)
        while s.value_at(var, index) < needed:
            if s.value_at(var, index) >= old:
                s.because(negation(s.literal_at(var, index)))
            index += step
        return 0

    def explain_conflict(self) -> i32:
        """Append true atoms that cannot all hold."""
        s = self.store
        self.explain(s.conflict_reason, s.now(), s.conflict_goal.value)
        s.atoms.push_back(negated(s.conflict_goal))
        return 0
