"""Neighbourhood search along the recognised network: free whole subtrees, routes or borders."""

from __future__ import annotations

from random import Random

from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.strategies.strategy import Strategy
from fzn_tree.structure.parts import Parts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.strategies.inputs import Recognition

CONFLICTS = 100
FIRST_SIZE, LEAST_SIZE = 12.0, 4.0  # in nodes
GROWTH = 1.1
PATIENCE = 1_000_000  # work, beyond that up to its last solution


class NetworkParts(Strategy):
    """Sizes the parts so that they are just solvable."""

    merits = (0.3, 1.0)

    def __init__(self, diver: Diver, recognition: Recognition) -> None:
        super().__init__(diver)
        self.recognition, self.network = recognition, recognition.network()
        self.random = Random(diver.options.seed + diver.worker)
        self.parts = [Parts(self.network, graph, self.random) for graph in self.network.graphs]
        self.size, self.patience = FIRST_SIZE, PATIENCE
        self.seen = 0  # the incumbent's count when it was last read

    def is_ready(self) -> bool:
        return bool(self.parts)

    def dive(self, conflicts: int) -> Dive:
        diver, solution = self.diver, self.diver.incumbent.solution
        assert solution is not None
        values = solution.values
        if self.seen != diver.incumbent.count:
            self.seen = diver.incumbent.count
            for parts in self.parts:
                parts.read(values)
        freed: set[int | None] = set()
        for parts in self.parts:
            freed |= parts.variables(parts.draw(round(self.size)))
        inputs = [v for graph in self.network.graphs for v in graph.variables if v < len(values)]
        kept = [(variable, values[variable]) for variable in inputs if variable not in freed]
        self.outside_work += 10 * len(inputs)
        diver.searcher.restart()
        outcome = yield from diver.dive_from(self.recognition.equalities(kept), CONFLICTS)
        if outcome != SOLUTION:
            largest = max(graph.size for graph in self.network.graphs)
            size = self.size * (GROWTH if diver.was_refuted(outcome) else 1 / GROWTH)
            self.size = min(max(size, LEAST_SIZE), max(largest, LEAST_SIZE))
        return outcome
