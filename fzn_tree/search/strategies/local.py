"""Local search as a strategy: it suggests the arcs, and the engine completes or refutes them."""

from __future__ import annotations

from fzn_tree.local.rounds import Rounds
from fzn_tree.search.outcomes import CORE, OUT_OF_CONFLICTS, SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.plan import Atom
    from fzn_tree.search.strategies.inputs import Recognition, RelaxationSource

SLICE = 300_000  # work between two looks at the clock
SLICES = 8  # in a dive, at the most
COMPLETION_CONFLICTS = 200
OFFER_ODDS = 8  # within a round, search gets this many times the work of completing its candidates
MOST_CORES = 8  # that one candidate is searched for
LONGEST_CORE = 30
PATIENCE = 200_000  # work for each decision, beyond that up to the last improvement
FIRST_PATIENCE = 10_000  # while it has found nothing
FULL_SIZE = 50  # of a graph; a smaller one is searched through sooner


class LocalSearch(Strategy):
    merits = (0.03, 1.0)
    refusal_setback = 0.0  # the engine's objections to a network's candidate become rows

    def __init__(
        self, diver: Diver, recognition: Recognition, relaxation: RelaxationSource | None
    ) -> None:
        super().__init__(diver)
        self.recognition, self.relaxation = recognition, relaxation
        network = recognition.network()
        seed = diver.options.seed + diver.worker
        self.rounds = Rounds(network, seed) if network.has_decisions() else None
        self.seen = 0  # the incumbent's count when it was last looked at
        self.next_offer = 0  # in work
        self.has_gained = False
        self.leant_on: dict[int, float] = {}
        self.next_leaning = 0  # in work
        self.slots_by_key: dict[int, list[tuple[int, int]]] | None = None

    def is_ready(self) -> bool:
        is_news = self.diver.incumbent.count != self.seen
        return self.rounds is not None and (is_news or not self.rounds.is_stuck)

    def dive(self, conflicts: int) -> Dive:
        diver, rounds = self.diver, self.rounds
        assert rounds is not None
        self.take_in(rounds)
        self.lean(rounds)
        is_over = False
        for _ in range(1 if diver.options.eager else SLICES):
            is_over = rounds.run(SLICE)
            self.outside_work = rounds.work
            if is_over or self.is_offer_due(rounds):
                break
            yield from diver.pause()
        yield from diver.pause()
        self.patience = self.patience_with(rounds)
        if rounds.is_stuck:
            return OUT_OF_CONFLICTS
        if self.is_offer_due(rounds) or (is_over and rounds.has_news()):
            return (yield from self.complete(rounds))
        if is_over and diver.incumbent.solution is None:
            return (yield from self.repair(self.atoms(rounds)))
        return OUT_OF_CONFLICTS

    def take_in(self, rounds: Rounds) -> None:
        """Go on from another strategy's solution, unless ours, not yet offered, is better."""
        incumbent = self.diver.incumbent
        if incumbent.count != self.seen and incumbent.solution is not None:
            self.seen = incumbent.count
            rounds.consider(incumbent.solution.values)

    def lean(self, rounds: Rounds) -> None:
        """Follow the relaxation's latest solution."""
        if self.relaxation is None:
            return
        values = self.relaxation.values
        if not values or values is self.leant_on or self.outside_work < self.next_leaning:
            return
        self.leant_on, self.next_leaning = values, 2 * self.outside_work
        if self.slots_by_key is None:
            pairs = rounds.leaning_pairs()
            self.diver.searcher.restart()
            self.slots_by_key = {}
            for pair, (lit, _) in zip(pairs, self.recognition.equalities(pairs), strict=True):
                for key in self.relaxation.columns_of(lit):
                    self.slots_by_key.setdefault(key, []).append(pair)
        shares: dict[tuple[int, int], float] = {}
        for key, value in values.items():
            for pair in self.slots_by_key.get(key, ()) if value > 0 else ():
                shares[pair] = min(shares.get(pair, 0) + value, 1)
        if shares:
            rounds.lean(shares)

    def is_offer_due(self, rounds: Rounds) -> bool:
        return rounds.has_news() and self.outside_work >= self.next_offer

    def patience_with(self, rounds: Rounds) -> float:
        size = rounds.size * min(1, max(o[0].size for o in rounds.options) / FULL_SIZE)
        return float(size * (PATIENCE if self.has_gained else FIRST_PATIENCE))

    def atoms(self, rounds: Rounds) -> dict[Atom, tuple[int, int]]:
        pairs = list(rounds.offer().items())
        self.diver.restart([], hints=False)
        atoms = self.recognition.equalities(self.recognition.arrange(pairs))
        return dict(zip(atoms, pairs, strict=True))

    def complete(self, rounds: Rounds) -> Dive:
        diver = self.diver
        work, atoms = diver.engine.work, self.atoms(rounds)
        filling, goal = self.recognition.filling(rounds.candidate()), []
        if diver.plan.objective is not None and rounds.network.is_objective_whole:
            goal = [at_most(diver.objective, self.recognition.cost_near(rounds.best))]
        outcome = yield from diver.dive_from([*atoms, *filling, *goal], COMPLETION_CONFLICTS)
        self.next_offer = self.outside_work + OFFER_ODDS * (diver.engine.work - work)
        if outcome == SOLUTION:
            self.seen, self.has_gained = diver.incumbent.count, True
        elif not diver.exhausted:
            diver.count(f"{diver.strategy}Refusals")
            self.setbacks += self.refusal_setback
            outcome = yield from self.blame(rounds, atoms)
        return outcome

    def blame(self, rounds: Rounds, atoms: dict[Atom, tuple[int, int]]) -> Dive:
        """Turn the engine's objections into rows, and let it mend the candidate if it can."""
        diver = self.diver
        solution = diver.incumbent.solution
        rounds.withdraw(None if solution is None else solution.values)
        kept = dict(atoms)
        for _ in range(MOST_CORES):
            outcome = yield from diver.dive_assuming(list(kept), COMPLETION_CONFLICTS, hard=True)
            if outcome == SOLUTION or diver.exhausted:
                return outcome
            core = [atom for atom in diver.searcher.core if atom in kept] if outcome == CORE else []
            if not 0 < len(core) <= LONGEST_CORE:
                break
            rounds.forbid([kept[atom] for atom in core])
            for atom in core:
                del kept[atom]
        return (yield from self.repair(atoms))

    def repair(self, atoms: dict[Atom, tuple[int, int]]) -> Dive:
        return self.diver.dive_assuming(list(atoms), COMPLETION_CONFLICTS, hard=False)
