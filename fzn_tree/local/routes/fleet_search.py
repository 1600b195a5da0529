"""Routes under resources: a population of plans, each annealed by ruin and rebuilding.

A *long* round anneals a whole plan: a new one, or a mixture of two. The short rounds after it each
anneal a mixture just where it was mixed. No time limit is known, so all grow with the work done.
"""

from __future__ import annotations

from math import inf

from fzn_tree.local.routes.population import Population
from fzn_tree.local.routes.rebuilding import Rebuilding
from fzn_tree.local.routes.search import SLICE, RouteSearch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.routes.problem import Routes, RoutingProblem
    from fzn_tree.local.routes.search import Exact, Steps

LENGTH = 100  # the least of a long round, in work for each pair of stops
FEWEST_PAIRED, MOST_PAIRED = 30, 400  # stops that each counts as paired with
LONG_SHARE = 0.2  # of the work so far
SHORT_ODDS = 2  # the short rounds get so many times that
FOCUS = 60  # stops in a short round, give or take half
SLICES = 30  # in a round, at the least
SIZE = 8  # of the population
# In units of a typical arc's price.
HOT, WARM, COLD = 3.0, 0.5, 0.05  # temperatures
ABSENCE, ABSENCE_GROWTH = 10.0, 0.05
POOLING = 4.0  # how far above a round's best a plan's routes are still pooled
HIRE = 5  # if a van costs so much for going out at all, some rounds do with one less
# The exact solver's share of the work, its least allowance, and its fewest columns.
EXACT_SHARE, LEAST_ALLOWANCE, COLUMNS = 0.15, 3_000_000, 600


