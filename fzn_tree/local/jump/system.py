"""Rows over integer columns, with a value for each column and the rows that those values break.

A *feature* is a column, or (column, low, high), which is 1 while the column lies in that range.
So `x = 3` needs no column of its own, and one move of x changes all that is said of it.
Sums are doubles: exact below 2^53, and beyond that a poor suggestion at worst.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, cast, double, void
from cython.cimports.fzn_tree.numeric import i32, i64


class System:
    def add_column(self, ranges: list[tuple[int, int]]) -> int:
        """It starts at the value nearest to 0. The ranges ascend."""
        self.holes.resize(self.columns.size() + 1)
        self.links.resize(self.columns.size() + 1)
        for index in range(1, len(ranges)):
            self.holes.back().push_back(Span(ranges[index - 1][1] + 1, ranges[index][0] - 1))
        self.columns.push_back(Column(ranges[0][0], ranges[-1][1], ranges[0][0]))
        self.assign(self.columns.size() - 1, 0)
        return self.columns.size() - 1

    def add_row(
        self,
        terms: dict[int | tuple[int, int, int], int],
        low: double,
        high: double,
        waivers: dict[tuple[int, int, int], int],
        fixed_waivers: i32,
    ) -> int:
        """low <= the terms' sum <= high, whenever the waivers and the fixed ones add up to 0."""
        slopes, changes = {}, {}
        total: double = 0
        for feature, weight in terms.items():
            total += abs(weight)
            if isinstance(feature, tuple):
                column, start, end = feature
                changes.setdefault(column, []).extend([(start, weight, 0), (end + 1, -weight, 0)])
            else:
                slopes[feature] = weight
        for (column, start, end), weight in waivers.items():
            changes.setdefault(column, []).extend([(start, 0, weight), (end + 1, 0, -weight)])
        scale: double = total / len(terms) if terms else 1
        self.rows.push_back(Constraint(low, high, 0, 1 / scale, scale, fixed_waivers, -1))
        self.members.resize(self.rows.size())
        for column, steps in changes.items():
            self.link(column, slopes.pop(column, 0), steps)
        for column, slope in slopes.items():
            self.link(column, slope, [])
        self.review(self.rows.size() - 1)
        return self.rows.size() - 1

    def link(self, column: i32, slope: double, changes: list) -> void:
        """Join a column to the last row. A change is (value, of the offset, of the waivers)."""
        own = self.columns[column]
        link = Link(slope, self.rows.size() - 1, self.steps.size(), self.steps.size())
        if changes:
            step = Step(own.low, 0, 0)
            for start, offset, waivers in sorted(changes):
                if start > own.high:
                    break
                if start > step.start:
                    self.steps.push_back(step)
                    step.start = start
                step.offset += offset
                step.waivers += waivers
            self.steps.push_back(step)
            link.last = self.steps.size()
        step = self.step_at(address(link), own.value)
        self.rows[link.row].activity += slope * own.value + step.offset
        self.rows[link.row].waivers += step.waivers
        self.members.back().push_back(Member(column, self.links[column].size()))
        self.links[column].push_back(link)
        self.size += 1 + link.last - link.first

    def limit(self, row: i32, high: double) -> None:
        self.rows[row].high = high
        self.review(row)

    def assign(self, column: i32, value: i64) -> None:
        """Move a column to a value, or to one near it if it has no such value."""
        value = min(max(value, self.columns[column].low), self.columns[column].high)
        for hole in self.holes[column]:
            if hole.low <= value <= hole.high:
                value = hole.high + 1
        self.move(column, value)

    def values(self) -> list[int]:
        return [column.value for column in self.columns]

    def broken_rows(self) -> list[int]:
        return sorted(self.broken)

    def review(self, number: i32) -> void:
        row = address(self.rows[number])
        if excess(row, row.activity, row.waivers) > 0:
            if row.place < 0:
                row.place = self.broken.size()
                self.broken.push_back(number)
        elif row.place >= 0:
            self.broken[row.place] = self.broken.back()
            self.rows[self.broken.back()].place = row.place
            self.broken.pop_back()
            row.place = -1

    def move(self, column: i32, value: i64) -> void:
        old = self.columns[column].value
        self.columns[column].value = value
        for index in range(self.links[column].size()):
            link = address(self.links[column][index])
            row = address(self.rows[link.row])
            before, after = self.step_at(link, old), self.step_at(link, value)
            row.activity += link.slope * cast(double, value - old) + after.offset - before.offset
            row.waivers += after.waivers - before.waivers
            self.review(link.row)

    def violation(self) -> double:
        """What the rows are broken by, each in its own scale, whatever their weights."""
        total: double = 0
        for number in self.broken:
            row = address(self.rows[number])
            total += excess(row, row.activity, 0) / row.scale
        return total
