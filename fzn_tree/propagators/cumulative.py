"""Cumulative: at no time do the running tasks use more than the capacity.

Time-tabling on the compulsory parts, with the least durations and demands. A pass costs O(n), and
O(n) more for each task that has changed or that the profile has risen under. The reason is a set of
tasks that overload one point in time (Schutt, Feydy, Stuckey and Wallace, 2011), or one stretch of
time where a short task must pass a long one.
"""

from cython import address, bint, cast, cclass, cfunc, declare, final, pointer, struct, void
from cython.cimports.fzn_tree.engine.propagator import GLOBAL, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import NONE, Reason, Var, minus, minus_if
from cython.cimports.fzn_tree.numeric import LIMIT, clamp, i8, i32, i64, i128, wide
from cython.cimports.libcpp.algorithm import lower_bound, sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

MOST_EDITS = declare(i32, 12)  # of the events in one pass, beyond which they are sorted anew

# The numbers are as they were when the last pass began, on whatever branch that was. begin..end is
# the compulsory part. Unless the task `is_due`, nothing followed for it from that pass's profile.
Task = struct(
    start=Var,
    duration=Var,
    demand=Var,
    is_due=i8,
    is_stale=i8,
    earliest=i64,
    latest_end=i64,
    begin=i64,
    end=i64,
    length=i64,
    height=i64,
    ceiling=i64,
)
Segment = struct(begin=i64, end=i64, height=i64)
Push = struct(task=i32, sign=i32, begin=i64, end=i64)  # past this stretch, later or earlier


