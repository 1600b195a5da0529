"""Probe at the root, with less effort while that is in vain."""

from __future__ import annotations

from fzn_tree.search.outcomes import OUT_OF_CONFLICTS
from fzn_tree.search.prober import Prober
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver

SLICE = 100_000  # work in one dive
FADING = 0.8  # of the share, after a slice that shows nothing
LEAST_SHARE = 0.05  # of its first share


class Probing(Strategy):
    def __init__(self, diver: Diver) -> None:
        super().__init__(diver)
        self.prober = Prober(diver.searcher)

    def dive(self, conflicts: int) -> Dive:
        diver, prober = self.diver, self.prober
        diver.restart([], hints=False)
        facts, equivalences, rounds = prober.facts, prober.equivalences, prober.rounds
        diver.engine.resting = True
        prober.run(SLICE)
        diver.engine.resting = False
        diver.count("probedFacts", prober.facts - facts)
        diver.count("probedEquivalences", prober.equivalences - equivalences)
        if prober.facts > facts:
            self.factor = 1
        else:
            fading = FADING if prober.rounds == rounds else 0
            self.factor = max(fading * self.factor, LEAST_SHARE)
        diver.exhausted = diver.engine.infeasible
        yield from diver.pause()
        return OUT_OF_CONFLICTS
