"""Local search in rounds: each heats a start, fresh or the best so far, and cools it again.

No time limit is known, so the rounds grow longer: whenever the search is stopped, a good part of
its effort has gone into one that ended.

`Rounds` is all that a caller needs: it calls `run`, and while the search `has_news`, takes `offer`.
The values are a suggestion, so the caller completes and checks them, and may `withdraw` them.
"""

from __future__ import annotations

from math import inf
from random import Random

from fzn_tree.local.annealer import Annealer
from fzn_tree.local.builder import EvaluatorBuilder
from fzn_tree.local.families import families
from fzn_tree.model.canonical.terms import Term
from fzn_tree.structure import network as kinds
from fzn_tree.structure.orders import in_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from fzn_tree.local.moves import Moves
    from fzn_tree.structure.network import Network

FIRST_LENGTH = 600  # of a round, in work for each decision
LONGEST = 400_000
GROWTH = 1.5
FRESH_SHARE = 0.3  # of the rounds, those that build a new start
LEAST_HEAT = (0.3, 0.7)  # between cold and hot, for a round from the best and from a new start
GUIDE_SHARE = (0.1, 0.6)  # of the cost, what the guide may weigh
LEANING_KINDS = (kinds.FOREST, kinds.TREE, kinds.CONNECTED)  # routes gain nothing by it
LEANINGS = 3  # rounds from each solution of the relaxation
LEANING_LENGTH = 500
DISCOUNT = 0.98
# The rates of uphill moves between which each family does its useful work.
RATES = {
    "RouteMoves": (0.2, 0.004),
    "ForestMoves": (0.08, 0.002),
    "TreeMoves": (0.03, 0.0003),
    "RegionMoves": (0.05, 0.0005),
    "ValueMoves": (0.05, 0.0004),
}
# The share of the time that rows are broken, and the percentage of moves that start at such a row.
# Regions gain by mending a cheaper state that breaks a row, more than by many small steps.
PRESSURE, REGION_PRESSURE = (0.6, 25), (0.9, 70)


