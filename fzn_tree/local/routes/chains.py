"""Lin and Kernighan's chains of exchanges on a plain tour, between random double bridges.

A chain breaks an arc, and then takes steps of three arcs each while its gain stays positive, as in
Helsgaun (2000). It is kept as soon as closing it gives a shorter tour. On an asymmetric tour the
only step is the one that reverses nothing: two neighbouring paths change places.

The nodes of a step are t1 to t6, as in those papers. It breaks t1-t2, t3-t4 and t5-t6.
"""

from cython import (
    address,
    bint,
    cast,
    cclass,
    cfunc,
    declare,
    double,
    exceptval,
    final,
    struct,
    void,
)
from cython.cimports.fzn_tree.local.rng import Rng, below, fraction, percent, seeded
from cython.cimports.fzn_tree.local.routes.arc_table import NOWHERE, ArcTable
from cython.cimports.fzn_tree.local.routes.tour import MOST_SEGMENTS, Changes, Tour
from cython.cimports.fzn_tree.numeric import i8, i32, i64, u64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

from fzn_tree.local.routes.ranking import Ranking

DEEPEST = declare(i32, 10)  # steps in a chain
SETTLING = declare(i32, 40)  # segments, at which the changes are written out
WALK = declare(i32, 25)  # the most steps between the places of a double bridge
FAR_PERCENT = declare(i32, 40)  # of those have their two bridges anywhere
WALK_WIDTH = 8

Candidate = struct(length=double, node=i32)
Step = struct(gain=double, t3=i32, t4=i32, t5=i32, t6=i32)


