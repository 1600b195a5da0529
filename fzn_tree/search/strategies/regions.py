"""The ways to choose which of a solution's variables a neighbourhood frees."""

from __future__ import annotations

from itertools import accumulate

from fzn_tree.search.strategies.penalties import bounds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from random import Random

    from fzn_tree.search.diver import Diver
    from fzn_tree.search.strategies.inputs import Decisions

KEY_WORK, PENALTY_WORK = 2, 5


class Regions:
    """Make it at the root. Each of the `kinds` returns about as many keys as it is asked for."""

    def __init__(self, diver: Diver, decisions: Decisions, random: Random) -> None:
        self.diver = diver
        self.random = random
        self.phases = diver.searcher.phases
        self.keys = decisions.keys()
        self.neighbours = decisions.neighbours(self.keys, random.getrandbits(62))
        self.penalties = decisions.penalties()[0]
        self.kinds = [self.scattered, self.segments, self.similar_values, self.linked]
        if len(self.penalties) > 1:
            self.kinds.append(self.linked_to_a_cost)
        self.work = 0
        self.seen = 0  # the incumbent's count when its costs were last read
        self.costly: list[int] = []  # the penalties that it pays
        self.running_costs: list[int] = []

    def kept(self, kind: int, size: float) -> list[int]:
        """The keys outside a region that has this share of them."""
        count = min(len(self.keys), max(2, round(size * len(self.keys))))
        freed = self.kinds[kind](count)
        self.work += KEY_WORK * len(self.keys)
        return [key for key in self.keys if key not in freed]

    def linked(self, count: int) -> set[int]:
        return self.around(self.random.choice(self.keys), count)

    def around(self, key: int, count: int) -> set[int]:
        before = self.neighbours.work
        keys = self.neighbours.around(key, count)
        self.work += self.neighbours.work - before
        return keys

    def linked_to_a_cost(self, count: int) -> set[int]:
        """Round a term of the objective that lies above its least value."""
        if self.seen != self.diver.incumbent.count:
            self.seen = self.diver.incumbent.count
            engine, value_of = self.diver.engine, self.phases.value_of
            paid = {k: w * (value_of(k) - bounds(engine, k)[0]) for k, w in self.penalties.items()}
            self.costly = [key for key in paid if paid[key] > 0]
            self.running_costs = list(accumulate(paid[key] for key in self.costly))
            self.work += PENALTY_WORK * len(paid)
        if not self.costly:
            return self.linked(count)
        [origin] = self.random.choices(self.costly, cum_weights=self.running_costs)
        return self.around(origin, count)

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
