"""The value choices of the search annotations."""

from cython import address, cast, declare
from cython.cimports.fzn_tree.engine.store import (
    NONE,
    Atom,
    Var,
    at_least,
    at_most,
    is_negative,
    minus,
    negation,
    negation_if,
    unsigned_index,
)
from cython.cimports.fzn_tree.numeric import floor_div, i32, i64, i128, random_below, u64, wide
from cython.cimports.fzn_tree.search.phases import Phases

PHASE = declare(i32, 0)
MIN = declare(i32, 1)
MAX = declare(i32, 2)
SPLIT = declare(i32, 3)
REVERSE_SPLIT = declare(i32, 4)
RANDOM_SPLIT = declare(i32, 5)
INTERVAL = declare(i32, 6)
MIDDLE = declare(i32, 7)
MEDIAN = declare(i32, 8)
RANDOM = declare(i32, 9)
LEAST = declare(i32, 10)
OUT = declare(i32, 16)  # added to a rule: exclude the value instead

RULES = {
    "phase": PHASE,
    "least": LEAST,
    "indomain": MIN,
    "indomain_min": MIN,
    "indomain_max": MAX,
    "indomain_split": SPLIT,
    "indomain_reverse_split": REVERSE_SPLIT,
    "indomain_split_random": RANDOM_SPLIT,
    "indomain_interval": INTERVAL,
    "indomain_middle": MIDDLE,
    "indomain_median": MEDIAN,
    "indomain_random": RANDOM,
    "outdomain_min": OUT + MIN,
    "outdomain_max": OUT + MAX,
    "outdomain_median": OUT + MEDIAN,
    "outdomain_random": OUT + RANDOM,
}
WIDE_DOMAIN = declare(u64, 1 << 20)


class ValueChoice:
    def __init__(self, phases: Phases, rule: str, seed: u64) -> None:
        self.store = phases.store
        self.phases = phases
        self.rule = RULES[rule]
        self.random = seed
        self.target_var = NONE

    def for_literal(self, lit: i32) -> Atom:
        rule = self.rule & ~OUT
        if rule == PHASE:
            return Atom(self.phases.polarity(unsigned_index(lit)), 0)
        upward: i32 = rule in (MAX, REVERSE_SPLIT)
        if rule in (RANDOM, RANDOM_SPLIT):
            upward = random_below(address(self.random), 2)
        return Atom(negation_if(lit, upward != (self.rule < OUT)), 0)

    def for_variable(self, var: Var) -> Atom:
        s = self.store
        rule = self.rule
        if rule == PHASE:
            return self.by_phase(var)
        if rule == LEAST:
            return self.least(var)
        if SPLIT <= rule <= INTERVAL:
            middle: i64 = floor_div(wide(s.lb(var)) + s.ub(var), 2)
            if rule == INTERVAL and s.is_encoded(var) and self.first_gap(var) < s.ub(var):
                middle = self.first_gap(var)
            if rule == RANDOM_SPLIT:
                rule = SPLIT + random_below(address(self.random), 2)
            return at_least(var, middle + 1) if rule == REVERSE_SPLIT else at_most(var, middle)
        if self.target_var == var and self.target == s.lb(var):
            self.target_var = NONE
            return at_most(var, self.target)
        value = self.pick(var)
        if rule < OUT:
            return self.assign(var, value)
        if s.is_encoded(var):
            return Atom(negation(s.equality(var, value)), 0)
        return at_least(var, value + 1) if value == s.lb(var) else at_most(var, value - 1)

    def assign(self, var: Var, value: i64) -> Atom:
        s = self.store
        if s.is_encoded(var):
            return Atom(s.equality(var, value), 0)
        if value == s.lb(var):
            return at_most(var, value)
        self.target_var, self.target = var, value
        return at_least(var, value)

    def by_phase(self, var: Var) -> Atom:
        """The value of the last solution or the nearest bound; without one, the least."""
        s = self.store
        if self.phases.knows(var):
            value = min(max(self.phases.value(var), s.lb(var)), s.ub(var))
            if not (s.is_encoded(var) and s.is_false(s.equality(var, value))):
                return self.assign(var, value)
        return self.least(var)

    def least(self, var: Var) -> Atom:
        s = self.store
        low, high = s.lb(var), s.ub(var)
        if s.size(var) < WIDE_DOMAIN:
            return self.assign(var, low)
        # Gallop away from zero, so that values stay small and a far one is reached quickly.
        if low < 0 <= high:
            return at_least(var, 0)
        if high < 0:
            var, low, high = minus(var), -high, -low
        return at_most(var, low + min(max(low, 16), (high - low) // 2))

    def pick(self, var: Var) -> i64:
        s = self.store
        rule = self.rule & ~OUT
        if rule == MIN:
            return s.lb(var)
        if rule == MAX:
            return s.ub(var)
        if rule == RANDOM:
            return self.random_value(var)
        if rule == MIDDLE and s.is_encoded(var):
            return self.nearest_value(var)
        return self.nth_value(var, (s.size(var) - 1) // 2)

    def nth_value(self, var: Var, rank: u64) -> i64:
        s = self.store
        if not s.is_encoded(var):
            return cast(u64, s.lb(var)) + rank
        index = s.value_index(var, s.lb(var))
        while rank or s.is_false(s.literal_at(var, index)):
            rank -= not s.is_false(s.literal_at(var, index))
            index += -1 if is_negative(var) else 1
        return s.value_at(var, index)

    def random_value(self, var: Var) -> i64:
        return self.nth_value(var, random_below(address(self.random), self.store.size(var)))

    def nearest_value(self, var: Var) -> i64:
        """The value nearest the mean of the bounds, and the lower of two."""
        s = self.store
        twice_mean: i128 = wide(s.lb(var)) + s.ub(var)
        below = s.lb(var)
        index = s.value_index(var, below)
        while True:
            index += -1 if is_negative(var) else 1
            value = s.value_at(var, index)
            if not s.is_false(s.literal_at(var, index)):
                if wide(below) + value >= twice_mean:
                    return below
                below = value
                if 2 * wide(value) >= twice_mean:
                    return value

    def first_gap(self, var: Var) -> i64:
        """The end of the domain's first interval."""
        s = self.store
        value = s.lb(var)
        while not s.is_false(s.equality(var, value + 1)):
            value += 1
        return value
