"""Maximum: result = max(variables). Signed variables make it the minimum too.

Bounds consistent; O(n). Each reason is the bounds that the rule reads.
"""

from cython import bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.propagator import CHEAP, LINEAR, Propagator, Rule, lazily
from cython.cimports.fzn_tree.engine.store import NONE, Var, minus
from cython.cimports.fzn_tree.numeric import LIMIT, i32, i64
from cython.cimports.libcpp.vector import vector

# The rule behind an inference, in the low two bits of its payload.
RESULT_LB = declare(i32, 0)
RESULT_UB = declare(i32, 1)
ITEM_LB = declare(i32, 2)
ITEM_UB = declare(i32, 3)


@final
@cclass
class Maximum(Propagator):
    result: Var
    variables: vector[Var]

    def __init__(self, result: Var, variables: list[Var]) -> None:
        self.result = result
        self.variables = variables

    @cfunc
    def post(self) -> void:
        self.priority = CHEAP if self.variables.size() <= 3 else LINEAR
        self.watch_bounds(self.result)
        for var in self.variables:
            self.watch_bounds(var)

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        highest: i64 = -LIMIT
        for index in range(cast(i32, self.variables.size())):
            var = self.variables[index]
            if not (
                s.set_lb(self.result, s.lb(var), lazily(self, 4 * index + RESULT_LB))
                and s.set_ub(var, s.ub(self.result), lazily(self, ITEM_UB))
            ):
                return False
            highest = max(highest, s.ub(var))
        if not s.set_ub(self.result, highest, lazily(self, RESULT_UB)):
            return False
        support: i32 = NONE
        for index in range(cast(i32, self.variables.size())):
            if s.ub(self.variables[index]) >= s.lb(self.result):
                if support != NONE:
                    return True
                support = index
        return support == NONE or s.set_lb(
            self.variables[support], s.lb(self.result), lazily(self, 4 * support + ITEM_LB)
        )

    @cfunc
    def explain_shift(self, payload: i32, at: i32) -> Var:
        if payload & 3 == RESULT_LB:
            return self.variables[payload >> 2]
        return minus(self.result) if payload & 3 == ITEM_UB else NONE

    @cfunc
    def describe(self, target: Var, rule: Rule) -> bint:
        s = self.store
        if target == minus(self.result):
            for var in self.variables:
                rule.at_least(minus(var))
            return True
        highest: Var = self.variables[0]
        others: i64 = -LIMIT - 1  # the most that a variable besides `target` can be
        is_item: bint = False
        is_negated_item: bint = False
        for var in self.variables:
            highest = var if s.lb(var) > s.lb(highest) else highest
            others = others if var == target else max(others, s.ub(var))
            is_item |= var == target
            is_negated_item |= var == minus(target)
        if target == self.result:
            rule.at_least(highest)
        elif is_item and others < s.lb(self.result):
            for var in self.variables:
                if var != target:
                    s.because_le(var, others)
            s.because_ge(self.result, others + 1)
            rule.at_least(self.result)
        elif is_negated_item:
            rule.at_least(minus(self.result))
        return not rule.cases.empty()

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        s = self.store
        rule = payload & 3
        if rule == RESULT_LB:
            s.because_ge(self.variables[payload >> 2], needed)
        elif rule == ITEM_UB:
            s.because_le(self.result, -needed)
        elif rule == RESULT_UB:
            for var in self.variables:
                s.because_le(var, -needed)
        else:
            for index in range(cast(i32, self.variables.size())):
                if index != payload >> 2:
                    needed = max(needed, s.ub_at(self.variables[index], at) + 1)
            for index in range(cast(i32, self.variables.size())):
                if index != payload >> 2:
                    s.because_le(self.variables[index], needed - 1)
            s.because_ge(self.result, needed)
