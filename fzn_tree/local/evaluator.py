"""The cost of an assignment and the rows that it breaks, kept up to date move by move.

Each term of the network is a *cell*. The moves set the *inputs*; the other cells follow, level by
level, and only where something that they read has changed. A *slot* is one value of an input or a
label, so a table costs nothing for the values that were not taken.

A *label* follows the arcs: slots switch its resource *extensions* on and off. Labels may read each
other in any order that the chosen arcs give, so they share one level and are sorted in each move.

A move is `claim` and `release`, then `settle`, then `commit` or `rollback`.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, pointer, void
from cython.cimports.fzn_tree.local.rng import Rng, below
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libc.math import INFINITY, fmod, trunc
from cython.cimports.libcpp.vector import vector

TOLERANCE = declare(double, 1e-9)


class IncrementalEvaluator:
    def __init__(self) -> None:
        self.move = 1

    # Building. Cells come after those that they read; `refresh` then computes them all.

    def add_cell(
        self, operation: i32, level: i32, constant: double = 0, low: double = 0, high: double = 0
    ) -> int:
        number: i32 = self.cells.size()
        self.cells.push_back(
            Cell(0, 0, 0, low, high, 0, operation, level, NOTHING, NOTHING, 0, 0, 0, 0, False)
        )
        self.constants.push_back(constant)
        self.users.resize(number + 1)
        self.sources.resize(number + 1)
        self.queues.resize(max(cast(i32, self.queues.size()), level + 1))
        return number

    def add_input(self, values: list[int]) -> int:
        """Its slots follow the order of `values`. It starts with the first."""
        number: i32 = self.add_cell(INPUT, 0)
        self.inputs.push_back(number)
        self.add_slots(number, values)
        self.wanted.resize(number + 1)
        self.wanted[number] = self.cells[number].first_slot
        return number

    def add_slots(self, number: i32, values: list[int]) -> None:
        """A cell that is no input takes consecutive integers."""
        self.cells[number].first_slot = self.slots.size()
        self.cells[number].slot_count = len(values)
        for value in values:
            self.slots.push_back(Slot(value, 0, 0, 0, number, NOTHING))
        self.entries.resize(self.slots.size())

    def first_slot(self, number: i32) -> int:
        return self.cells[number].first_slot

    def add_use(self, user: i32, source: i32, weight: double) -> None:
        self.users[source].push_back(Use(user, weight))
        self.sources[user].push_back(source)

    def add_entries(self, user: i32, slots: list[int], weights: list[float]) -> None:
        """Slots of one cell, each of which adds a weight to `user`."""
        for index in range(len(slots)):
            self.entries[cast(i32, slots[index])].push_back(Use(user, weights[index]))
        if slots:
            self.sources[user].push_back(self.slots[cast(i32, slots[0])].cell)

    def set_arguments(self, user: i32, arguments: list[int]) -> None:
        self.cells[user].first_argument = self.arguments.size()
        self.cells[user].argument_count = len(arguments)
        for argument in arguments:
            self.arguments.push_back(argument)
            self.add_use(user, argument, 0)

    def set_table(self, user: i32, table: list[float]) -> None:
        self.cells[user].first_argument = self.tables.size()
        self.cells[user].argument_count = len(table)
        for entry in table:
            self.tables.push_back(entry)

    def add_extensions(
        self,
        slots: list[int],
        sources: list[int],
        targets: list[int],
        carry: double,
        steps: list[float],
        floors: list[float] | None,
        ceilings: list[float] | None,
    ) -> None:
        """With no slot an extension is always on."""
        for at in range(len(slots)):
            own = Extension(
                carry, steps[at], -INFINITY, INFINITY, NOTHING, targets[at], slots[at], NOTHING
            )
            if sources:
                own.source = sources[at]
            if floors is not None:
                own.floor = floors[at]
            if ceilings is not None:
                own.ceiling = ceilings[at]
            if own.slot != NOTHING:
                own.following = self.slots[own.slot].first_extension
                self.slots[own.slot].first_extension = self.extensions.size()
            self.extensions.push_back(own)

    def add_row(self, number: i32, low: double, high: double) -> int:
        """On a cell that is no input, and has no row yet."""
        self.cells[number].row = self.rows.size()
        self.rows.push_back(WeightedRow(low, high, 1, number, NOTHING))
        return self.rows.size() - 1

    def has_row(self, number: i32) -> bool:
        return self.cells[number].row != NOTHING

    def price_as_dearest(self, last: i32) -> None:
        """Give the last slot of an input the highest prices among the others."""
        own = address(self.slots[last])
        for slot in range(self.cells[own.cell].first_slot, last):
            own.cost = max(own.cost, self.slots[slot].cost)
            own.guide = max(own.guide, self.slots[slot].guide)

    def add_gain(self, number: i32, gain: double) -> None:
        self.cells[number].gain += gain

    def add_prices(self, kind: str, slots: list[int], amounts: list[float], scale: double) -> None:
        """`kind` is "cost", "hint" or "guide"."""
        is_cost: bint = kind == "cost"
        is_hint: bint = kind == "hint"
        for index in range(len(slots)):
            slot = address(self.slots[cast(i32, slots[index])])
            amount: double = scale * cast(double, amounts[index])
            if is_cost:
                slot.cost += amount
            elif is_hint:
                slot.hint += amount
            else:
                slot.guide += amount

    # Reading and setting whole assignments.

    def value(self, number: i32) -> float:
        return self.cells[number].value

    def extra_costs(self, slots: list[int]) -> list[float]:
        """Of each, beyond the cheapest slot of its input."""
        costs = []
        for slot in slots:
            own = address(self.slots[cast(i32, slot)])
            cell = address(self.cells[own.cell])
            least = own.cost
            for other in range(cell.first_slot, cell.first_slot + cell.slot_count):
                least = min(least, self.slots[other].cost)
            costs.append(own.cost - least)
        return costs

    def present_slots(self) -> list[int]:
        return [self.cells[number].slot for number in self.inputs]

    def load(self, slots: list[int]) -> None:
        for slot in slots:
            self.wanted[self.slots[cast(i32, slot)].cell] = slot
        self.refresh()

    def remember(self) -> void:
        for number in self.drifted:
            self.remembered[number] = self.cells[number].slot
            self.has_drifted[number] = False
        self.drifted.clear()

    def remembered_slots(self) -> list[int]:
        return [self.remembered[number] for number in self.inputs]

    def refresh(self) -> void:
        """Compute everything afresh from the inputs, which also sheds any rounding drift."""
        count: i32 = self.cells.size()
        self.claimed.resize(count)
        self.visited.resize(count)
        self.remembered.resize(count)
        self.has_drifted.resize(count)
        self.incoming.resize(count)
        self.outgoing.resize(count)
        self.now = Totals(0, 0, 0, 0, 0, 0)
        for number in range(count):
            self.cells[number].value = 0
            self.cells[number].total = self.constants[number]
            self.cells[number].slot = NOTHING
            self.incoming[number].clear()
            self.outgoing[number].clear()
        for number in range(cast(i32, self.extensions.size())):
            if self.extensions[number].slot == NOTHING:
                self.switch_extension(number, True)
        for number in range(count):
            if self.cells[number].operation == INPUT:
                self.asked.push_back(number)
            else:
                self.add(number, 0)
        self.settle()
        self.now.cost += self.offset
        for number in range(cast(i32, self.rows.size())):
            self.file_row(number)
        self.reweigh()
        self.commit()

    def reweigh(self) -> void:
        """Between moves, after the weights have changed."""
        self.now.penalty = 0
        self.now.broken = self.broken_rows.size()
        for number in self.broken_rows:
            row = address(self.rows[number])
            self.now.penalty += row.weight * self.violation(row, self.cells[row.cell].value)
        self.before = self.now

    def suspect(self, rng: pointer[Rng]) -> i32:
        """An input that a broken row depends on, or NOTHING."""
        if self.broken_rows.empty():
            return NOTHING
        number = self.rows[self.broken_rows[below(rng, self.broken_rows.size())]].cell
        while self.cells[number].operation != INPUT:
            extensions = address(self.incoming[number])
            if not extensions.empty():
                extension = address(self.extensions[extensions[0][below(rng, extensions.size())]])
                if extension.source != NOTHING and below(rng, 4):
                    number = extension.source
                else:
                    return NOTHING if extension.slot == NOTHING else self.slots[extension.slot].cell
            elif self.sources[number].empty():
                return NOTHING
            else:
                number = self.sources[number][below(rng, self.sources[number].size())]
        return number

    # Making a move.

    def settle(self) -> i32:
        for number in self.asked:
            slot = self.wanted[number]
            if slot != self.cells[number].slot:
                self.save(number)
                self.occupy(number, slot)
                self.assign(number, self.slots[slot].value)
        self.run_queues()
        self.work += self.journal.size()
        return 0

    def commit(self) -> i32:
        for saved in self.journal:
            cell = address(self.cells[saved.cell])
            if cell.row != NOTHING:
                self.file_row(cell.row)
            elif cell.operation == INPUT and not self.has_drifted[saved.cell]:
                self.has_drifted[saved.cell] = True
                self.drifted.push_back(saved.cell)
        self.before = self.now
        self.journal.clear()
        self.asked.clear()
        self.move += 1
        return 0

    def rollback(self) -> i32:
        for saved in self.journal:
            cell = address(self.cells[saved.cell])
            if cell.slot != saved.slot:
                self.switch_extensions(cell.slot, False, False)
                self.switch_extensions(saved.slot, True, False)
            if cell.operation == INPUT:
                self.wanted[saved.cell] = saved.slot
            cell.value, cell.total, cell.slot = saved.value, saved.total, saved.slot
        self.now = self.before
        self.journal.clear()
        self.asked.clear()
        self.move += 1
        return 0

    def file_row(self, number: i32) -> i32:
        """Keep `broken_rows` true of one row."""
        row = address(self.rows[number])
        is_broken: bint = self.violation(row, self.cells[row.cell].value) > 0
        if is_broken and row.place == NOTHING:
            row.place = self.broken_rows.size()
            self.broken_rows.push_back(number)
        elif not is_broken and row.place != NOTHING:
            self.broken_rows[row.place] = self.broken_rows.back()
            self.rows[self.broken_rows.back()].place = row.place
            self.broken_rows.pop_back()
            row.place = NOTHING
        return 0

    def add(self, number: i32, amount: double) -> i32:
        """Add to a cell's total, and have it computed again."""
        cell = address(self.cells[number])
        if not cell.is_queued:
            self.save(number)
            cell.is_queued = True
            self.queues[cell.level].push_back(number)
            self.queued += 1
        cell.total += amount
        return 0

    def assign(self, number: i32, value: double) -> i32:
        cell = address(self.cells[number])
        if cell.slot_count and cell.operation != INPUT:
            index = value - self.slots[cell.first_slot].value
            slot: i32 = NOTHING
            if 0 <= index < cell.slot_count and index == trunc(index):
                slot = cell.first_slot + cast(i32, index)
            if slot != cell.slot:
                self.occupy(number, slot)
        rise = value - cell.value
        if rise == 0:
            return 0
        if cell.row != NOTHING:
            row = address(self.rows[cell.row])
            old, new = self.violation(row, cell.value), self.violation(row, value)
            self.now.penalty += row.weight * (new - old)
            self.now.broken += cast(i32, new > 0) - cast(i32, old > 0)
        cell.value = value
        self.now.cost += cell.gain * rise
        self.now.indirect += cell.gain * rise
        for use in self.users[number]:
            self.add(use.cell, use.weight * rise)
        return 0

    def occupy(self, number: i32, new: i32) -> i32:
        """Move a cell from its slot to another."""
        old = self.cells[number].slot
        self.cells[number].slot = new
        for side in range(2):
            slot = new if side else old
            if slot == NOTHING:
                continue
            sign: double = 1 if side else -1
            self.now.cost += sign * self.slots[slot].cost
            self.now.hint += sign * self.slots[slot].hint
            self.now.guide += sign * self.slots[slot].guide
            for use in self.entries[slot]:
                self.add(use.cell, sign * use.weight)
            self.switch_extensions(slot, side, True)
        return 0

    def switch_extensions(self, slot: i32, is_on: bint, wakes: bint) -> i32:
        number: i32 = NOTHING if slot == NOTHING else self.slots[slot].first_extension
        while number != NOTHING:
            self.switch_extension(number, is_on)
            if wakes:
                self.add(self.extensions[number].target, 0)
            number = self.extensions[number].following
        return 0

    def switch_extension(self, number: i32, is_on: bint) -> i32:
        extension = address(self.extensions[number])
        for side in range(1 + cast(i32, extension.source != NOTHING)):
            extensions: pointer[vector[i32]] = address(self.incoming[extension.target])
            if side:
                extensions = address(self.outgoing[extension.source])
            if is_on:
                extensions.push_back(number)
                continue
            index: i32 = 0
            while extensions[0][index] != number:
                index += 1
            extensions[0][index] = extensions.back()
            extensions.pop_back()
        return 0

    def run_queues(self) -> i32:
        level: i32 = 0
        while self.queued:
            level += 1
            if self.queues[level].empty():
                continue
            if level == self.label_level:
                self.run_labels()
            else:
                for number in self.queues[level]:
                    self.cells[number].is_queued = False
                    self.assign(number, self.compute(address(self.cells[number])))
            self.queued -= self.queues[level].size()
            self.queues[level].clear()
        return 0

    def run_labels(self) -> i32:
        """Sort the labels that the queued ones lead to, and compute those that may change."""
        self.visit += 1
        self.sorted_labels.clear()
        self.stack = self.queues[self.label_level]
        while not self.stack.empty():
            number = self.stack.back()
            if number < 0:  # everything that it extends to has been listed
                self.sorted_labels.push_back(~number)
                self.stack.pop_back()
            elif self.visited[number] == self.visit:
                self.stack.pop_back()
            else:
                self.visited[number] = self.visit
                self.stack[self.stack.size() - 1] = ~number
                for extension in self.outgoing[number]:
                    self.stack.push_back(self.extensions[extension].target)
        for index in range(cast(i32, self.sorted_labels.size()) - 1, -1, -1):
            number = self.sorted_labels[index]
            if self.cells[number].is_queued:
                value = self.compute_label(number)
                if value != self.cells[number].value:
                    for extension in self.outgoing[number]:
                        self.save(self.extensions[extension].target)
                        self.cells[self.extensions[extension].target].is_queued = True
                self.assign(number, value)
        for number in self.sorted_labels:
            self.cells[number].is_queued = False
        return 0

    def compute_label(self, number: i32) -> double:
        cell = address(self.cells[number])
        total = cell.total
        greatest: double = total if self.incoming[number].empty() else -INFINITY
        for index in self.incoming[number]:
            extension = address(self.extensions[index])
            value = extension.step
            if extension.source != NOTHING:
                source = address(self.cells[extension.source])
                most = source.high if source.operation == GREATEST else INFINITY
                value += extension.carry * min(source.value, most)
            value = min(max(value, extension.floor), extension.ceiling)
            total += value
            greatest = max(greatest, value)
        if cell.operation == GATHERED:
            return min(max(total, cell.low), cell.high)
        return max(greatest, cell.low)

    def compute(self, cell: pointer[Cell]) -> double:
        if cell.operation == SUM:
            return cell.total
        if cell.operation == RANGE:
            return cast(double, cell.low - TOLERANCE <= cell.total <= cell.high + TOLERANCE)
        last: double = cell.argument_count - 1
        if cell.operation == LOOKUP:
            return self.tables[cell.first_argument + cast(i32, min(max(cell.total, 0.0), last))]
        arguments = self.arguments.data() + cell.first_argument
        if cell.operation == ELEMENT:
            return self.cells[arguments[cast(i32, min(max(cell.total, 0.0), last))]].value
        one = self.cells[arguments[0]].value
        other = self.cells[arguments[1]].value
        if cell.operation == CHOICE:
            return one if cell.total > 0.5 else other
        if cell.operation == PRODUCT:
            return one * other
        if cell.operation == MAXIMUM:
            for index in range(1, cell.argument_count):
                one = max(one, self.cells[arguments[index]].value)
            return one
        if other == 0:
            return 0
        if cell.operation == REMAINDER:
            return fmod(one, other)
        return trunc(one / other) if cell.operation == QUOTIENT else one / other
