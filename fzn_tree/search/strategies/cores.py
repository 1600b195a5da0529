"""Core-guided search on an objective that is a sum of penalties (OLL, with stratification).

Assume that every penalty is at its least. A core of assumptions that cannot all hold becomes a new
penalty, their sum, whose least value is one higher. That raises the bound, and rewrites the
objective in terms that learning can use (Gange, Berg, Demirovic and Stuckey, CPAIOR 2020).
"""

from __future__ import annotations

from fzn_tree.engine.terms import key_of, minus, variable_of
from fzn_tree.search.outcomes import CORE, SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.penalties import bounds, post_at_most
from fzn_tree.search.strategies.strategy import Shared, Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver

FEWEST_PENALTIES = 4
MOST_CORES = 2000  # each adds a variable and two propagators for good
LARGEST_VALUE = 2**40
LARGEST_CONSTANT = 2**60


def opposite(key: int) -> int:
    """The key of a literal's negation, or of minus a variable."""
    return key ^ 1


class Cores(Strategy):
    """objective >= sum(weight * penalty) + constant holds throughout."""

    def __init__(self, diver: Diver, share: float, shared: Shared) -> None:
        super().__init__(diver, share, shared)
        diver.searcher.insist_on_root()
        self.engine = diver.engine
        self.penalties, self.constant = diver.plan.penalties()
        self.stratum = max(self.penalties.values(), default=1)
        self.cores = self.cores_posted = 0
        self.is_useful = self.fits()

    def is_ready(self) -> bool:
        return self.is_useful and self.cores < MOST_CORES

    def fits(self) -> bool:
        is_long = len(self.penalties) >= FEWEST_PENALTIES
        return (
            is_long
            and abs(self.constant) < LARGEST_CONSTANT
            and all(
                weight * max(map(abs, bounds(self.engine, key))) < LARGEST_VALUE
                for key, weight in self.penalties.items()
            )
        )

    def dive(self, conflicts: int) -> Dive:
        """Find cores until the conflicts are spent."""
        diver = self.diver
        limit = diver.conflicts + conflicts
        while True:
            diver.restart([], hints=False)
            assumed = self.assumptions()
            diver.searcher.assume(list(assumed), True)
            outcome = yield from diver.dive(limit - diver.conflicts)
            if outcome == CORE and self.cores < MOST_CORES:
                core = [assumed[atom] for atom in diver.searcher.core]
                least = [
                    0 if key >= 0 else -value
                    for (_, value), key in zip(diver.searcher.core, core, strict=True)
                ]
                diver.restart([], hints=False)
                self.relax(core, sum(least) + 1)
                continue
            if outcome == SOLUTION:
                lighter = [w for w in self.penalties.values() if w < self.stratum]
                self.stratum = min(max(lighter, default=1), max(self.stratum // 2, 1))
            if not diver.exhausted:
                diver.restart([], hints=False)
                self.post_objective()
            return outcome

    def assumptions(self) -> dict[tuple[int, int], int]:
        atoms, lower = {}, self.constant
        for key, weight in self.penalties.items():
            low, high = bounds(self.engine, key)
            lower += weight * low
            if low < high and weight >= self.stratum:
                atoms[(opposite(key), 0) if key >= 0 else at_most(variable_of(key), low)] = key
        self.diver.searcher.require(~self.diver.objective, lower)
        return atoms

    def relax(self, core: list[int], least: int) -> None:
        """The penalties of the core add up to at least `least`."""
        self.diver.searcher.insist_on_root()
        if len(core) == 1:
            self.diver.searcher.require(core[0], least)
            return
        self.cores += 1
        most = sum(bounds(self.engine, key)[1] for key in core)
        total = self.engine.store.new_variable(least, max(least, most))
        post_at_most(self.engine, {**dict.fromkeys(core, 1), key_of(minus(total)): 1}, 0)
        literals = sum(key >= 0 for key in core)
        post_at_most(
            self.engine, {**{opposite(key): 1 for key in core}, key_of(total): 1}, literals
        )
        weight = min(self.penalties[key] for key in core)
        for key in core:
            self.penalties[key] -= weight
            if not self.penalties[key]:
                del self.penalties[key]
        self.penalties[key_of(total)] = weight

    def post_objective(self) -> None:
        """Tell the engine the rewritten objective, each time it has changed by enough."""
        if self.cores > self.cores_posted * 1.2:
            self.cores_posted = self.cores
            terms = {**self.penalties, opposite(~self.diver.objective): 1}
            post_at_most(self.engine, terms, -self.constant)
