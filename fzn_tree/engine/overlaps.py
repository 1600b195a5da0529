"""Which of a nogood's atoms imply others on the same variable, whatever the trail's reasons say.

`x = 5` implies `x >= 4`, which implies `x >= 2` and `x != 3`. Atoms go by their trail positions.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address
from cython.cimports.fzn_tree.engine.store import NONE, Atom, Store, is_negative, minus
from cython.cimports.fzn_tree.numeric import i32


class Overlaps:
    def __init__(self, store: Store) -> None:
        self.store = store

    def clear(self) -> i32:
        for var in self.noted:
            self.strongest[var] = self.strongest[minus(var)] = Strongest(0, 0, 0)
        self.noted.clear()
        self.strongest.resize(self.store.bound.size())
        return 0

    def note(self, atom: Atom, at: i32) -> i32:
        """Of two bounds on a variable, the later is the stronger."""
        if atom.key < 0:
            strongest = address(self.strongest[~atom.key])
            if at > strongest.bound_at:
                strongest.value, strongest.bound_at = atom.value, at
            self.noted.push_back(~atom.key)
        elif not is_negative(atom.key) and self.store.owner_of(atom.key) != NONE:
            var = self.store.owner_of(atom.key)
            self.strongest[var].equality_at = self.strongest[minus(var)].equality_at = at
            self.noted.push_back(var)
        return 0

    def strongest_over(self, atom: Atom) -> i32:
        """The strongest noted atom that implies a true one, which may be itself; or 0."""
        s = self.store
        var = ~atom.key if atom.key < 0 else s.owner_of(atom.key)
        if var == NONE:
            return 0
        own, opposite = self.strongest[var], self.strongest[minus(var)]
        if own.equality_at:
            return own.equality_at
        if atom.key < 0:
            return own.bound_at if own.value >= atom.value else 0
        value = s.value_at(var, (atom.key - s.literal_at(var, 0)) >> 1)
        if own.bound_at and own.value > value:
            return own.bound_at
        return opposite.bound_at if opposite.value > -value else 0

    def merged(self, atom: Atom, at: i32) -> i32:
        """The position of `x = v` in place of `at`, if that is the later of `x >= v` and `x <= v`.

        The store makes the two true in one call, so they are of one level.
        """
        s = self.store
        if atom.key >= 0 or not s.is_encoded(~atom.key):
            return at
        opposite = self.strongest[minus(~atom.key)]
        if opposite.equality_at or not 0 < opposite.bound_at < at or opposite.value != -atom.value:
            return at
        equality = s.equality(~atom.key, atom.value)
        self.note(Atom(equality, 0), s.assigned_at(equality))
        return s.assigned_at(equality)
