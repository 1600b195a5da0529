"""The part of the programme that is in the simplex.

A row enters when the solution breaks it, and leaves once it has been slack for a while. A deferred
column enters when its price says so. A column that is fixed at the root leaves for good.
"""

from cython import address, bint, cast, declare, double, pointer, void
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.fzn_tree.relaxation.linear.programme import (
    CORE,
    CUT,
    LAZY,
    OUTSIDE,
    UNLIMITED,
    Programme,
)
from cython.cimports.fzn_tree.relaxation.linear.simplex import (
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    UNFINISHED,
    Batch,
    Simplex,
)
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

TOLERANCE = declare(double, 1e-6)
LEAST_VIOLATION = declare(double, 1e-5)  # of a scaled row that enters
TYPICAL_COST = declare(double, 16)  # as the simplex sees it
FEWEST_ENTERING = declare(i32, 300)  # rows that may enter at once, whatever the size
SPARE_COLUMNS = declare(u64, 300)  # idle ones that stay, beyond one for each row
SLACK_SOLVES = declare(i32, 12)  # after which a row may leave
TIDYING_PERIOD = declare(i64, 8)  # in solves
OLDEST_CUT = declare(i32, 400)  # in searches of the pool that did not need it
STEP_WORK = declare(i64, 2_000_000)  # a solve that needs more goes on in the next step
LONG_ROW = declare(i64, 20)
SOLVE_WORK = declare(i64, 2000)  # what a call costs, however small the programme


