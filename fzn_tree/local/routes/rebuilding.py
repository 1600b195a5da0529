"""Ruin a plan and rebuild it, under simulated annealing. The first plan is a rebuilding of nothing.

A required stop that fits nowhere stays absent, at a penalty that grows while it does. So the stops
that are hard to serve come to be served first, and a tight fleet gets a plan.
"""

from collections import Counter

from cython import address, bint, cast, cclass, cfunc, declare, double, exceptval, final, void
from cython.cimports.fzn_tree.local.rng import Rng, below, fraction, percent, seeded
from cython.cimports.fzn_tree.local.routes.arc_table import NOWHERE
from cython.cimports.fzn_tree.local.routes.insertion import Insertion
from cython.cimports.fzn_tree.local.routes.plan import Plan
from cython.cimports.fzn_tree.local.routes.pool import Pool
from cython.cimports.fzn_tree.local.routes.ruin import Ruin
from cython.cimports.fzn_tree.local.routes.side_constraints import SideConstraints
from cython.cimports.fzn_tree.numeric import i8, i32, i64, u64
from cython.cimports.libc.math import INFINITY, fabs, log
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

from fzn_tree.local.routes.nearness import neighbours
from fzn_tree.local.routes.problem import Routes, RoutingProblem

OPENING_PERCENT = declare(i32, 5)  # of the steps start a route, which others may then join
MOST_TRIED = declare(i32, 12)  # absent stops in one step, beside those that it removed
MOST_MEASURED = 6  # tables of prices, for the unit
ADAPTING_PERIOD = declare(i32, 50)  # steps between changes to the weights of side constraints


