"""Presolve on the clause database: drop repeated clauses, and those that a binary one subsumes."""

from cython import bint, cast, cclass, cfunc, declare, final, pointer, void
from cython.cimports.fzn_tree.engine.clauses import DROPPED, HEADER, Clause, Clauses, literals
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import BINARY, Store, negation
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

LONGEST_LIST = declare(i32, 32)  # a longer watch list is not searched for a subsuming clause


def drop_redundant_clauses(engine: Engine) -> int:
    """Before search. Returns how many clauses went."""
    if not engine.propagate_clauses() or engine.store.watches.empty():
        return 0
    subsumption = Subsumption(engine.clauses)
    subsumption.drop_repeated_binaries()
    subsumption.drop_long_clauses()
    if subsumption.dropped:
        engine.clauses.compact()
    return subsumption.dropped


@final
@cclass
class Subsumption:
    clauses: Clauses
    store: Store
    marks: vector[i32]  # by literal
    mark: i32
    dropped: i64

    def __init__(self, clauses: Clauses) -> None:
        self.clauses = clauses
        self.store = clauses.store
        self.marks.resize(self.store.truth.size())

    @cfunc
    def drop_repeated_binaries(self) -> void:
        s = self.store
        for lit in range(cast(i32, s.watches.size())):
            self.mark += 1
            kept: i32 = 0
            for watch in s.watches[lit]:
                if watch.target == BINARY:
                    if self.marks[watch.tag] == self.mark:
                        self.dropped += negation(lit) < watch.tag  # each is seen twice
                        continue
                    self.marks[watch.tag] = self.mark
                s.watches[lit][kept] = watch
                kept += 1
            s.watches[lit].resize(kept)

    @cfunc
    def drop_long_clauses(self) -> void:
        hashed = vector[pair[u64, i32]]()
        reference: i32 = 0
        while reference < cast(i32, self.clauses.arena.size()):
            clause = self.clauses.at(reference)
            code = self.mark_literals(clause)
            if self.holds_a_binary(clause):
                self.drop(clause)
            else:
                hashed.push_back(pair[u64, i32](code, reference))
            reference += HEADER + clause.size
        sort(hashed.begin(), hashed.end())
        for index in range(1, hashed.size()):
            if hashed[index].first == hashed[index - 1].first:
                clause = self.clauses.at(hashed[index].second)
                self.mark_literals(clause)
                if self.is_all_marked(self.clauses.at(hashed[index - 1].second)):
                    self.drop(clause)

    @cfunc
    def drop(self, clause: pointer[Clause]) -> void:
        clause.glue = DROPPED
        self.dropped += 1

    @cfunc
    def mark_literals(self, clause: pointer[Clause]) -> u64:
        """Returns a hash that ignores their order."""
        self.mark += 1
        code: u64 = 0
        for index in range(clause.size):
            lit: u64 = literals(clause)[index]
            self.marks[lit] = self.mark
            code += (lit + 77) * (lit + 1000003) * (lit + 998244353)
        return code

    @cfunc
    def is_all_marked(self, clause: pointer[Clause]) -> bint:
        marked: i32 = 0
        for index in range(clause.size):
            marked += self.marks[literals(clause)[index]] == self.mark
        return marked == clause.size

    @cfunc
    def holds_a_binary(self, clause: pointer[Clause]) -> bint:
        s = self.store
        for index in range(clause.size):
            lit = negation(literals(clause)[index])
            if lit < cast(i32, s.watches.size()) and s.watches[lit].size() <= LONGEST_LIST:
                for watch in s.watches[lit]:
                    if watch.target == BINARY and self.marks[watch.tag] == self.mark:
                        return True
        return False
