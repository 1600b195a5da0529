"""A route for each van, with its summaries, and the stops that are on none.

Changes start with `touch`, and last until `commit` or `rollback`.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, double, pointer, void
from cython.cimports.fzn_tree.local.routes.arc_table import NOWHERE, ArcTable
from cython.cimports.fzn_tree.local.routes.resources import (
    RouteResource,
    Rule,
    backward,
    forward,
    is_empty,
)
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

from fzn_tree.local.routes.problem import RoutingProblem


class Plan:
    """It starts with every stop absent."""

    def __init__(self, problem: RoutingProblem) -> None:
        self.size, self.count = problem.arcs.size, len(problem.vans)
        inward = {table: table.transposed() for table in {van.prices for van in problem.vans}}
        self.owners = problem, inward
        for resource in problem.resources:
            self.rules.push_back(cast(RouteResource, resource).rule())
        for resource in problem.checks:
            self.checks.push_back(cast(RouteResource, resource).rule())
        self.width = self.rules.size()
        self.add_loads(problem)
        self.routes.resize(self.count)
        self.saved.resize(self.count)
        self.is_touched.resize(self.count)
        self.van_of.assign(self.size, cast(i32, NOWHERE))
        self.place_of.resize(self.size)
        self.absent = problem.stops
        for number, van in enumerate(problem.vans):
            costs: ArcTable = van.costs
            prices: ArcTable = van.prices
            prices_in: ArcTable = inward[van.prices]
            own = Vehicle(costs.row(0), prices.row(0), prices_in.row(0), 0, 0, van.kind)
            own.idle, own.idle_cost = prices.at(van.start, van.end), costs.at(van.start, van.end)
            self.routes[number].nodes = [van.start, van.end]
            is_sound: bint = self.meets(address(self.rules), address(self.routes[number].nodes))
            is_sound &= self.meets(address(self.checks), address(self.routes[number].nodes))
            if van.must_go or not is_sound:
                own.idle = own.idle_cost = prices.missing
            self.vans.push_back(own)
            self.summarise(number)
        self.commit()

    def add_loads(self, problem: RoutingProblem) -> None:
        """A van that may not serve a stop has no room for it."""
        self.dimensions = max([max(len(van.loads), bool(van.barred)) for van in problem.vans])
        self.demands.resize(self.size * self.count * self.dimensions)
        self.capacities.resize(self.count * self.dimensions)
        for number, van in enumerate(problem.vans):
            for load, (demands, capacity) in enumerate(van.loads):
                self.capacities[number * self.dimensions + load] = capacity + 1e-9
                for stop in problem.stops:
                    self.demand(stop, number)[load] = demands[stop]
            for stop in van.barred:
                self.demand(stop, number)[0] = INFINITY
        self.rooms = self.capacities

    def stops(self) -> list[list[int]]:
        return [list(self.routes[van].nodes)[1:-1] for van in range(self.count)]

    def touch(self, van: i32) -> i32:
        if not self.is_touched[van]:
            self.is_touched[van] = True
            self.touched.push_back(van)
            self.saved[van] = self.routes[van]
            self.work += 4 + self.length(van) * (1 + self.width) // 16
        return 0

    def commit(self) -> i32:
        for van in self.touched:
            self.is_touched[van] = False
        self.touched.clear()
        self.saved_absent, self.saved_rooms = self.absent, self.rooms
        self.saved_price, self.saved_used = self.price, self.used
        return 0

    def rollback(self) -> i32:
        for van in self.touched:
            route, saved = address(self.routes[van]), address(self.saved[van])
            route.nodes.swap(saved.nodes)
            route.links.swap(saved.links)
            route.ahead.swap(saved.ahead)
            route.behind.swap(saved.behind)
            route.price = saved.price
            for place in range(1, self.length(van) + 1):
                self.van_of[route.nodes[place]], self.place_of[route.nodes[place]] = van, place
            self.is_touched[van] = False
        self.touched.clear()
        self.absent, self.rooms = self.saved_absent, self.saved_rooms
        for stop in self.absent:
            self.van_of[stop] = NOWHERE
        self.price, self.used = self.saved_price, self.saved_used
        return 0

    def summarise(self, van: i32) -> i32:
        """After any change to a route's nodes. Returns a stop that breaks a limit, or NOWHERE."""
        route, prices = address(self.routes[van]), self.vans[van].prices
        nodes = route.nodes.data()
        last: i32 = route.nodes.size() - 1
        self.used += cast(i32, last > 1) - cast(i32, route.links.size() > 1)
        self.price -= route.price
        route.links.resize(last)
        route.price = 0
        for place in range(last):
            route.links[place] = prices[nodes[place] * self.size + nodes[place + 1]]
            route.price += route.links[place]
        if last == 1:
            route.price = route.links[0] = self.vans[van].idle
        self.price += route.price
        for place in range(1, last):
            self.van_of[nodes[place]], self.place_of[nodes[place]] = van, place
        culprit: i32 = NOWHERE
        for load in range(self.dimensions):
            room = self.capacities[van * self.dimensions + load]
            for place in range(1, last):
                room -= self.demand(nodes[place], van)[load]
                if room < 0 and culprit == NOWHERE:
                    culprit = nodes[place]
            self.rooms[van * self.dimensions + load] = room
        self.work += 2 + last // 4
        if self.width:
            route.ahead.resize((last + 1) * self.width)
            route.behind.resize((last + 1) * self.width)
            for index in range(self.width):
                route.ahead[index] = self.rules[index].starts[nodes[0]]
                route.behind[last * self.width + index] = self.rules[index].windows[nodes[last]]
            broken = self.carry_forward(route, 1, False)
            self.carry_backward(route, last - 1, False)
            if broken != NOWHERE and last > 1:
                return nodes[min(broken, last - 1)]
        return culprit

    def carry_forward(self, route: pointer[Route], first: i32, may_stop: bint) -> i32:
        """From a place on, or until nothing changes. Returns the first that has no label left."""
        nodes, broken = route.nodes.data(), cast(i32, NOWHERE)
        for index in range(self.width):
            spans, rule = route.ahead.data() + index, address(self.rules[index])
            span, place = spans[(first - 1) * self.width], first
            for place in range(first, cast(i32, route.nodes.size())):
                span, old = (
                    forward(rule, span, nodes[place - 1], nodes[place]),
                    spans[place * self.width],
                )
                if may_stop and place > first and span.low == old.low and span.high == old.high:
                    break
                spans[place * self.width] = span
                if is_empty(span) and (broken == NOWHERE or place < broken):
                    broken = place
            self.work += (place - first + 4) // 4
        return broken

    def carry_backward(self, route: pointer[Route], last: i32, may_stop: bint) -> void:
        nodes = route.nodes.data()
        for index in range(self.width):
            spans, rule = route.behind.data() + index, address(self.rules[index])
            span, place = spans[(last + 1) * self.width], last
            for place in range(last, 0, -1):
                span, old = (
                    backward(rule, span, nodes[place], nodes[place + 1]),
                    spans[place * self.width],
                )
                if may_stop and place < last and span.low == old.low and span.high == old.high:
                    break
                spans[place * self.width] = span
            self.work += (last - place + 4) // 4

    def insert(self, van: i32, place: i32, stop: i32) -> i32:
        """So that the stop has that place."""
        self.touch(van)
        route, own = address(self.routes[van]), address(self.vans[van])
        into = own.prices_in[stop * self.size + route.nodes[place - 1]]
        onward = own.prices[stop * self.size + route.nodes[place]]
        change = into + onward - route.links[place - 1]
        route.price += change
        self.price += change
        self.used += route.links.size() == 1
        route.links[place - 1] = onward
        route.links.insert(route.links.begin() + (place - 1), into)
        route.nodes.insert(route.nodes.begin() + place, stop)
        self.van_of[stop] = van
        for at in range(place, self.length(van) + 1):
            self.place_of[route.nodes[at]] = at
        for load in range(self.dimensions):
            self.rooms[van * self.dimensions + load] -= self.demand(stop, van)[load]
        self.work += 3 + self.length(van) // 32
        if self.width:
            route.ahead.insert(route.ahead.begin() + place * self.width, self.width, route.ahead[0])
            route.behind.insert(
                route.behind.begin() + place * self.width, self.width, route.ahead[0]
            )
            self.carry_forward(route, place, True)
            self.carry_backward(route, place, True)
        return 0

    def meets(self, rules: pointer[vector[Rule]], nodes: pointer[vector[i32]]) -> bint:
        for index in range(rules.size()):
            rule = address(rules[0][index])
            span = rule.starts[nodes[0][0]]
            for place in range(1, nodes.size()):
                span = forward(rule, span, nodes[0][place - 1], nodes[0][place])
                if is_empty(span):
                    return False
            self.work += nodes.size() // 4
        return True

    def cost_of(self, van: i32, nodes: pointer[vector[i32]]) -> double:
        if nodes.size() == 2:
            return self.vans[van].idle_cost
        cost: double = 0
        for place in range(1, nodes.size()):
            cost += self.vans[van].costs[nodes[0][place - 1] * self.size + nodes[0][place]]
        self.work += 1 + nodes.size() // 8
        return cost