@final
@cclass
class Rebuilding:
    """`best` is the cost of `routes()`, without the problem's offset."""

    plan = declare(Plan, visibility="readonly")
    pool = declare(Pool, visibility="readonly")
    ruin = declare(Ruin, visibility="readonly")
    side = declare(SideConstraints, visibility="public")
    best = declare(double, visibility="public")
    round_best = declare(double, visibility="public")
    unit = declare(double, visibility="readonly")  # a typical change in price
    hire = declare(double, visibility="readonly")  # the least that a route costs
    pooling = declare(double, visibility="public")  # how far above `round_best` routes are pooled
    growth = declare(double, visibility="public")  # of a penalty, in each step of absence
    steps: i64
    insertion: Insertion
    rng: Rng
    best_nodes: vector[vector[i32]]
    round_nodes: vector[vector[i32]]
    is_optional: vector[i8]
    penalties: vector[double]  # by stop, for being absent
    trips: vector[double]  # the price of a route for it alone
    limits: vector[double]  # the most that its insertion may cost
    orders: vector[vector[double]]  # each ranks the stops in a way to insert them
    pending: vector[pair[double, i32]]
    is_pooled: vector[i8]  # by van
    missing: double  # the price of an arc that is not there
    rebate: double  # the most that an insertion has saved
    has_guide: bint

    def __init__(self, problem: RoutingProblem, seed: u64) -> None:
        plan = self.plan = Plan(problem)
        self.insertion = Insertion(problem, plan, 3 * seed)
        near, spread = neighbours(problem.vans[0].prices, problem.stops)
        self.ruin = Ruin(problem, self.insertion, near, 3 * seed + 1)
        self.rng, self.pool = seeded(3 * seed + 2), Pool(plan)
        self.best = self.round_best = INFINITY
        self.is_pooled.resize(plan.count)
        van = problem.vans[0]
        self.missing, self.has_guide = van.prices.missing, van.prices is not van.costs
        self.is_optional = [node in problem.optional for node in range(plan.size)]
        tables = Counter([own.prices for own in problem.vans]).most_common(MOST_MEASURED)
        spreads = [
            count * (spread if own is van.prices else neighbours(own, problem.stops)[1])
            for own, count in tables
        ]
        self.unit = (
            sum(spreads) / sum([count for _, count in tables]) or self.missing / 100 / plan.size
        )
        self.penalties.assign(plan.size, 0)
        self.limits.assign(plan.size, INFINITY)
        for stop in problem.optional:
            prize = self.penalties[stop] = van.costs.get(stop, stop)
            is_worth: bint = self.has_guide and prize > van.costs.extremes(stop, False)[0]
            self.limits[stop] = INFINITY if is_worth else prize
        trips = [
            van.prices.get(van.start, v) + van.prices.get(v, van.end) for v in range(plan.size)
        ]
        self.trips = [trip if trip < self.missing and plan.count > 1 else 0 for trip in trips]
        self.hire = min([self.trips[stop] for stop in problem.stops]) - plan.vans[0].idle
        self.orders = orders(problem, self.trips)

    def reseed(self, seed: u64) -> None:
        self.rng, self.ruin.rng = seeded(3 * seed), seeded(3 * seed + 1)
        self.insertion.rng = seeded(3 * seed + 2)

    def set_penalties(self, penalty: double) -> None:
        for stop in self.ruin.stops:
            if not self.is_optional[stop]:
                self.penalties[stop] = max(penalty, self.trips[stop])

    @property
    def work(self) -> int:
        return self.plan.work

    def routes(self, of_round: bint = False) -> Routes:
        return [list(nodes)[1:-1] for nodes in (self.round_nodes if of_round else self.best_nodes)]

    def load(self, routes: Routes, most_used: i32, fills: bint = True) -> None:
        """Start from these, less the stops that break a limit; then insert all that are absent."""
        plan, ruin = self.plan, self.ruin
        self.insertion.most_used, self.insertion.opening = most_used, NOWHERE
        self.insertion.must_open = False
        plan.van_of.assign(plan.size, cast(i32, NOWHERE))
        for van in range(plan.count):
            plan.touch(van)
            nodes = address(plan.routes[van].nodes)
            nodes[0] = [nodes.front(), *routes[van], nodes.back()]
            for place, stop in enumerate(routes[van], 1):
                plan.van_of[stop], plan.place_of[stop] = van, place
        for stop in ruin.stops:
            for other in self.insertion.earlier[stop]:
                if plan.van_of[other] != NOWHERE and plan.place_of[other] > plan.place_of[stop]:
                    ruin.remove(stop)
        for van in range(plan.count):
            ruin.remove_parted(van)
        ruin.close_up()
        plan.absent.clear()
        ruin.removed.clear()
        for stop in ruin.stops:
            if plan.van_of[stop] == NOWHERE:
                (address(ruin.removed) if fills else address(plan.absent)).push_back(stop)
        self.rebuild(INFINITY)
        if self.side is not None:
            self.side.is_current = False
        self.judge(INFINITY)

    def run(self, work: i64, temperature: double) -> None:
        plan, rng, limit = self.plan, address(self.rng), self.plan.work + work
        while plan.work < limit:
            self.steps += 1
            accepted = plan.price + self.absence() - temperature * log(fraction(rng))
            slack: double = 0
            if self.side is not None:
                slack = INFINITY if self.side.has_costs else self.side.evaluator.now.penalty
                if self.steps % ADAPTING_PERIOD == 0:
                    self.side.weights.adapt(temperature, self.best == INFINITY)
                    plan.work += self.side.evaluator.rows.size() // 16
            self.ruin.strike()
            self.add_absent()
            self.insertion.must_open = percent(rng, OPENING_PERCENT)
            self.insertion.opening = NOWHERE
            if self.ruin.has_kinds and below(rng, 2):
                self.insertion.opening = plan.vans[below(rng, plan.count)].kind
            if not (self.rebuild(accepted + slack) and self.judge(accepted)):
                plan.rollback()
            for stop in plan.absent:
                self.penalties[stop] += 0 if self.is_optional[stop] else self.growth
            plan.work += 10 + plan.absent.size() // 4 + plan.count // 16

    @cfunc
    @exceptval(check=False)
    def absence(self) -> double:
        total: double = 0
        for stop in self.plan.absent:
            total += self.penalties[stop]
        return total

    @cfunc
    def add_absent(self) -> void:
        """Some of the absent stops get another try: those near the ruin, and any required ones."""
        plan, removed = self.plan, address(self.ruin.removed)
        if plan.absent.empty():
            return
        for stop in plan.absent:
            plan.place_of[stop] = NOWHERE  # which marks it as absent, and not yet taken
        most: i32 = removed.size() + 1 + below(address(self.rng), MOST_TRIED)
        first = below(address(self.rng), plan.absent.size())
        for index in range(cast(i32, plan.absent.size() + self.ruin.near[self.ruin.seed].size())):
            if index < cast(i32, plan.absent.size()):
                stop = plan.absent[(first + index) % plan.absent.size()]
                if self.is_optional[stop]:
                    continue
            else:
                stop = self.ruin.near[self.ruin.seed][index - plan.absent.size()]
            if cast(i32, removed.size()) >= most:
                break
            if plan.van_of[stop] == NOWHERE and plan.place_of[stop] == NOWHERE:
                for member in self.insertion.groups[stop]:
                    plan.place_of[member] = 0
                    removed.push_back(member)
        size: i32 = 0
        for index in range(cast(i32, plan.absent.size())):
            plan.absent[size] = plan.absent[index]
            size += plan.place_of[plan.absent[index]] == NOWHERE
        plan.absent.resize(size)

    @cfunc
    def rebuild(self, allowance: double) -> bint:
        """Insert the removed stops. Gives up once the plan must come to more than the allowance."""
        plan, rng = self.plan, address(self.rng)
        order = address(self.orders[below(rng, self.orders.size())])
        self.pending.clear()
        for stop in self.ruin.removed:
            if self.insertion.groups[stop][0] == stop:
                rank = fraction(rng) if order.empty() else order[0][stop]
                self.pending.push_back(pair[double, i32](rank, stop))
        sort(self.pending.begin(), self.pending.end())
        absence, left = self.absence(), cast(i32, self.pending.size())
        is_bold: bint = percent(rng, 20)  # a far stop may pay once others join it
        for entry in self.pending:
            limit: double = 0
            for member in self.insertion.groups[entry.second]:
                limit += self.limits[member]
            room = allowance - plan.price - absence + self.rebate * left
            left -= 1
            price = self.insertion.place(entry.second, min(room, INFINITY if is_bold else limit))
            is_bold = self.insertion.must_open = False
            if price == INFINITY:
                price = 0
                for member in self.insertion.groups[entry.second]:
                    plan.absent.push_back(member)
                    price += self.penalties[member]
                absence += price
            self.rebate = max(self.rebate, -price)
            if price > room:
                return False
        for van in plan.touched:
            if not self.passes_checks(van):
                return False
        return plan.price + absence <= allowance

    @cfunc
    @exceptval(check=False)
    def passes_checks(self, van: i32) -> bint:
        nodes = address(self.plan.routes[van].nodes)
        return nodes.size() == 2 or self.plan.meets(address(self.plan.checks), nodes)

    @cfunc
    def judge(self, accepted: double) -> bint:
        """Commit the plan, unless the side constraints lift it above what is accepted."""
        plan, side = self.plan, self.side
        plan.price = 0  # afresh, without the rounding that missing arcs leave
        for van in range(plan.count):
            plan.price += plan.routes[van].price
        is_whole: bint = plan.price < self.missing / 2
        for stop in plan.absent:
            is_whole &= self.is_optional[stop]
        energy = plan.price + self.absence()
        if side is not None and is_whole:
            if energy + side.rise(plan) > accepted:
                side.evaluator.rollback()
                return False
            side.evaluator.commit()
        elif energy > accepted:
            return False
        for van in plan.touched:
            self.is_pooled[van] = False
        plan.commit()
        if side is not None:
            side.is_current = is_whole
        if is_whole and (side is None or not side.evaluator.now.broken):
            self.note(energy)
        return True

    @cfunc
    def note(self, cost: double) -> void:
        plan = self.plan
        extra: double = 0 if self.side is None else self.side.evaluator.now.cost
        if self.has_guide or cost + extra < self.round_best - 1e-9 * fabs(cost):
            cost = self.absence()
            for van in range(plan.count):
                cost += plan.cost_of(van, address(plan.routes[van].nodes))
        cost += extra
        is_better: bint = cost + 1e-9 * fabs(cost) < self.round_best
        for van in range(plan.count if cost <= self.round_best + self.pooling else 0):
            if not self.is_pooled[van] or is_better:
                self.pool.add(van, address(plan.routes[van].nodes), cost, True)
                self.is_pooled[van] = True
        if not is_better:
            return
        for van in range(plan.count):
            if not self.passes_checks(van):
                return
        self.round_best = cost
        self.round_nodes.resize(plan.count)
        for van in range(plan.count):
            self.round_nodes[van] = plan.routes[van].nodes
        if cost + 1e-9 * fabs(cost) < self.best:
            self.best, self.best_nodes = cost, self.round_nodes
        plan.work += plan.size // 4


def orders(problem: RoutingProblem, trips: list[float]) -> list[list[float]]:
    """Each is listed as often as it should be drawn. An empty one is a random order."""
    van, nodes = problem.vans[0], range(problem.arcs.size)
    found = [[]] * 4 + [[-trip for trip in trips]] * 2 + [trips]
    for demands, _ in van.loads[:1]:
        found += [[-demand for demand in demands]] * 4
    for resource in problem.resources:
        lows, highs = zip(*[resource.window(node) for node in nodes], strict=True)
        if len({lows[stop] for stop in problem.stops}) > 1:
            widths = [high - low for low, high in zip(lows, highs, strict=True)]
            found += [widths, widths, list(lows), [-high for high in highs]]
    if problem.optional:
        found += [[-van.costs.get(node, node) for node in nodes]] * 4
    return found
