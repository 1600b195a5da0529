"""Which decisions keep their values in a step of large-neighbourhood search."""

from collections import deque
from random import Random

from fzn_tree.search.plan import Plan

MIN_SHARE, MAX_SHARE = 0.01, 0.9


def random_share(keys: list[int], share: float, seed: int) -> list[int]:
    random = Random(seed)
    return [key for key in keys if random.random() < share]


class Neighbourhoods:
    """Takes turns among ways to free variables, and sizes each so that it is just solvable."""

    def __init__(self, plan: Plan, seed: int) -> None:
        self.random = Random(seed)
        self.phases = plan.searcher.phases
        self.adjacency = plan.adjacency()
        self.keys = plan.decision_keys()
        self.kinds = [self.scattered, self.segments, self.similar_values]
        if self.adjacency:
            self.kinds = [self.scattered, self.region, self.region]
            self.keys = list(self.adjacency)
        self.shares = [0.2] * len(self.kinds)
        self.turn = 0

    def kept(self) -> list[int]:
        self.turn = (self.turn + 1) % len(self.kinds)
        count = min(len(self.keys), max(2, round(self.shares[self.turn] * len(self.keys))))
        freed = self.kinds[self.turn](count)
        kept = [key for key in self.keys if key not in freed]
        self.random.shuffle(kept)
        return kept

    def adapt(self, was_exhausted: bool) -> None:
        share = self.shares[self.turn] * (1.1 if was_exhausted else 1 / 1.1)
        self.shares[self.turn] = min(max(share, MIN_SHARE), MAX_SHARE)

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