class WorkingSet:
    def __init__(self, programme: Programme) -> None:
        self.programme = programme
        self.simplex = Simplex()
        self.batch = Batch()
        self.start()

    def start(self) -> void:
        p = self.programme
        costs = vector[double]()
        for number in p.live:
            if not p.columns[number].is_deferred:
                self.entering.push_back(number)
                if p.columns[number].cost:
                    costs.push_back(fabs(p.columns[number].cost))
        sort(costs.begin(), costs.end())
        self.cost_scale = 1 if costs.empty() else min(1.0, TYPICAL_COST / costs[costs.size() // 2])
        self.admit_columns()
        self.batch.clear()
        for number in range(cast(i32, p.rows.size())):
            if p.rows[number].kind != LAZY:
                self.stage_row(number)
        self.simplex.add_rows(self.batch)

    def read_bounds(self) -> bint:
        """Follow the store. Returns whether the last solution may no longer be the best."""
        p = self.programme
        s = p.store
        is_stale: bint = False
        self.work += p.live.size() // 16
        for number in p.live:
            column = address(p.columns[number])
            low: i64 = s.is_true(column.key) if column.key >= 0 else s.lb(~column.key)
            high: i64 = not s.is_false(column.key) if column.key >= 0 else s.ub(~column.key)
            if (low == column.low and high == column.high) or column.is_frozen:
                continue
            is_stale |= low < column.low or high > column.high
            is_stale |= not low - TOLERANCE <= p.values[number] <= high + TOLERANCE
            column.low, column.high = low, high
            if column.place != OUTSIDE:
                self.rebounded.push_back(number)
            elif low:
                self.entering.push_back(number)
        return is_stale

    def send_bounds(self) -> void:
        p, batch = self.programme, self.batch
        batch.clear()
        for number in self.rebounded:
            batch.indices.push_back(p.columns[number].place)
        self.rebounded.clear()
        sort(batch.indices.begin(), batch.indices.end())
        kept: i32 = 0
        for place in batch.indices:
            if place != OUTSIDE and (kept == 0 or batch.indices[kept - 1] != place):
                batch.indices[kept] = place
                batch.lows.push_back(p.columns[self.columns[place]].low)
                batch.highs.push_back(p.columns[self.columns[place]].high)
                kept += 1
        batch.indices.resize(kept)
        self.simplex.set_bounds(batch)

    def scaled(self, objective: double) -> double:
        p = self.programme
        return (objective * p.divisor - p.offset) * self.cost_scale

    def unscaled(self, objective: double) -> double:
        p = self.programme
        return (objective / self.cost_scale + p.offset) / p.divisor

    def solve(self, cutoff: double) -> i32:
        """Sets `duals`; and unless the outcome is INFEASIBLE or FAILED, the values too."""
        p, simplex = self.programme, self.simplex
        self.admit_columns()
        self.send_bounds()
        iterations = max(STEP_WORK // self.iteration_work(), 200) << self.interruptions
        outcome = simplex.solve(iterations, self.scaled(cutoff))
        self.interruptions = min(self.interruptions + 1, 6) if outcome == UNFINISHED else 0
        self.count_work()
        if self.interruptions == 3:
            simplex.perturb_costs()
        if outcome == FAILED:
            simplex.forget_basis()
            return outcome
        self.duals.resize(self.rows.size())
        for place in range(self.rows.size()):
            self.duals[place] = simplex.duals[place] * p.rows[self.rows[place]].scale
            self.duals[place] /= self.cost_scale
        if outcome != INFEASIBLE:
            self.objective = self.unscaled(simplex.objective)
            for place in range(self.columns.size()):
                p.values[self.columns[place]] = simplex.values[place]
        if outcome == OPTIMAL:
            self.age_rows()
        return outcome

    def count_work(self) -> void:
        lines: i64 = self.rows.size() + self.columns.size()
        self.work += SOLVE_WORK + 2 * lines + self.entry_count // 2
        self.work += self.simplex.last_iterations * self.iteration_work()

    def iteration_work(self) -> i64:
        """With short rows an iteration touches few of the entries."""
        length: i64 = min(self.entry_count // (self.rows.size() + 1), LONG_ROW)
        lines: i64 = self.rows.size() + self.columns.size()
        return 150 + lines // 32 + self.entry_count * length // (16 * LONG_ROW)

    def probe(self, column: i32, low: i64, high: i64, cutoff: double, iterations: i64) -> double:
        """The objective, roughly, with other bounds on one column. Starts from the saved basis."""
        batch, simplex = self.batch, self.simplex
        self.send_bounds()
        batch.clear()
        batch.indices.push_back(self.programme.columns[column].place)
        batch.lows.push_back(low)
        batch.highs.push_back(high)
        simplex.set_bounds(batch)
        self.rebounded.push_back(column)
        outcome = simplex.run(iterations, self.scaled(cutoff))
        self.count_work()
        simplex.restore_basis()
        if outcome == FAILED:
            return self.objective
        return INFINITY if outcome == INFEASIBLE else self.unscaled(simplex.objective)

    # Entering.

    def admit_columns(self) -> void:
        p, batch = self.programme, self.batch
        first: i32 = self.columns.size()
        batch.clear()
        for number in self.entering:
            column = address(p.columns[number])
            if column.place == OUTSIDE and not column.is_spent:
                column.place = self.columns.size()
                self.columns.push_back(number)
                batch.costs.push_back(column.cost * self.cost_scale)
                batch.lows.push_back(column.low)
                batch.highs.push_back(column.high)
        self.entering.clear()
        if batch.costs.empty():
            return
        found = vector[vector[pair[i32, double]]](batch.costs.size())
        for place in range(cast(i32, self.rows.size())):
            row = address(p.rows[self.rows[place]])
            self.work += row.size // 16
            for index in range(row.first, row.first + row.size):
                entry = p.entries[index]
                if p.columns[entry.column].place >= first:
                    weight = pair[i32, double](place, entry.weight * row.scale)
                    found[p.columns[entry.column].place - first].push_back(weight)
        for index in range(found.size()):
            batch.starts.push_back(batch.indices.size())
            for weight in found[index]:
                batch.indices.push_back(weight.first)
                batch.weights.push_back(weight.second)
        self.entry_count += batch.indices.size()
        self.simplex.add_columns(batch)

    def stage_row(self, number: i32) -> void:
        p, batch = self.programme, self.batch
        row = address(p.rows[number])
        row.place, row.age = self.rows.size(), 0
        self.rows.push_back(number)
        batch.lows.push_back(-INFINITY if row.low == -UNLIMITED else row.low * row.scale)
        batch.highs.push_back(INFINITY if row.high == UNLIMITED else row.high * row.scale)
        batch.starts.push_back(batch.indices.size())
        for index in range(row.first, row.first + row.size):
            entry = p.entries[index]
            if p.columns[entry.column].place != OUTSIDE:
                batch.indices.push_back(p.columns[entry.column].place)
                batch.weights.push_back(entry.weight * row.scale)
                self.entry_count += 1

    def admit_rows(self, first: i32) -> i32:
        """Add the most broken of the pool's rows from this one on. Returns how many."""
        p = self.programme
        self.ranking.clear()
        for number in range(first, cast(i32, p.rows.size())):
            row = address(p.rows[number])
            if row.place == OUTSIDE:
                self.work += 1 + row.size // 32
                violation = p.violation(row)
                row.age += 1
                if violation * row.scale > LEAST_VIOLATION:
                    self.ranking.push_back(pair[double, i32](-violation / row.length, number))
        sort(self.ranking.begin(), self.ranking.end())
        count: i32 = min(self.ranking.size(), FEWEST_ENTERING + self.rows.size() // 2)
        self.batch.clear()
        for index in range(count):
            self.stage_row(self.ranking[index].second)
        self.simplex.add_rows(self.batch)
        return count

    # Leaving.

    def age_rows(self) -> void:
        self.solves_since_tidying += 1
        for place in range(self.rows.size()):
            row = address(self.programme.rows[self.rows[place]])
            row.age = 0 if self.duals[place] else row.age + 1

    def tidy(self, is_root: bint) -> void:
        """Just after an optimal solve, whose solution stays optimal."""
        p = self.programme
        if self.solves_since_tidying < TIDYING_PERIOD and not is_root:
            return
        self.solves_since_tidying = 0
        if self.rows.empty() or not self.simplex.read_basis(address(self.basics)):
            return
        if is_root:
            self.list_idle_columns()
        if is_root and self.drop_columns():
            self.drop_rows()
            numbers = vector[i32]()
            p.compact(address(numbers), OLDEST_CUT)
            for place in range(self.rows.size()):
                self.rows[place] = numbers[self.rows[place]]
        else:
            self.drop_rows()
        if is_root:
            self.shelve_columns()

    def drop_rows(self) -> void:
        p = self.programme
        leaving = vector[i32]()
        for basic in self.basics:
            if basic < 0 and ~basic < cast(i32, self.rows.size()):
                row = address(p.rows[self.rows[~basic]])
                if row.kind != CORE and row.age > SLACK_SOLVES:
                    leaving.push_back(~basic)
        if 16 * leaving.size() < self.rows.size():
            return
        sort(leaving.begin(), leaving.end())
        self.simplex.delete_rows(address(leaving))
        for place in leaving:
            p.rows[self.rows[place]].place = OUTSIDE
        kept: i32 = 0
        for number in self.rows:
            if p.rows[number].place != OUTSIDE:
                p.rows[number].place = kept
                self.rows[kept] = number
                kept += 1
        self.rows.resize(kept)
        self.entry_count = self.simplex.highs.getNumNz()

    def list_idle_columns(self) -> void:
        """Rank those that rest at 0 by their reduced costs, and mark the basic ones."""
        p = self.programme
        self.is_basic.assign(self.columns.size(), False)
        for basic in self.basics:
            if 0 <= basic < cast(i32, self.columns.size()):
                self.is_basic[basic] = True
        self.idle.clear()
        if self.columns.size() < 2 * self.spare_columns():
            return
        prices: vector[double] = self.simplex.highs.getSolution().col_dual
        for place in range(min(self.columns.size(), prices.size())):
            number = self.columns[place]
            is_idle: bint = (
                p.root_low(number) == 0 == p.values[number] and prices[place] > TOLERANCE
            )
            if is_idle and not self.is_basic[place]:
                self.idle.push_back(pair[double, i32](prices[place], number))
        sort(self.idle.begin(), self.idle.end())

    def spare_columns(self) -> u64:
        return SPARE_COLUMNS + self.rows.size()

    def shelve_columns(self) -> void:
        """The dearest idle columns go back to waiting, if they are many."""
        p = self.programme
        leaving = vector[i32]()
        for index in range(self.spare_columns(), self.idle.size()):
            if p.columns[self.idle[index].second].place != OUTSIDE:
                leaving.push_back(p.columns[self.idle[index].second].place)
        if 4 * leaving.size() > self.columns.size():
            self.remove_columns(address(leaving))

    def remove_columns(self, places: pointer[vector[i32]]) -> void:
        p = self.programme
        sort(places.begin(), places.end())
        self.simplex.delete_columns(places)
        self.entry_count = self.simplex.highs.getNumNz()
        for place in places[0]:
            p.columns[self.columns[place]].place = OUTSIDE
        kept: i32 = 0
        for number in self.columns:
            if p.columns[number].place != OUTSIDE:
                p.columns[number].place = kept
                self.columns[kept] = number
                kept += 1
        self.columns.resize(kept)

    def drop_columns(self) -> bint:
        """Those fixed at 0 at the root, if they are many or the pool is due a compaction.

        Any other value would move the limits of the rows in the simplex, so such a column stays.
        """
        p = self.programme
        fixed = vector[i32]()
        for number in p.live:
            column = address(p.columns[number])
            is_zero: bint = p.root_low(number) == 0 == p.root_high(number)
            if is_zero and (column.place == OUTSIDE or not self.is_basic[column.place]):
                fixed.push_back(number)
        forgotten: i32 = 0
        for number in range(cast(i32, p.rows.size())):
            forgotten += p.rows[number].kind == CUT and p.rows[number].age > OLDEST_CUT
        if 16 * fixed.size() < p.live.size() and 8 * forgotten < cast(i32, p.rows.size()):
            return False
        leaving = vector[i32]()
        for number in fixed:
            column = address(p.columns[number])
            if column.place != OUTSIDE:
                leaving.push_back(column.place)
            column.low = column.high = 0
            column.is_spent, p.values[number] = True, 0
        self.remove_columns(address(leaving))
        kept: i32 = 0
        for number in p.live:
            p.live[kept] = number
            kept += not p.columns[number].is_spent
        p.live.resize(kept)
        return True
