"""Rows of doubles over the engine's integers and floats, all of them in the simplex.

The simplex has the store's bounds of each integer. A float keeps its declared bounds until a
solution leaves the store's: those are rounded outward, and a vertex on them would not quite tie.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, void
from cython.cimports.fzn_tree.engine.store import NONE, TRUE, Lit, Store
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.fzn_tree.relaxation.linear.simplex import FAILED, INFEASIBLE, Batch, Simplex
from cython.cimports.libc.math import INFINITY, fabs

TOLERANCE = declare(double, 1e-8)  # of a bound, and relatively so beyond 1
MARGIN = declare(double, 1e-8)
FARTHEST = declare(double, 1e15)  # the simplex takes a bound beyond this for none
BOX = declare(double, 1e9)  # stands in for none, once the simplex has failed
STEP_WORK = declare(i64, 2_000_000)  # a solve that needs more goes on in the next step
SOLVE_WORK = declare(i64, 2000)
SETTINGS = {
    "simplex_scale_strategy": 2,
    "dual_simplex_cost_perturbation_multiplier": 1.0,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}


class RealProgramme:
    """Add the columns and the rows, and then `load` them."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.objective = NONE
        self.batch = Batch()

    def add_column(
        self, key: i32, is_float: bint, is_free: bint, low: double, high: double, unit: double
    ) -> int:
        """A float `is_free` if the integers leave it a choice. The rows count it in its `unit`."""
        low, high = low / unit, high / unit
        kind: i8 = INTEGER if not is_float else CONTINUOUS if is_free else COMPUTED
        low, high = low if low > -FARTHEST else -INFINITY, high if high < FARTHEST else INFINITY
        self.columns.push_back(RealColumn(low, high, low, high, unit, key, kind))
        self.values.push_back(min(max(0.0, low), high))
        return self.columns.size() - 1

    def add_row(
        self,
        entries: list[tuple[int, float, float]],
        limits: tuple[float, float, float],
        is_strict: bint,
        condition: Lit,
    ) -> None:
        """`entries` are (column, weight, doubt), and `limits` are (low, high, doubt)."""
        first: i32 = self.entries.size()
        for column, weight, doubt in entries:
            self.entries.push_back(RealEntry(weight, doubt, column))
        low, high, doubt = limits
        margin: double = MARGIN * max(1.0, 1e-5 * abs(high)) if is_strict else 0
        if condition != TRUE:
            self.conditional.push_back(self.rows.size())
        end: i32 = self.entries.size()
        is_in_force: i8 = condition == TRUE
        self.rows.push_back(RealRow(low, high, doubt, margin, first, end, condition, is_in_force))

    def load(self, objective: i32, sign: double) -> None:
        self.objective, self.sign = objective, sign
        self.simplex = Simplex()
        for name, value in SETTINGS.items():
            self.simplex.highs.setOptionValue(name, value)
        batch = self.batch
        for number in range(cast(i32, self.columns.size())):
            batch.costs.push_back(sign if number == objective else 0)
            batch.lows.push_back(self.columns[number].low)
            batch.highs.push_back(self.columns[number].high)
            batch.starts.push_back(0)
        self.simplex.add_columns(batch)
        batch.clear()
        for row in self.rows:
            batch.lows.push_back(row.low if row.is_in_force else -INFINITY)
            batch.highs.push_back(row.high - row.margin if row.is_in_force else INFINITY)
            batch.starts.push_back(row.first)
        for entry in self.entries:
            batch.indices.push_back(entry.column)
            batch.weights.push_back(entry.weight)
        self.simplex.add_rows(batch)

    def sizes(self) -> tuple[int, int]:
        """Of the rows and the columns."""
        return self.rows.size(), self.columns.size()

    def solution(self) -> dict[int, float]:
        """The simplex's last values, by key."""
        return {
            self.columns[n].key: self.values[n] * self.columns[n].unit
            for n in range(self.columns.size())
        }

    def column_bounds(self) -> list[tuple[float, float]]:
        return [(column.low, column.high) for column in self.columns]

    def margins(self, share: double) -> list[float]:
        return [share * row.margin for row in self.rows]

    def follow(self) -> bint:
        """Follow the store. Returns whether the last solution may no longer be the best."""
        is_stale = self.follow_conditions()
        self.batch.clear()
        self.work += self.columns.size() // 8
        for number in range(cast(i32, self.columns.size())):
            column, value = address(self.columns[number]), self.values[number]
            low: double = self.number_at(number, self.lower(number))
            high: double = self.number_at(number, self.upper(number))
            if self.is_lazy(number):
                low = column.low if column.low <= low else column.declared_low
                high = column.high if column.high >= high else column.declared_high
            low, high = low if low > -FARTHEST else -INFINITY, high if high < FARTHEST else INFINITY
            if low != column.low or high != column.high:
                is_stale |= low < column.low or high > column.high
                is_stale |= not low - TOLERANCE <= value <= high + TOLERANCE
                self.rebound(number, low, high)
        self.simplex.set_bounds(self.batch)
        return is_stale

    def adopt_bounds(self, holds_objective: bint) -> bint:
        """Those that the solution breaks. Returns whether there is any.

        The objective's own would hide the prices, so they count only if that is asked.
        """
        self.batch.clear()
        for number in range(cast(i32, self.columns.size())):
            column, value = address(self.columns[number]), self.values[number]
            if self.is_lazy(number) and (holds_objective or number != self.objective):
                low: double = self.number_at(number, self.lower(number))
                high: double = self.number_at(number, self.upper(number))
                tolerance = TOLERANCE * max(1.0, 1e-4 * fabs(value))
                if value < low - tolerance and column.low < low < FARTHEST:
                    self.rebound(number, low, column.high)
                elif value > high + tolerance and column.high > high > -FARTHEST:
                    self.rebound(number, column.low, high)
        self.simplex.set_bounds(self.batch)
        return not self.batch.indices.empty()

    def release_bounds(self) -> void:
        self.batch.clear()
        for number in range(cast(i32, self.columns.size())):
            column = address(self.columns[number])
            if self.is_lazy(number):
                self.rebound(number, column.declared_low, column.declared_high)
        self.simplex.set_bounds(self.batch)

    def ceiling(self) -> double:
        """The store's upper bound on sign * objective, or infinity."""
        if self.objective == NONE:
            return INFINITY
        bound = self.upper(self.objective) if self.sign > 0 else self.lower(self.objective)
        ceiling: double = self.sign * self.number_at(self.objective, bound)
        return ceiling if fabs(ceiling) < FARTHEST else INFINITY

    def hold_objective(self) -> void:
        """With some room, since the simplex must find the rows feasible."""
        ceiling = self.ceiling() + 1e-3 * (1 + fabs(self.ceiling()))
        self.batch.clear()
        if self.sign > 0:
            self.rebound(self.objective, -INFINITY, ceiling)
        else:
            self.rebound(self.objective, -ceiling, INFINITY)
        self.simplex.set_bounds(self.batch)

    def follow_conditions(self) -> bint:
        is_stale: bint = False
        for number in self.conditional:
            row = address(self.rows[number])
            if row.is_in_force != self.store.is_true(row.condition):
                row.is_in_force = not row.is_in_force
                high = row.high - row.margin if row.is_in_force else INFINITY
                self.simplex.highs.changeRowBounds(number, -INFINITY, high)
                is_stale |= not (row.is_in_force and self.is_met(number))
        return is_stale

    def confine(self) -> void:
        """Give every float bounds, in case the simplex has failed for want of them."""
        self.batch.clear()
        for number in range(cast(i32, self.columns.size())):
            column = address(self.columns[number])
            low: double = self.number_at(number, self.lower(number))
            high: double = self.number_at(number, self.upper(number))
            if column.kind != INTEGER and number != self.objective:
                if column.declared_low == -INFINITY:
                    column.declared_low = min(high, 0.0) - BOX
                if column.declared_high == INFINITY:
                    column.declared_high = max(low, 0.0) + BOX
                self.rebound(number, column.declared_low, column.declared_high)
        self.simplex.set_bounds(self.batch)

    def rebound(self, number: i32, low: double, high: double) -> void:
        self.columns[number].low, self.columns[number].high = low, high
        self.batch.indices.push_back(number)
        self.batch.lows.push_back(low)
        self.batch.highs.push_back(high)

    def solve(self) -> i32:
        simplex = self.simplex
        size: i64 = self.entries.size() + self.rows.size() + self.columns.size()
        iteration_work = 100 + size // 16
        outcome = simplex.solve(max(STEP_WORK // iteration_work, 500), INFINITY)
        self.work += SOLVE_WORK + size + simplex.last_iterations * iteration_work
        if outcome == FAILED:
            simplex.forget_basis()
        elif outcome != INFEASIBLE:
            self.values = simplex.values
        return outcome

    def is_met(self, row: i32) -> bint:
        total: double = 0
        for index in range(self.rows[row].first, self.rows[row].end):
            total += self.entries[index].weight * self.values[self.entries[index].column]
        return total <= self.rows[row].high - self.rows[row].margin + TOLERANCE / 10
