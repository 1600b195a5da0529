cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport LIMIT, i8, i32, i64, u64

ctypedef int Lit  # 2 * Boolean + sign
ctypedef int Var  # 2 * variable + sign
ctypedef unsigned long Reason  # a kind in the low three bits, and that kind's data above

cdef enum:
    TRUE = 0
    FALSE = 1
    NONE = -1
    BINARY = -1  # Watch.target of a two-literal clause
    AFTER_ROOT = 1  # the trail position before which only the root's facts held
    NO_TAG = -1  # Watch.tag of a propagator that is queued without being notified

cdef enum:
    BY_DECISION = 0
    BY_CLAUSE = 1
    BY_LITERAL = 2
    BY_STORED = 3  # a range of Store.atoms
    BY_PROPAGATOR = 4  # a propagator and a payload; explained on demand
    BY_BOUND = 5  # a value went because a bound passed it
    BY_HOLES = 6  # a bound moved over absent values
    BY_FIXING = 7  # an equality literal holds because the bounds met


cdef struct Atom:  # the literal `key`, or, where key < 0, the statement ~key >= value
    i32 key
    i64 value

cdef struct Entry:  # the literal `key` became true, or, where key < 0, changes[~key] happened
    i32 key
    i32 level
    Reason reason

cdef struct Change:
    i64 old
    i64 new
    Var var
    i32 previous  # the variable's change before this one
    i32 at

cdef struct Boolean:
    i32 at  # trail position; 0 for whatever holds at the root
    i32 owner  # NONE if plain; the variable of an equality literal; or owner_of_meaning(index)

cdef struct Threshold:  # lit <=> var >= value
    i64 value
    Lit lit

cdef struct Meaning:
    i64 value
    Var var
    bint disposable

cdef struct Encoding:  # the equality literals of a variable are first, first + 2, ...
    Lit first
    i32 count
    i32 size  # how many are not false
    i32 sparse  # where the values start in `sparse_values`; NONE if they are base, base + 1, ...
    i64 base

cdef struct Watch:
    i32 tag  # a clause's blocking literal, or what to tell a propagator
    i32 target  # a clause, BINARY, or propagator_target(number)

cdef struct Room:  # what a sum has left
    i64 slack
    i64 widest  # nothing follows while the slack is at least this

cdef struct SumWatch:  # tells, with no call, whether a rise of one term concerns a sum
    Room* room  # NULL if the sum is just this variable plus `other`
    i64 amount  # the term's weight; or, without a room, the sum's limit
    Lit condition
    i32 propagator
    Var other

cdef struct Saved:
    i64* place
    i64 value

cdef struct Level:
    i32 trail
    i32 saved
    i32 atoms


cdef inline Lit negation(Lit lit) noexcept:
    return lit ^ 1

cdef inline Lit negation_if(Lit lit, bint condition) noexcept:
    return lit ^ (condition != 0)

cdef inline Var minus(Var var) noexcept:
    return var ^ 1

cdef inline Var minus_if(Var var, bint condition) noexcept:
    return var ^ (condition != 0)

cdef inline i32 unsigned_index(i32 signed_item) noexcept:
    """The number of a literal's Boolean, or of the variable that a signed one stands for."""
    return signed_item >> 1

cdef inline bint is_negative(i32 signed_item) noexcept:
    return signed_item & 1

cdef inline i32 propagator_target(i32 number) noexcept:
    return -2 - number

cdef inline i32 watching_propagator(Watch watch) noexcept:
    return -2 - watch.target

cdef inline i32 owner_of_meaning(i32 index) noexcept:
    return -2 - index

cdef inline i32 meaning_of_owner(i32 owner) noexcept:
    return -2 - owner

cdef inline i32 kind_of(Reason reason) noexcept:
    return reason & 7

cdef inline Reason by_literal(Lit lit) noexcept:
    return (<u64>lit << 3) | BY_LITERAL

cdef inline Reason by_clause(i32 clause) noexcept:
    return (<u64>clause << 3) | BY_CLAUSE

