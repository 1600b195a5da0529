"""Cut short a propagation that goes round and round a cycle such as x < y < x.

Follow the latest bound back through inferences of the form `target >= source + k`. Meeting a
variable twice shows that it exceeds itself, which is a conflict however wide its domain.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import bint, cast, declare
from cython.cimports.fzn_tree.engine.explainer import Explainer
from cython.cimports.fzn_tree.engine.propagator import Propagator, lazy_author, lazy_payload
from cython.cimports.fzn_tree.engine.store import BY_PROPAGATOR, NONE, kind_of
from cython.cimports.fzn_tree.numeric import i32

STARTS = declare(i32, 4)


class Cycles:
    def __init__(self, explainer: Explainer) -> None:
        self.explainer = explainer

    def check(self) -> bint:
        """False, with the conflict in the store, if one of the latest bounds comes from a cycle."""
        s = self.explainer.store
        self.visits.resize(s.bound.size())
        count: i32 = s.changes.size()
        for change in range(count - 1, max(count - 1 - STARTS, -1), -1):
            if self.follow(change):
                return s.fail(s.reason())
            s.retract(s.sealed)
        return True

    def follow(self, change: i32) -> bint:
        s = self.explainer.store
        self.walk += 1
        while change != NONE:
            var, at = s.changes[change].var, s.changes[change].at
            if self.visits[var].walk == self.walk:  # drop the atoms that only led to the cycle
                s.atoms.erase(s.atoms.begin() + s.sealed, s.atoms.begin() + self.visits[var].atoms)
                return True
            self.visits[var] = Visit(self.walk, s.atoms.size())
            reason = s.trail[at].reason
            if kind_of(reason) != BY_PROPAGATOR or s.trail[at].level < s.level:
                return False
            propagator = cast(Propagator, self.explainer.propagators[0][lazy_author(reason)])
            source = propagator.explain_shift(lazy_payload(reason), at)
            change = NONE if source == NONE else s.change_at(source, at)
        return False
