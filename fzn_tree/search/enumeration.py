"""Go on from a solution to one that differs on the output, in flat memory.

The decisions at the bottom of the trail, up to the searcher's floor, are all on output variables
and are flipped one by one, as in plain depth-first search. Learning goes on above them and stays
valid everywhere, so no clause is ever needed to block a solution (Gebser, Kaufmann and Schaub,
CPAIOR 2009).
"""

from cython import bint, cast, cclass, cfunc, double, final, struct, void
from cython.cimports.fzn_tree.engine.engine import CONFLICT, FIXPOINT
from cython.cimports.fzn_tree.engine.store import NONE, Atom, Store, Var, at_least, minus
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i8, i32
from cython.cimports.fzn_tree.search.searcher import Searcher
from cython.cimports.libcpp.vector import vector

# Values of the variable count as equal within the distance, or within the share of their size.
ShownFloat = struct(var=Var, distance=double, share=double)


@final
@cclass
class Enumeration:
    """`keys` are the output's literals and ~variables. `floats` are as in ShownFloat."""

    searcher: Searcher
    store: Store
    keys: vector[i32]
    floats: vector[ShownFloat]
    shown_variables: vector[i8]
    shown_booleans: vector[i8]
    atoms: vector[Atom]

    def __init__(self, searcher: Searcher, keys: list, floats: list) -> None:
        self.searcher = searcher
        self.store = searcher.store
        self.keys = keys
        for var, distance, share in floats:
            self.floats.push_back(ShownFloat(var, distance, share))
        self.shown_variables.resize(self.store.encodings.size())
        self.shown_booleans.resize(self.store.booleans.size())
        for key in self.keys:
            if key >= 0:
                self.shown_booleans[key >> 1] = True
            else:
                self.shown_variables[~key >> 1] = True

    def advance(self) -> bool:
        """Leave the current solution. False if there is nowhere left to search."""
        searcher = self.searcher
        level = searcher.floor
        while level < self.store.level and self.is_shown(searcher.decisions[level].atom):
            level += 1
        if level < self.store.level:
            self.describe_output()
            searcher.engine.backtrack(level)
            for atom in self.atoms:
                if not self.store.holds(atom):
                    searcher.decide(atom, False)
                    self.propagate()
        searcher.floor = self.store.level
        return searcher.flip(self.store.level)

    @cfunc
    def is_shown(self, atom: Atom) -> bint:
        """Whether the output decides an atom."""
        if atom.key >= 0:
            boolean = atom.key >> 1
            if boolean < cast(i32, self.shown_booleans.size()) and self.shown_booleans[boolean]:
                return True
            owner = self.store.booleans[boolean].owner
            if owner >= NONE:
                return owner != NONE and self.shown_variables[owner >> 1]
            atom = self.store.meaning(atom.key)
        return self.shown_variables[~atom.key >> 1]

    @cfunc
    def describe_output(self) -> void:
        s = self.store
        self.atoms.clear()
        for key in self.keys:
            if key >= 0:
                self.atoms.push_back(Atom(key ^ s.is_false(key), 0))
            else:
                self.atoms.push_back(at_least(~key, s.lb(~key)))
                self.atoms.push_back(at_least(minus(~key), s.lb(minus(~key))))
        for shown in self.floats:
            for side in (shown.var, minus(shown.var)):
                value = float_of(s.lb(side))
                margin = max(shown.distance, shown.share * abs(value))
                self.atoms.push_back(at_least(side, code_of(value - margin)))

    @cfunc
    def propagate(self) -> void:
        while True:
            state = self.searcher.engine.propagate()
            if state == CONFLICT:
                raise AssertionError("a solution failed when its output was decided again")
            if state == FIXPOINT:
                return
