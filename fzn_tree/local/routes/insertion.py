"""Put a stop where it costs least, with the stops that must share its route.

Loads, resources and precedences are kept. One position in a hundred is passed over, which varies
the result at no cost (Christiaens and Vanden Berghe, 2020).
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, pointer, void
from cython.cimports.fzn_tree.local.rng import below, seeded
from cython.cimports.fzn_tree.local.routes.arc_table import NOWHERE
from cython.cimports.fzn_tree.local.routes.plan import Plan
from cython.cimports.fzn_tree.local.routes.resources import Span, common, forward, is_empty
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

from fzn_tree.local.routes.problem import RoutingProblem

BLINK_ODDS = declare(i32, 100)


class Insertion:
    def __init__(self, problem: RoutingProblem, plan: Plan, seed: u64) -> None:
        self.plan, self.rng = plan, seeded(seed)
        self.most_used, self.opening = plan.count, NOWHERE
        self.seen.resize(plan.count)
        self.spans.resize(plan.width)
        groups = {stop: group for group in problem.groups for stop in group}
        self.groups = [groups.get(node, [node]) for node in range(plan.size)]
        self.earlier = reachable(plan.size, [arc[::-1] for arc in problem.precedences])
        self.later = reachable(plan.size, problem.precedences)

    def place(self, stop: i32, limit: double) -> double:
        """Insert an absent stop's group. Returns the price; infinity if none is below the limit."""
        plan, group = self.plan, address(self.groups[stop])
        first = group[0][0]
        self.best = Position(limit, NOWHERE, 0, 0)
        self.list_vans(first)
        for van in self.candidates:
            if group.size() == 1:
                self.search(van, first)
                continue
            self.search_pair(van, first, group[0][1])
            if self.later[first].empty() and self.earlier[group[0][1]].empty():
                known = self.best.price
                self.search_pair(van, group[0][1], first)
                self.best.second *= -1 if self.best.price < known else 1
        best = self.best
        if best.van == NOWHERE:
            return INFINITY
        if group.size() > 1:
            plan.insert(best.van, abs(best.second), first if best.second < 0 else group[0][1])
        plan.insert(best.van, best.place, group[0][1] if best.second < 0 else first)
        return best.price + self.place_rest(group, best.van) if group.size() > 2 else best.price

    def place_rest(self, group: pointer[vector[i32]], van: i32) -> double:
        """A group's further stops go one by one. If one does not fit, all come out again."""
        plan, price = self.plan, cast(double, 0)
        for index in range(2, group.size()):
            self.best = Position(INFINITY, NOWHERE, 0, 0)
            if plan.has_room(van, group[0][index]):
                self.search(van, group[0][index])
            price += self.best.price
            if self.best.van != NOWHERE:
                plan.insert(van, self.best.place, group[0][index])
                continue
            nodes = address(plan.routes[van].nodes)
            for member in group[0]:
                plan.van_of[member] = NOWHERE
            for place in range(plan.length(van), 0, -1):
                if plan.van_of[nodes[0][place]] == NOWHERE:
                    nodes.erase(nodes.begin() + place)
            plan.summarise(van)
            break
        return price

    def list_vans(self, stop: i32) -> i32:
        """Those that have room. Of the vans at home, one of each kind stands for the others."""
        plan = self.plan
        self.stamp += 1
        self.candidates.clear()
        for van in range(plan.count):
            if not plan.has_room(van, stop):
                continue
            if not plan.length(van):
                kind = plan.vans[van].kind
                is_barred: bint = self.opening != NOWHERE and self.opening != kind
                if is_barred or self.seen[kind] == self.stamp or plan.used >= self.most_used:
                    continue
                self.seen[kind] = self.stamp
                if self.must_open:
                    self.candidates.assign(1, van)
                    break
            self.candidates.push_back(van)
        plan.work += 2 + plan.count // 6
        return 0

    def search(self, van: i32, stop: i32) -> void:
        plan = self.plan
        route = address(plan.routes[van])
        first: i32 = 1
        last: i32 = plan.length(van) + 1
        for other in self.earlier[stop]:
            first = max(first, (plan.place_of[other] + 1) * (plan.van_of[other] == van))
        for other in self.later[stop]:
            last = min(last, plan.place_of[other] if plan.van_of[other] == van else last)
        into = plan.vans[van].prices_in + stop * plan.size
        onward = plan.vans[van].prices + stop * plan.size
        nodes, links, least = route.nodes.data(), route.links.data(), self.best.price
        for place in range(first, last + 1):
            price = into[nodes[place - 1]] + onward[nodes[place]] - links[place - 1]
            if price < least:
                ahead = route.ahead.data() + (place - 1) * plan.width
                behind = route.behind.data() + place * plan.width
                fits = self.fits(ahead, nodes[place - 1], stop, nodes[place], behind)
                if fits and below(address(self.rng), BLINK_ODDS):
                    least, self.best = price, Position(price, van, place, 0)
        tied: i32 = self.earlier[stop].size() + self.later[stop].size()
        plan.work += 1 + (last - first) * (1 + plan.width) // 12 + tied // 16

    def fits(
        self, ahead: pointer[Span], tail: i32, stop: i32, head: i32, behind: pointer[Span]
    ) -> bint:
        for index in range(self.plan.width):
            rule = address(self.plan.rules[index])
            span = forward(rule, ahead[index], tail, stop)
            if is_empty(span) or is_empty(common(forward(rule, span, stop, head), behind[index])):
                return False
        return True

    def search_pair(self, van: i32, first: i32, second: i32) -> void:
        plan = self.plan
        for load in range(plan.dimensions):
            demand = plan.demand(first, van)[load] + plan.demand(second, van)[load]
            if demand > plan.rooms[van * plan.dimensions + load]:
                return
        route = address(plan.routes[van])
        into = plan.vans[van].prices_in + first * plan.size
        onward = plan.vans[van].prices + first * plan.size
        nodes = route.nodes.data()
        for place in range(1, plan.length(van) + 2):
            price = into[nodes[place - 1]] - route.links[place - 1]
            if price + onward[nodes[place]] < self.best.price or route.links.size() == 1:
                for index in range(plan.width):
                    self.spans[index] = route.ahead[(place - 1) * plan.width + index]
                if self.step(nodes[place - 1], first):
                    self.follow(van, place, first, second, price)
        plan.work += 1 + plan.length(van) // 4

    def follow(self, van: i32, place: i32, first: i32, second: i32, price: double) -> void:
        """`spans` and `price` hold the way as far as a pair's first stop. Try each end for it."""
        plan = self.plan
        route, prices = address(plan.routes[van]), plan.vans[van].prices
        into, onward = plan.vans[van].prices_in + second * plan.size, prices + second * plan.size
        tail = first
        for at in range(place, plan.length(van) + 2):
            head = route.nodes[at]
            total = price + into[tail] + onward[head]
            if total < self.best.price:
                behind = route.behind.data() + at * plan.width
                fits = self.fits(self.spans.data(), tail, second, head, behind)
                if fits and below(address(self.rng), BLINK_ODDS):
                    self.best = Position(total, van, place, at)
            plan.work += 1
            if at > plan.length(van) or not self.step(tail, head):
                return
            price += prices[tail * plan.size + head] - route.links[at]
            tail = head

    def step(self, tail: i32, head: i32) -> bint:
        for index in range(self.plan.width):
            self.spans[index] = forward(
                address(self.plan.rules[index]), self.spans[index], tail, head
            )
            if is_empty(self.spans[index]):
                return False
        return True


def reachable(size: i64, arcs: list[tuple[int, int]]) -> list[list[int]]:
    """By node of an acyclic graph: all that it leads to."""
    from graphlib import TopologicalSorter

    heads: dict[int, list[int]] = {}
    for tail, head in arcs:
        heads.setdefault(tail, []).append(head)
    found: list[set[int]] = [set() for _ in range(size)]
    for node in TopologicalSorter(heads).static_order():
        for head in heads.get(node, ()):
            found[node] |= {head, *found[head]}
    return [sorted(own) for own in found]
