"""Where rules of the form `member >= min(linear forms)` lead, without following them step by step.

Weights are positive, so with one rule a member they make a map F that is monotone and concave.
Every solution X has X >= F(X). Two arguments are used.

*Limits.* Let F(A) > A in every member, and F(B) >= B. Then X >= A implies X >= B. Otherwise take
the last point P from A towards B with X >= P: some member of X equals P's, yet F(X) >= F(P) > P.
A and B are found by lowering a guess until it has the property, in fixed-point arithmetic.

*Periods.* Some loops live on rounding alone, such as x = 2a = 2b + 1. Suppose that a few rounds
raise the members by d, and that raising the sources of each rule used by their d raises its member
by as much as its own. Then the rounds repeat for ever, and there is no solution.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, pointer
from cython.cimports.fzn_tree.numeric import LIMIT, ceil_div, clamp, floor_div, i32, i64, i128, wide
from cython.cimports.libcpp.vector import vector

UNIT = declare(i64, 1 << 20)  # stands for 1 in the fixed-point numbers
WIDEST_RISE = declare(i32, 64)  # in bits: from any bound to past every other
# Points stay within 2^65 units. With these two limits, a form's value fits in 128 bits.
HEAVIEST = declare(i64, 1 << 40)  # the sum of a form's weights
CONSTANT_BITS = declare(i32, 104)


class RuleSystem:
    def clear(self) -> i32:
        self.terms.clear()
        self.forms.clear()
        self.rules.clear()
        self.lower.clear()
        self.root_lower.clear()
        return 0

    def add_member(self, lower: i64, root_lower: i64) -> i32:
        self.lower.push_back(lower)
        self.root_lower.push_back(root_lower)
        return 0

    def add_term(self, weight: i64, member: i32) -> i32:
        self.terms.push_back(Summand(weight, member))
        return 0

    def end_case(self, divisor: i64, constant: i128) -> i32:
        first: i32 = 0 if self.forms.empty() else self.forms.back().end
        self.forms.push_back(Form(constant, divisor, first, self.terms.size()))
        return 0

    def end_rule(self, member: i32) -> bint:
        """False, and the rule is dropped, if its numbers are too large to work with."""
        first: i32 = 0 if self.rules.empty() else self.rules.back().end
        largest: i128 = wide(1) << CONSTANT_BITS
        for index in range(first, cast(i32, self.forms.size())):
            form = self.forms[index]
            weight: i128 = form.divisor
            for term in range(form.first, form.end):
                weight += self.terms[term].weight
            if weight > HEAVIEST or not -largest < form.constant < largest:
                self.terms.resize(self.forms[first].first)
                self.forms.resize(first)
                return False
        self.rules.push_back(Bound(member, first, self.forms.size()))
        return True

    def value(self, rule: Bound, point: pointer[i128], is_scaled: bint) -> i128:
        """Rounded down at a fixed-point `point`, and up at a point of integers."""
        least: i128 = 0
        for index in range(rule.first, rule.end):
            form = address(self.forms[index])
            total: i128 = form.constant * (UNIT if is_scaled else 1)
            for term in range(form.first, form.end):
                total += point[self.terms[term].member] * self.terms[term].weight
            if form.divisor != 1 and is_scaled:
                total = floor_div(total, form.divisor)
            elif form.divisor != 1:
                total = ceil_div(total, form.divisor)
            if index == rule.first or total < least:
                least = total
        return least

    def descend(self, point: pointer[vector[i128]], margin: i64) -> bint:
        """Lower a point until F(point) >= point + margin. False if that takes too long."""
        values = point.data()
        bottom: i128 = -(wide(UNIT) << WIDEST_RISE)
        for _ in range(self.sweeps):
            self.work += self.rules.size() + self.terms.size() // 4
            is_stable: bint = True
            for index in range(cast(i32, self.rules.size()) - 1, -1, -1):  # sources come last
                rule = self.rules[index]
                allowed: i128 = self.value(rule, values, True) - margin
                if allowed < bottom:
                    return False
                if allowed < values[rule.member]:
                    values[rule.member] = allowed
                    is_stable = False
            if is_stable:
                return True
        return False

    def place(self, point: pointer[vector[i128]], bounds: pointer[vector[i64]], rise: i128) -> i32:
        point.clear()
        for bound in bounds[0]:
            point.push_back((rise + bound) * UNIT)
        return 0

    def find_start(self) -> bint:
        """The point A. One under the root's bounds is best, since it needs no atoms."""
        self.place(address(self.start), address(self.root_lower), 0)
        if self.descend(address(self.start), 1):
            return True
        self.place(address(self.start), address(self.lower), 0)
        return self.descend(address(self.start), 1)

    def find_limits(self) -> bint:
        """The point B, from the highest guess that works. False if it raises no bound."""
        self.limits.clear()
        low: i32 = 0
        high = bits = WIDEST_RISE
        while low <= high:
            self.place(address(self.trial), address(self.lower), wide(1) << bits)
            if self.descend(address(self.trial), 0):
                self.limits.swap(self.trial)
                low = bits + 1
            else:
                high = bits - 1
            bits = (low + high) // 2
        for member in range(cast(i32, self.limits.size())):
            if self.limit_of(member) > wide(self.lower[member]) + self.sweeps:
                return True
        return False

    def start_of(self, member: i32) -> i64:
        return clamp(ceil_div(self.start[member], UNIT))

    def limit_of(self, member: i32) -> i64:
        return clamp(ceil_div(self.limits[member], UNIT))

    def find_period(self) -> bint:
        """Follow the rules in integers, from `start` to `trial`, restarting as Brent does."""
        self.trial.clear()
        for bound in self.lower:
            self.trial.push_back(bound)
        values = self.trial.data()
        for sweep in range(self.sweeps):
            self.work += self.rules.size() + self.terms.size() // 2
            if sweep & (sweep - 1) == 0:
                self.start = self.trial
                self.has_fired.assign(self.rules.size(), False)
            has_moved: bint = False
            for index in range(cast(i32, self.rules.size()) - 1, -1, -1):
                rule = self.rules[index]
                value: i128 = self.value(rule, values, False)
                if value > LIMIT:
                    return False
                if value > values[rule.member]:
                    values[rule.member] = value
                    self.has_fired[index] = has_moved = True
            if not has_moved or self.keeps_pace():
                return has_moved
        return False

    def keeps_pace(self) -> bint:
        self.is_shift = True
        for member in range(self.trial.size()):
            self.is_shift = self.is_shift and self.trial[member] > self.start[member]
        for index in range(self.rules.size()):
            rule = self.rules[index]
            rise: i128 = self.trial[rule.member] - self.start[rule.member]
            for number in range(rule.first, rule.end if self.has_fired[index] else 0):
                form = self.forms[number]
                surplus: i128 = -rise * form.divisor
                for place in range(form.first, form.end):
                    term = self.terms[place]
                    surplus += (self.trial[term.member] - self.start[term.member]) * term.weight
                if surplus < 0:
                    return False
                self.is_shift = self.is_shift and surplus == 0
        return True
