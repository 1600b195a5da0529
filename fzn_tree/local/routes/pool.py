"""The routes of good plans: for each set of stops and kind of van, the cheapest order seen."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, pointer
from cython.cimports.fzn_tree.local.rng import random_bits, seeded
from cython.cimports.fzn_tree.local.routes.plan import Plan
from cython.cimports.fzn_tree.numeric import i8, i32, u64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

MOST_ROUTES = declare(i32, 60_000)


class Pool:
    def __init__(self, plan: Plan) -> None:
        self.plan, rng = plan, seeded(0)
        for _ in range(plan.size + plan.count):
            self.keys.push_back(random_bits(address(rng)) << 32 | random_bits(address(rng)))

    def __len__(self) -> int:
        return self.routes.size()

    def add(self, van: i32, nodes: pointer[vector[i32]], merit: double, is_news: bint) -> i32:
        if nodes.size() == 2:
            return 0
        key: u64 = self.keys[self.plan.size + self.plan.vans[van].kind]
        for place in range(1, nodes.size() - 1):
            key += self.keys[nodes[0][place]]
        cost = self.plan.cost_of(van, nodes)
        self.plan.work += 3
        if not self.places.count(key):
            if cast(i32, self.routes.size()) == MOST_ROUTES:
                self.thin(MOST_ROUTES // 2)
            self.places[key] = self.routes.size()
            self.routes.resize(self.routes.size() + 1)
            own = address(self.routes.back())
            own.cost, own.merit, own.key = INFINITY, merit, key
        own = address(self.routes[self.places[key]])
        own.merit = min(own.merit, merit)
        if cost < own.cost:
            own.nodes, own.cost, own.van, own.is_news = nodes[0], cost, van, is_news
        return 0

    def take_in(self, routes: list[tuple[int, list[int], float]]) -> None:
        """As `news` gives them."""
        for van, stops, merit in routes:
            ends = address(self.plan.routes[van].nodes)
            nodes: vector[i32] = [ends.front(), *stops, ends.back()]
            self.add(van, address(nodes), merit, False)

    def thin(self, count: i32) -> i32:
        """Keep so many, in the order of their merit."""
        ranking, kept = vector[pair[double, i32]](), vector[Pooled]()
        for place in range(self.routes.size()):
            ranking.push_back(pair[double, i32](self.routes[place].merit, place))
        sort(ranking.begin(), ranking.end())
        self.places.clear()
        for rank in range(min(count, cast(i32, ranking.size()))):
            kept.push_back(self.routes[ranking[rank].second])
            self.places[kept.back().key] = rank
        self.routes.swap(kept)
        self.plan.work += 10 * ranking.size()
        return 0

    def news(self) -> list[tuple[int, list[int], float]]:
        """The routes that this worker has found since the last call, each with van and merit."""
        found = []
        for place in range(self.routes.size()):
            own = address(self.routes[place])
            if own.is_news:
                found.append((own.van, list(own.nodes)[1:-1], own.merit))
                own.is_news = False
        return found

    def columns(
        self, window: list[int], vans: list[int], count: i32
    ) -> list[tuple[int, list[int]]]:
        """So many routes of the best plans within a window, each with a van that can drive it."""
        inside, found = vector[i8](self.plan.size), []
        for stop in window:
            inside[stop] = True
        self.thin(MOST_ROUTES)
        for route in range(self.routes.size()):
            nodes, is_inside = address(self.routes[route].nodes), len(found) < count
            for place in range(1, (nodes.size() - 1) * is_inside):
                is_inside &= inside[nodes[0][place]]
            for van in vans if is_inside else ():
                if self.can_drive(van, nodes[0]):
                    found.append((van, list(nodes[0])[1:-1]))
        return found

    def can_drive(self, van: i32, nodes: vector[i32]) -> bint:
        plan = self.plan
        for load in range(plan.dimensions):
            room = plan.capacities[van * plan.dimensions + load]
            for place in range(1, nodes.size() - 1):
                room -= plan.demand(nodes[place], van)[load]
            if room < 0:
                return False
        nodes[0] = plan.routes[van].nodes.front()
        nodes[nodes.size() - 1] = plan.routes[van].nodes.back()
        rules, checks = address(plan.rules), address(plan.checks)
        return plan.meets(rules, address(nodes)) and plan.meets(checks, address(nodes))
