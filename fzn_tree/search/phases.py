"""The last solution, which tells activity search which side of a literal to try first."""

from cython import address, cast, p_char, pointer, void
from cython.cimports.fzn_tree.engine.store import (
    NONE,
    Atom,
    Lit,
    Store,
    at_least,
    at_most,
    negation_if,
    unsigned_index,
)
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.vector import vector


class Phases:
    """While `guiding` is off, a literal keeps the sign it last had."""

    def __init__(self, store: Store) -> None:
        self.store = store

    def save(self) -> void:
        s = self.store
        self.values.resize(s.encodings.size())
        self.truths.resize(s.booleans.size())
        for index in range(self.values.size()):
            self.values[index] = s.lb(2 * index)
        for index in range(self.truths.size()):
            self.truths[index] = s.is_true(2 * index)
        self.guiding = True

    def export(self, variables: i32, booleans: i32) -> tuple[bytes, bytes]:
        """The solution on the first variables and Booleans, for a copy of the engine to `adopt`."""
        if self.truths.empty():
            return b"", b""
        values = cast(p_char, self.values.data())[: 8 * variables]
        return values, cast(p_char, self.truths.data())[:booleans]

    def adopt(self, values: bytes, truths: bytes) -> None:
        self.values.resize(len(values) // 8)
        self.truths.resize(len(truths))
        if values:
            memcpy(self.values.data(), cast(p_char, values), len(values))
        memcpy(self.truths.data(), cast(p_char, truths), len(truths))
        self.guiding = True

    def exchange(self) -> None:
        """At the root, put the last signs aside, and take up those that were put aside before."""
        signs = address(self.store.phase)
        self.other_signs.insert(
            self.other_signs.end(), signs.begin() + self.other_signs.size(), signs.end()
        )
        signs.swap(self.other_signs)

    def polarity(self, boolean: i32) -> Lit:
        s = self.store
        lit: Lit = 2 * boolean
        owner = s.booleans[boolean].owner
        if owner < NONE:
            bound = s.meaning(lit)
            if self.knows(~bound.key):
                return negation_if(lit, self.value(~bound.key) < bound.value)
        elif self.guiding and boolean < cast(i32, self.truths.size()):
            return negation_if(lit, not self.truths[boolean])
        return negation_if(lit, s.phase[boolean])

    def append_atoms(self, key: i32, atoms: pointer[vector[Atom]]) -> i32:
        """Append what gives a literal, or the variable ~key, its value in the solution."""
        s = self.store
        if key >= 0:
            atoms.push_back(Atom(self.polarity(unsigned_index(key)), 0))
        elif s.is_encoded(~key):
            atoms.push_back(Atom(s.equality(~key, self.value(~key)), 0))
        else:
            atoms.push_back(at_least(~key, self.value(~key)))
            atoms.push_back(at_most(~key, self.value(~key)))
        return 0

    def value_of(self, key: i32) -> int:
        return self.polarity(unsigned_index(key)) == key if key >= 0 else self.value(~key)
