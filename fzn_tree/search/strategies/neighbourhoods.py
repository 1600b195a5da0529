"""Large-neighbourhood search: keep part of the best solution, and search the rest."""

from __future__ import annotations

from collections import deque
from random import Random

from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.strategies.strategy import Shared, Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver

CONFLICTS = 50
FEWEST_KEYS = 5
MIN_SIZE, MAX_SIZE = 0.01, 0.9  # as a share of the keys


def random_share(keys: list[int], share: float, seed: int) -> list[int]:
    random = Random(seed)
    return [key for key in keys if random.random() < share]


class Neighbourhoods(Strategy):
    """Takes turns among ways to free variables, and sizes each so that it is just solvable."""

    def __init__(self, diver: Diver, share: float, shared: Shared) -> None:
        super().__init__(diver, share, shared)
        plan = diver.plan
        self.random = Random(diver.options.seed + diver.worker)
        self.phases = plan.searcher.phases
        self.adjacency = plan.adjacency()
        self.keys = plan.decision_keys()
        self.kinds = [self.scattered, self.segments, self.similar_values]
        if self.adjacency:
            self.kinds = [self.scattered, self.region, self.region]
            self.keys = list(self.adjacency)
        self.sizes = [0.2] * len(self.kinds)
        self.turn = 0

    def is_ready(self) -> bool:
        return len(self.keys) >= FEWEST_KEYS

    def dive(self, conflicts: int) -> Dive:
        """What is kept is assumed softly, so nothing that is learnt rests on it."""
        diver, plan = self.diver, self.diver.plan
        self.shared.turn += 1
        diver.restart(plan.guides or (plan.annotated if self.shared.turn % 3 == 0 else []))
        diver.searcher.assume_solution(self.kept())
        outcome = yield from diver.dive(CONFLICTS)
        if outcome != SOLUTION:
            self.adapt(was_exhausted=diver.searcher.refuted > 0)
        return outcome

    def kept(self) -> list[int]:
        self.turn = (self.turn + 1) % len(self.kinds)
        count = min(len(self.keys), max(2, round(self.sizes[self.turn] * len(self.keys))))
        freed = self.kinds[self.turn](count)
        kept = [key for key in self.keys if key not in freed]
        self.random.shuffle(kept)
        return kept

    def adapt(self, was_exhausted: bool) -> None:
        size = self.sizes[self.turn] * (1.1 if was_exhausted else 1 / 1.1)
        self.sizes[self.turn] = min(max(size, MIN_SIZE), MAX_SIZE)

    def scattered(self, count: int) -> set[int]:
        return set(self.random.sample(self.keys, count))

    def segments(self, count: int) -> set[int]:
        """Neighbours in an array are usually related."""
        pieces = self.random.choice((1, 2, 4))
        freed: set[int] = set()
        for _ in range(pieces):
            start = self.random.randrange(len(self.keys))
            freed.update(self.keys[start - i] for i in range(-(-count // pieces)))
        return freed

    def similar_values(self, count: int) -> set[int]:
        """A window of time, or the contents of a few bins."""
        variables = [key for key in self.keys if key < 0]
        if len(variables) < count:
            return self.segments(count)
        self.random.shuffle(variables)
        variables.sort(key=self.phases.value_of)
        start = self.random.randrange(len(variables))
        return {variables[start - i] for i in range(count)}

    def region(self, count: int) -> set[int]:
        """A ball in the graph, grown from one or two places."""
        queue = deque(self.random.choices(self.keys, k=self.random.choice((1, 2))))
        freed = set(queue)
        while queue and len(freed) < count:
            for key in self.adjacency[queue.popleft()]:
                if key not in freed and len(freed) < count:
                    freed.add(key)
                    queue.append(key)
        return freed
