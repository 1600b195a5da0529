"""Energy: the work that must be done within a window of time fits the capacity over that window.

Time-table edge finding, for `cumulative` and `disjunctive`; O(n^2) (Vilím, 2011). A task is pushed
out of a window that has no room for its work. The reason keeps each other task to just the starts
that give the overlap that was counted (Schutt, Feydy and Stuckey, 2013).

It is redundant, so it passes over more and more of its calls while it infers nothing.
"""

from cython import (
    address,
    bint,
    cast,
    cclass,
    cfunc,
    declare,
    exceptval,
    final,
    pointer,
    struct,
    void,
)
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.propagator import GRAPH_WIDE, Propagator
from cython.cimports.fzn_tree.engine.store import NONE, Var, minus, minus_if
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

# A run costs one credit. Without credit, ever more calls pass between two runs.
CONFLICT_REWARD = declare(i64, 20)
PUSH_REWARD = declare(i64, 2)
MOST_CREDIT = declare(i64, 200)
LONGEST_GAP = declare(i64, 20)  # and one more for each task
VISITS_PER_WORK = declare(i64, 10)

Task = struct(start=Var, duration=Var, demand=Var)
# A task's least extent, as seen forwards or backwards in time. It starts at `var - shift`.
Box = struct(task=i32, var=Var, shift=i64, earliest=i64, latest=i64, length=i64, height=i64)
Push = struct(box=i32, begin=i64, end=i64, start=i64)


@cfunc
@exceptval(check=False)
def overlap(box: Box, begin: i64, end: i64) -> i64:
    """The least time that a task spends in a window."""
    inside = min(box.length, end - begin, box.earliest + box.length - begin, end - box.latest)
    return max(inside, 0)


