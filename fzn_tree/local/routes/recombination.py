"""Small models whose solutions are the best mixtures of known plans, for an exact solver.

Routes are chosen so that they partition the stops. Tours are merged on the union of their arcs
(Cook and Seymour, 2003). Either may keep to a *window* of a large plan.
"""

from __future__ import annotations

from collections import Counter

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.graphs import Circuit
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from fzn_tree.local.routes.arc_table import ArcTable
    from fzn_tree.local.routes.pool import Pool
    from fzn_tree.local.routes.problem import Routes, RoutingProblem
    from fzn_tree.model.solution import Solution

RESOLUTION = 10**7  # what the largest cost is rounded to, unless all are integers


def scale_of(costs: Sequence[float]) -> float:
    largest = max(map(abs, costs), default=0)
    is_whole = largest < 2**40 and all(cost % 1 == 0 for cost in costs)
    return 1 if is_whole else RESOLUTION / largest


class Mixture(Writer):
    """`model` asks for something cheaper than the plan that it starts from."""

    def __init__(self) -> None:
        super().__init__(FlatModel())

    def minimise(self, weights: list[int], items: list[Reference], low: int, known: int) -> None:
        total = self.integer(range(min(low, known - 1), known), True)
        self.linear([*weights, -1], [*items, total], 0, True, total)
        self.model.set_goal("minimize", total)


class Partitioning(Mixture):
    """The routes of the `freed` vans may give way to `count` of those in the pool."""

    def __init__(
        self, problem: RoutingProblem, pool: Pool, plan: Routes, freed: list[int], count: int
    ) -> None:
        super().__init__()
        self.problem, vans = problem, problem.vans
        self.kept = [[] if van in freed else stops for van, stops in enumerate(plan)]
        window = sorted(set(problem.stops).difference(*self.kept))
        spare = Counter(van.kind for van, stops in zip(vans, self.kept, strict=True) if not stops)
        kinds = {van.kind: number for number, van in enumerate(vans) if van.kind in spare}
        offered = pool.columns(window, list(kinds.values()), count)
        priced = ((van, stops, problem.extra_cost(vans[van], stops)) for van, stops in offered)
        self.columns = [column for column in priced if column[2] < vans[0].costs.missing / 2]
        self.chosen = [self.integer(range(2)) for _ in self.columns]
        rows: dict[int, list[Reference]] = {stop: [] for stop in window}  # and by ~kind
        for (van, stops, _), chosen in zip(self.columns, self.chosen, strict=True):
            for row in (~vans[van].kind, *stops):
                rows.setdefault(row, []).append(chosen)
        for row, items in rows.items():
            is_equation = vans[kinds[~row]].must_go if row < 0 else row not in problem.optional
            self.linear([1] * len(items), items, spare[~row] if row < 0 else 1, is_equation)
        scale = scale_of([cost for _, _, cost in self.columns])
        weights = [round(scale * cost) for _, _, cost in self.columns]
        known = sum(round(scale * problem.extra_cost(vans[van], plan[van])) for van in freed)
        self.minimise(weights, self.chosen, sum(min(weight, 0) for weight in weights), known)

    def routes(self, solution: Solution) -> Routes:
        vans, values = self.problem.vans, solution.values
        taken = [own for own, x in zip(self.columns, self.chosen, strict=True) if values[x.number]]
        waiting: dict[int, list[list[int]]] = {van.kind: [] for van in vans}
        for van, stops, _ in taken:
            waiting[vans[van].kind].append(stops)
        pairs = zip(vans, self.kept, strict=True)
        return [own or (waiting[van.kind] or [[]]).pop() for van, own in pairs]


class Merging(Mixture):
    """Only arcs among the nodes of the window are added to those of the first tour.

    A path of nodes that have no choice shrinks to one node.
    """

    def __init__(
        self, costs: ArcTable, tours: list[list[int]], window: set[int], is_symmetric: bool
    ) -> None:
        super().__init__()
        order = tours[0]
        heads: list[set[int]] = [set() for _ in order]
        degrees = [0] * len(order)
        for tour in tours:
            for tail, head in zip(tour, tour[1:] + tour[:1], strict=True):
                if head not in heads[tail] and (tour is order or window.issuperset((tail, head))):
                    heads[tail].add(head)
                    heads[head].update([tail] * is_symmetric)
                    degrees[tail], degrees[head] = degrees[tail] + 1, degrees[head] + 1
        start = next((at for at, node in enumerate(order) if degrees[node] > 2), 0)
        self.paths: list[list[int]] = []
        for node in order[start:] + order[:start]:
            if self.paths and degrees[node] == 2 == degrees[self.paths[-1][-1]]:
                self.paths[-1].append(node)
            else:
                self.paths.append([node])
        self.size = len(self.paths)
        numbers = {node: number for number, path in enumerate(self.paths, 1) for node in path}
        arcs = [
            {numbers[h]: costs.get(t, h) for t in path for h in heads[t] if numbers[h] != number}
            for number, path in enumerate(self.paths, 1)
        ]
        scale = scale_of([cost for own in arcs for cost in own.values()])
        self.successors = [self.integer(own) for own in arcs]
        self.on_successors(Circuit, self.successors, 1)
        prices, low, known = [], 0, 0
        for number, own in enumerate(arcs):
            weights = {head: round(scale * cost) for head, cost in own.items()}
            least, most = min(weights.values(), default=0), max(weights.values(), default=0)
            prices.append(self.integer(range(least, most + 1), True))
            entries = [weights.get(head, least) for head in range(1, max(weights, default=1) + 1)]
            self.element(self.successors[number], entries, prices[-1])
            low, known = low + least, known + weights.get((number + 1) % self.size + 1, 0)
        self.minimise([1] * self.size, prices, low, known)

    def tour(self, solution: Solution) -> list[int]:
        order: list[int] = []
        last, number = -1, 0
        for _ in self.paths:
            order += self.paths[number][:: 1 if last == number - 1 else -1]
            last, number = number, solution.values[self.successors[number].number] - 1
        return order
