"""The walk: take the best of some jumps, and where it gains nothing, weigh the broken rows more.

Only columns of broken rows are tried, and a column that has just moved rests for a few steps.
"""

from cython import address, bint, cclass, cfunc, declare, double, exceptval, final, void
from cython.cimports.fzn_tree.local.jump.jumps import Jump, Jumps
from cython.cimports.fzn_tree.local.jump.system import Member, System
from cython.cimports.fzn_tree.local.rng import Rng, below, seeded
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

MOST_ROWS_TRIED = declare(i32, 3)  # in one step; each restart draws the number anew
COLUMNS_TRIED = declare(i32, 30)  # of each row
LEAST_REST = declare(i32, 3)
REST_SPREAD = declare(i32, 10)
WIDEST_SCATTER = declare(i64, 1000)
LEAST_GAIN = declare(double, 1e-7)
VISITS_PER_WORK = declare(i64, 10)  # links that are visited in the time of one unit of work


@final
@cclass
class Walk:
    system: System
    cost_row: i32
    jumps: Jumps
    rng: Rng
    clock: i64  # steps
    free_at: vector[i64]  # by column: the first step at which it may be tried
    rows_tried: i32
    column: i32  # the best so far of this step
    jump: Jump
    nearest: vector[i64]  # the point of least violation
    moved: vector[i32]  # the columns that may differ from it
    has_moved: vector[bint]
    least_violation = declare(double, visibility="readonly")

    def __init__(self, system: System, seed: u64, cost_row: i32 = -1) -> None:
        self.cost_row = cost_row
        self.system = system
        self.jumps = Jumps(system, seed)
        self.rng = seeded(seed + 1)
        self.free_at.resize(system.columns.size())
        self.has_moved.resize(system.columns.size())
        self.restart(0)

    @property
    def work(self) -> int:
        return self.jumps.work // VISITS_PER_WORK

    def charge(self, work: i64) -> None:
        self.jumps.work += work * VISITS_PER_WORK

    def restart(self, scattered: i32) -> None:
        """Give some columns random values, and forget the weights and the nearest point.

        It is due whenever another has moved a column.
        """
        system = self.system
        for _ in range(scattered if system.columns.size() else 0):
            number = below(address(self.rng), system.columns.size())
            column = system.columns[number]
            width = min(column.high - column.low + 1, WIDEST_SCATTER)
            system.assign(number, column.value - width // 2 + below(address(self.rng), width + 1))
        for index in range(system.rows.size()):
            system.rows[index].weight = 1 / system.rows[index].scale
        self.rows_tried = 1 + below(address(self.rng), MOST_ROWS_TRIED)
        self.nearest = system.values()
        self.least_violation = INFINITY
        self.jumps.work += system.size + 16 * self.nearest.size()

    def forget_nearest(self) -> None:
        self.least_violation = INFINITY

    def nearest_point(self) -> list[int]:
        return self.nearest

    def run(self, work: i64) -> bool:
        """Returns whether the nearest point breaks no row.

        With a cost row, the walk then asks for a lower cost and goes on. Without one, it stops.
        """
        limit = self.jumps.work + work * VISITS_PER_WORK
        while self.jumps.work < limit:
            if not self.system.broken.empty():
                self.step()
                continue
            self.keep_point(0)
            if self.cost_row < 0:
                break
            self.system.limit(self.cost_row, self.system.rows[self.cost_row].activity - 1)
        return self.least_violation == 0

    @cfunc
    @exceptval(check=False)
    def step(self) -> void:
        broken = address(self.system.broken)
        count: i32 = broken.size()
        self.clock += 1
        self.jump = Jump(0, -INFINITY)
        for index in range(min(count, self.rows_tried)):
            self.try_row(
                broken[0][index if count <= self.rows_tried else below(address(self.rng), count)]
            )
        if self.jump.gain <= LEAST_GAIN:
            if (
                self.least_violation
                and (violation := self.system.violation()) < self.least_violation
            ):
                self.keep_point(violation)
            self.raise_weights()
            if self.jump.gain == -INFINITY:
                return
        self.system.move(self.column, self.jump.value)
        self.jumps.work += 8 + 2 * self.system.links[self.column].size()
        rest = LEAST_REST + below(address(self.rng), REST_SPREAD)
        self.free_at[self.column] = self.clock + 1 + rest
        if not self.has_moved[self.column]:
            self.has_moved[self.column] = True
            self.moved.push_back(self.column)

    @cfunc
    @exceptval(check=False)
    def try_row(self, row: i32) -> void:
        members = address(self.system.members[row])
        count: i32 = members.size()
        place = below(address(self.rng), count)
        tried: i32 = 0
        self.jumps.work += 8
        for _ in range(min(count, 8 * COLUMNS_TRIED)):
            place = place + 1 if place + 1 < count else 0
            member = members[0][place]
            self.jumps.work += 2
            if self.free_at[member.column] > self.clock or not self.may_mend(member):
                continue
            self.free_at[member.column] = self.clock + 1
            jump = self.jumps.best(member.column)
            if jump.gain > self.jump.gain:
                self.column, self.jump = member.column, jump
            tried += 1
            if tried == COLUMNS_TRIED:
                return

    @cfunc
    @exceptval(check=False)
    def may_mend(self, member: Member) -> bint:
        """False if it is plain that no other value of the column helps the row."""
        column = self.system.columns[member.column]
        link = address(self.system.links[member.column][member.link])
        row = address(self.system.rows[link.row])
        if link.first == link.last:
            must_fall: bint = (row.activity > row.high) == (link.slope > 0)
            return column.value != (column.low if must_fall else column.high)
        if link.slope:
            return True
        present = self.system.step_at(link, column.value)
        for index in range(link.first, link.last):
            step = self.system.steps[index]
            change = step.offset - present.offset
            if step.waivers > present.waivers or (
                change and (change < 0) == (row.activity > row.high)
            ):
                return True
        return False

    @cfunc
    @exceptval(check=False)
    def raise_weights(self) -> void:
        for number in self.system.broken:
            row = address(self.system.rows[number])
            row.weight += 1 / row.scale
        self.jumps.work += 2 * self.system.broken.size()

    @cfunc
    @exceptval(check=False)
    def keep_point(self, violation: double) -> void:
        self.least_violation = violation
        for column in self.moved:
            self.nearest[column] = self.system.columns[column].value
            self.has_moved[column] = False
        self.moved.clear()
