"""Candidate: one fresh literal implies many atoms, so that one decision assumes them all.

Deciding the arcs of a whole tour one by one would run every graph propagator after each. The reason
for each atom is that literal. What is learnt from it stays true, since the literal is never used
again: the next candidate makes it false for good.
"""

from cython import address, bint, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.propagator import CHEAP, Propagator
from cython.cimports.fzn_tree.engine.store import FALSE, TRUE, Atom, Lit, by_literal
from cython.cimports.fzn_tree.search.phases import Phases
from cython.cimports.libcpp.vector import vector


@final
@cclass
class Candidate(Propagator):
    switch_literal = declare(Lit, visibility="readonly")
    atoms: vector[Atom]

    @cfunc
    def post(self) -> void:
        self.priority = CHEAP
        self.switch_literal = FALSE

    def hold(self, atoms: list[tuple[int, int]]) -> int:
        """At the root. Returns the literal that implies these atoms."""
        self.retire()
        self.switch_literal = self.store.new_literal()
        self.watch_literal(self.switch_literal)
        for key, value in atoms:
            self.atoms.push_back(Atom(key, value))
        return self.switch_literal

    def hold_values(self, keys: list[int], phases: Phases) -> int:
        """The same, for the values that these keys have in the last solution."""
        self.hold([])
        for key in keys:
            phases.append_atoms(key, address(self.atoms))
        return self.switch_literal

    def retire(self) -> None:
        """At the root. A literal that is true there has had its effect."""
        if self.store.is_free(self.switch_literal):
            self.store.set_false(self.switch_literal, by_literal(TRUE))
        self.atoms.clear()

    @cfunc
    def propagate(self) -> bint:
        if self.store.is_true(self.switch_literal):
            for atom in self.atoms:
                if not self.store.enforce(atom, by_literal(self.switch_literal)):
                    return False
        return True
