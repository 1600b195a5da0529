"""Local search on a model with no graph: it anneals the decisions, and the rest follows."""

from __future__ import annotations

from fzn_tree.search.strategies.local import LocalSearch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.rounds import Rounds
    from fzn_tree.search.plan import Atom

PATIENCE, PATIENCE_PER_DECISION = 1_000_000, 3000  # work, beyond that up to the last improvement
LEAST_SHARE = 0.015  # of its first share
NEAR = 0.05  # of the gap
# How fast a round uses up the patience, if it ends near the incumbent, level with it, or far off.
NEAR_WEAR, LEVEL_WEAR, FAR_WEAR = 0.25, 1.0, 4.0


class Annealing(LocalSearch):
    idle = 0.0  # the worn patience since the last improvement
    wear = LEVEL_WEAR
    counted = 0  # the work that `idle` allows for

    def give_way(self, rounds: Rounds) -> None:
        diver = self.diver
        if not rounds.is_running:
            gap = 0 if diver.best is None else diver.best - diver.bound()
            lag = rounds.lag
            self.wear = LEVEL_WEAR if lag <= 0 else NEAR_WEAR if lag <= NEAR * gap else FAR_WEAR
        self.idle = 0 if self.last_gain == self.counted else self.idle
        self.idle += self.wear * (self.outside_work - self.counted)
        self.counted = self.outside_work
        idle = self.idle / (self.last_gain + PATIENCE + PATIENCE_PER_DECISION * rounds.size)
        idle += diver.tally.get(f"{diver.strategy}Refusals", 0)
        self.factor = max(LEAST_SHARE, 1 / (1 + idle * idle))

    def atoms(self, rounds: Rounds) -> dict[Atom, tuple[int, int]]:
        self.diver.restart([], hints=False)
        given, named, fixing = rounds.candidate(), rounds.offer(), self.recognition.fixing
        return {atom: (n, given[n]) for n, value in named.items() for atom in fixing(n, value)}
