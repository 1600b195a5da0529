"""What the searches on routes and on tours have in common: rounds, the best plan, and the pool."""

from __future__ import annotations

from math import inf
from random import Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator, Sequence

    from fzn_tree.local.routes.problem import Routes, RoutingProblem
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.solution import Solution

    Outcome = tuple[Solution | None, int, bool]  # the best, the work, and whether the search ended
    Exact = Callable[[FlatModel, int], Generator[None, None, Outcome]]  # it pauses on the way
    # None is a pause, whose time may vary. True ends a round, and False a slice of it.
    Steps = Iterator[bool | None]

SLICE = 300_000  # work


class RouteSearch:
    """Take `steps` one by one. `best` is the objective of `routes`, which are a suggestion."""

    patience = 0  # work for each stop, after which a search that gains nothing is half as promising

    def __init__(self, problem: RoutingProblem, seed: int, exact: Exact, is_eager: bool) -> None:
        self.problem, self.exact, self.is_eager = problem, exact, is_eager
        self.random = Random(seed)
        self.best = inf
        self.routes: Routes = []
        self.work = self.exact_work = 0
        self.rounds = 0  # that have ended
        self.recombined = 0  # how often the exact solver was given a mixture
        self.steps = self.run()

    def run(self) -> Steps:
        raise NotImplementedError

    def adopt(self, routes: Routes) -> None:
        """Go on from another plan, if it is better."""
        raise NotImplementedError

    def share(self) -> object:
        """What the last round has added to the pool, for the other workers."""
        raise NotImplementedError

    def take_in(self, shared: object) -> None:
        raise NotImplementedError

    def reseed(self, seed: int) -> None:
        self.random.seed(seed)

    def values(self) -> dict[int, int]:
        return self.problem.values(self.routes)

    def consider(self, values: Sequence[int]) -> None:
        """A solution of the model."""
        graph = self.problem.graph
        pairs = zip(graph.successors, graph.heads, strict=True)
        heads = [own[0] if x is None else values[x] - graph.first for x, own in pairs]
        self.adopt(self.problem.routes_of(heads))
