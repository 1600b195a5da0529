"""The short clauses and root facts that one engine passes to others that compiled the same model.

A batch is 64-bit words: for each clause its size, and then each atom's key and value.
Variables and literals that were made since the start mean nothing to the others, and never travel.
"""

from cython import address, bint, cast, declare, p_char, pointer
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import (
    NONE,
    Atom,
    Lit,
    at_least,
    negation_if,
    unsigned_index,
)
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.vector import vector

LONGEST = declare(i32, 3)  # to pass on longer clauses of low glue measured no gain


class Exchange:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.store = s = engine.store
        self.variables, self.booleans = s.encodings.size(), s.booleans.size()
        self.known_bounds = s.root_bound
        self.is_known.resize(self.booleans)
        for boolean in range(self.booleans):
            self.is_known[boolean] = not s.is_free(2 * boolean)

    def is_common(self, atom: Atom) -> bint:
        if atom.key >= 0:
            return unsigned_index(atom.key) < self.booleans
        return unsigned_index(~atom.key) < self.variables

    def note(self, lits: pointer[vector[Lit]]) -> i32:
        """Of a clause that has just been learnt. One of a single literal becomes a root fact."""
        size: i32 = lits.size()
        if size == 1 or size > LONGEST:
            return 0
        start: i64 = self.words.size()
        self.words.push_back(size)
        for lit in lits[0]:
            atom = self.store.meaning(lit)
            if not self.is_common(atom):
                self.words.resize(start)
                return 0
            self.words.push_back(atom.key)
            self.words.push_back(atom.value)
        self.count += 1
        return 0

    def note_facts(self) -> None:
        """At the root: whatever has come to hold there, by learning, probing or a relaxation."""
        s = self.store
        if s.level or s.forgotten + s.now() == self.root_facts:
            return
        self.root_facts = s.forgotten + s.now()
        for var in range(2 * self.variables):
            self.note_fact(at_least(var, s.root_lb(var)))
        for boolean in range(self.booleans):
            owner = s.owner_of(2 * boolean)
            if s.is_free(2 * boolean) or owner < NONE or (owner > NONE and s.is_fixed(owner)):
                continue
            self.note_fact(Atom(negation_if(2 * boolean, s.is_false(2 * boolean)), 0))

    def note_fact(self, atom: Atom) -> i32:
        if self.is_news(atom):
            self.words.push_back(1)
            self.words.push_back(atom.key)
            self.words.push_back(atom.value)
            self.count += 1
        return 0

    def is_news(self, atom: Atom) -> bint:
        """Whether the others have yet to hear of a fact. From now on, they count as told."""
        if atom.key >= 0:
            was_known: bint = self.is_known[unsigned_index(atom.key)]
            self.is_known[unsigned_index(atom.key)] = True
            return not was_known
        if atom.value <= self.known_bounds[~atom.key]:
            return False
        self.known_bounds[~atom.key] = atom.value
        return True

    def take(self) -> bytes:
        """The batch so far. The next one starts afresh."""
        if self.words.empty():
            return b""
        batch: bytes = cast(p_char, self.words.data())[: 8 * self.words.size()]
        self.words.clear()
        self.count = 0
        return batch

    def add(self, batch: bytes) -> int:
        """At the root, add another engine's batch. Returns the number of its clauses."""
        if self.store.level:
            raise AssertionError("clauses were to be added away from the root")
        words = vector[i64](len(batch) // 8 + 1)
        memcpy(words.data(), cast(p_char, batch), len(batch))
        words.pop_back()
        at: i64 = 0
        count: i64 = 0
        while at < cast(i64, words.size()):
            size: i64 = words.at(at)
            self.lits.clear()
            for index in range(size):
                atom = Atom(words.at(at + 2 * index + 1), words.at(at + 2 * index + 2))
                if not self.is_common(atom):
                    raise IndexError("a batch of clauses is damaged")
                if size == 1:
                    self.is_news(atom)
                if atom.key < 0:
                    atom.key = self.store.threshold(~atom.key, atom.value, True)
                self.lits.push_back(atom.key)
            self.engine.add_clause(address(self.lits), size)
            at += 2 * size + 1
            count += 1
        return count
