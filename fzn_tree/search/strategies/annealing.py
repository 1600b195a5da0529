"""Local search on a model with no graph: it anneals the decisions, and the rest follows."""

from __future__ import annotations

from fzn_tree.search.strategies.local import LocalSearch
from fzn_tree.structure.orders import in_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.rounds import Rounds
    from fzn_tree.search.plan import Atom

PATIENCE, PATIENCE_PER_DECISION = 1_000_000, 3000  # work, beyond that up to the last improvement
LEAST_SHARE = 0.015  # of its first share
NEAR = 0.05  # of the gap
# How fast a round uses up the patience, if it ends near the incumbent, level with it, or far off.
NEAR_WEAR, LEVEL_WEAR, FAR_WEAR = 0.25, 1.0, 4.0
PACE = 2  # its steps take about half the time of the engine's work


class Annealing(LocalSearch):
    idle = 0.0  # the worn patience since the last improvement
    wear = LEVEL_WEAR
    counted = 0  # the work that `idle` allows for

    def work_of(self, rounds: Rounds) -> int:
        return int(rounds.annealer.work) // PACE

    def give_way(self, rounds: Rounds) -> None:
        diver = self.diver
        if not rounds.is_running:
            gap = 0 if diver.best is None else diver.best - diver.bound()
            lag = rounds.annealer.cooled - rounds.best
            self.wear = LEVEL_WEAR if lag <= 0 else NEAR_WEAR if lag <= NEAR * gap else FAR_WEAR
        self.idle = 0 if self.last_gain == self.counted else self.idle
        self.idle += self.wear * (self.outside_work - self.counted)
        self.counted = self.outside_work
        idle = self.idle / (self.last_gain + PATIENCE + PATIENCE_PER_DECISION * rounds.size)
        idle += diver.tally.get(f"{diver.strategy}Refusals", 0)
        self.factor = max(LEAST_SHARE, 1 / (1 + idle * idle))

    def atoms(self, rounds: Rounds) -> dict[Atom, tuple[int, int]]:
        self.diver.restart([], hints=False)
        given, fixing = rounds.candidate(), self.recognition.fixing
        named = in_order(rounds.builder.network, given)
        return {atom: (n, value) for n, value in given.items() for atom in fixing(n, named[n])}
