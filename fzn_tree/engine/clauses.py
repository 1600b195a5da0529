"""The clause database: one arena for long clauses; binary clauses live in the watch lists."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, pointer, void
from cython.cimports.fzn_tree.engine.store import (
    BINARY,
    TRUE,
    Lit,
    Reason,
    Store,
    Watch,
    by_clause,
    by_literal,
    negation,
    unsigned_index,
)
from cython.cimports.fzn_tree.numeric import i8, i32
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

FIRST_CAPACITY = declare(i32, 4000)
CAPACITY_STEP = declare(i32, 400)
MAX_CAPACITY = declare(i32, 40000)
# Clauses of low glue outlive the others: their activity counts this many times more.
CORE_GLUE = declare(i32, 2)
CORE_WEIGHT = declare(double, 1e12)
MIDDLE_GLUE = declare(i32, 6)
MIDDLE_WEIGHT = declare(double, 50)


class Clauses:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.capacity = FIRST_CAPACITY
        self.increment = 1.0

    def attach(self, lits: pointer[vector[Lit]], glue: i32) -> Reason:
        """Watch the first two literals. Returns the reason for the first once the rest fail."""
        size: i32 = lits.size()
        if size == 1:
            return by_literal(TRUE)
        if size == 2:
            self.store.watch(negation(lits[0][0]), Watch(lits[0][1], BINARY))
            self.store.watch(negation(lits[0][1]), Watch(lits[0][0], BINARY))
            return by_literal(negation(lits[0][1]))
        if self.arena.size() + size > 2_000_000_000:
            raise MemoryError
        reference: i32 = self.arena.size()
        self.arena.resize(reference + HEADER)
        self.arena.insert(self.arena.end(), lits.begin(), lits.end())
        self.at(reference)[0] = Clause(size, glue, 2, self.increment)
        self.watch(reference)
        if glue != PERMANENT:
            self.learnt_count += 1
            self.learnt_words += size
            self.increment *= 1.001
            if self.increment > 1e20:
                self.rescale()
        return by_clause(reference)

    def watch(self, reference: i32) -> void:
        lits = literals(self.at(reference))
        self.store.watch(negation(lits[0]), Watch(lits[1], reference))
        self.store.watch(negation(lits[1]), Watch(lits[0], reference))

    def rescale(self) -> void:
        reference: i32 = 0
        while reference < cast(i32, self.arena.size()):
            self.at(reference).activity *= 1e-20
            reference += HEADER + self.at(reference).size
        self.increment *= 1e-20

    def is_reason(self, reference: i32) -> bint:
        s = self.store
        lit = literals(self.at(reference))[0]
        return s.is_true(lit) and s.was_assigned_by(lit, by_clause(reference))

    def reduce(self) -> void:
        """At a fixpoint, forget the less useful half of the learnt clauses."""
        self.drop_idle_half()
        self.compact()
        if self.store.level == 0:
            self.dispose_literals()
        self.capacity = min(self.capacity + CAPACITY_STEP, MAX_CAPACITY)
        # Reasons cannot be dropped, and a deep trail may hold any number of them.
        self.capacity = max(self.capacity, self.learnt_count + FIRST_CAPACITY // 4)
        self.capacity = max(self.capacity, self.learnt_words // 150)

    def drop_idle_half(self) -> void:
        ranking: vector[pair[double, i32]]
        ranking.reserve(self.learnt_count)
        reference: i32 = 0
        while reference < cast(i32, self.arena.size()):
            clause = self.at(reference)
            if clause.glue != PERMANENT and not self.is_reason(reference):
                worth: double = (clause.activity + 1e-30) / clause.size
                if clause.glue == FLEETING:
                    worth = 0
                elif clause.glue <= MIDDLE_GLUE:
                    worth *= CORE_WEIGHT if clause.glue <= CORE_GLUE else MIDDLE_WEIGHT
                ranking.push_back(pair[double, i32](worth, reference))
            reference += HEADER + clause.size
        sort(ranking.begin(), ranking.end())
        for index in range(ranking.size() // 2):
            self.at(ranking[index].second).glue = DROPPED

    def simplify(self, clause: pointer[Clause]) -> bint:
        """Strip unwatched literals that are false at the root. False if one is true there."""
        lits = literals(clause)
        size: i32 = 0
        for index in range(clause.size):
            if self.store.is_root_true(lits[index]):
                return False
            if index < 2 or not self.store.is_root_false(lits[index]):
                lits[size] = lits[index]
                size += 1
        clause.size = size
        clause.resume = 2
        return True

    def compact(self) -> void:
        s = self.store
        for lit in range(s.watches.size()):
            kept: i32 = 0
            for watch in s.watches[lit]:
                if watch.target < BINARY or (
                    watch.target == BINARY and not s.is_root_true(watch.tag)
                ):
                    s.watches[lit][kept] = watch
                    kept += 1
            s.watches[lit].resize(0 if s.is_root_true(lit) or s.is_root_false(lit) else kept)
            if s.watches[lit].capacity() > 4 * s.watches[lit].size() + 64:
                s.watches[lit].shrink_to_fit()
        self.learnt_count = self.learnt_words = 0
        source: i32 = 0
        target: i32 = 0
        while source < cast(i32, self.arena.size()):
            clause = self.at(source)
            following: i32 = source + HEADER + clause.size
            locked = self.is_reason(source)
            if locked:
                s.trail[s.assigned_at(literals(clause)[0])].reason = by_clause(target)
            if locked or (clause.glue != DROPPED and self.simplify(clause)):
                size = clause.size
                if clause.glue != PERMANENT:
                    self.learnt_count += 1
                    self.learnt_words += size
                for word in range(HEADER + size):
                    self.arena[target + word] = self.arena[source + word]
                self.watch(target)
                target += HEADER + size
            source = following
        self.arena.resize(target)

    def dispose_literals(self) -> void:
        s = self.store
        in_use = vector[i8](s.booleans.size())
        for lit in range(s.watches.size()):
            if not s.watches[lit].empty():
                in_use[unsigned_index(lit)] = True
        reference: i32 = 0
        while reference < cast(i32, self.arena.size()):
            clause = self.at(reference)
            for index in range(clause.size):
                in_use[literals(clause)[index] >> 1] = True
            reference += HEADER + clause.size
        s.dispose_thresholds(address(in_use))
