"""Mixed-integer rounding, of single rows and of rows of the tableau (Gomory), in exact integers.

Rows are added up with integer multipliers, each with its slack, to give an equation. Each of its
variables is measured from the nearer of its root bounds, so that sum(w * x) = b with x >= 0. For
any divisor d, with r = b mod d, the function

    f(w) = (d - r) * floor(w / d) + max(0, w mod d - r)

gives the valid row sum(f(w) * x) <= f(b). The simplex only suggests the multipliers.
"""

from cython import (
    address,
    bint,
    cast,
    cclass,
    cfunc,
    declare,
    double,
    exceptval,
    final,
    struct,
    void,
)
from cython.cimports.fzn_tree.numeric import floor_div, i8, i32, i64, i128, wide
from cython.cimports.fzn_tree.relaxation.linear.programme import (
    CUT,
    LARGEST_ENTRY,
    UNLIMITED,
    Programme,
)
from cython.cimports.fzn_tree.relaxation.linear.separator import Separator
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libc.math import fabs, floor, llround, sqrt
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

FRACTIONAL = declare(double, 0.02)
LEAST_EFFICACY = declare(double, 2e-3)  # violation over length
MOST_TABLEAU_ROWS = declare(i32, 60)  # in a round
MOST_SINGLE_ROWS = declare(i32, 400)
MOST_DIVISORS = declare(i32, 6)
LARGEST_DENOMINATOR = declare(i64, 200_000)
LARGEST_WEIGHT = declare(i64, 1 << 30)  # in an equation
WIDEST_RATIO = declare(double, 1e5)  # between two weights of a cut
FEWEST_ENTRIES = declare(i32, 200)  # that a cut may have, beyond half the number of rows

# `item` is a column, or ~row for its activity. The variable is sign * (item - end).
Term = struct(weight=i64, end=i64, distance=double, item=i32, sign=i8)


@cfunc
@exceptval(check=False)
def rounded(weight: i64, divisor: i64, remainder: i64) -> i64:
    whole: i64 = floor_div(weight, divisor)
    return (divisor - remainder) * whole + max(weight - whole * divisor - remainder, 0)


@cfunc
@exceptval(check=False)
def denominator_of(number: double, largest: i64) -> i64:
    """By continued fractions; 0 if no denominator up to the largest fits."""
    previous: i64 = 0
    denominator: i64 = 1
    rest = number - floor(number)
    while fabs(number * denominator - llround(number * denominator)) > 1e-6:
        if rest * largest < denominator:
            return 0
        rest = 1 / rest
        previous, denominator = denominator, cast(i64, rest) * denominator + previous
        rest -= floor(rest)
    return denominator if denominator <= largest else 0


