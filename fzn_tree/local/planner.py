"""Search on a network's routes, whose plans come out as whole solutions where that can be done."""

from __future__ import annotations

from math import inf

from fzn_tree.local.completion import Completion
from fzn_tree.local.routes.reading import read_routes, rest_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Sequence

    from fzn_tree.local.routes.problem import RoutingProblem
    from fzn_tree.local.routes.search import Exact, RouteSearch
    from fzn_tree.model.solution import Solution
    from fzn_tree.structure.network import Network

OFFER_ODDS = 10  # within a round, search gets this many times the work of completing its plans


class Planner:
    """Call `advance`; when a plan `is_due`, `take` it. It is a suggestion, and may be refused."""

    def __init__(
        self,
        network: Network,
        problem: RoutingProblem,
        completion: Callable[[], Completion],
        exact: Exact,
        seed: int,
        is_eager: bool,
    ) -> None:
        self.network, self.problem, self.make_completion = network, problem, completion
        self.exact, self.seed, self.is_eager = exact, seed, is_eager
        self.completion: Completion | None = None
        self.refusals = self.other_work = self.next_offer = 0
        self.offered = inf  # the cost of the last plan that was taken
        self.is_round_over = False
        self.search = self.new_search()

    @staticmethod
    def of(
        network: Network,
        completion: Callable[[], Completion],
        exact: Exact,
        seed: int,
        is_eager: bool,
    ) -> Planner | None:
        problem = read_routes(network)
        return Planner(network, problem, completion, exact, seed, is_eager) if problem else None

    def new_search(self) -> RouteSearch:
        """Chains know no side constraint, so they last only while none binds."""
        problem = self.problem
        if problem.is_plain_tour() and not (self.refusals or problem.has_other_costs()):
            from fzn_tree.local.routes.tour_search import TourSearch

            return TourSearch(problem, self.seed, self.exact, self.is_eager)
        from fzn_tree.local.routes.fleet_search import FleetSearch

        return FleetSearch(problem, self.seed, self.exact, self.is_eager)

    @property
    def work(self) -> int:
        return self.search.work + self.other_work

    def is_stuck(self) -> bool:
        """Whether the model has objected to more than the network can tell of it."""
        return self.refusals > 1 or (self.refusals > 0 and not self.problem.arcs.is_dense)

    def is_whole(self) -> bool:
        """Whether the routes' own summaries account for all of the model."""
        has_more = self.problem.rest or self.network.unread or self.refusals
        return self.network.is_objective_whole and not has_more

    def advance(self) -> Generator[None, None, None]:
        """Do one slice of work, with pauses on the way."""
        self.is_round_over = False
        while (is_over := next(self.search.steps)) is None:
            yield None
        self.is_round_over = is_over

    def is_due(self) -> bool:
        is_time = self.is_round_over or self.work >= self.next_offer
        return is_time and self.search.best < self.offered

    def take(self) -> dict[int, int]:
        """The best plan, by successor variable."""
        self.offered = self.search.best
        return self.search.values()

    def complete(self, values: dict[int, int]) -> Solution | None:
        completion = self.completion = self.completion or self.make_completion()
        self.other_work += completion.work
        self.next_offer = self.work + OFFER_ODDS * completion.work
        return completion.solution(values)

    def consider(self, values: Sequence[int]) -> None:
        """A solution from elsewhere."""
        if len(values) > max(self.problem.graph.variables):
            self.search.consider(values)

    def withdraw(self) -> None:
        """The plan was no solution. Start again, with every row on the general evaluator."""
        self.refusals += 1
        if not self.is_stuck():
            problem, network = self.problem, self.network
            problem.rest = rest_of(
                network, network.rows, problem.rest.objective if problem.rest else 0
            )
            self.other_work, self.offered = self.work, inf
            self.search = self.new_search()
