"""The state of the search: literals, integer domains and the trail.

An integer variable is a pair of bounds. Literals on it exist only where something asks for them:

- A *threshold* literal caches `var >= value`. It has no trail entry of its own, so conflict
  analysis can make one at any moment.
- An *encoded* variable has one equality literal for each value it started with, and so has holes.

The store keeps the bounds and both kinds of literal in step within each call, so a propagator never
sees them disagree, and the bounds of an encoded variable are always values that it still has.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, pointer, void
from cython.cimports.fzn_tree.numeric import i8, i32, i64, u64
from cython.cimports.libcpp.vector import vector


class Store:
    def __init__(self) -> None:
        self.trail.push_back(Entry(TRUE, 0, BY_DECISION))  # stands for the whole root level
        self.head = 1
        self.new_literal()
        self.truth[cast(i32, TRUE)] = 1
        self.truth[cast(i32, FALSE)] = -1

    def new_literal(self) -> Lit:
        self.truth.push_back(0)
        self.truth.push_back(0)
        self.phase.push_back(1)
        self.booleans.push_back(Boolean(0, NONE))
        return self.truth.size() - 2

    def new_variable(self, lower: i64, upper: i64) -> Var:
        var: Var = self.bound.size()
        for sign in range(2):
            bound = -upper if sign else lower
            self.bound.push_back(bound)
            self.root_bound.push_back(bound)
            self.last_change.push_back(NONE)
            self.crossed.push_back(0)
        self.thresholds.resize(var + 2)
        self.bound_watches.resize(var + 2)
        self.encodings.push_back(Encoding(0, 0, 0, NONE, 0))
        self.value_watches.resize(self.encodings.size())
        self.fix_watches.resize(self.encodings.size())
        return var

    def encode(self, var: Var, values: pointer[vector[i64]]) -> void:
        """At the root, give a positive variable equality literals.

        `values` is ascending and starts and ends with the bounds; NULL means all between them.
        """
        span: u64 = self.size(var)
        count: i32 = values.size() if values else span
        encoding = Encoding(self.truth.size(), count, count, NONE, self.lb(var))
        if cast(u64, count) != span:
            encoding.sparse = self.sparse_values.size()
            self.sparse_values.insert(self.sparse_values.end(), values.begin(), values.end())
        self.truth.resize(self.truth.size() + 2 * count, 0)
        self.phase.resize(self.phase.size() + count, 1)
        self.booleans.resize(self.booleans.size() + count, Boolean(0, var))
        self.encodings[unsigned_index(var)] = encoding
        if count == 1:
            self.record(encoding.first, BY_FIXING)

    def value_index(self, var: Var, value: i64) -> i32:
        """The index of the first value of an encoded variable that is at least `value`.

        For a negated variable it is the index of -value. The value lies within the first bounds.
        """
        encoding = address(self.encodings[unsigned_index(var)])
        if is_negative(var):
            value = -value
        if encoding.sparse == NONE:
            return value - encoding.base
        low: i32 = 0
        high: i32 = encoding.count - 1
        while low < high:
            middle: i32 = (low + high) >> 1
            if self.sparse_values[encoding.sparse + middle] < value:
                low = middle + 1
            else:
                high = middle
        return low

    def equality(self, var: Var, value: i64) -> Lit:
        """The literal `var = value` of an encoded variable."""
        if value < self.root_bound[var] or value > self.root_ub(var):
            return FALSE
        index = self.value_index(var, value)
        return self.literal_at(var, index) if self.value_at(var, index) == value else FALSE

    def threshold_index(self, var: Var, value: i64) -> i32:
        """How many of the variable's thresholds lie below `value`."""
        thresholds = self.thresholds[var].data()
        low: i32 = 0
        high: i32 = self.thresholds[var].size()
        while low < high:
            middle: i32 = (low + high) >> 1
            if thresholds[middle].value < value:
                low = middle + 1
            else:
                high = middle
        return low

    def threshold(self, var: Var, value: i64, disposable: bint) -> Lit:
        """The literal `var >= value`. A disposable one lives only while a clause holds it."""
        if value <= self.root_bound[var]:
            return TRUE
        if value > self.root_ub(var):
            return FALSE
        index = self.threshold_index(var, value)
        lit: Lit
        if index < cast(i32, self.thresholds[var].size()):
            lit = self.thresholds[var][index].lit
            if self.thresholds[var][index].value == value:
                if not disposable:
                    self.meanings[meaning_of_owner(self.owner_of(lit))].disposable = False
                return lit
        if self.spare_booleans.empty():
            lit = self.new_literal()
            self.booleans[unsigned_index(lit)].owner = owner_of_meaning(self.meanings.size())
            self.meanings.resize(self.meanings.size() + 1)
        else:
            lit = 2 * self.spare_booleans.back()
            self.spare_booleans.pop_back()
            self.truth[lit] = self.truth[negation(lit)] = 0
        self.meanings[meaning_of_owner(self.owner_of(lit))] = Meaning(value, var, disposable)
        self.insert_threshold(var, value, lit)
        self.insert_threshold(minus(var), 1 - value, negation(lit))
        return lit

    def insert_threshold(self, var: Var, value: i64, lit: Lit) -> void:
        thresholds = address(self.thresholds[var])
        index = self.threshold_index(var, value)
        thresholds.insert(thresholds.begin() + index, Threshold(value, lit))
        if self.bound[var] >= value:
            self.crossed[var] += 1
            self.truth[lit] = 1
            self.truth[negation(lit)] = -1
            self.booleans[unsigned_index(lit)].at = self.position(at_least(var, value))

    def dispose_thresholds(self, in_use: pointer[vector[i8]]) -> void:
        """At the root, recycle the disposable literals whose Booleans are not `in_use`."""
        for var in range(cast(i32, self.bound.size())):
            kept: i32 = 0
            self.crossed[var] = 0
            for threshold in self.thresholds[var]:
                boolean = unsigned_index(threshold.lit)
                disposable = self.meanings[
                    meaning_of_owner(self.booleans[boolean].owner)
                ].disposable
                if in_use[0][boolean] or not disposable:
                    self.thresholds[var][kept] = threshold
                    self.crossed[var] += threshold.value <= self.bound[var]
                    kept += 1
                elif is_negative(var):
                    # A spare Boolean counts as assigned, so that nothing branches on it.
                    self.truth[2 * boolean] = 1
                    self.truth[2 * boolean + 1] = -1
                    self.spare_booleans.push_back(boolean)
            self.thresholds[var].resize(kept)

    def assign(self, lit: Lit, reason: Reason) -> i32:
        """Make an unassigned literal true."""
        owner = self.owner_of(lit)
        if owner == NONE:
            return self.record(lit, reason)
        if owner < NONE:
            bound = self.meaning(lit)
            return self.tighten(~bound.key, bound.value, reason)
        if not is_negative(lit):
            return self.fix(owner, lit, reason)
        self.record(lit, reason)
        encoding = address(self.encodings[unsigned_index(owner)])
        encoding.size -= 1
        value = self.value_at(owner, (lit - encoding.first) >> 1)
        if value == self.lb(owner):
            self.settle(owner, value)
        elif value == self.ub(owner):
            self.settle(minus(owner), -value)
        return 0

    def tighten(self, var: Var, value: i64, reason: Reason) -> i32:
        """Raise a lower bound to a value that does not pass the upper bound."""
        old = self.bound[var]
        self.push_bound(var, value, reason)
        if self.is_encoded(var):
            self.settle(var, old)
        return 0

    def push_bound(self, var: Var, value: i64, reason: Reason) -> i32:
        at = self.now()
        change: i32 = self.changes.size()
        self.changes.push_back(Change(self.bound[var], value, var, self.last_change[var], at))
        self.trail.push_back(Entry(~change, self.level, reason))
        self.bound[var] = value
        self.last_change[var] = change
        if self.level == 0:
            self.root_bound[var] = value
            at = 0
        thresholds = self.thresholds[var].data()
        count: i32 = self.thresholds[var].size()
        index = self.crossed[var]
        while index < count and thresholds[index].value <= value:
            lit = thresholds[index].lit
            self.truth[lit] = 1
            self.truth[negation(lit)] = -1
            self.booleans[unsigned_index(lit)].at = at
            index += 1
        self.crossed[var] = index
        return 0

    def settle(self, var: Var, old: i64) -> i32:
        """Remove the values from `old` up to the lower bound, and move the bound off any hole."""
        step: i32 = -1 if is_negative(var) else 1
        index = self.value_index(var, old)
        while self.value_at(var, index) < self.bound[var]:
            if self.is_free(self.literal_at(var, index)):
                self.record(negation(self.literal_at(var, index)), cast(u64, var) << 3 | BY_BOUND)
                self.encodings[unsigned_index(var)].size -= 1
            index += step
        while self.is_false(self.literal_at(var, index)):
            index += step
        if self.value_at(var, index) > self.bound[var]:
            self.push_bound(var, self.value_at(var, index), BY_HOLES)
        if self.is_fixed(var):
            self.record(self.literal_at(var, index), BY_FIXING)
        return 0

    def fix(self, var: Var, lit: Lit, reason: Reason) -> i32:
        """Make an unassigned equality literal of `var` true."""
        self.record(lit, reason)
        first = self.literal_at(var, self.value_index(var, self.lb(var)))
        last = self.literal_at(var, self.value_index(var, self.ub(var)))
        for other in range(first, last + 2, 2):
            if self.is_free(other):
                self.record(negation(other), by_literal(lit))
        self.encodings[unsigned_index(var)].size = 1
        value = self.value_at(var, (lit - self.literal_at(var, 0)) >> 1)
        if lit != first:
            self.push_bound(var, value, by_literal(lit))
        if lit != last:
            self.push_bound(minus(var), -value, by_literal(lit))
        return 0

    def decide(self, atom: Atom) -> i32:
        """Open a level and assume an atom that is not false."""
        self.levels.push_back(Level(self.now(), self.saved.size(), self.atoms.size()))
        self.level += 1
        self.enforce(atom, BY_DECISION)
        return 0

    def backtrack(self, level: i32) -> i32:
        if level >= self.level:
            return 0
        mark = self.levels[level]
        for at in range(self.now() - 1, mark.trail - 1, -1):
            lit = self.trail[at].key
            if lit < 0:
                self.undo_change()
                continue
            self.truth[lit] = self.truth[negation(lit)] = 0
            self.phase[unsigned_index(lit)] = lit & 1
            owner = self.owner_of(lit)
            if owner != NONE:
                self.encodings[unsigned_index(owner)].size += lit & 1
        for index in range(cast(i32, self.saved.size()) - 1, mark.saved - 1, -1):
            self.saved[index].place[0] = self.saved[index].value
        self.trail.resize(mark.trail)
        self.saved.resize(mark.saved)
        self.atoms.resize(mark.atoms)
        self.levels.resize(level)
        self.sealed = mark.atoms
        self.head = mark.trail
        self.level = level
        return 0

    def undo_change(self) -> i32:
        change = self.changes.back()
        self.changes.pop_back()
        self.bound[change.var] = change.old
        self.last_change[change.var] = change.previous
        thresholds = self.thresholds[change.var].data()
        index = self.crossed[change.var]
        while index and thresholds[index - 1].value > change.old:
            index -= 1
            lit = thresholds[index].lit
            self.truth[lit] = self.truth[negation(lit)] = 0
            self.phase[unsigned_index(lit)] = lit & 1
        self.crossed[change.var] = index
        return 0

    def forget_root_trail(self) -> i32:
        """Root facts need no history once their watches have been visited."""
        self.forgotten += self.now() - 1
        for change in self.changes:
            self.last_change[change.var] = NONE
        self.trail.resize(1)
        self.changes.clear()
        self.atoms.clear()
        self.sealed = 0
        self.head = 1
        return 0
