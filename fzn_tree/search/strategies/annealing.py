"""Local search on a model with no graph: it anneals the decisions, and the rest follows."""

from __future__ import annotations

from fzn_tree.search.strategies.local import LocalSearch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.rounds import Rounds
    from fzn_tree.search.plan import Atom

PATIENCE, PATIENCE_PER_DECISION = 1_000_000, 3000  # work, beyond that up to the last improvement
NEAR = 0.05  # of the gap
# Factors on the patience, if a round ends near the incumbent, level with it, or far off.
IF_NEAR, IF_LEVEL, IF_FAR = 4.0, 1.0, 0.25


class Annealing(LocalSearch):
    merits = (0.015, 1.0)
    refusal_setback = 1.0
    outlook = IF_LEVEL

    def patience_with(self, rounds: Rounds) -> float:
        diver = self.diver
        if diver.best is not None and not rounds.is_running:
            gap, lag = diver.best - diver.bound(), rounds.lag
            self.outlook = IF_LEVEL if lag <= 0 else IF_NEAR if lag <= NEAR * gap else IF_FAR
        return float(self.outlook * (PATIENCE + PATIENCE_PER_DECISION * rounds.size))

    def atoms(self, rounds: Rounds) -> dict[Atom, tuple[int, int]]:
        self.diver.restart([], hints=False)
        given, named, fixing = rounds.candidate(), rounds.offer(), self.recognition.fixing
        return {atom: (n, given[n]) for n, value in named.items() for atom in fixing(n, value)}
