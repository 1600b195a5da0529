"""Element: result = variables[i] for the one i whose selector literal is true.

Bounds consistent on the variables, domain consistent on the selectors; O(n), and only when a change
can matter. The caller makes exactly one selector true. A bound on the result is explained, for each
entry, by its selector being false or by its own bound.
"""

from cython import address, bint, cclass, cfunc, final, pointer, void
from cython.cimports.fzn_tree.engine.propagator import LINEAR, Propagator, Rule, lazily
from cython.cimports.fzn_tree.engine.store import NONE, Lit, Var, minus_if, negation, unsigned_index
from cython.cimports.fzn_tree.numeric import LIMIT, i32, i64
from cython.cimports.libcpp.vector import vector


@final
@cclass
class Element(Propagator):
    """A payload is 4 * entry + 2 * (the entry was narrowed) + sign, or -1 - sign for the result."""

    selectors: vector[Lit]
    variables: vector[Var]
    result: Var
    # Trailed, as of the last pass: the entries that reach lowest and highest, and those bounds.
    low_entry: i64
    high_entry: i64
    low: i64
    high: i64

    def __init__(self, selectors: list[Lit], variables: list[Var], result: Var) -> None:
        self.selectors = selectors
        self.variables = variables
        self.result = result

    @cfunc
    def post(self) -> void:
        """A tag is an entry's place, that plus n for its loss, or 2n for the result."""
        count: i32 = self.selectors.size()
        self.priority = LINEAR
        self.watch_bounds(self.result, 2 * count)
        for index in range(count):
            self.watch_literal(self.selectors[index])
            self.watch_literal(negation(self.selectors[index]), count + index)
            self.watch_bounds(self.variables[index], index)

    @cfunc
    def notify(self, tag: i32, detail: i64) -> bint:
        s = self.store
        count: i32 = self.selectors.size()
        if tag == 2 * count:
            return s.lb(self.result) > self.low or s.ub(self.result) < self.high
        index: i32 = tag if tag < count else tag - count
        is_support: bint = index == self.low_entry or index == self.high_entry
        if tag >= count:
            return is_support
        return not s.is_false(self.selectors[index]) and (is_support or self.is_apart(index))

    @cfunc
    def is_apart(self, index: i32) -> bint:
        s, var = self.store, self.variables[index]
        return s.lb(var) > s.ub(self.result) or s.ub(var) < s.lb(self.result)

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        lowest: i64 = LIMIT
        highest: i64 = -LIMIT
        low_entry: i32 = 0
        high_entry: i32 = 0
        low, high = s.lb(self.result), s.ub(self.result)
        is_chosen: bint = not self.selectors.empty() and s.is_true(self.selectors[self.low_entry])
        end: i32 = self.low_entry + 1 if is_chosen else self.selectors.size()
        for index in range(self.low_entry if is_chosen else 0, end):
            if s.is_false(self.selectors[index]):
                continue
            var = self.variables[index]
            if self.is_apart(index):
                sign: i32 = s.lb(var) <= s.ub(self.result)
                if not s.set_false(self.selectors[index], lazily(self, 4 * index + sign)):
                    return False
                continue
            if s.is_true(self.selectors[index]) and not (
                s.set_lb(var, s.lb(self.result), lazily(self, 4 * index + 2))
                and s.set_ub(var, s.ub(self.result), lazily(self, 4 * index + 3))
            ):
                return False
            if s.lb(var) <= lowest:
                lowest, low_entry = s.lb(var), index
            if s.ub(var) >= highest:
                highest, high_entry = s.ub(var), index
        self.keep(address(self.low_entry), low_entry)
        self.keep(address(self.high_entry), high_entry)
        self.keep(address(self.low), max(low, lowest))
        self.keep(address(self.high), min(high, highest))
        return s.set_lb(self.result, lowest, lazily(self, -1)) and s.set_ub(
            self.result, highest, lazily(self, -2)
        )

    @cfunc
    def keep(self, place: pointer[i64], value: i64) -> i32:
        if place[0] != value:
            self.store.save(place)
            place[0] = value
        return 0

    @cfunc
    def explain_shift(self, payload: i32, at: i32) -> Var:
        if payload >= 0 and payload & 2:
            self.store.because(self.selectors[payload >> 2])
            return minus_if(self.result, payload & 1)
        for index in range(self.selectors.size() if payload < 0 else 0):
            if self.store.was_true(self.selectors[index], at):
                self.store.because(self.selectors[index])
                return minus_if(self.variables[index], -1 - payload)
        return NONE

    @cfunc
    def describe(self, target: Var, rule: Rule) -> bint:
        s = self.store
        count: i32 = self.selectors.size()
        is_result: bint = unsigned_index(target) == unsigned_index(self.result)
        for index in range(count):
            if s.is_true(self.selectors[index]):
                one, other = self.result, self.variables[index]
                if not is_result:
                    one, other = other, one
                s.because(self.selectors[index])
                rule.at_least(minus_if(other, target != one))
                return unsigned_index(target) == unsigned_index(one)
        for index in range(count if is_result else 0):
            if s.is_false(self.selectors[index]):
                s.because(negation(self.selectors[index]))
            else:
                rule.at_least(minus_if(self.variables[index], target != self.result))
        return is_result

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        s = self.store
        if payload < 0:
            self.explain_result(-1 - payload, at, needed)
            return
        var = minus_if(self.variables[payload >> 2], payload & 1)
        result = minus_if(self.result, payload & 1)
        if payload & 2:
            s.because(self.selectors[payload >> 2])
            s.because_ge(result, needed)
        else:
            gap = max(s.ub_at(result, at) + 1, s.root_lb(var))
            s.because_ge(var, gap)
            s.because_le(result, gap - 1)

    @cfunc
    def explain_result(self, sign: i32, at: i32, needed: i64) -> void:
        s = self.store
        for index in range(self.selectors.size()):
            if s.was_true(self.selectors[index], at):
                s.because(self.selectors[index])
                s.because_ge(minus_if(self.variables[index], sign), needed)
                return
        for index in range(self.selectors.size()):
            var = minus_if(self.variables[index], sign)
            if s.root_lb(var) >= needed:
                continue
            if s.was_false(self.selectors[index], at):
                s.because(negation(self.selectors[index]))
            else:
                s.because_ge(var, needed)
