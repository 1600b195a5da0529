"""Target: the literals of a good tree, which search decides one after another."""

from cython import bint, void
from cython.cimports.fzn_tree.engine.store import NONE, Lit, Store
from cython.cimports.fzn_tree.numeric import i32, i128


class Target:
    def __init__(self, store: Store) -> None:
        self.store = store

    def reset(self, weight: i128) -> void:
        """Start a new tree; the caller adds its literals."""
        self.lits.clear()
        self.weight = weight
        self.followed_level = 0

    def is_followed(self) -> bint:
        s = self.store
        return 0 < s.level == self.followed_level and s.is_true(self.lits[self.followed])

    def next_literal(self, most: i128) -> Lit:
        """The one to decide now. NONE once the tree is complete, broken or heavier than `most`."""
        s = self.store
        count: i32 = self.lits.size()
        if not self.is_followed():
            self.followed = 0
            for lit in self.lits:
                if s.is_false(lit) or self.weight > most:
                    self.followed = count
                    break
        while self.followed < count and s.is_true(self.lits[self.followed]):
            self.followed += 1
        if self.followed == count or s.is_false(self.lits[self.followed]):
            self.reset(0)
            return NONE
        self.followed_level = s.level + 1
        return self.lits[self.followed]