@final
@cclass
class Energy(Propagator):
    """The caller keeps durations and demands from being negative, and all energies below 2^62."""

    engine: Engine
    tasks: vector[Task]
    capacity: Var
    boxes: vector[Box]
    by_earliest: vector[pair[i64, i32]]  # of the boxes that can move
    ends: vector[pair[i64, i32]]
    events: vector[pair[i64, i64]]  # of the compulsory parts: (time, change of height)
    before_earliest: vector[i64]  # the compulsory energy before each time of `by_earliest`
    before_end: vector[i64]
    pushes: vector[Push]  # by box
    credit: i64
    gap: i64
    passed: i64

    def __init__(self, engine: Engine, tasks: list[list[Var]], capacity: Var) -> None:
        self.engine = engine
        for start, duration, demand in tasks:
            self.tasks.push_back(Task(start, duration, demand))
        self.capacity = capacity
        self.credit = MOST_CREDIT
        self.is_expensive = True

    @cfunc
    def post(self) -> void:
        self.priority = GRAPH_WIDE
        self.watch_lb(minus(self.capacity))
        for task in self.tasks:
            self.watch_bounds(task.start)
            self.watch_lb(task.duration)
            self.watch_lb(task.demand)

    @cfunc
    def propagate(self) -> bint:
        if self.credit == 0 and self.passed < self.gap and self.store.level:
            self.passed += 1
            return True
        before = self.store.now()
        is_consistent: bint = self.filter(False) and self.filter(True)
        reward = PUSH_REWARD * (self.store.now() > before) if is_consistent else CONFLICT_REWARD
        self.credit = min(max(self.credit - 1, 0) + reward, MOST_CREDIT)
        if not is_consistent:
            self.gap //= 2
        elif self.credit == 0:
            self.gap = min(self.gap + 1, LONGEST_GAP + cast(i64, self.tasks.size()))
        self.passed = 0
        return is_consistent

    @cfunc
    def filter(self, is_backwards: bint) -> bint:
        self.read_boxes(is_backwards)
        self.add_up_compulsory(address(self.by_earliest), address(self.before_earliest))
        self.add_up_compulsory(address(self.ends), address(self.before_end))
        count: i64 = self.ends.size()
        self.engine.work += (count * count // 2 + 10 * self.boxes.size()) // VISITS_PER_WORK
        for place in range(count):
            is_last: bint = (
                place + 1 == count or self.ends[place + 1].first > self.ends[place].first
            )
            if is_last and not self.scan(self.ends[place].first, self.before_end[place]):
                return False
        for push in self.pushes:
            if push.box != NONE and not self.push_out(push):
                return False
        return True

    @cfunc
    def read_boxes(self, is_backwards: bint) -> void:
        s = self.store
        self.boxes.clear()
        self.by_earliest.clear()
        self.ends.clear()
        self.events.clear()
        for index in range(cast(i32, self.tasks.size())):
            task = self.tasks[index]
            length, height = s.lb(task.duration), s.lb(task.demand)
            if length == 0 or height == 0:
                continue
            var, shift = minus_if(task.start, is_backwards), length if is_backwards else 0
            box = Box(index, var, shift, s.lb(var) - shift, s.ub(var) - shift, length, height)
            if box.earliest < box.latest:
                self.by_earliest.push_back(pair[i64, i32](box.earliest, self.boxes.size()))
                self.ends.push_back(pair[i64, i32](box.latest + length, self.boxes.size()))
            if box.latest < box.earliest + length:
                self.events.push_back(pair[i64, i64](box.latest, height))
                self.events.push_back(pair[i64, i64](box.earliest + length, -height))
            self.boxes.push_back(box)
        sort(self.by_earliest.begin(), self.by_earliest.end())
        sort(self.ends.begin(), self.ends.end())
        sort(self.events.begin(), self.events.end())
        self.pushes.assign(self.boxes.size(), Push(NONE, 0, 0, 0))

    @cfunc
    def add_up_compulsory(
        self, times: pointer[vector[pair[i64, i32]]], energies: pointer[vector[i64]]
    ) -> void:
        energies.clear()
        now: i64 = 0
        height: i64 = 0
        energy: i64 = 0
        event: i64 = 0
        for time in times[0]:
            while event < cast(i64, self.events.size()) and self.events[event].first <= time.first:
                energy += height * (self.events[event].first - now)
                now, height = self.events[event].first, height + self.events[event].second
                event += 1
            energies.push_back(energy + height * (time.first - now))

    @cfunc
    def scan(self, end: i64, compulsory_before_end: i64) -> bint:
        """Try the windows that close at `end`, from the shortest on."""
        capacity = self.store.ub(self.capacity)
        loose: i64 = 0  # the energy in the window, but for compulsory parts
        most_extra: i64 = 0  # that one task would add to it by starting at its earliest
        neediest: i32 = NONE
        for place in range(cast(i32, self.by_earliest.size()) - 1, -1, -1):
            begin = self.by_earliest[place].first
            if begin >= end:
                continue
            box = address(self.boxes[self.by_earliest[place].second])
            least = min(box.length, max(end - box.latest, 0))
            compulsory = max(min(begin + box.length, end) - box.latest, 0)
            loose += box.height * (least - compulsory)
            extra = box.height * (min(box.length, end - begin) - least)
            if extra > most_extra:
                most_extra, neediest = extra, self.by_earliest[place].second
            room = capacity * (end - begin) - loose
            room -= compulsory_before_end - self.before_earliest[place]
            if room < 0:
                self.explain_energy(begin, end, capacity * (end - begin) + 1, NONE)
                return self.store.fail(self.store.reason())
            if room < most_extra:
                box = address(self.boxes[neediest])
                start = end - max(end - box.latest, 0) - room // box.height
                if self.pushes[neediest].box == NONE or start > self.pushes[neediest].start:
                    self.pushes[neediest] = Push(neediest, begin, end, start)
        return True

    @cfunc
    def push_out(self, push: Push) -> bint:
        """A start before `push.start` would put `too_long` of the task into the window."""
        s = self.store
        box = self.boxes[push.box]
        too_long = push.end - push.start + 1
        needed = s.ub(self.capacity) * (push.end - push.begin) + 1 - too_long * box.height
        s.because_ge(box.var, push.begin + too_long - box.length + box.shift)
        self.explain_size(box)
        self.explain_energy(push.begin, push.end, needed, push.box)
        return s.set_lb(box.var, push.start + box.shift, s.reason())

    @cfunc
    def explain_size(self, box: Box) -> void:
        self.store.because_ge(self.tasks[box.task].duration, box.length)
        self.store.because_ge(self.tasks[box.task].demand, box.height)

    @cfunc
    def explain_energy(self, begin: i64, end: i64, needed: i64, skipped: i32) -> void:
        """Say why the other tasks spend at least `needed` in the window."""
        s = self.store
        spare = -needed
        for index in range(cast(i32, self.boxes.size())):
            if index != skipped:
                spare += self.boxes[index].height * overlap(self.boxes[index], begin, end)
        assert spare >= 0
        s.because_ub(self.capacity)
        for index in range(cast(i32, self.boxes.size())):
            box = self.boxes[index]
            inside = overlap(box, begin, end) if index != skipped else 0
            if inside * box.height <= spare:
                spare -= inside * box.height
                continue
            s.because_ge(box.var, begin + inside - box.length + box.shift)
            s.because_le(box.var, end - inside + box.shift)
            self.explain_size(box)
        self.engine.work += self.boxes.size()