class FleetSearch(RouteSearch):
    patience = 2_000_000

    def __init__(self, problem: RoutingProblem, seed: int, exact: Exact, is_eager: bool) -> None:
        super().__init__(problem, seed, exact, is_eager)
        self.search = search = Rebuilding(problem, self.random.getrandbits(60))
        search.growth = ABSENCE_GROWTH * search.unit
        if problem.rest:
            from fzn_tree.local.routes.side_constraints import SideConstraints

            search.side = SideConstraints(problem, search.unit)
        self.population = Population(problem, self.random, SIZE)
        self.waiting: list[Routes] = []  # from elsewhere
        self.latest: list[Routes] = []  # the last round's best, if it had any
        self.window = float(len(problem.vans))  # routes that the exact solver is given
        self.columns = float(COLUMNS)
        self.partitioned = self.pricing_work = self.failed_cuts = 0

    def run(self) -> Steps:
        population, stops = self.population, len(self.problem.stops)
        paired = 1 if self.is_eager else min(max(stops, FEWEST_PAIRED), MOST_PAIRED)
        length: float = LENGTH * stops * paired
        nothing: Routes = [[] for _ in self.problem.vans]
        for share in (1 / 8, 1 / 2, 1, 1):  # a good plan should come soon
            yield from self.round(nothing, share * length, HOT)
        while True:
            long = max(length, LONG_SHARE * self.work)
            if self.may_spare_a_van():
                yield from self.spare_a_van(long)
            is_fresh = self.random.random() < 0.5 and long > 2 * length
            routes = nothing if is_fresh else population.offspring(stops)[0]
            yield from self.round(routes, long, HOT if is_fresh else 2 * WARM)
            limit = self.work + SHORT_ODDS * long
            while self.work < limit:
                size = min(round(FOCUS * 2 ** self.random.uniform(-1, 1)), stops)
                routes, self.search.ruin.focus = population.offspring(size)
                short = max(length / 2, long / 8) * size / stops
                yield from self.round(routes, short, WARM * 2 ** self.random.uniform(-1, 1.5))
            self.search.ruin.focus = self.problem.stops

    def round(self, routes: Routes, length: float, heat: float) -> Steps:
        yield from self.anneal(routes, len(routes), length, heat)
        self.take_waiting()
        while not self.population.members:
            self.rounds += 1
            yield True
            yield from self.anneal(None, len(routes), length, heat)
            self.take_waiting()
        while self.is_partitioning_due():
            yield from self.partition()
        self.rounds += 1
        yield True

    def anneal(self, routes: Routes | None, vans: int, length: float, heat: float) -> Steps:
        """With so many vans at most. With no routes it goes on from the present plan."""
        search, earlier = self.search, self.best
        search.round_best, search.pooling = inf, -inf
        if routes is not None:
            search.set_penalties(ABSENCE * search.unit)
            search.load(routes, vans)
        yield self.note()
        start = search.work
        while (progress := (search.work - start) / length) < 1:
            if progress > 0.4 and search.pooling < 0:  # the start may be the best plan again
                search.round_best, search.pooling = inf, POOLING * search.unit
            temperature = search.unit * heat * (COLD / heat) ** progress
            search.run(min(SLICE, 1 + int(length) // SLICES), temperature)
            yield self.note()
        self.enlist()
        if self.best < earlier:
            self.population.add(search.best, self.routes)

    def note(self) -> bool:
        search = self.search
        if search.best + self.problem.offset < self.best:
            self.best, self.routes = search.best + self.problem.offset, search.routes()
        self.work = search.work + self.exact_work
        return False

    def enlist(self) -> None:
        self.latest = [self.search.routes(True)] * (self.search.round_best < inf)
        for routes in self.latest:
            self.population.add(self.search.round_best, routes)

    def take_waiting(self) -> None:
        search, latest = self.search, self.latest
        while self.waiting:
            search.round_best, search.pooling = inf, 0
            search.load(self.waiting.pop(), len(self.problem.vans), False)
            self.enlist()
        self.latest = latest
        self.note()

    def may_spare_a_van(self) -> bool:
        """The more often it has failed, the more seldom it is tried."""
        is_dear = self.search.hire > HIRE * self.search.unit and sum(map(bool, self.routes)) > 1
        return is_dear and self.random.random() * (2 + 2 * self.failed_cuts) < 1

    def spare_a_van(self, length: float) -> Steps:
        """A short route of the best plan is given up, and no other may start."""
        routes, best = list(self.routes), self.best
        used = sorted((van for van, own in enumerate(routes) if own), key=lambda v: len(routes[v]))
        routes[self.random.choice(used[:3])] = []
        yield from self.anneal(routes, len(used) - 1, length, WARM)
        self.failed_cuts = self.failed_cuts + 1 if self.best == best else 0

    def adopt(self, routes: Routes) -> None:
        self.waiting += [routes] * (routes != self.routes)

    def reseed(self, seed: int) -> None:
        super().reseed(seed)
        self.search.reseed(seed)

    def share(self) -> object:
        return self.latest, self.search.pool.news()

    def take_in(self, shared: object) -> None:
        assert isinstance(shared, tuple)
        self.waiting += shared[0]
        self.search.pool.take_in(shared[1])

    def is_partitioning_due(self) -> bool:
        """Once the whole pool has been solved, it must grow first."""
        spare = EXACT_SHARE * self.work - self.exact_work - self.pricing_work
        is_affordable = spare > LEAST_ALLOWANCE or (self.is_eager and self.rounds % SIZE == 1)
        is_new = len(self.search.pool) > 1.1 * self.partitioned
        return is_affordable and is_new and sum(map(bool, self.routes)) > 1

    def partition(self) -> Steps:
        """On some routes of the best plan that lie together: as many as can just be solved."""
        from fzn_tree.local.routes.recombination import Partitioning

        problem, search = self.problem, self.search
        freed = self.population.nearest(self.routes, round(self.window))
        start = search.work
        search.pool.take_in([(van, stops, search.best) for van, stops in enumerate(self.routes)])
        partitioning = Partitioning(problem, search.pool, self.routes, freed, round(self.columns))
        self.pricing_work += search.work - start
        allowance = int(max(EXACT_SHARE * self.work / 4, LEAST_ALLOWANCE))
        solution, work, is_complete = yield from self.exact(partitioning.model, allowance)
        self.exact_work, self.recombined = self.exact_work + work, self.recombined + 1
        is_whole = not any(partitioning.kept)
        is_full = len(partitioning.columns) >= self.columns - 1
        if (is_whole and is_full) if is_complete else self.columns > COLUMNS:
            self.columns *= 1.4 if is_complete else 0.6
        else:
            self.window = max(len(freed) * (1.3 if is_complete else 0.7), 2)
        is_done = self.is_eager or (is_complete and is_whole and not is_full)
        self.partitioned = len(search.pool) * is_done
        if solution:
            self.waiting.append(partitioning.routes(solution))
        self.take_waiting()
        yield False
