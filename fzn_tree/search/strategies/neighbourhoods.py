"""Large-neighbourhood search: keep part of the best solution, and search the rest."""

from __future__ import annotations

from collections import deque
from itertools import accumulate
from random import Random

from fzn_tree.search.branching.choices import ValueChoice
from fzn_tree.search.branching.variable_order import VariableOrder
from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.bandit import Bandit
from fzn_tree.search.strategies.penalties import bounds
from fzn_tree.search.strategies.strategy import Shared, Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.search.diver import Dive, Diver

CONFLICTS = 50
FEWEST_KEYS = 5
MIN_SIZE, MAX_SIZE = 0.002, 0.9  # as a share of the keys
FIRST_GROWTH, GROWTH, SETTLING = 1.6, 1.1, 0.85  # of a size; the last is a power
STALL_DIVES = 60  # without a solution, after which dives get more conflicts
MOST_CONFLICTS = 400
LEAST_FACTOR = 0.3  # on its share, once the incumbent has long stood
KEY_WORK, PENALTY_WORK = 3, 5


def random_share(keys: list[int], share: float, seed: int) -> list[int]:
    random = Random(seed)
    return [key for key in keys if random.random() < share]


class Trial:
    """A kind of neighbourhood and an order of branching, by number, and the keys that are kept."""

    def __init__(self, kind: int, order: int, kept: list[int]) -> None:
        self.kind, self.order, self.kept = kind, order, kept
        self.gain = 0


class Neighbourhoods(Strategy):
    """Favours the ways to free variables that succeed, and sizes each to be just solvable."""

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
        self.vicinities = None
        self.penalties: dict[int, int] = {}
        if plan.vicinities and not self.adjacency and self.is_ready():
            self.vicinities = plan.vicinities(self.keys, self.random.getrandbits(62))
            self.penalties = plan.penalties()[0]
            self.kinds += [self.vicinity, self.costly_vicinity][: 1 + (len(self.penalties) > 1)]
        self.orders = [plan.guides]  # without any, by activity
        if plan.annotated and not plan.guides:
            self.orders.append(plan.annotated)
        if self.vicinities:
            self.orders.append(plan.weighted())
        if len(self.penalties) > 1:
            self.orders.append([self.cheapest_first()])
        self.winner: Trial | None = None  # the last dive, if it improved the incumbent
        self.sizes = [0.2] * len(self.kinds)
        self.growths = [FIRST_GROWTH] * len(self.kinds)
        self.kind_choice, self.order_choice = Bandit(len(self.kinds)), Bandit(len(self.orders))
        self.first_share = share
        self.failed_dives = 0
        self.seen = 0  # the incumbent's count when its costs were last read
        self.costly: list[int] = []  # the penalties that it pays
        self.running_costs: list[int] = []

    def is_ready(self) -> bool:
        return len(self.keys) >= FEWEST_KEYS

    def dive(self, conflicts: int) -> Dive:
        """What is kept is assumed softly, so nothing that is learnt rests on it.

        A neighbourhood that has brought a gain is asked at once for twice as much.
        """
        diver, best = self.diver, self.diver.best
        assert best is not None
        start = diver.work + self.outside_work
        order = self.winner.order if self.winner else self.order_choice.choose()
        diver.restart(self.orders[order])
        kind = self.kind_choice.choose()
        trial = self.winner or Trial(kind, order, self.kept(kind))
        if trial.gain and not diver.plan.objective_is_float:
            target = max(best - 2 * trial.gain, diver.bound())
            diver.searcher.assume([at_most(diver.objective, target)])
        diver.searcher.assume_solution(trial.kept)
        conflicts = min(CONFLICTS * (1 + self.failed_dives // STALL_DIVES), MOST_CONFLICTS)
        outcome = yield from diver.dive(conflicts)
        if outcome != SOLUTION and not self.winner:
            self.adapt(kind, was_exhausted=diver.searcher.refuted > 0)
        trial.gain = best - diver.best if outcome == SOLUTION and diver.best is not None else 0
        self.winner = trial if trial.gain else None
        self.failed_dives = 0 if trial.gain else self.failed_dives + 1
        work = diver.work + self.outside_work - start
        self.kind_choice.report(trial.kind, work, trial.gain)
        self.order_choice.report(order, work, trial.gain)
        if not diver.options.eager:
            self.share = self.first_share * max(self.shared.freshness(diver), LEAST_FACTOR)
        return outcome

    def cheapest_first(self) -> Brancher:
        """Put the penalties at their least, the heaviest first."""
        engine = self.diver.engine
        order = VariableOrder(engine, "input_order", ValueChoice(self.phases, "indomain_min", 0))
        order.add_all(sorted(self.penalties, key=lambda key: -self.penalties[key]))
        engine.post(order)
        return order

    def kept(self, kind: int) -> list[int]:
        count = min(len(self.keys), max(2, round(self.sizes[kind] * len(self.keys))))
        freed = self.kinds[kind](count)
        kept = [key for key in self.keys if key not in freed]
        self.random.shuffle(kept)
        self.outside_work += KEY_WORK * len(self.keys)
        return kept

    def adapt(self, kind: int, was_exhausted: bool) -> None:
        growth = self.growths[kind]
        size = self.sizes[kind] * (growth if was_exhausted else 1 / growth)
        self.sizes[kind] = min(max(size, MIN_SIZE), MAX_SIZE)
        self.growths[kind] = max(growth**SETTLING, GROWTH)

    def vicinity(self, count: int) -> set[int]:
        return self.around(self.random.choice(self.keys), count)

    def around(self, key: int, count: int) -> set[int]:
        assert self.vicinities is not None
        before = self.vicinities.work
        keys = self.vicinities.around(key, count)
        self.outside_work += self.vicinities.work - before
        return keys

    def costly_vicinity(self, count: int) -> set[int]:
        """Round a term of the objective that lies above its least value."""
        if self.seen != self.diver.incumbent.count:
            self.seen = self.diver.incumbent.count
            engine, value_of = self.diver.engine, self.phases.value_of
            paid = {k: w * (value_of(k) - bounds(engine, k)[0]) for k, w in self.penalties.items()}
            self.costly = [key for key in paid if paid[key] > 0]
            self.running_costs = list(accumulate(paid[key] for key in self.costly))
            self.outside_work += PENALTY_WORK * len(paid)
        if not self.costly:
            return self.vicinity(count)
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