@final
@cclass
class Chains:
    length = declare(double, visibility="readonly")
    costs: ArcTable
    tour: Tour
    rng: Rng
    is_symmetric: bint
    leaving: vector[double]
    entering: vector[double]
    candidates: vector[vector[Candidate]]  # of each node's arcs in, and then of those out
    near: vector[vector[i32]]
    queue: vector[i32]
    is_queued: vector[i8]
    joined: vector[pair[i32, i32]]  # the arcs that the present chain has added
    is_mirrored: bint  # whether the tour is being read against its arcs
    best: Step
    tolerance: double
    backup: vector[i32]  # the order before a kick, once the array has been written to
    backup_way: i32
    is_on_trial: bint

    def __init__(self, costs: ArcTable, ranking: Ranking, seed: u64) -> None:
        self.costs, self.tour, self.rng = costs, Tour(), seeded(seed)
        self.is_symmetric, self.near = (
            ranking.is_symmetric,
            ranking.nearest(WALK_WIDTH, False, False),
        )
        self.is_queued.resize(costs.size)
        self.tolerance = 1e-11 * costs.largest()

    def reseed(self, seed: u64) -> None:
        self.rng = seeded(seed)

    @property
    def work(self) -> int:
        return self.tour.work

    def rank(self, ranking: Ranking, count: i32, by_nearness: bint) -> None:
        """Choose so many candidates for each node."""
        self.leaving, self.entering = ranking.leaving, ranking.entering
        outward = ranking.nearest(count, False, by_nearness)
        inward = outward if self.is_symmetric else ranking.nearest(count, True, by_nearness)
        self.candidates.assign(2 * self.costs.size, vector[Candidate]())
        for side, lists in enumerate((inward, outward)):
            self.is_mirrored = side
            for node in range(self.costs.size):
                for other in lists[node]:
                    own = Candidate(self.between(other, node), other)
                    self.candidates[side * self.costs.size + node].push_back(own)
        self.is_mirrored = False

    @cfunc
    @exceptval(check=False)
    def between(self, tail: i32, head: i32) -> double:
        """The prices change no tour's length, but make a chain's gain a better guide."""
        if self.is_mirrored:
            tail, head = head, tail
        return self.costs.at(tail, head) + self.leaving[tail] + self.entering[head]

    def order(self) -> list[int]:
        """From node 0."""
        found, node = [], 0
        for _ in range(self.costs.size):
            found.append(node)
            node = self.tour.beside(node, 1)
        return found

    def around(self, start: i32, count: i32) -> list[int]:
        """So many nodes that lie close together."""
        found, seen = [start], {start}
        for node in found:
            others = self.near[node]
            others.push_back(self.tour.beside(node, 1))
            for other in others:
                if other not in seen and len(found) < count:
                    seen.add(other)
                    found.append(other)
        return found

    def build(self) -> list[int]:
        """From a random node, go to a near one that is left, or else to the cheapest."""
        costs, rng = self.costs, address(self.rng)
        left: vector[i32] = range(costs.size)
        places, order = left, vector[i32]()
        node = below(rng, costs.size)
        while True:
            order.push_back(node)
            left[places[node]], places[left.back()] = left.back(), places[node]
            left.pop_back()
            places[node] = NOWHERE
            if left.empty():
                return order
            following: i32 = NOWHERE
            for own in self.candidates[costs.size + node]:
                if places[own.node] != NOWHERE and (following == NOWHERE or fraction(rng) < 0.05):
                    following = own.node
            least: double = INFINITY
            for place in range(costs.first[node], costs.first[node + 1] * (following == NOWHERE)):
                if places[costs.head_at(node, place)] != NOWHERE and costs.cells[place] < least:
                    least, following = costs.cells[place], costs.head_at(node, place)
            node = left.back() if following == NOWHERE else following

    def load(self, order: list[int]) -> None:
        """The next `run` starts by improving it at every node."""
        nodes: vector[i32] = order
        self.tour.start(address(nodes))
        self.length, tail = 0, nodes.back()
        for head in nodes:
            self.length += self.costs.at(tail, head)
            self.wake(head)
            tail = head

    def run(self, work: i64) -> None:
        tour, limit = self.tour, self.tour.work + work
        self.is_on_trial = False
        self.length -= self.descend(limit)
        tour.settle()
        while tour.work < limit:
            self.is_on_trial, way = True, tour.now.way
            self.backup.clear()
            gain = self.kick()
            gain += self.descend(tour.work + 1000 * work)
            tour.merge()
            if gain >= -self.tolerance:
                self.length -= gain
                tour.settle()
                continue
            tour.start(address(self.backup)) if self.backup.size() else 0
            tour.now.count, tour.now.way = 1, way
            tour.now.segments[0].low, tour.now.segments[0].step = 0, 1
            tour.now.segments[0].width = self.costs.size - 1

    @cfunc
    def wake(self, node: i32) -> void:
        if not self.is_queued[node]:
            self.is_queued[node] = True
            self.queue.push_back(node)

    @cfunc
    def kick(self) -> double:
        """Three neighbouring paths take the opposite order. Returns the gain."""
        tour, rng = self.tour, address(self.rng)
        cuts, node = vector[pair[i64, i32]](), below(rng, self.costs.size)
        is_far: bint = percent(rng, FAR_PERCENT)
        while cuts.size() < 4:
            is_new: bint = True
            for cut in cuts:
                is_new &= cut.second != node
            if is_new:
                cuts.push_back(pair[i64, i32](tour.rank(node), node))
            if is_far and cuts.size() == 2:
                node = below(rng, self.costs.size)
            for _ in range(1 + below(rng, WALK)):
                own = address(self.near[node])
                node = (
                    own[0][below(rng, own.size())]
                    if own.size() > 1 and below(rng, 8)
                    else tour.beside(node, 1)
                )
        sort(cuts.begin(), cuts.end())
        heads, gain = vector[i32](), cast(double, 0)
        for cut in cuts:
            heads.push_back(tour.beside(cut.second, 1))
        for index in range(4):
            tail = cuts[index].second
            gain += self.between(tail, heads[index]) - self.between(tail, heads[(index + 2) % 4])
            self.wake(tail)
            self.wake(heads[index])
        for index in range(3):
            tour.reverse(heads[index], cuts[index + 1].second)
        tour.reverse(cuts[1].second, heads[2])
        tour.work += 40
        return gain

    @cfunc
    def descend(self, limit: i64) -> double:
        """Chains from the nodes in the queue, until none gains. Returns their gain."""
        tour, total = self.tour, cast(double, 0)
        while not self.queue.empty() and tour.work < limit:
            index = below(address(self.rng), self.queue.size())
            node = self.queue[index]
            self.queue[index] = self.queue.back()
            self.queue.pop_back()
            self.is_queued[node] = False
            for _ in range(2):
                total += self.chain(node)
                tour.now.way *= -1
                self.is_mirrored = not self.is_mirrored
            if tour.now.count > SETTLING:
                if self.is_on_trial and self.backup.empty():
                    self.backup = tour.order
                tour.settle()
        return total

    @cfunc
    def chain(self, t1: i32) -> double:
        """Returns the gain, which is 0 if the tour stays as it is."""
        tour, before = self.tour, declare(Changes)
        t2 = tour.beside(t1, 1)
        gain, saved = self.between(t1, t2), False
        self.joined.clear()
        for _ in range(DEEPEST):
            is_closed = self.choose(t1, t2, gain)
            step = self.best
            if step.t3 == NOWHERE or tour.now.count + 8 > MOST_SEGMENTS:
                break
            if not saved:
                tour.copy_changes(address(tour.now), address(before))
                saved = True
            self.take(t2, step)
            self.joined.push_back(pair[i32, i32](t2, step.t3))
            self.joined.push_back(pair[i32, i32](step.t4, step.t5 if step.t5 != NOWHERE else t1))
            if is_closed:
                for arc in self.joined:
                    self.wake(arc.first)
                    self.wake(arc.second)
                self.wake(t1)
                self.wake(tour.beside(t1, 1))
                tour.merge()
                return step.gain
            t2, gain = step.t6, step.gain
        if saved:
            tour.copy_changes(address(before), address(tour.now))
        return 0

    @cfunc
    @exceptval(check=False)
    def choose(self, t1: i32, t2: i32, gain: double) -> bint:
        """Find a step that closes with a gain, and say so; or else the one that leaves most."""
        tour, size = self.tour, self.costs.size
        self.best = Step(-INFINITY, NOWHERE, NOWHERE, NOWHERE, NOWHERE)
        start, shift = tour.rank(t2), self.is_mirrored * size
        after = tour.beside(t2, 1)
        for first in self.candidates[shift + t2]:
            t3, g1 = first.node, gain - first.length
            if g1 <= 0 or t3 == t1 or (t3 == after and self.is_symmetric):
                continue
            end = tour.rank(t3)
            for turn in range(1 + self.is_symmetric):  # 1 reverses t2..t4, and could close
                t4 = tour.beside(t3, -1 if turn else 1)
                g2 = g1 + self.between(t3, t4)
                tour.work += 2
                if self.is_joined(t3, t4):
                    continue
                if turn and g2 - self.between(t1, t4) > self.tolerance:
                    self.best = Step(g2 - self.between(t1, t4), t3, t4, NOWHERE, NOWHERE)
                    return True
                for second in self.candidates[shift + t4]:
                    t5, g3 = second.node, g2 - second.length
                    if g3 <= 0 or t5 == t3 or t5 == t1:
                        continue
                    is_inside = tour.is_between(start, tour.rank(t5), end)
                    tour.work += 1
                    if turn:
                        t6 = tour.beside(t5, 1 if is_inside else -1)
                        if t6 != t4 and self.offer(t1, Step(g3, t3, t4, t5, t6)):
                            return True
                    elif is_inside:
                        if self.offer(t1, Step(g3, t3, t4, t5, tour.beside(t5, 1))):
                            return True
                        is_open: bint = self.is_symmetric and t5 != t2
                        if is_open and self.offer(t1, Step(g3, t3, t4, t5, tour.beside(t5, -1))):
                            return True
        tour.work += 2
        return False

    @cfunc
    @exceptval(check=False)
    def offer(self, t1: i32, step: Step) -> bint:
        """`step.gain` has yet to count t5-t6."""
        step.gain += self.between(step.t5, step.t6)
        closed = step.gain - self.between(t1, step.t6)
        if closed > self.tolerance:
            step.gain = closed
        elif step.gain <= self.best.gain or self.is_joined(step.t5, step.t6):
            return False
        self.best = step
        return closed > self.tolerance

    @cfunc
    @exceptval(check=False)
    def is_joined(self, one: i32, other: i32) -> bint:
        for arc in self.joined:
            if (arc.first == one and arc.second == other) or (
                arc.first == other and arc.second == one
            ):
                return True
        return False

    @cfunc
    @exceptval(check=False)
    def take(self, t2: i32, step: Step) -> void:
        """Afterwards t6 follows t1, or t4 does if the step has no more."""
        tour = self.tour
        if step.t4 != tour.beside(step.t3, 1):
            tour.reverse(t2, step.t4)
            if step.t5 != NOWHERE:
                tour.reverse(step.t4, step.t6)
        elif step.t6 == tour.beside(step.t5, 1):
            tour.reverse(t2, step.t5)
            tour.reverse(step.t6, step.t3)
            tour.reverse(step.t5, step.t6)
        else:
            tour.reverse(t2, step.t6)
            tour.reverse(step.t5, step.t3)