cdef inline Atom negated(Atom atom) noexcept:
    if atom.key >= 0:
        return Atom(negation(atom.key), 0)
    return Atom(~minus(~atom.key), 1 - atom.value)

cdef inline Atom at_least(Var var, i64 value) noexcept:
    return Atom(~var, value)

cdef inline Atom at_most(Var var, i64 value) noexcept:
    return Atom(~minus(var), -value)


@cython.final
cdef class Store:
    cdef vector[i8] truth  # by literal: 1, -1, or 0 for unassigned
    cdef vector[i8] phase  # by Boolean: the sign it last had
    cdef vector[Boolean] booleans
    cdef vector[Meaning] meanings
    cdef vector[i32] spare_booleans
    cdef vector[vector[Watch]] watches  # by literal, up to the last one that is watched

    cdef vector[i64] bound  # by signed variable: its lower bound
    cdef vector[i64] root_bound
    cdef vector[i32] last_change
    cdef vector[vector[Threshold]] thresholds  # ascending; the first `crossed` of them are true
    cdef vector[i32] crossed
    cdef vector[vector[Watch]] bound_watches
    cdef vector[vector[SumWatch]] sum_watches  # up to the last variable that has one
    cdef vector[Encoding] encodings  # by variable
    cdef vector[i64] sparse_values
    cdef vector[vector[Watch]] value_watches
    cdef vector[vector[Watch]] fix_watches

    cdef vector[Entry] trail
    cdef vector[Change] changes
    cdef vector[Saved] saved
    cdef vector[Level] levels
    cdef vector[Atom] atoms
    cdef i32 sealed  # atoms before this belong to stored reasons
    cdef i32 head  # the first trail entry whose watches have not been visited
    cdef readonly i32 level
    cdef i64 forgotten  # root entries that are no longer on the trail

    cdef Atom conflict_goal  # false, yet implied by conflict_reason
    cdef Reason conflict_reason

    cpdef Lit new_literal(self) except -1
    cpdef Var new_variable(self, i64 lower, i64 upper) except -1
    cdef void encode(self, Var var, vector[i64]* values)
    cdef Lit threshold(self, Var var, i64 value, bint disposable) except -1
    cdef i32 threshold_index(self, Var var, i64 value) noexcept
    cdef void insert_threshold(self, Var var, i64 value, Lit lit)
    cdef void dispose_thresholds(self, vector[i8]* in_use)
    cdef i32 value_index(self, Var var, i64 value) noexcept
    cdef Lit equality(self, Var var, i64 value) noexcept

    cdef int assign(self, Lit lit, Reason reason) except -1
    cdef int tighten(self, Var var, i64 value, Reason reason) except -1
    cdef int push_bound(self, Var var, i64 value, Reason reason) except -1
    cdef int settle(self, Var var, i64 old) except -1
    cdef int fix(self, Var var, Lit lit, Reason reason) except -1
    cdef int decide(self, Atom atom) except -1
    cdef int backtrack(self, i32 level) except -1
    cdef int undo_change(self) except -1
    cdef int forget_root_trail(self) except -1

    # Reading the current state.

    cdef inline bint is_true(self, Lit lit) noexcept:
        return self.truth[lit] > 0

    cdef inline bint is_false(self, Lit lit) noexcept:
        return self.truth[lit] < 0

    cdef inline bint is_free(self, Lit lit) noexcept:
        return self.truth[lit] == 0

    cdef inline i64 lb(self, Var var) noexcept:
        return self.bound[var]

    cdef inline i64 ub(self, Var var) noexcept:
        return -self.bound[minus(var)]

    cdef inline bint is_fixed(self, Var var) noexcept:
        return self.bound[var] == -self.bound[minus(var)]

    cdef inline bint is_encoded(self, Var var) noexcept:
        return self.encodings[var >> 1].count > 0

    cdef inline bint holds(self, Atom atom) noexcept:
        if atom.key >= 0:
            return self.truth[atom.key] > 0
        return self.bound[~atom.key] >= atom.value

    cdef inline i64 value_at(self, Var var, i32 index) noexcept:
        """An encoded variable's value with the given index, with the sign of `var`."""
        cdef Encoding* encoding = &self.encodings[var >> 1]
        cdef i64 value = encoding.base + index
        if encoding.sparse != NONE:
            value = self.sparse_values[encoding.sparse + index]
        return -value if var & 1 else value

    cdef inline Lit literal_at(self, Var var, i32 index) noexcept:
        return self.encodings[var >> 1].first + 2 * index

    cdef inline u64 size(self, Var var) noexcept:
        if self.is_encoded(var):
            return self.encodings[var >> 1].size
        return <u64>self.ub(var) - <u64>self.lb(var) + 1

    cdef inline i32 owner_of(self, Lit lit) noexcept:
        return self.booleans[lit >> 1].owner

    cdef inline Atom meaning(self, Lit lit) noexcept:
        """The bound that a threshold literal stands for; any other literal stands for itself."""
        cdef i32 owner = self.owner_of(lit)
        if owner >= NONE:
            return Atom(lit, 0)
        cdef Meaning* bound = &self.meanings[meaning_of_owner(owner)]
        cdef Atom atom = at_least(bound.var, bound.value)
        return negated(atom) if lit & 1 else atom

    # Reading what holds at the root, and so for good.

    cdef inline bint is_root_true(self, Lit lit) noexcept:
        return self.was_true(lit, AFTER_ROOT)

    cdef inline bint is_root_false(self, Lit lit) noexcept:
        return self.was_false(lit, AFTER_ROOT)

    cdef inline i64 root_lb(self, Var var) noexcept:
        return self.root_bound[var]

    cdef inline i64 root_ub(self, Var var) noexcept:
        return -self.root_bound[minus(var)]

    # Reading the state just before trail position `at`.

    cdef inline i32 now(self) noexcept:
        return self.trail.size()

    cdef inline bint was_true(self, Lit lit, i32 at) noexcept:
        return self.truth[lit] > 0 and self.booleans[lit >> 1].at < at

    cdef inline bint was_false(self, Lit lit, i32 at) noexcept:
        return self.was_true(negation(lit), at)

    cdef inline i32 change_at(self, Var var, i32 at) noexcept:
        cdef i32 change = self.last_change[var]
        while change != NONE and self.changes[change].at >= at:
            change = self.changes[change].previous
        return change

    cdef inline i64 lb_at(self, Var var, i32 at) noexcept:
        cdef i32 change = self.change_at(var, at)
        return self.root_bound[var] if change == NONE else self.changes[change].new

    cdef inline i64 ub_at(self, Var var, i32 at) noexcept:
        return -self.lb_at(minus(var), at)

    cdef inline i32 raised_at(self, Var var, i32 at) noexcept:
        """Where the lower bound last rose before `at`, or NONE."""
        cdef i32 change = self.change_at(var, at)
        return NONE if change == NONE else self.changes[change].at

    cdef inline i32 assigned_at(self, Lit lit) noexcept:
        return self.booleans[lit >> 1].at

    cdef inline bint was_assigned_by(self, Lit lit, Reason reason) noexcept:
        """Whether an assigned literal got its value for this reason, away from the root."""
        return self.trail[self.assigned_at(lit)].reason == reason

    cdef inline i32 position(self, Atom atom) noexcept:
        """Where a true atom came to hold."""
        if atom.key >= 0:
            return self.booleans[atom.key >> 1].at
        if atom.value <= self.root_bound[~atom.key]:
            return 0
        cdef i32 change = self.last_change[~atom.key]
        while self.changes[change].old >= atom.value:
            change = self.changes[change].previous
        return self.changes[change].at

    # Giving reasons: name the true atoms, then seal them with reason(), or return from explain().

    cdef inline int because(self, Lit lit) except -1:
        self.atoms.push_back(Atom(lit, 0))

    cdef inline int because_ge(self, Var var, i64 value) except -1:
        if value > self.root_bound[var]:
            self.atoms.push_back(Atom(~var, value))

    cdef inline int because_le(self, Var var, i64 value) except -1:
        self.because_ge(minus(var), -value)

    cdef inline int because_lb(self, Var var) except -1:
        self.because_ge(var, self.bound[var])

    cdef inline int because_ub(self, Var var) except -1:
        self.because_lb(minus(var))

    cdef inline int because_bounds(self, Var var) except -1:
        self.because_lb(var)
        self.because_ub(var)

    cdef inline i32 named(self) noexcept:
        """A mark in the atoms named so far, for `retract`."""
        return self.atoms.size()

    cdef inline int retract(self, i32 mark) except -1:
        """Take back the atoms named since the mark. None of them may be sealed."""
        self.atoms.resize(mark)

    cdef inline Reason reason(self) noexcept:
        cdef u64 start = self.sealed
        self.sealed = self.atoms.size()
        return (start << 32) | ((self.sealed - start) << 3) | BY_STORED

    # Inferring. Each returns False on a conflict, and the propagator must then return False.

    cdef inline bint refute(self, Atom goal, Reason reason) noexcept:
        self.conflict_goal = goal
        self.conflict_reason = reason
        return False

    cdef inline bint fail(self, Reason reason) noexcept:
        return self.refute(Atom(FALSE, 0), reason)

    cdef inline bint set_true(self, Lit lit, Reason reason) except -1:
        if self.truth[lit] < 0:
            return self.refute(Atom(lit, 0), reason)
        if self.truth[lit] == 0:
            if self.owner_of(lit) == NONE:
                self.record(lit, reason)
            else:
                self.assign(lit, reason)
        return True

    cdef inline bint set_false(self, Lit lit, Reason reason) except -1:
        return self.set_true(negation(lit), reason)

    cdef inline bint set_lb(self, Var var, i64 value, Reason reason) except -1:
        if value > self.ub(var):
            return self.refute(at_least(var, self.ub(var) + 1), reason)
        if value > self.bound[var]:
            self.tighten(var, value, reason)
        return True

    cdef inline bint set_ub(self, Var var, i64 value, Reason reason) except -1:
        return self.set_lb(minus(var), -value, reason)

    cdef inline bint enforce(self, Atom atom, Reason reason) except -1:
        if atom.key >= 0:
            return self.set_true(atom.key, reason)
        return self.set_lb(~atom.key, atom.value, reason)

    cdef inline int save(self, i64* place) except -1:
        """Have backtracking restore the present content of `place`, which must not move."""
        if self.level:
            self.saved.push_back(Saved(place, place[0]))

    cdef inline int save_counter(self, i64* place) except -1:
        """Like `save`, but a run of calls for one place within a level costs one entry."""
        if self.level and (
            <i32>self.saved.size() == self.levels.back().saved or self.saved.back().place != place
        ):
            self.saved.push_back(Saved(place, place[0]))

    cdef inline int watch(self, Lit lit, Watch watch) except -1:
        """Visit `watch` whenever `lit` becomes true."""
        if lit >= <i32>self.watches.size():
            self.watches.resize((lit | 1) + 1)
        self.watches[lit].push_back(watch)

    cdef inline int watch_term(self, Var var, SumWatch watch) except -1:
        """Visit `watch` whenever the lower bound of `var` rises."""
        if var >= <i32>self.sum_watches.size():
            self.sum_watches.resize((var | 1) + 1)
        self.sum_watches[var].push_back(watch)

    cdef inline i32 sums_on(self, Var var) noexcept:
        return self.sum_watches[var].size() if var < <i32>self.sum_watches.size() else 0

    cdef inline int record(self, Lit lit, Reason reason) except -1:
        self.truth[lit] = 1
        self.truth[negation(lit)] = -1
        self.booleans[lit >> 1].at = self.trail.size() if self.level else 0
        self.trail.push_back(Entry(lit, self.level, reason))
