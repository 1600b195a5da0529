"""Take strings of stops out of routes that lie side by side (Christiaens and Vanden Berghe, 2020).

A stop takes its group with it. Two vans may first exchange the ends of their routes, or the whole.
A route that then breaks a limit loses more stops, so what is left is always sound.
"""

from cython import address, bint, cast, declare, double
from cython.cimports.fzn_tree.local.rng import below, fraction, percent, seeded, small
from cython.cimports.fzn_tree.local.routes.arc_table import NOWHERE
from cython.cimports.fzn_tree.local.routes.insertion import Insertion
from cython.cimports.fzn_tree.numeric import i32, u64

from fzn_tree.local.routes.problem import RoutingProblem

MEAN_SIZE = declare(double, 10)  # stops in all
LONGEST = declare(double, 10)  # and in one string
FEW_ROUTES = declare(i32, 3)  # with no more, one may lose several strings
SPLIT_PERCENT = declare(i32, 50)  # of the strings keep some stops in their middle
KEEP_PERCENT = declare(i32, 90)  # the chance that they keep one more
EXCHANGE_PERCENT = declare(i32, 10)
CROSSING_PERCENT = declare(i32, 10)
JOINED = declare(i32, 20)  # of its nearest stops, one may come to follow the seed


class Ruin:
    def __init__(
        self, problem: RoutingProblem, insertion: Insertion, near: list[list[int]], seed: u64
    ) -> None:
        plan = self.plan = insertion.plan
        self.insertion, self.rng, self.stops = insertion, seeded(seed), problem.stops
        self.has_kinds = any([van.kind for van in problem.vans])
        self.struck.resize(plan.count)
        self.focus, self.near = self.stops, near

    def strike(self) -> i32:
        """Round a random `seed` of those in `focus`. The stops go to `removed`."""
        plan, rng = self.plan, address(self.rng)
        self.removed.clear()
        self.seed = self.focus[below(rng, self.focus.size())]
        if plan.van_of[self.seed] != NOWHERE and plan.count > 1:
            if self.has_kinds and percent(rng, EXCHANGE_PERCENT):
                self.exchange(True)
            elif percent(rng, CROSSING_PERCENT):
                self.exchange(False)
        self.strikes += 1
        served: double = self.stops.size() - plan.absent.size()
        longest = min(LONGEST, served / max(plan.used, 1))
        strings: i32 = cast(i32, 1 + fraction(rng) * (4 * MEAN_SIZE / (1 + longest) - 1))
        for stop in self.near[self.seed]:
            van = plan.van_of[stop]
            if van != NOWHERE and (self.struck[van] != self.strikes or plan.used <= FEW_ROUTES):
                self.cut(stop, cast(i32, 1 + fraction(rng) * min(longest, plan.length(van))))
                strings, self.struck[van] = strings - 1, self.strikes
                if not strings:
                    break
        return self.close_up()

    def cut(self, stop: i32, length: i32) -> i32:
        plan, rng = self.plan, address(self.rng)
        van, place = plan.van_of[stop], plan.place_of[stop]
        kept: i32 = 0
        if 1 < length < plan.length(van) and percent(rng, SPLIT_PERCENT):
            kept = 1
            while length + kept < plan.length(van) and percent(rng, KEEP_PERCENT):
                kept += 1
        span = length + kept
        first = max(1, place - span + 1)
        first += below(rng, min(place, plan.length(van) - span + 1) - first + 1)
        gap = first + 1 + below(rng, length - 1) if kept else first + span
        for at in range(first, first + span):
            if not gap <= at < gap + kept:
                self.remove(plan.routes[van].nodes[at])
        return 0

    def remove(self, stop: i32) -> i32:
        """Its place stays until `close_up`."""
        plan = self.plan
        for member in self.insertion.groups[stop]:
            if plan.van_of[member] != NOWHERE:
                plan.touch(plan.van_of[member])
                plan.van_of[member] = NOWHERE
                self.removed.push_back(member)
        return 0

    def exchange(self, is_whole: bint) -> i32:
        """The seed's route exchanges its end, or all its stops, with a near or empty one."""
        plan, rng = self.plan, address(self.rng)
        near = address(self.near[self.seed])
        stop = near[0][small(rng, near.size() if is_whole else min(cast(i32, near.size()), JOINED))]
        van, other = plan.van_of[self.seed], plan.van_of[stop]
        first: i32 = 1 if is_whole else plan.place_of[self.seed] + 1
        second: i32 = 1 if is_whole else plan.place_of[stop]
        if other == NOWHERE or other == van or (is_whole and below(rng, 2)):
            other, second = below(rng, plan.count), 1
            if not is_whole and (plan.length(other) or plan.used >= self.insertion.most_used):
                return 0
        if van == other or (is_whole and plan.vans[other].kind == plan.vans[van].kind):
            return 0
        plan.touch(van)
        plan.touch(other)
        for _ in range(2):
            nodes, given = address(plan.routes[van].nodes), address(plan.saved[other].nodes)
            nodes.erase(nodes.begin() + first, nodes.end() - 1)
            nodes.insert(nodes.end() - 1, given.begin() + second, given.end() - 1)
            for place in range(first, plan.length(van) + 1):
                plan.van_of[nodes[0][place]], plan.place_of[nodes[0][place]] = van, place
            van, other, first, second = other, van, second, first
        for own in (van, other):
            self.remove_parted(own)
        return 0

    def remove_parted(self, van: i32) -> i32:
        """The groups that are not wholly on a route."""
        plan = self.plan
        for place in range(1, plan.length(van) + 1):
            stop = plan.routes[van].nodes[place]
            for member in self.insertion.groups[stop]:
                if plan.van_of[member] != plan.van_of[stop]:
                    self.remove(stop)
        return 0

    def close_up(self) -> i32:
        plan = self.plan
        index: i32 = 0
        while index < cast(i32, plan.touched.size()):
            van = plan.touched[index]
            nodes = address(plan.routes[van].nodes)
            size: i32 = 1
            for place in range(1, cast(i32, nodes.size()) - 1):
                nodes[0][size] = nodes[0][place]
                size += plan.van_of[nodes[0][place]] != NOWHERE
            nodes[0][size] = nodes.back()
            nodes.resize(size + 1)
            culprit = plan.summarise(van)
            if culprit == NOWHERE:
                index += 1
            else:
                self.remove(culprit)
        return 0
