"""The relaxation in exact integers: columns, costs, and a pool of rows that every solution meets.

A column is one of the engine's literals or variables, so its bounds are the store's, and an
inference on it needs no translation. A row is written entry by entry, and then finished or offered.
One with a number that is too large is dropped, which only weakens the relaxation.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, pointer, void
from cython.cimports.fzn_tree.engine.store import FALSE, Lit, Store, is_negative, negation_if
from cython.cimports.fzn_tree.numeric import floor_div, i8, i32, i64, i128, u64, wide
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

LARGEST_MAGNITUDE = declare(double, 2.0**60)


class Programme:
    """`on_cut`, if set, is told each cut as ([(key, weight)], high)."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.divisor = 1
        self.columns.push_back(Column(0, 0, 0, FALSE, OUTSIDE, True, False, True, 0))
        self.values.push_back(0)
        self.draft.push_back(0)

    def column(self, key: i32) -> i32:
        """Of a positive literal, or of ~variable for a positive one with bounds within range."""
        if self.column_of.count(key):
            return self.column_of[key]
        number: i32 = self.columns.size()
        self.column_of[key] = number
        self.columns.push_back(Column(0, 0, 0, key, OUTSIDE, False, False, False, 0))
        self.columns[number].low = self.root_low(number)
        self.columns[number].high = self.root_high(number)
        self.live.push_back(number)
        self.values.push_back(self.columns[number].low)
        self.draft.push_back(0)
        return number

    def ref(self, lit: Lit) -> Ref:
        if self.store.is_root_true(lit) or self.store.is_root_false(lit):
            return self.store.is_root_true(lit)
        return 2 * self.column(negation_if(lit, is_negative(lit))) + is_negative(lit)

    def set_objective(self, costs: dict[int, int], offset: i64, divisor: i64) -> None:
        for key, cost in costs.items():
            number = self.column(key)
            self.columns[number].cost = cost
            reach = max(fabs(self.root_low(number)), fabs(self.root_high(number)), 1.0)
            self.cost_magnitude += fabs(cost) * reach
        self.offset, self.divisor = offset, divisor
        self.cost_magnitude += fabs(offset)

    def freeze(self, key: i32) -> None:
        """The objective's own bounds come from the relaxation, and would hide its prices."""
        if self.column_of.count(key):
            self.columns[self.column_of[key]].is_frozen = True

    def defer(self, refs: list[int]) -> None:
        ref: Ref
        for ref in refs:
            self.columns[ref >> 1].is_deferred = not ref & 1

    def prefer(self, refs: list[int]) -> None:
        """Branch on these while any is fractional."""
        ref: Ref
        for ref in refs:
            self.columns[ref >> 1].rank = 1

    def cost(self, ref: Ref) -> int:
        return -self.columns[ref >> 1].cost if ref & 1 else self.columns[ref >> 1].cost

    def add_row(self, weights: dict[int, int], low: int | None, high: int | None) -> None:
        """A row of the model, by keys."""
        for key, weight in weights.items():
            self.add(self.column(key), weight)
        kind: i8 = CORE if low == high else LAZY
        self.finish_row(
            -UNLIMITED if low is None else low, UNLIMITED if high is None else high, kind
        )

    def sizes(self) -> tuple[int, int]:
        """Of the rows and the live columns."""
        return self.rows.size(), self.live.size()

    def solution(self) -> dict[int, float]:
        """The simplex's last values, by key."""
        return {self.columns[number].key: self.values[number] for number in self.live}

    def inequalities(self) -> list[tuple[list[tuple[int, int]], int]]:
        """Each side of each row, in the form that `on_cut` is told."""
        found = []
        for row in self.rows:
            entries = [self.entries[index] for index in range(row.first, row.first + row.size)]
            terms = [(self.columns[entry["column"]].key, entry["weight"]) for entry in entries]
            if row.high != UNLIMITED:
                found.append((terms, row.high))
            if row.low != -UNLIMITED:
                found.append(([(key, -weight) for key, weight in terms], -row.low))
        return found

    def objective_row(self, objective: i32) -> tuple[list[tuple[int, int]], int]:
        """The same for the costs, against the variable that they bound."""
        terms = [(column.key, column.cost) for column in self.columns if column.cost]
        return [*terms, (~objective, -self.divisor)], -self.offset

    # Writing rows.

    def drop_draft(self) -> void:
        for number in self.drafted:
            self.draft[number] = 0
        self.drafted.clear()
        self.constant = 0
        self.has_overflowed = False

    def finish_row(self, low: i64, high: i64, kind: i8) -> i32:
        """Put the draft in the pool. Returns its number, or OUTSIDE if it adds nothing."""
        row = PoolRow(low, high, 1, 0, 0, self.entries.size(), 0, OUTSIDE, 0, kind)
        shift: i128 = self.constant
        factor: i64 = 0
        sort(self.drafted.begin(), self.drafted.end())
        for number in self.drafted:
            weight = self.draft[number]
            self.draft[number] = 0
            if self.columns[number].is_spent:
                shift += wide(weight) * self.columns[number].low
            elif weight:
                self.entries.push_back(Entry(weight, number))
                while weight and factor != 1:
                    factor, weight = max(weight, -weight), factor % weight
        row.size = self.entries.size() - row.first
        self.work += row.size // 4
        is_usable: bint = (
            row.size and not self.has_overflowed and -UNLIMITED // 4 < shift < UNLIMITED // 4
        )
        self.drop_draft()
        if is_usable:
            for index in range(row.first, row.first + row.size if factor > 1 else 0):
                self.entries[index].weight //= factor
            if low != -UNLIMITED:
                row.low = -floor_div(shift - low, factor)
            if high != UNLIMITED:
                row.high = floor_div(high - shift, factor)
            self.measure(address(row))
            key = self.fingerprint(address(row))
            if row.magnitude < LARGEST_MAGNITUDE and not self.known.count(key):
                self.known[key] = self.rows.size()
                self.rows.push_back(row)
                return self.rows.size() - 1
        self.entries.resize(row.first)
        return OUTSIDE

    def offer_cut(self, high: i64, least_violation: double) -> bint:
        """Keep `draft <= high` if the present solution breaks it by so much."""
        excess: double = self.constant - high
        sort(self.drafted.begin(), self.drafted.end())
        previous: i32 = OUTSIDE
        for number in self.drafted:  # one whose weight passed through 0 is listed again
            excess += self.draft[number] * self.values[number] * (number != previous)
            previous = number
        if self.on_cut is not None and not self.has_overflowed:
            weights = {self.columns[number].key: self.draft[number] for number in self.drafted}
            self.on_cut(list(weights.items()), high - self.constant)
        if excess < least_violation:
            self.drop_draft()
            return False
        return self.finish_row(-UNLIMITED, high, CUT) != OUTSIDE

    def measure(self, row: pointer[PoolRow]) -> void:
        largest: double = 1
        squares: double = 0
        row.magnitude = max(
            0.0 if row.low == -UNLIMITED else fabs(row.low),
            0.0 if row.high == UNLIMITED else fabs(row.high),
        )
        for index in range(row.first, row.first + row.size):
            entry = self.entries[index]
            size = fabs(entry.weight)
            largest = max(largest, size)
            squares += size * size
            reach = max(fabs(self.root_low(entry.column)), fabs(self.root_high(entry.column)))
            row.magnitude += size * max(reach, 1.0)
        row.length = max(sqrt(squares), 1.0)
        if row.place == OUTSIDE:
            row.scale = 1 / largest

    def fingerprint(self, row: pointer[PoolRow]) -> u64:
        """Two rows that collide lose one of them, and no more."""
        key: u64 = cast(u64, row.low) * 998244353 + cast(u64, row.high)
        for index in range(row.first, row.first + row.size):
            key = (key ^ (key >> 29)) * 1000000007 + self.entries[index].column
            key = key * 1000003 + cast(u64, self.entries[index].weight)
        return key

    # Reading rows.

    def activity(self, row: pointer[PoolRow]) -> double:
        total: double = 0
        entries = self.entries.data() + row.first
        for index in range(row.size):
            total += entries[index].weight * self.values[entries[index].column]
        return total

    def violation(self, row: pointer[PoolRow]) -> double:
        total = self.activity(row)
        return max(total - row.high, row.low - total)

    def compact(self, new_numbers: pointer[vector[i32]], oldest_cut: i32) -> void:
        """Take spent columns out of the rows, and forget the rows that cannot matter any more.

        The rows in the simplex all stay. `new_numbers` gets each row's number from now on.
        """
        kept: i32 = 0
        written: i32 = 0
        new_numbers.assign(self.rows.size(), cast(i32, OUTSIDE))
        self.known.clear()
        self.work += self.entries.size() // 4
        for number in range(cast(i32, self.rows.size())):
            row = self.rows[number]
            first = written
            shift: i64 = 0
            least: i64 = 0
            most: i64 = 0
            for index in range(row.first, row.first + row.size):
                entry = self.entries[index]
                low = entry.weight * self.root_low(entry.column)
                high = entry.weight * self.root_high(entry.column)
                if self.columns[entry.column].is_spent:
                    shift += low
                else:
                    least, most = least + min(low, high), most + max(low, high)
                    self.entries[written] = entry
                    written += 1
            row.first, row.size = first, written - first
            row.low -= 0 if row.low == -UNLIMITED else shift
            row.high -= 0 if row.high == UNLIMITED else shift
            is_idle: bint = row.low <= least and most <= row.high
            if row.place == OUTSIDE and (is_idle or (row.kind == CUT and row.age > oldest_cut)):
                written = first
                continue
            self.measure(address(row))
            self.known[self.fingerprint(address(row))] = kept
            new_numbers[0][number] = kept
            self.rows[kept] = row
            kept += 1
        self.rows.resize(kept)
        self.entries.resize(written)
