"""Linear: condition -> sum(weight * term) <= limit, over literals and signed variables.

Weights are positive. Bounds consistent. The slack is updated as each term rises, and the O(n)
pass runs only when the slack is less than some term's remaining range.
The lazy reason is the other terms' lower bounds, dropped or weakened as far as the excess allows.
"""

from cython import address, bint, cast, void
from cython.cimports.fzn_tree.engine.propagator import CHEAP, LINEAR, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import NONE, TRUE, Var
from cython.cimports.fzn_tree.numeric import clamp, floor_div, i32, i64, i128, wide


class Linear(Propagator):
    def post(self) -> void:
        size: i32 = self.terms.size()
        self.priority = CHEAP if size <= 3 else LINEAR
        self.slack = clamp(self.slack_at(1, size))
        self.widest = 1 << 62
        self.watch_literal(self.condition)
        for index in range(size):
            if index < self.literal_count:
                self.watch_literal(self.terms[index].item, index)
            else:
                self.watch_lb(self.terms[index].item, index)

    def lower_limit(self, limit: i128) -> void:
        """At the root, take the place of a stronger constraint on the same terms."""
        self.limit = limit
        self.slack = clamp(self.slack_at(1, self.terms.size()))

    def notify(self, tag: i32, detail: i64) -> bint:
        truth = self.store.truth[self.condition]
        if truth < 0 or not self.narrow:
            return truth >= 0
        self.store.save(address(self.slack))
        self.slack -= self.terms[tag].weight * (1 if tag < self.literal_count else detail)
        return self.slack < (self.widest if truth else 0)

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
        slack: i128 = self.slack
        if not self.narrow:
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
                s.assign(term.item ^ 1, lazily(self, index))
        for index in range(self.literal_count, cast(i32, self.terms.size())):
            term = self.terms[index]
            span: i128 = (wide(s.ub(term.item)) - s.lb(term.item)) * term.weight
            if span > slack:
                room: i128 = slack
                if term.weight != 1:
                    room = floor_div(slack, term.weight)
                s.tighten(term.item ^ 1, -(room + s.lb(term.item)), lazily(self, index))
                span = room * term.weight
            if span > widest:
                widest = span
        if self.narrow and widest != self.widest:
            s.save(address(self.widest))
            self.widest = widest
        return True

    def explain_shift(self, payload: i32, at: i32) -> Var:
        s = self.store
        size: i32 = self.terms.size()
        source: i32 = NONE
        latest: i32 = NONE
        for index in range(self.literal_count, size if self.literal_count <= payload < size else 0):
            change = s.change_at(self.terms[index].item, at)
            if index != payload and change > latest:
                source, latest = index, change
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
            if index != payload and s.was_true(term.item, at) and not s.was_true(term.item, 1):
                if term.weight <= excess:
                    excess -= term.weight
                else:
                    s.because(term.item)
        first: i32 = s.atoms.size()
        last_weight: i64 = 0
        for index in range(self.literal_count, size):
            term = self.terms[index]
            if index != payload:
                bound = s.lb_at(term.item, at)
                rise: i128 = (wide(bound) - s.root_bound[term.item]) * term.weight
                if rise <= excess:
                    excess -= rise
                else:
                    s.because_ge(term.item, bound)
                    last_weight = term.weight
        if cast(i32, s.atoms.size()) > first and excess >= last_weight:
            s.atoms[s.atoms.size() - 1].value -= floor_div(excess, last_weight)
