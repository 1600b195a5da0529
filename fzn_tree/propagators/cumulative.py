"""Cumulative: at no time do the running tasks use more than the capacity.

Time-tabling on the compulsory parts, with the least durations and demands; O(n^2). The reason is
a set of tasks that overload one point in time (Schutt, Feydy, Stuckey and Wallace, 2011), or one
stretch of time where a short task must pass a long one.
"""

from cython import bint, cast, cclass, cfunc, final, struct, void
from cython.cimports.fzn_tree.engine.propagator import GLOBAL, Propagator
from cython.cimports.fzn_tree.engine.store import NONE, Var, minus
from cython.cimports.fzn_tree.numeric import clamp, i32, i64, i128, wide
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

# The last four are as they were when the pass began; begin..end is the compulsory part.
Task = struct(start=Var, duration=Var, demand=Var, begin=i64, end=i64, length=i64, height=i64)
Segment = struct(begin=i64, end=i64, height=i64)


@final
@cclass
class Cumulative(Propagator):
    """The caller keeps durations, demands and the capacity from being negative."""

    tasks: vector[Task]
    capacity: Var
    events: vector[pair[i64, i64]]
    profile: vector[Segment]

    def __init__(self, tasks: list[tuple[Var, Var, Var]], capacity: Var) -> None:
        for start, duration, demand in tasks:
            self.tasks.push_back(Task(start, duration, demand, 0, 0, 0, 0))
        self.capacity = capacity

    @cfunc
    def post(self) -> void:
        self.priority = GLOBAL
        self.watch_lb(minus(self.capacity))
        for index in range(cast(i32, self.tasks.size())):
            self.watch_bounds(self.tasks[index].start, index)
            self.watch_lb(self.tasks[index].duration, index)
            self.watch_lb(self.tasks[index].demand)

    @cfunc
    def notify(self, tag: i32, detail: i64) -> bint:
        """A task that is known to use nothing, such as one on another machine, does not matter."""
        task = self.tasks[tag]
        return self.store.ub(task.demand) > 0 and self.store.ub(task.duration) > 0

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        self.build_profile()
        peak = Segment(0, 0, 0)
        for segment in self.profile:
            if segment.height > peak.height:
                peak = segment
        if peak.height > s.lb(self.capacity):
            needed = min(peak.height, s.ub(self.capacity) + 1)
            middle = peak.begin // 2 + (peak.end - 1) // 2
            middle = min(max(middle, peak.begin), peak.end - 1)
            self.explain_load(middle, middle + 1, needed, NONE)
            if not s.set_lb(self.capacity, needed, s.reason()):
                return False
        for index in range(cast(i32, self.tasks.size())):
            task = self.tasks[index]
            if task.length == 0 or s.ub(task.demand) <= s.ub(self.capacity) - peak.height:
                continue
            if not self.limit_demand(index):
                return False
            is_movable: bint = task.height and not s.is_fixed(task.start)
            if is_movable and not (self.push_later(index) and self.push_earlier(index)):
                return False
        return True

    @cfunc
    def build_profile(self) -> void:
        s = self.store
        self.events.clear()
        self.profile.clear()
        for index in range(self.tasks.size()):
            task = self.tasks.data() + index
            task.length, task.height = s.lb(task.duration), s.lb(task.demand)
            task.begin, task.end = s.ub(task.start), clamp(wide(s.lb(task.start)) + task.length)
            if task.begin < task.end and task.height:
                self.events.push_back(pair[i64, i64](task.begin, task.height))
                self.events.push_back(pair[i64, i64](task.end, -task.height))
        sort(self.events.begin(), self.events.end())
        height: i128 = 0
        for index in range(1, self.events.size()):
            height += self.events[index - 1].second
            begin, end = self.events[index - 1].first, self.events[index].first
            if begin < end and height:
                self.profile.push_back(Segment(begin, end, clamp(height)))

    @cfunc
    def explain_load(self, begin: i64, end: i64, load: i64, skipped: i32) -> void:
        """Say why the other tasks use at least `load` from `begin` until `end`."""
        s = self.store
        for index in range(cast(i32, self.tasks.size())):
            task = self.tasks[index]
            if load > 0 and index != skipped and task.height and task.begin <= begin < task.end:
                s.because_le(task.start, begin)
                s.because_ge(task.start, clamp(wide(end) - task.length))
                s.because_ge(task.duration, task.length)
                s.because_ge(task.demand, min(task.height, load))
                load -= task.height

    @cfunc
    def explain_obstacle(self, index: i32, begin: i64, end: i64) -> void:
        s = self.store
        task = self.tasks[index]
        s.because_ub(self.capacity)
        s.because_ge(task.duration, task.length)
        s.because_ge(task.demand, task.height)
        self.explain_load(begin, end, s.ub(self.capacity) - task.height + 1, index)

    @cfunc
    def blocks(self, segment: Segment, task: Task) -> bint:
        is_own: bint = task.begin <= segment.begin < task.end
        return not is_own and segment.height > self.store.ub(self.capacity) - task.height

    @cfunc
    def limit_demand(self, index: i32) -> bint:
        s = self.store
        task = self.tasks[index]
        if s.ub(task.demand) > s.ub(self.capacity):
            s.because_ub(self.capacity)
            s.because_ge(task.duration, 1)
            if not s.set_ub(task.demand, s.ub(self.capacity), s.reason()):
                return False
        if task.begin >= task.end or s.is_fixed(task.demand):
            return True
        for segment in self.profile:
            others = segment.height - (task.height if task.begin <= segment.begin < task.end else 0)
            overlaps: bint = segment.begin < task.end and task.begin < segment.end
            if overlaps and s.ub(task.demand) > s.ub(self.capacity) - others:
                point = max(segment.begin, task.begin)
                s.because_ub(self.capacity)
                s.because_le(task.start, point)
                s.because_ge(task.start, clamp(wide(point) + 1 - task.length))
                s.because_ge(task.duration, task.length)
                self.explain_load(point, point + 1, others, index)
                if not s.set_ub(task.demand, s.ub(self.capacity) - others, s.reason()):
                    return False
        return True

    @cfunc
    def segments_before(self, time: i64) -> i32:
        """How many of them begin before a time."""
        low: i32 = 0
        high: i32 = self.profile.size()
        while low < high:
            middle: i32 = (low + high) >> 1
            if self.profile[middle].begin < time:
                low = middle + 1
            else:
                high = middle
        return low

    @cfunc
    def push_later(self, index: i32) -> bint:
        s = self.store
        task = self.tasks[index]
        first: i32 = max(self.segments_before(s.lb(task.start)) - 1, 0)
        for place in range(first, cast(i32, self.profile.size())):
            segment = self.profile[place]
            if wide(s.lb(task.start)) + task.length <= segment.begin:
                break
            while s.lb(task.start) < segment.end and self.blocks(segment, task):
                point = min(segment.end, clamp(wide(s.lb(task.start)) + task.length)) - 1
                end = (
                    segment.end if wide(segment.end) - point > 4 * wide(task.length) else point + 1
                )
                s.because_ge(task.start, clamp(wide(point) + 1 - task.length))
                self.explain_obstacle(index, point, end)
                if not s.set_lb(task.start, end, s.reason()):
                    return False
        return True

    @cfunc
    def push_earlier(self, index: i32) -> bint:
        s = self.store
        task = self.tasks[index]
        last: i32 = self.segments_before(clamp(wide(s.ub(task.start)) + task.length)) - 1
        for place in range(last, -1, -1):
            segment = self.profile[place]
            if segment.end <= s.ub(task.start):
                break
            while wide(s.ub(task.start)) + task.length > segment.begin and self.blocks(
                segment, task
            ):
                point = max(segment.begin, s.ub(task.start))
                begin = (
                    segment.begin if wide(point) - segment.begin > 4 * wide(task.length) else point
                )
                s.because_le(task.start, point)
                self.explain_obstacle(index, begin, point + 1)
                if not s.set_ub(task.start, clamp(wide(begin) - task.length), s.reason()):
                    return False
        return True
