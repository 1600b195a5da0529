"""Branching on float variables: split down to a precision, then try the simplest number left."""

from cython import bint, ccall, cclass, cfunc, declare, double, final
from cython.cimports.fzn_tree.engine.propagator import Brancher
from cython.cimports.fzn_tree.engine.store import NONE, Var, at_least, at_most
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.propagators.floats.intervals import is_plain
from cython.cimports.libc.math import INFINITY, ceil, log10, pow, round
from cython.cimports.libcpp.vector import vector

ROUNDING_STEPS = declare(i64, 1000)  # how far outward rounding may have moved a bound
# With `widens`, the precision doubles after so many narrowest splits, and then after every few.
FIRST_SPLITS = declare(i64, 500)
FURTHER_SPLITS = declare(i64, 8)


@cfunc
def to_digits(number: double, digits: i32) -> double:
    if digits >= 0:
        return round(number * pow(10, digits)) / pow(10, digits)
    return round(number / pow(10, -digits)) * pow(10, -digits)


@ccall
def simplest(low: double, high: double, unit: double) -> double:
    """A number of the interval with the fewest decimal digits: `low`, or else near the middle."""
    if low <= 0 <= high:
        return 0
    if high < 0:
        return -simplest(-high, -low, unit)
    high = min(high, max(unit, 10 * low))  # gallop up from zero
    middle = low / 2 + high / 2
    first: i32 = -int(ceil(log10(high)))
    for digits in range(first, min(first + 17, 300)):
        if to_digits(low, max(digits, first + 1)) == low:  # or the gallop would never land
            return low
        if low <= to_digits(middle, digits) <= high:
            return to_digits(middle, digits)
    return float_of(code_of(low) + (code_of(high) - code_of(low)) // 2)


@final
@cclass
class FloatOrder(Brancher):
    """With an infinite `precision` it goes straight to the simplest numbers.

    The rule "least" is input order, with one try at each variable's lower bound, as for integers.
    "least_plain" tries only a plain number, at which a function has just its computed value.
    "least_always" tries again in every dive.

    `widens` is for sums of integers, where most narrow intervals hold no value and each one takes a
    search to refute.
    """

    variables: vector[Var]
    precision: double
    rule: str
    upper_first: bint
    tried: set
    units = declare(dict[int, float], visibility="public")  # by variable, if it is not 1
    widens = declare(bint, visibility="public")
    narrowest_splits: i64

    def __init__(
        self, variables: list[Var], precision: double, rule: str, upper_first: bint
    ) -> None:
        self.variables = variables
        self.precision = precision
        self.rule = rule
        self.upper_first = upper_first
        self.tried = set()
        self.units = {}

    @cfunc
    def choose(self) -> bint:
        s = self.store
        best: Var = NONE
        best_score: double = INFINITY
        for var in self.variables:
            low, high = float_of(s.lb(var)), float_of(s.ub(var))
            if low < high and (self.precision == INFINITY or high - low > self.precision):
                score = self.score(low, high)
                if best == NONE or score < best_score:
                    best, best_score = var, score
        if best == NONE:
            return False
        low, high = float_of(s.lb(best)), float_of(s.ub(best))
        code: i64
        unit: double = self.units.get(best, 1.0)
        if self.rule.startswith("least") and best not in self.tried and abs(low) < 1e9 * unit:
            if self.rule != "least_always":
                self.tried.add(best)
            end = min(s.ub(best), s.lb(best) + ROUNDING_STEPS)
            near = simplest(low, float_of(end), unit)
            code = code_of(near) if is_plain(near) else end
            if code < s.ub(best) and (self.rule != "least_plain" or is_plain(near)):
                self.decision = at_most(best, code)
                return True
        if self.precision == INFINITY:
            code = code_of(simplest(low, high, unit))
            upward: bint = code > s.lb(best) and (code >= 0 or code == s.ub(best))
        else:
            upward = self.upper_first
            if self.widens and (high - low <= 2 * self.precision or s.ub(best) - 2 <= s.lb(best)):
                self.narrowest_splits += 1
                if self.narrowest_splits >= FIRST_SPLITS:
                    self.narrowest_splits -= FURTHER_SPLITS
                    self.precision = max(2 * self.precision, high - low)
            code = min(max(code_of(low / 2 + high / 2), s.lb(best)), s.ub(best) - 1) + upward
        self.decision = at_least(best, code) if upward else at_most(best, code)
        return True

    @cfunc
    def score(self, low: double, high: double) -> double:
        if self.rule == "smallest":
            return low
        if self.rule == "largest":
            return -high
        if self.rule == "anti_first_fail":
            return low / 2 - high / 2
        is_in_order = self.rule == "input_order" or self.rule.startswith("least")
        return 0 if is_in_order else high / 2 - low / 2
