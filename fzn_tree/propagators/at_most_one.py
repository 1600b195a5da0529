"""AtMostOne: no two of the literals are true.

Domain consistent; O(n) when a literal becomes true. The reason is that literal.
"""

from cython import bint, cast, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.engine.store import Lit, by_literal
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector


@final
@cclass
class AtMostOne(Propagator):
    lits: vector[Lit]
    chosen: i32

    def __init__(self, lits: list[Lit]) -> None:
        self.lits = lits

    @cfunc
    def post(self) -> void:
        for index in range(cast(i32, self.lits.size())):
            self.watch_literal(self.lits[index], index)
            if self.store.is_true(self.lits[index]):
                self.chosen = index

    @cfunc
    def notify(self, tag: i32, detail: i64) -> bint:
        self.chosen = tag
        return True

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        if not s.is_true(self.lits[self.chosen]):
            return True
        reason = by_literal(self.lits[self.chosen])
        for index in range(cast(i32, self.lits.size())):
            if index != self.chosen and not s.set_false(self.lits[index], reason):
                return False
        return True
