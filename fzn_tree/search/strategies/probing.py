"""Probe at the root, with less effort while that is in vain."""

from __future__ import annotations

from math import inf

from fzn_tree.search.outcomes import OUT_OF_CONFLICTS
from fzn_tree.search.prober import Prober
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver

SLICE = 100_000  # work in one dive
PATIENCE = 300_000  # work, beyond that up to its last new fact


class Probing(Strategy):
    merits = (0.05, 1.0)

    def __init__(self, diver: Diver) -> None:
        super().__init__(diver)
        self.prober = Prober(diver.searcher)
        self.patience = PATIENCE

    def dive(self, conflicts: int) -> Dive:
        diver, prober = self.diver, self.prober
        diver.restart([], hints=False)
        facts, equivalences, rounds = prober.facts, prober.equivalences, prober.rounds
        diver.engine.resting = True
        prober.run(SLICE)
        diver.engine.resting = False
        diver.count("probedFacts", prober.facts - facts)
        diver.count("probedEquivalences", prober.equivalences - equivalences)
        self.has_succeeded = prober.facts > facts
        self.setbacks = inf if prober.rounds > rounds else 0  # it has tried everything
        diver.exhausted = diver.engine.infeasible
        yield from diver.pause()
        return OUT_OF_CONFLICTS