@final
@cclass
class Rounding(Separator):
    programme: Programme
    multipliers: vector[pair[i32, i64]]  # a row of the pool, and its multiplier
    terms: vector[Term]
    total: i64
    basics: vector[i32]
    inverse: vector[double]
    most_entries: i32

    def __init__(self, programme: Programme) -> None:
        self.programme = programme
        self.is_general = True

    @cfunc
    def separate(self, work: WorkingSet) -> void:
        self.most_entries = FEWEST_ENTRIES + work.rows.size() // 2
        self.round_tableau(work)
        tried: i32 = 0
        for place in range(cast(i32, work.rows.size())):
            number = work.rows[place]
            row = self.programme.rows[number]
            is_tight: bint = (
                min(fabs(self.programme.violation(address(row))) * row.scale, 1.0) < 0.1
            )
            if row.kind != CUT and row.scale < 1 and is_tight and tried < MOST_SINGLE_ROWS:
                tried += 1
                for sign in range(-1, 2, 2):
                    self.multipliers.assign(1, pair[i32, i64](number, sign))
                    if self.add_up():
                        self.round_by_best_divisor()

    @cfunc
    def round_tableau(self, work: WorkingSet) -> void:
        p = self.programme
        if work.rows.empty() or not work.simplex.read_basis(address(self.basics)):
            return
        ranking = vector[pair[double, i32]]()
        for position in range(cast(i32, self.basics.size())):
            if 0 <= self.basics[position] < cast(i32, work.columns.size()):
                value = p.values[work.columns[self.basics[position]]]
                nearness = fabs(value - floor(value) - 0.5)
                if nearness < 0.5 - FRACTIONAL:
                    ranking.push_back(pair[double, i32](nearness, position))
        sort(ranking.begin(), ranking.end())
        for index in range(min(cast(i32, ranking.size()), MOST_TABLEAU_ROWS)):
            p.work += 200 + work.rows.size() // 2
            if work.simplex.read_inverse_row(ranking[index].second, address(self.inverse)):
                divisor = self.make_multipliers_whole(work)
                if divisor > 1 and self.add_up():
                    self.offer(divisor)

    @cfunc
    def make_multipliers_whole(self, work: WorkingSet) -> i64:
        """Returns their common denominator, or 0 if it is too large."""
        common: i64 = 1
        for place in range(self.inverse.size()):
            self.inverse[place] *= self.programme.rows[work.rows[place]].scale
            if not fabs(self.inverse[place]) < LARGEST_DENOMINATOR:
                return 0
            common *= denominator_of(self.inverse[place] * common, LARGEST_DENOMINATOR // common)
            if common == 0:
                return 0
        self.multipliers.clear()
        for place in range(self.inverse.size()):
            multiplier: i64 = llround(self.inverse[place] * common)
            if multiplier:
                self.multipliers.push_back(pair[i32, i64](work.rows[place], multiplier))
        return common

    @cfunc
    def add_product(self, column: i32, one: i64, other: i64) -> i32:
        product: i128 = wide(one) * other
        if -LARGEST_ENTRY <= product <= LARGEST_ENTRY:
            return self.programme.add(column, product)
        self.programme.has_overflowed = True
        return 0

    @cfunc
    def add_up(self) -> bint:
        """Set `terms` and `total`, from: sum(multiplier * (row - its activity)) = 0."""
        p = self.programme
        self.terms.clear()
        for entry in self.multipliers:
            row = address(p.rows[entry.first])
            p.work += row.size // 4
            for index in range(row.first, row.first + row.size):
                self.add_product(p.entries[index].column, entry.second, p.entries[index].weight)
            self.add_term(~entry.first, -entry.second, row.low, row.high, p.activity(row))
        for column in p.drafted:
            if p.draft[column]:
                low, high = p.root_low(column), p.root_high(column)
                self.add_term(column, p.draft[column], low, high, p.values[column])
                p.draft[column] = 0
        is_usable: bint = not p.has_overflowed
        p.drop_draft()
        total: i128 = 0
        kept: i32 = 0
        for term in self.terms:
            is_usable &= -LARGEST_WEIGHT <= term.weight <= LARGEST_WEIGHT
            total -= wide(term.weight) * term.end if is_usable else 0
            term.weight *= term.sign
            self.terms[kept] = term
            kept += term.sign != 0
        self.terms.resize(kept)
        self.total = total
        return is_usable and -UNLIMITED // 8 < total < UNLIMITED // 8

    @cfunc
    def add_term(self, item: i32, weight: i64, low: i64, high: i64, value: double) -> i32:
        """One that is fixed gets the sign 0."""
        if high == UNLIMITED or (low != -UNLIMITED and value - low <= high - value):
            self.terms.push_back(Term(weight, low, max(value - low, 0.0), item, low != high))
        else:
            self.terms.push_back(Term(weight, high, max(high - value, 0.0), item, -(low != high)))
        return 0

    @cfunc
    @exceptval(check=False)
    def efficacy(self, divisor: i64) -> double:
        """Roughly, with the slacks for variables."""
        remainder: i64 = self.total - floor_div(self.total, divisor) * divisor
        violation: double = -rounded(self.total, divisor, remainder)
        squares: double = 1e-9
        for term in self.terms:
            weight: double = rounded(term.weight, divisor, remainder)
            violation += weight * term.distance
            squares += weight * weight
        return violation / sqrt(squares)

    @cfunc
    def round_by_best_divisor(self) -> void:
        best: i64 = 0
        best_efficacy = LEAST_EFFICACY
        tried: i32 = 0
        for term in self.terms:
            if term.distance > FRACTIONAL and term.item >= 0 and tried < MOST_DIVISORS:
                tried += 1
                for halvings in range(3):
                    divisor: i64 = max(term.weight, -term.weight) >> halvings
                    if divisor > 1 and self.efficacy(divisor) > best_efficacy:
                        best, best_efficacy = divisor, self.efficacy(divisor)
        self.programme.work += tried * self.terms.size() // 2
        if best:
            self.offer(best)

    @cfunc
    def offer(self, divisor: i64) -> void:
        p = self.programme
        remainder: i64 = self.total - floor_div(self.total, divisor) * divisor
        limit: i128 = rounded(self.total, divisor, remainder)
        for term in self.terms:
            weight = rounded(term.weight, divisor, remainder) * term.sign
            limit += wide(weight) * term.end
            if weight and term.item >= 0:
                p.add(term.item, weight)
            elif weight:
                row = address(p.rows[~term.item])
                p.work += row.size // 4
                for index in range(row.first, row.first + row.size):
                    self.add_product(p.entries[index].column, weight, p.entries[index].weight)
        count: i32 = 0
        squares: double = 0
        smallest: double = LARGEST_ENTRY
        for column in p.drafted:
            if p.draft[column]:
                count += 1
                squares += cast(double, p.draft[column]) * p.draft[column]
                smallest = min(smallest, fabs(p.draft[column]))
        is_tame: bint = count <= self.most_entries and sqrt(squares) <= WIDEST_RATIO * smallest
        if is_tame and -UNLIMITED // 8 < limit < UNLIMITED // 8:
            p.offer_cut(limit, LEAST_EFFICACY * sqrt(squares))
        else:
            p.drop_draft()