@final
@cclass
class Cumulative(Propagator):
    """The caller keeps durations, demands and the capacity from being negative.

    If it `is_lazy`, the reason for a push is spelt out only on demand. That saves most of the time
    of a long dive, but conflict analysis then does not minimise through it.
    """

    tasks: vector[Task]
    stale: vector[i32]  # the tasks that have changed since they were read
    history: vector[i32]  # those that were read on this branch, and past `history_size` on others
    history_size: i64
    capacity: Var
    room: i64  # the capacity of the last pass
    events: vector[pair[i64, i64]]  # sorted: (time, change of height)
    profile: vector[Segment]
    peak: Segment
    risen: Segment  # all that the profile has gained since the last whole pass lies within it
    is_lazy: bint
    pushes: vector[Push]
    push_count: i64  # trailed: how many of those were made on this branch

    def __init__(self, tasks: list[list[Var]], capacity: Var, is_lazy: bint) -> None:
        for start, duration, demand in tasks:
            self.tasks.push_back(Task(start, duration, demand, True, False, 0, 0, 0, 0, 0, 0, 0))
        self.capacity = capacity
        self.is_lazy = is_lazy

    @cfunc
    def post(self) -> void:
        self.priority = GLOBAL
        self.watch_lb(minus(self.capacity))
        for index in range(cast(i32, self.tasks.size())):
            self.watch_bounds(self.tasks[index].start, index)
            self.watch_lb(self.tasks[index].duration, index)
            self.watch_bounds(self.tasks[index].demand, index)
            self.mark_stale(index)

    @cfunc
    def notify(self, tag: i32, detail: i64) -> bint:
        """A task that is known to use nothing, such as one on another machine, does not matter."""
        self.mark_stale(tag)
        task = address(self.tasks[tag])
        return self.store.ub(task.demand) > 0 and self.store.ub(task.duration) > 0

    @cfunc
    def mark_stale(self, index: i32) -> i32:
        if not self.tasks[index].is_stale:
            self.tasks[index].is_stale = True
            self.stale.push_back(index)
        return 0

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        self.read_tasks()
        peak, risen = self.peak, self.risen
        if peak.height > s.lb(self.capacity):
            needed = min(peak.height, self.room + 1)
            middle = peak.begin // 2 + (peak.end - 1) // 2
            middle = min(max(middle, peak.begin), peak.end - 1)
            self.explain_load(middle, middle + 1, needed, NONE, s.now())
            if not s.set_lb(self.capacity, needed, s.reason()):
                return False
        for index in range(cast(i32, self.tasks.size())):
            task = address(self.tasks[index])
            task.is_due |= task.earliest < risen.end and task.latest_end > risen.begin
            if task.is_due and task.length and task.ceiling > self.room - peak.height:
                before = s.now()
                if not self.limit_demand(index):
                    return False
                is_movable: bint = task.height and task.earliest < task.begin
                if is_movable and not (self.push_later(index) and self.push_earlier(index)):
                    return False
                task.is_due = s.now() > before
        self.risen = Segment(LIMIT, -LIMIT, 0)
        return True

    @cfunc
    def read_tasks(self) -> void:
        """Bring the tasks and the profile up to date."""
        s = self.store
        edits: i32 = 0
        if s.ub(self.capacity) != self.room:
            self.room, self.risen = s.ub(self.capacity), Segment(-LIMIT, LIMIT + 1, 0)
        for place in range(self.history_size, cast(i64, self.history.size())):
            self.mark_stale(self.history[place])
        self.history.resize(self.history_size)
        for index in self.stale:
            task = address(self.tasks[index])
            if s.level:
                self.history.push_back(index)
            old = Segment(task.begin, task.end, task.height if task.begin < task.end else 0)
            task.earliest, task.begin = s.lb(task.start), s.ub(task.start)
            task.length, task.height = s.lb(task.duration), s.lb(task.demand)
            task.end, task.ceiling = clamp(wide(task.earliest) + task.length), s.ub(task.demand)
            task.latest_end = clamp(wide(task.begin) + task.length)
            task.is_due, task.is_stale = True, False
            new = Segment(task.begin, task.end, task.height if task.begin < task.end else 0)
            is_same: bint = new.begin == old.begin and new.end == old.end
            if new.height == old.height and (is_same or not new.height):
                continue
            if new.height:
                self.risen.begin = min(self.risen.begin, new.begin)
                self.risen.end = max(self.risen.end, new.end)
            edits += 1
            if edits <= MOST_EDITS:
                self.edit_events(old, False)
                self.edit_events(new, True)
        self.stale.clear()
        s.save(address(self.history_size))
        self.history_size = self.history.size()
        if edits > MOST_EDITS:
            self.list_events()
        if edits:
            self.build_profile()

    @cfunc
    def edit_events(self, part: Segment, is_added: bint) -> void:
        for side in range(2 if part.height else 0):
            event = pair[i64, i64](part.begin, part.height)
            if side:
                event = pair[i64, i64](part.end, -part.height)
            place = lower_bound(self.events.begin(), self.events.end(), event)
            if is_added:
                self.events.insert(place, event)
            else:
                self.events.erase(place)

    @cfunc
    def list_events(self) -> void:
        self.events.clear()
        for index in range(self.tasks.size()):
            task = address(self.tasks[index])
            if task.begin < task.end and task.height:
                self.events.push_back(pair[i64, i64](task.begin, task.height))
                self.events.push_back(pair[i64, i64](task.end, -task.height))
        sort(self.events.begin(), self.events.end())

    @cfunc
    def build_profile(self) -> void:
        self.profile.clear()
        self.peak = Segment(0, 0, 0)
        height: i128 = 0
        for index in range(1, self.events.size()):
            height += self.events[index - 1].second
            segment = Segment(self.events[index - 1].first, self.events[index].first, clamp(height))
            if segment.begin < segment.end and height:
                self.profile.push_back(segment)
                if segment.height > self.peak.height:
                    self.peak = segment

    @cfunc
    def explain_load(self, begin: i64, end: i64, load: i64, skipped: i32, at: i32) -> void:
        """Say why, before `at`, the other tasks used at least `load` from `begin` until `end`."""
        s = self.store
        for index in range(cast(i32, self.tasks.size())):
            task = address(self.tasks[index])
            if load <= 0:
                break
            if s.ub(task.start) > begin or wide(s.lb(task.start)) + s.lb(task.duration) < end:
                continue
            length, height = s.lb_at(task.duration, at), s.lb_at(task.demand, at)
            if index == skipped or not height or s.ub_at(task.start, at) > begin:
                continue
            if clamp(wide(s.lb_at(task.start, at)) + length) >= end:
                s.because_le(task.start, begin)
                s.because_ge(task.start, clamp(wide(end) - length))
                s.because_ge(task.duration, length)
                s.because_ge(task.demand, min(height, load))
                load -= height

    @cfunc
    def explain_push(self, push: Push, at: i32) -> void:
        s = self.store
        task = address(self.tasks[push.task])
        length, height = s.lb_at(task.duration, at), s.lb_at(task.demand, at)
        room = s.ub_at(self.capacity, at)
        if push.sign:
            s.because_le(task.start, push.end - 1)
        else:
            s.because_ge(task.start, clamp(wide(push.begin) + 1 - length))
        s.because_le(self.capacity, room)
        s.because_ge(task.duration, length)
        s.because_ge(task.demand, height)
        self.explain_load(push.begin, push.end, room - height + 1, push.task, at)

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        self.explain_push(self.pushes[payload], at)

    @cfunc
    def push(self, push: Push, bound: i64) -> bint:
        s = self.store
        task = address(self.tasks[push.task])
        reason: Reason
        if self.is_lazy:
            self.pushes.resize(self.push_count)
            self.pushes.push_back(push)
            reason = lazily(self, self.push_count)
            s.save_counter(address(self.push_count))
            self.push_count += 1
        else:
            self.explain_push(push, s.now())
            reason = s.reason()
        return s.set_lb(minus_if(task.start, push.sign), bound, reason)

    @cfunc
    def blocks(self, segment: Segment, task: pointer[Task]) -> bint:
        is_own: bint = task.begin <= segment.begin < task.end
        return not is_own and segment.height > self.room - task.height

    @cfunc
    def limit_demand(self, index: i32) -> bint:
        s = self.store
        task = address(self.tasks[index])
        if s.ub(task.demand) > self.room:
            s.because_le(self.capacity, self.room)
            s.because_ge(task.duration, 1)
            if not s.set_ub(task.demand, self.room, s.reason()):
                return False
        if task.begin >= task.end or s.is_fixed(task.demand):
            return True
        first: i32 = max(self.segments_before(task.begin) - 1, 0)
        for place in range(first, self.segments_before(task.end)):
            segment = self.profile[place]
            others = segment.height - (task.height if task.begin <= segment.begin else 0)
            if task.begin < segment.end and s.ub(task.demand) > self.room - others:
                point = max(segment.begin, task.begin)
                s.because_le(self.capacity, self.room)
                s.because_le(task.start, point)
                s.because_ge(task.start, clamp(wide(point) + 1 - task.length))
                s.because_ge(task.duration, task.length)
                self.explain_load(point, point + 1, others, index, s.now())
                if not s.set_ub(task.demand, self.room - others, s.reason()):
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
        task = address(self.tasks[index])
        first: i32 = max(self.segments_before(s.lb(task.start)) - 1, 0)
        for place in range(first, cast(i32, self.profile.size())):
            segment = self.profile[place]
            if wide(s.lb(task.start)) + task.length <= segment.begin:
                break
            while s.lb(task.start) < segment.end and self.blocks(segment, task):
                point = min(segment.end, clamp(wide(s.lb(task.start)) + task.length)) - 1
                is_long: bint = wide(segment.end) - point > 4 * wide(task.length)
                end = segment.end if is_long else point + 1
                if not self.push(Push(index, 0, point, end), end):
                    return False
        return True

    @cfunc
    def push_earlier(self, index: i32) -> bint:
        s = self.store
        task = address(self.tasks[index])
        last: i32 = self.segments_before(clamp(wide(s.ub(task.start)) + task.length)) - 1
        for place in range(last, -1, -1):
            segment = self.profile[place]
            if segment.end <= s.ub(task.start):
                break
            while wide(s.ub(task.start)) + task.length > segment.begin and self.blocks(
                segment, task
            ):
                point = max(segment.begin, s.ub(task.start))
                is_long: bint = wide(point) - segment.begin > 4 * wide(task.length)
                begin = segment.begin if is_long else point
                if not self.push(
                    Push(index, 1, begin, point + 1), clamp(wide(task.length) - begin)
                ):
                    return False
        return True
