"""A plain tour: rounds of chains from fresh starts, whose tours are then merged exactly."""

from __future__ import annotations

from fzn_tree.local.routes.chains import Chains
from fzn_tree.local.routes.ranking import Ranking
from fzn_tree.local.routes.search import SLICE, RouteSearch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.routes.problem import Routes, RoutingProblem
    from fzn_tree.local.routes.search import Exact, Steps

CANDIDATES, ONE_WAY_CANDIDATES = 6, 8  # for each node
QUICK_LENGTH, FIRST_LENGTH, GROWTH = 300, 5000, 1.1  # of a round, in work for each node
MERGED, KEPT = 8, 30  # tours
EXACT_SHARE, LEAST_ALLOWANCE = 0.3, 3_000_000  # of the work


class TourSearch(RouteSearch):
    patience = 30_000

    def __init__(self, problem: RoutingProblem, seed: int, exact: Exact, is_eager: bool) -> None:
        super().__init__(problem, seed, exact, is_eager)
        self.costs = problem.vans[0].prices
        self.ranking = Ranking(self.costs)
        self.chains = Chains(self.costs, self.ranking, self.random.getrandbits(60))
        self.tours: list[tuple[float, list[int]]] = []  # the pool, shortest first
        self.latest: list[tuple[float, list[int]]] = []
        self.window = float(self.costs.size)  # nodes on which the exact solver may choose

    def run(self) -> Steps:
        chains, ranking, size = self.chains, self.ranking, self.costs.size
        chains.rank(ranking, ONE_WAY_CANDIDATES, False)
        yield from self.improve(QUICK_LENGTH * size)  # a good tour comes before the ranking
        while ranking.ascend():
            yield self.count_work()
        chains.rank(ranking, CANDIDATES if ranking.is_symmetric else ONE_WAY_CANDIDATES, True)
        length: float = size * (QUICK_LENGTH if self.is_eager else FIRST_LENGTH)
        while True:
            yield from self.improve(int(length))
            self.latest = [(chains.length, chains.order())]
            self.take_in(self.latest)
            spare = int(EXACT_SHARE * self.work - self.exact_work)
            if len(self.tours) > 1 and (spare > LEAST_ALLOWANCE or self.is_eager):
                yield from self.merge(max(spare, LEAST_ALLOWANCE))
            length, self.rounds = length * GROWTH, self.rounds + 1
            yield True

    def count_work(self) -> bool:
        self.work = self.chains.work + self.ranking.work + self.exact_work
        return False

    def improve(self, work: int) -> Steps:
        """A fresh tour."""
        chains, limit = self.chains, self.chains.work + work
        chains.load(chains.build())
        while chains.work < limit:
            chains.run(min(SLICE, limit - chains.work))
            if chains.length + self.problem.offset < self.best:
                self.note(chains.length, chains.order())
            yield self.count_work()

    def note(self, length: float, order: list[int]) -> None:
        """Rounding may have moved a length that was kept up move by move."""
        cost = length + self.problem.offset
        if length < self.costs.missing / 2 and cost + 1e-10 * abs(length) < self.best:
            start = order.index(self.problem.vans[0].start)
            self.best, self.routes = cost, [order[start + 1 :] + order[:start]]

    def add(self, order: list[int]) -> None:
        self.take_in([(sum(map(self.costs.get, order, order[1:] + order[:1])), order)])

    def adopt(self, routes: Routes) -> None:
        self.add([self.problem.vans[0].start, *routes[0]])

    def share(self) -> object:
        return self.latest

    def take_in(self, shared: object) -> None:
        assert isinstance(shared, list)
        for length, order in shared:
            self.note(length, order)
            if length < self.costs.missing / 2 and all(length != own for own, _ in self.tours):
                self.tours = sorted([*self.tours, (length, order)])[:KEPT]

    def reseed(self, seed: int) -> None:
        super().reseed(seed)
        self.chains.reseed(seed)

    def merge(self, allowance: int) -> Steps:
        """The best tour with some others, in a window that can just be solved."""
        from fzn_tree.local.routes.recombination import Merging

        best, *others = (order for _, order in self.tours)
        others = self.random.sample(others, min(len(others), MERGED - 1))
        window = self.chains.around(self.random.randrange(len(best)), round(self.window))
        merging = Merging(self.costs, [best, *others], set(window), self.ranking.is_symmetric)
        is_complete = True
        if len(merging.paths) > 2:
            solution, work, is_complete = yield from self.exact(merging.model, allowance)
            self.exact_work, self.recombined = self.exact_work + work, self.recombined + 1
            if solution:
                self.add(merging.tour(solution))
        self.window = min(self.window * (1.5 if is_complete else 0.6), len(best))
        yield self.count_work()
