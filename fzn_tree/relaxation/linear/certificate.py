"""One valid inequality from any multipliers, in exact integers, and what follows from it.

The simplex's duals are rounded to integers, and the rows are added up with them:

    unit * divisor * objective >= constant + the sum of weight * column.

That holds whatever the multipliers are, so poor ones can only make it weak. At the present bounds
its right side gives the objective's bound. The room left under the objective's upper bound narrows
the columns, which is reduced-cost fixing. A Farkas ray gives the same with a unit of 0.

The reason is the bounds that have moved since the root, less the lightest that can be spared.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, cfunc, declare, double, exceptval, void
from cython.cimports.fzn_tree.engine.propagator import Propagator, lazily
from cython.cimports.fzn_tree.engine.store import NONE, Reason, Var
from cython.cimports.fzn_tree.numeric import LIMIT, ceil_div, clamp, i32, i64, i128, wide
from cython.cimports.fzn_tree.relaxation.linear.programme import OUTSIDE, UNLIMITED, Programme
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libc.math import fabs, isfinite, llround
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

FINEST_UNIT = declare(double, 2.0**40)
LARGEST_MULTIPLIER = declare(double, 2.0**62)
LARGEST_SUM = declare(double, 2.0**120)  # the unit is lowered until no sum can pass this
LEAST_PRICE = declare(double, 1e-7)  # of a column that enters, in the simplex's units
FEWEST_ENTERING = declare(i32, 200)


@cfunc
@exceptval(check=False)
def is_lighter(one: Cause, other: Cause) -> bint:
    return one.rise < other.rise or (one.rise == other.rise and one.atom.key < other.atom.key)


class Certificate:
    def __init__(self, programme: Programme, objective: Var) -> None:
        self.programme = programme
        self.store = programme.store
        self.objective = objective

    def combine(self, work: WorkingSet, is_ray: bint) -> bint:
        """Add up the rows by `work.duals`. False if those are of no use."""
        p = self.programme
        largest: double = 0
        magnitude: double = 0
        for place in range(work.rows.size()):
            largest = max(largest, fabs(work.duals[place]))
            magnitude += fabs(work.duals[place]) * p.rows[work.rows[place]].magnitude
        if not isfinite(magnitude) or (is_ray and largest == 0):
            return False
        if not is_ray:
            magnitude += p.cost_magnitude
        scale = FINEST_UNIT / largest if is_ray else FINEST_UNIT
        scale = min(scale, LARGEST_MULTIPLIER / (largest + 1e-300), LARGEST_SUM / (magnitude + 1))
        self.unit = 0 if is_ray else cast(i64, scale)
        if not is_ray and self.unit == 0:
            return False
        self.weights.resize(p.columns.size())
        for number in p.live:
            self.weights[number] = wide(self.unit) * p.columns[number].cost
        self.least = wide(self.unit) * p.offset
        for place in range(work.rows.size()):
            multiplier: i64 = llround(work.duals[place] * (scale if is_ray else self.unit))
            row = address(p.rows[work.rows[place]])
            limit = row.low if multiplier > 0 else row.high
            if multiplier == 0 or limit == (-UNLIMITED if multiplier > 0 else UNLIMITED):
                continue
            self.least += wide(multiplier) * limit
            work.work += row.size // 16
            entries = p.entries.data() + row.first
            for index in range(row.size):
                self.weights[entries[index].column] -= wide(multiplier) * entries[index].weight
        for number in p.live:
            weight: i128 = self.weights[number]
            self.least += weight * (p.columns[number].low if weight > 0 else p.columns[number].high)
        work.work += p.live.size() // 4
        self.first_cause = NONE
        return True

    def room(self) -> i128:
        """How far the right side may rise."""
        return wide(self.unit) * self.programme.divisor * self.store.ub(self.objective) - self.least

    def is_refutation(self) -> bint:
        return self.room() < 0

    def price(self, work: WorkingSet) -> i32:
        """Have the absent columns enter that weaken the inequality most. Returns how many."""
        p = self.programme
        threshold: double = LEAST_PRICE * self.unit / work.cost_scale
        self.ranking.clear()
        for number in p.live:
            column = address(p.columns[number])
            if column.place == OUTSIDE and column.high > 0:
                weight = cast(double, self.weights[number])
                if weight < -threshold:
                    self.ranking.push_back(pair[double, i32](weight, number))
        sort(self.ranking.begin(), self.ranking.end())
        count: i32 = min(self.ranking.size(), FEWEST_ENTERING + work.columns.size() // 4)
        for index in range(count):
            work.entering.push_back(self.ranking[index].second)
        return count

    def infer(self, author: Propagator) -> bint:
        """Away from the root a higher bound would only cost propagation, so none is set there."""
        s = self.store
        room: i128 = self.room()
        if room < 0:
            ceiling = s.ub(self.objective) if self.unit else LIMIT
            return s.fail(self.reason(author, -room - 1, ceiling))
        if self.unit == 0:
            return True
        if not self.narrow(author, room):
            return False
        bound = clamp(ceil_div(self.least, wide(self.unit) * self.programme.divisor))
        return s.level > 0 or s.set_lb(self.objective, bound, s.reason())

    def narrow(self, author: Propagator, room: i128) -> bint:
        p, s = self.programme, self.store
        ceiling = s.ub(self.objective)
        for number in p.live:
            column = address(p.columns[number])
            weight: i128 = self.weights[number]
            size: i128 = weight if weight > 0 else -weight
            if size * (column.high - column.low) <= room or column.is_frozen:
                continue
            steps: i64 = 0 if size > room else room // size
            if weight > 0:
                atom = p.at_most(number, column.low + steps)
            else:
                atom = p.at_least(number, column.high - steps)
            excess: i128 = size * (steps + 1) - room - 1
            if not s.holds(atom) and not s.enforce(atom, self.reason(author, excess, ceiling)):
                return False
        return True

    def reason(self, author: Propagator, excess: i128, ceiling: i64) -> Reason:
        s = self.store
        if s.level == 0:
            return s.reason()
        if self.first_cause == NONE:
            self.list_causes()
        self.claims.push_back(Claim(excess, ceiling, self.first_cause, self.cause_count))
        self.claim_count += 1
        return lazily(author, self.claim_count - 1)

    def list_causes(self) -> void:
        p, s = self.programme, self.store
        s.save(address(self.cause_count))
        s.save(address(self.claim_count))
        self.causes.resize(self.cause_count)
        self.claims.resize(self.claim_count)
        self.first_cause = self.cause_count
        for number in p.live:
            column = address(p.columns[number])
            weight: i128 = self.weights[number]
            rise: i128
            if weight > 0 and column.low > p.root_low(number):
                rise = weight * (column.low - p.root_low(number))
                self.causes.push_back(Cause(rise, p.at_least(number, column.low)))
            elif weight < 0 and column.high < p.root_high(number):
                rise = weight * (column.high - p.root_high(number))
                self.causes.push_back(Cause(rise, p.at_most(number, column.high)))
        sort(self.causes.begin() + self.first_cause, self.causes.end(), is_lighter)
        self.cause_count = self.causes.size()

    def explain(self, claim: i32) -> void:
        s = self.store
        own = address(self.claims[claim])
        excess: i128 = own.excess
        s.because_le(self.objective, own.ceiling)
        for index in range(own.first, own.end):
            cause = address(self.causes[index])
            if cause.rise <= excess:
                excess -= cause.rise
            elif cause.atom.key >= 0:
                s.because(cause.atom.key)
            else:
                s.because_ge(~cause.atom.key, cause.atom.value)
