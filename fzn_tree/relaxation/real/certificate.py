"""One valid inequality from any multipliers, with every rounding allowed for, and what follows.

The rows add up to: the sum of weight * column - doubt * |column| is at most a limit. The doubts
hold what each row's ties allow, and the error of this arithmetic. That is so whatever the
multipliers are, so poor ones can only make it weak. Each term is concave, and so least at a bound.

The inequality can fail, bound the objective, or narrow an integer. The reason is the bounds that
have moved since the root, less the lightest that can be spared.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, longdouble, void
from cython.cimports.fzn_tree.engine.store import NONE, TRUE, Reason
from cython.cimports.fzn_tree.float_codes import code_of
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.relaxation.real.programme import INTEGER, RealProgramme
from cython.cimports.libc.float import LDBL_EPSILON
from cython.cimports.libc.math import INFINITY, ceill, fabs, fabsl, floorl, isfinite
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

LEAST_MULTIPLIER = declare(double, 1e-50)
MOST_MULTIPLIER = declare(double, 1e50)
SAFETY = declare(double, 1e-9)  # a share that covers any rounding in a sum of positive numbers
FARTHEST = declare(double, 2.0**52)  # of a bound that is set on an integer


class RealCertificate:
    def __init__(self, programme: RealProgramme) -> None:
        self.programme = programme
        self.store = programme.store

    def combine(self, multipliers: vector[double], target: i32, sign: double) -> bint:
        """A positive multiplier takes its row's lower limit. False if they are of no use.

        They are meant to bound sign * target from below, unless the target is NONE.
        """
        p = self.programme
        self.target, self.sign = target, sign
        share: longdouble = (p.rows.size() + 4) * LDBL_EPSILON
        self.terms.assign(p.columns.size(), Term(0, 0, 0, 0))
        self.conditions.clear()
        self.limit = 0
        doubt: longdouble = 0
        for number in range(p.rows.size()):
            row = address(p.rows[number])
            multiplier: longdouble = multipliers[number]
            size = fabsl(multiplier)
            limit = row.low if multiplier > 0 else row.high
            if not size < MOST_MULTIPLIER:
                return False
            if size < LEAST_MULTIPLIER or fabs(limit) == INFINITY or not row.is_in_force:
                continue
            if row.condition != TRUE:
                self.conditions.push_back(row.condition)
            self.limit -= multiplier * limit
            doubt += size * (row.doubt + share * fabs(limit))
            for index in range(row.first, row.end):
                entry = address(p.entries[index])
                term = address(self.terms[entry.column])
                term.weight -= multiplier * entry.weight
                term.doubt += size * (entry.doubt + share * fabs(entry.weight)) * (1 + SAFETY)
        self.limit += doubt * (1 + SAFETY)
        self.measure()
        p.work += p.entries.size() // 8
        return isfinite(self.limit)

    def least(self, column: i32, low: longdouble, high: longdouble) -> longdouble:
        weight, doubt = self.terms[column].weight, self.terms[column].doubt
        return min(weight * low - doubt * fabsl(low), weight * high - doubt * fabsl(high))

    def measure(self) -> void:
        """The doubts have room for the rounding of each term, but not of their sum."""
        p = self.programme
        size = fabsl(self.limit)
        self.rest = self.limit
        for number in range(cast(i32, p.columns.size())):
            term = address(self.terms[number])
            low, high = p.number_at(number, p.lower(number)), p.number_at(number, p.upper(number))
            term.least = self.least(number, low, high)
            low = p.number_at(number, p.root_lower(number))
            first = self.least(number, low, p.number_at(number, p.root_upper(number)))
            term.rise = (term.least - first) * (1 + SAFETY)
            if number != self.target:
                self.rest -= term.least
                size += fabsl(term.least)
        self.rest += size * (p.columns.size() + 4) * LDBL_EPSILON
        last: longdouble = 0 if self.target == NONE else self.terms[self.target].least
        self.room = self.rest - last + (fabsl(last) + fabsl(self.rest)) * 4 * LDBL_EPSILON

    def infer(self) -> bint:
        if self.room < 0:
            return self.store.fail(self.reason(-self.room, NONE))
        return self.narrow() and (self.target == NONE or self.bound_target())

    def bound_target(self) -> bint:
        """Away from the root, a float's higher bound would only cost propagation."""
        p = self.programme
        column, term = self.target, self.terms[self.target]
        is_integer: bint = p.columns[column].kind == INTEGER
        slope: longdouble = -self.sign * term.weight
        if not slope > 2 * term.doubt or (self.store.level and not is_integer):
            return True
        bound: longdouble = min(
            -self.rest / (slope - term.doubt), -self.rest / (slope + term.doubt)
        )
        bound = (bound - fabsl(bound) * 4 * LDBL_EPSILON) * p.columns[column].unit
        if not fabsl(bound) < (FARTHEST if is_integer else 1e300):
            return True
        least: i64 = cast(i64, ceill(bound)) if is_integer else code_of(cast(double, bound)) - 1
        atom = p.at_least(column, least) if self.sign > 0 else p.at_most(column, -least)
        return self.store.holds(atom) or self.store.enforce(atom, self.reason(0, column))

    def narrow(self) -> bint:
        """All the inferences share one reason, which is made before the first of them."""
        p = self.programme
        reason: Reason = 0
        for number in range(cast(i32, p.columns.size())):
            term = address(self.terms[number])
            slope: longdouble = fabsl(term.weight) - term.doubt
            if p.columns[number].kind != INTEGER or number == self.target or slope <= term.doubt:
                continue
            low, high = p.lower(number), p.upper(number)
            steps: longdouble = floorl(self.room / slope * (1 + SAFETY))
            if not steps < min(cast(longdouble, high) - low, FARTHEST):
                continue
            reason = reason or self.reason(0, NONE)
            if term.weight > 0:
                atom = p.at_most(number, low + cast(i64, steps))
            else:
                atom = p.at_least(number, high - cast(i64, steps))
            if not self.store.enforce(atom, reason):
                return False
        return True

    def reason(self, excess: longdouble, skipped: i32) -> Reason:
        p, s = self.programme, self.store
        if s.level == 0:
            return s.reason()
        causes = vector[pair[longdouble, i32]]()
        for number in range(cast(i32, p.columns.size())):
            if number != skipped and (self.terms[number].weight or self.terms[number].doubt):
                causes.push_back(pair[longdouble, i32](self.terms[number].rise, number))
        sort(causes.begin(), causes.end())
        for cause in causes:
            number, term = cause.second, address(self.terms[cause.second])
            if cause.first < excess:
                excess -= cause.first
                continue
            if term.weight > -term.doubt and p.lower(number) > p.root_lower(number):
                s.atoms.push_back(p.at_least(number, p.lower(number)))
            if term.weight < term.doubt and p.upper(number) < p.root_upper(number):
                s.atoms.push_back(p.at_most(number, p.upper(number)))
        for lit in self.conditions:
            s.because(lit)
        return s.reason()
