"""Linear: condition -> sum(weight * term) <= limit, over literals and signed variables.

Weights are positive. Bounds consistent. The slack is updated as each term rises, and the O(n)
pass runs only when the slack is less than some term's remaining range. For a variable, the engine
does both itself, from a `SumWatch`.
The lazy reason is the other terms' lower bounds, dropped or weakened as far as the excess allows.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import NULL, address, bint, cast, cfunc, declare, double, exceptval, pointer, void
from cython.cimports.fzn_tree.engine.propagator import CHEAP, LINEAR, Propagator, Rule, lazily
from cython.cimports.fzn_tree.engine.store import (
    AFTER_ROOT,
    NONE,
    TRUE,
    Lit,
    Store,
    SumWatch,
    Var,
    minus,
    negation,
)
from cython.cimports.fzn_tree.numeric import clamp, floor_div, i32, i64, i128, wide
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

# While the limit and the terms add up to less in magnitude, the slack and any rise fit in 64 bits.
NARROW_MAGNITUDE = declare(double, 2.0**60)
UNKNOWN_WIDTH = declare(i64, 1 << 62)  # more than any slack of a narrow constraint


@cfunc
@exceptval(check=False)
def is_heavier(one: Term, other: Term) -> bint:
    return one.weight > other.weight or (one.weight == other.weight and one.item < other.item)


class Linear(Propagator):
    @staticmethod
    def create(
        store: Store,
        literals: pointer[vector[Term]],
        variables: pointer[vector[Term]],
        limit: i128,
        condition: Lit,
    ) -> Linear:
        """The only constructor. The caller keeps the sum's magnitude under 2^126."""
        linear: Linear = Linear.__new__(Linear)
        linear.condition = condition
        linear.limit = limit
        linear.literal_count = literals.size()
        linear.terms.reserve(literals.size() + variables.size())
        magnitude: double = abs(cast(double, limit))
        for term in literals[0]:
            linear.terms.push_back(term)
            magnitude += term.weight
        sort(linear.terms.begin(), linear.terms.end(), is_heavier)
        for term in variables[0]:
            linear.terms.push_back(term)
            largest = max(store.root_ub(term.item), -store.root_lb(term.item))
            magnitude += cast(double, term.weight) * largest
        linear.narrow = magnitude < NARROW_MAGNITUDE
        if linear.narrow and literals.empty() and variables.size() == 2:
            linear.is_pair = linear.terms[0].weight == linear.terms[1].weight == 1
        return linear

    def post(self) -> void:
        size: i32 = self.terms.size()
        self.priority = CHEAP if size <= 3 else LINEAR
        self.room.slack = clamp(self.slack_at(AFTER_ROOT, size))
        self.room.widest = UNKNOWN_WIDTH
        self.watch_literal(self.condition)
        for index in range(size):
            if index < self.literal_count:
                self.watch_literal(self.terms[index].item, index)
            else:
                self.watch_variable(index)

    def watch_variable(self, index: i32) -> void:
        term = self.terms[index]
        watch = SumWatch(address(self.room), term.weight, self.condition, self.number, NONE)
        if self.is_pair:
            other = self.terms[1 - index].item
            watch = SumWatch(NULL, self.limit, self.condition, self.number, other)
        if not self.narrow:
            self.watch_lb(term.item, index)
        elif not self.store.is_fixed(term.item):
            self.store.watch_term(term.item, watch)

    def lower_limit(self, limit: i128) -> void:
        """At the root, take the place of a stronger constraint on the same terms."""
        s = self.store
        self.limit = limit
        self.room.slack = clamp(self.slack_at(AFTER_ROOT, self.terms.size()))
        for side in range(2 if self.is_pair else 0):
            var = self.terms[side].item
            for index in range(s.sums_on(var) - 1, -1, -1):
                if s.sum_watches[var][index].propagator == self.number:
                    s.sum_watches[var][index].amount = limit
                    break

    def notify(self, tag: i32, detail: i64) -> bint:
        """Of a narrow constraint, only the literals come this way."""
        if self.store.is_false(self.condition):
            return False
        if not self.narrow:
            return True
        is_enforced = self.store.is_true(self.condition)
        self.store.save(address(self.room.slack))
        self.room.slack -= self.terms[tag].weight
        return self.room.slack < (self.room.widest if is_enforced else 0)

    def slack_at(self, at: i32, skipped: i32) -> i128:
        s = self.store
        slack: i128 = self.limit
        for index in range(self.literal_count):
            if index != skipped and s.was_true(self.terms[index].item, at):
                slack -= self.terms[index].weight
        for index in range(self.literal_count, cast(i32, self.terms.size())):
            if index != skipped:
                slack -= wide(self.terms[index].weight) * s.lb_at(self.terms[index].item, at)
        return slack

    def propagate(self) -> bint:
        s = self.store
        if s.is_false(self.condition):
            return True
        size: i32 = self.terms.size()
        slack: i128 = self.room.slack
        if self.is_pair:
            slack = self.limit - s.lb(self.terms[0].item) - s.lb(self.terms[1].item)
        elif not self.narrow:
            slack = self.slack_at(s.now(), size)
        if slack < 0:
            return s.set_false(self.condition, lazily(self, size))
        return s.is_free(self.condition) or self.prune(slack)

    def prune(self, slack: i128) -> bint:
        s = self.store
        widest: i128 = 0
        for index in range(self.literal_count):
            term = self.terms[index]
            if s.is_free(term.item):
                if term.weight <= slack:
                    widest = term.weight
                    break
                s.assign(negation(term.item), lazily(self, index))
        for index in range(self.literal_count, cast(i32, self.terms.size())):
            term = self.terms[index]
            span: i128 = (wide(s.ub(term.item)) - s.lb(term.item)) * term.weight
            if span > slack:
                room: i128 = slack
                if term.weight != 1:
                    room = floor_div(slack, term.weight)
                s.set_ub(term.item, s.lb(term.item) + room, lazily(self, index))
                span = room * term.weight
            if span > widest:
                widest = span
        if self.narrow and not self.is_pair and widest != self.room.widest:
            s.save(address(self.room.widest))
            self.room.widest = widest
        return True

    def explain_shift(self, payload: i32, at: i32) -> Var:
        s = self.store
        size: i32 = self.terms.size()
        source: i32 = NONE
        latest: i32 = NONE
        for index in range(self.literal_count, size if self.literal_count <= payload < size else 0):
            raised = s.raised_at(self.terms[index].item, at)
            if index != payload and raised > latest:
                source, latest = index, raised
        if source == NONE or self.terms[source].weight != self.terms[payload].weight:
            return NONE
        s.because(self.condition)
        for index in range(size):
            item = self.terms[index].item
            if index < self.literal_count:
                s.because(item if s.was_true(item, at) else TRUE)
            elif index != payload and index != source:
                s.because_ge(item, s.lb_at(item, at))
        return self.terms[source].item

    def describe(self, target: Var, rule: Rule) -> bint:
        s = self.store
        constant: i128 = -self.limit
        divisor: i64 = 0
        for index in range(cast(i32, self.terms.size())):
            term = self.terms[index]
            if index < self.literal_count:
                if s.is_true(term.item):
                    s.because(term.item)
                    constant += term.weight
            elif term.item == minus(target) and not divisor:
                divisor = term.weight
            else:
                rule.add(term.weight, term.item)
        s.because(self.condition)
        rule.end_case(divisor, constant)
        return divisor > 0 and s.is_true(self.condition)

    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        s = self.store
        size: i32 = self.terms.size()
        # How far the other terms overshoot once the inference is denied.
        excess: i128 = -1 - self.slack_at(at, payload)
        if payload < size:
            s.because(self.condition)
            denied: i64 = 1 if payload < self.literal_count else 1 - needed
            excess += wide(self.terms[payload].weight) * denied
        for index in range(self.literal_count - 1, -1, -1):
            term = self.terms[index]
            if index != payload and s.was_true(term.item, at) and not s.is_root_true(term.item):
                if term.weight <= excess:
                    excess -= term.weight
                else:
                    s.because(term.item)
        last = Term(0, NONE)  # the last bound needed takes up what is left of the excess
        last_bound: i64 = 0
        for index in range(self.literal_count, size):
            term = self.terms[index]
            if index != payload:
                bound = s.lb_at(term.item, at)
                rise: i128 = (wide(bound) - s.root_lb(term.item)) * term.weight
                if rise <= excess:
                    excess -= rise
                    continue
                if last.weight:
                    s.because_ge(last.item, last_bound)
                last, last_bound = term, bound
        if last.weight:
            if excess >= last.weight:
                last_bound -= floor_div(excess, last.weight)
            s.because_ge(last.item, last_bound)
