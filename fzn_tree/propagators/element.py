"""Element: result = variables[i] for the one i whose selector literal is true.

Bounds consistent on the variables, domain consistent on the selectors; O(n). The caller makes
exactly one selector true. A bound on the result is explained, for each entry, by its selector
being false or by its own bound.
"""

from cython import bint, cast, cclass, cfunc, final, void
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

    def __init__(self, selectors: list[Lit], variables: list[Var], result: Var) -> None:
        self.selectors = selectors
        self.variables = variables
        self.result = result

    @cfunc
    def post(self) -> void:
        self.priority = LINEAR
        self.watch_bounds(self.result)
        for index in range(cast(i32, self.selectors.size())):
            self.watch_literal(self.selectors[index])
            self.watch_literal(negation(self.selectors[index]))
            self.watch_bounds(self.variables[index], index)

    @cfunc
    def notify(self, tag: i32, detail: i64) -> bint:
        return not self.store.is_false(self.selectors[tag])

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        lowest: i64 = LIMIT
        highest: i64 = -LIMIT
        for index in range(cast(i32, self.selectors.size())):
            if s.is_false(self.selectors[index]):
                continue
            var = self.variables[index]
            if s.lb(var) > s.ub(self.result) or s.ub(var) < s.lb(self.result):
                sign: i32 = s.lb(var) <= s.ub(self.result)
                if not s.set_false(self.selectors[index], lazily(self, 4 * index + sign)):
                    return False
                continue
            if s.is_true(self.selectors[index]) and not (
                s.set_lb(var, s.lb(self.result), lazily(self, 4 * index + 2))
                and s.set_ub(var, s.ub(self.result), lazily(self, 4 * index + 3))
            ):
                return False
            lowest = min(lowest, s.lb(var))
            highest = max(highest, s.ub(var))
        return s.set_lb(self.result, lowest, lazily(self, -1)) and s.set_ub(
            self.result, highest, lazily(self, -2)
        )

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