class Rounds:
    def __init__(self, network: Network, seed: int) -> None:
        self.network = network
        self.builder = builder = EvaluatorBuilder(network)
        self.evaluator = builder.evaluator
        self.random = Random(seed)
        self.options = [families(builder, graph, self.new_seed()) for graph in network.graphs]
        if choices := network.choices if network.graphs else builder.inputs:
            from fzn_tree.local.value_moves import ValueMoves

            cells = [builder.cells[term] for term in choices]
            self.options.append([ValueMoves(self.evaluator, cells, self.new_seed())])
        self.annealer = Annealer(self.evaluator, builder.weights, self.new_seed())
        self.annealer.is_steered = builder.has_guide or isinstance(network.objective, Term)
        self.size = sum(options[0].size for options in self.options)
        self.length: float = FIRST_LENGTH * self.size
        self.count = 0
        self.offered = inf  # the cost of the best that the caller knows
        self.leaning: list[tuple[int, float]] = []  # slots, and the relaxation's shares of them
        self.leanings_left = 0
        self.is_running = False
        self.is_stuck = False  # no start can be built, and none is known
        self.evaluator.refresh()

    def new_seed(self) -> int:
        return self.random.getrandbits(60)

    @property
    def best(self) -> float:
        """The cost of `candidate`; infinite until one breaks no row."""
        return self.annealer.best

    @property
    def work(self) -> int:
        """A step on an assignment takes about half the time of one on a graph."""
        return self.annealer.work if self.network.graphs else self.annealer.work // 2

    @property
    def lag(self) -> float:
        """How far the second half of the last round stayed behind the best."""
        return self.annealer.cooled - self.best

    def has_news(self) -> bool:
        return self.best < self.offered

    def offer(self) -> dict[int, int]:
        """The candidate, by the model's variables, and renamed into any order that it asks for."""
        self.offered, count = self.best, self.network.variable_count
        return in_order(self.network, {n: v for n, v in self.candidate().items() if n < count})

    def candidate(self) -> dict[int, int]:
        """The best values of the inputs; while there are none, the present ones."""
        return self.present() if self.best == inf else self.named(self.evaluator.remembered_slots())

    def present(self) -> dict[int, int]:
        return self.named(self.evaluator.present_slots())

    def named(self, slots: list[int]) -> dict[int, int]:
        values = self.builder.values_at(slots)
        return {term.number: v for term, v in zip(self.builder.inputs, values, strict=True)}

    def consider(self, values: Sequence[int]) -> float:
        """If a solution of the model beats the best, later rounds start from it. Gives its cost."""
        evaluator = self.evaluator
        present = evaluator.present_slots()
        evaluator.load(self.slots_of(values))
        cost: float = evaluator.now["cost"]
        if cost < self.best:
            evaluator.remember()
            self.annealer.best = cost
            self.is_stuck = False
        evaluator.load(present)
        self.offered = cost
        return cost

    def withdraw(self, values: Sequence[int] | None) -> None:
        """The candidate is no solution, so the best is this one again, if any."""
        self.annealer.best = self.offered = inf
        if values is not None:
            self.consider(values)

    def slots_of(self, values: Sequence[int]) -> list[int]:
        """A made-up input takes the value of the label that it starts, or else its last."""
        slots, network = [], self.network
        for term in self.builder.inputs:
            number = term.number if term.number < network.variable_count else None
            number = network.starts.get(term, number)
            slots += self.builder.slots_of(
                term, [term.values[-1] if number is None else values[number]]
            )
        return slots

    def forbid(self, refuted: list[tuple[int, int]]) -> None:
        """These inputs cannot take these values together."""
        by_number = {term.number: term for term in self.builder.inputs}
        self.builder.forbid([self.builder.slots_of(by_number[n], [v])[0] for n, v in refuted])
        self.evaluator.refresh()

    def run(self, work: int) -> bool:
        """Spend about this much. Returns whether a round has just ended."""
        if not self.is_running:
            self.begin()
        self.is_running = not self.is_stuck and not self.annealer.run(work)
        return not self.is_running

    def begin(self) -> None:
        chosen = [options[self.count % len(options)] for options in self.options]
        is_fresh = self.count == 0 or self.is_leaning or self.random.random() < FRESH_SHARE
        pull = self.pull()
        if self.best < inf:
            self.evaluator.load(self.evaluator.remembered_slots())
        for moves in chosen:
            if not (is_fresh and self.build(moves, pull)):
                moves.reprice(pull)
                if self.count == 0 and self.best == inf:
                    self.is_stuck = True
                    return
                moves.load()
        self.evaluator.refresh()
        if self.count == 0:
            self.annealer.temperature = 0.1 * abs(self.evaluator.now["cost"]) / self.size + 0.1
            self.builder.weights.reset(self.annealer.temperature)
        family = type(chosen[0]).__name__
        hot, cold = RATES[family]
        pressure = REGION_PRESSURE if family == "RegionMoves" else PRESSURE
        for moves in chosen:
            self.builder.weights.broken_share, moves.focus = pressure
        if self.is_leaning:  # a short, cold round, which leaves the start much as it is
            self.annealer.begin(chosen, pull, LEANING_LENGTH * self.size, cold, cold)
        else:
            heat = cold * (hot / cold) ** self.random.uniform(LEAST_HEAT[is_fresh], 1)
            self.annealer.begin(chosen, pull, int(self.length), heat, cold)
            self.length = min(self.length * GROWTH, LONGEST * self.size)
            self.count += 1
        self.leanings_left -= self.is_leaning

    @property
    def is_leaning(self) -> bool:
        return self.leanings_left > 0 and self.count > 0

    def leaning_pairs(self) -> list[tuple[int, int]]:
        """The variables and values that `lean` would like the shares of."""
        network = self.network
        numbers = [n for g in network.graphs if g.kind in LEANING_KINDS for n in g.variables]
        own = [number for number in numbers if number < network.variable_count]
        return [(number, value) for number in own for value in network.inputs[number].values]

    def lean(self, shares: Mapping[tuple[int, int], float]) -> None:
        """Start the next rounds near a relaxation, which gives variables values by these shares."""
        self.leaning = [(self.builder.slot(*pair), share) for pair, share in shares.items()]
        self.leanings_left = LEANINGS
        self.is_running = False

    def build(self, moves: Moves, pull: float) -> bool:
        """While leaning, what the relaxation uses is cheaper to build with."""
        slots = [slot for slot, _ in self.leaning] if self.is_leaning else []
        costs = self.evaluator.extra_costs(slots)
        discounts = [
            DISCOUNT * share * max(cost, 0)
            for (_, share), cost in zip(self.leaning, costs, strict=False)
        ]
        self.evaluator.add_prices("hint", slots, discounts, -1)
        moves.reprice(pull)
        is_built = moves.build()
        self.evaluator.add_prices("hint", slots, discounts, 1)
        if slots:
            moves.reprice(pull)
        return bool(is_built)

    def pull(self) -> float:
        """What a unit of the guide costs: enough for it to weigh somewhat less than the cost."""
        if not self.builder.has_guide:
            return 0
        now = self.evaluator.now
        return (
            self.random.uniform(*GUIDE_SHARE) * (abs(now["cost"]) or 1) / (abs(now["guide"]) or 1)
        )
