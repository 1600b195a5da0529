"""Core-guided search on an objective that is a sum of penalties (OLL, with stratification).

Assume that every penalty is at its least. A core of assumptions that cannot all hold becomes a new
penalty, their sum, whose least value is one higher. That raises the bound, and rewrites the
objective in terms that learning can use (Gange, Berg, Demirovic and Stuckey, CPAIOR 2020).
A new penalty is assumed only once the others yield no more cores (Berg and Jarvisalo, CP 2017).
"""

from __future__ import annotations

from itertools import takewhile

from fzn_tree.engine.terms import Literal
from fzn_tree.search.outcomes import CORE, OUT_OF_CONFLICTS, SOLUTION
from fzn_tree.search.prober import Prober
from fzn_tree.search.scheduler import Rate
from fzn_tree.search.strategies.reformulation import Reformulation, opposite
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.plan import Atom

    Attempt = Generator[bool, None, tuple[int, list[int]]]

MOST_TOTALS = 10_000  # each adds a variable and two propagators for good
SLICE = 1_000_000  # work, after which a dive looks for no more cores
PROBING_WORK, MOST_PAIRS = 500_000, 20_000
TRIAL_CONFLICTS = 10  # to show that a core can do without one of its members
RAISING_CONFLICTS = 30  # to show that a total must be higher still
MOST_FAILED_TRIALS = 12  # on one core
PENALTY_WORK, DIVE_WORK, PAIR_WORK = 8, 300, 20  # what the interpreter spends
HALF_LIFE = 3e6  # of the bound's rate of rise, in this strategy's work
HOPE = 8  # it is promised the rise that this rate would bring in so many times the work so far


class Cores(Strategy):
    merits = (0.5, 12.0)

    def __init__(self, diver: Diver, weights: dict[int, int], constant: int) -> None:
        super().__init__(diver)
        self.sum = Reformulation(diver, weights, constant)
        self.is_useful = self.sum.fits()
        self.stratum = max(self.sum.weights.values(), default=1)
        self.assumed: dict[int, Atom] = {}  # by penalty
        self.bound = diver.bound()
        self.rise = Rate(HALF_LIFE)
        self.has_probed = self.is_searching = False

    def is_ready(self) -> bool:
        return self.is_useful and self.sum.totals < MOST_TOTALS

    def dive(self, conflicts: int) -> Dive:
        diver = self.diver
        start, limit = diver.work + self.outside_work, diver.conflicts + conflicts
        outcome = OUT_OF_CONFLICTS
        if not self.has_probed:
            self.merge_exclusive()
        while not diver.exhausted and self.is_ready():
            outcome = yield from self.find_core(max(limit - diver.conflicts, TRIAL_CONFLICTS))
            is_spent = diver.conflicts >= limit or diver.work + self.outside_work > start + SLICE
            if is_spent or (outcome != CORE and self.is_searching) or outcome == SOLUTION:
                break
        if not diver.exhausted:
            diver.restart([], hints=False)
            self.sum.post_if_changed()
            self.outside_work += PENALTY_WORK * len(self.sum.weights)
            rise = max(self.sum.raise_bound() - self.bound, 0)
            self.rise.add(rise, diver.work + self.outside_work - start)
            self.bound += rise
        return outcome

    def merge_exclusive(self) -> None:
        """Where propagation alone lets just one of several go unpaid, they make one total."""
        self.has_probed = True
        self.diver.restart([], hints=False)
        unpaid = [Literal(opposite(key)) for key in self.sum.weights if key >= 0]
        pairs = Prober(self.diver.searcher).exclusions(unpaid, PROBING_WORK, MOST_PAIRS)
        self.outside_work += PAIR_WORK * len(pairs)
        self.sum.merge_cliques(pairs, MOST_TOTALS // 2)

    def find_core(self, conflicts: int) -> Dive:
        """Those that propagation shows come first, at every weight."""
        if not self.assumed:
            self.diver.restart([], hints=False)
            self.assumed = {key: self.sum.within(key) for key in self.heavy()}
        self.outside_work += len(self.assumed)
        outcome, core = yield from self.attempt(list(self.assumed), conflicts, self.is_searching)
        if outcome == CORE:
            self.start_from(core)
            return (yield from self.relax(core))
        if outcome == SOLUTION or all(key in self.assumed for key in self.heavy()):
            self.lower_stratum()
        self.assumed = {}
        return outcome

    def heavy(self) -> list[int]:
        self.outside_work += PENALTY_WORK * len(self.sum.weights)
        weights = self.sum.weights.items()
        return [key for key, weight in weights if weight >= self.stratum and self.sum.is_open(key)]

    def lower_stratum(self) -> None:
        weights = self.sum.weights.values()
        if lighter := [weight for weight in weights if weight < self.stratum]:
            self.stratum = min(max(lighter), self.stratum // 2)
        elif not self.is_searching:
            self.is_searching, self.stratum = True, max(weights, default=1)

    def start_from(self, core: list[int]) -> None:
        """The assumptions before a core held together, so the next one is sought after them."""
        members = set(core)
        for key in list(takewhile(lambda key: key not in members, self.assumed)):
            self.assumed[key] = self.assumed.pop(key)

    def attempt(self, keys: list[int], conflicts: int, searches: bool) -> Attempt:
        """Dive with these penalties as assumed. Returns the outcome, and the core if it is one."""
        diver = self.diver
        self.outside_work += DIVE_WORK
        dive = diver.dive_assuming([self.assumed[key] for key in keys], conflicts, hard=True)
        diver.searcher.pauses_when_assumed = not searches
        outcome = yield from dive
        return outcome, [opposite(key) for key, _ in diver.searcher.core if outcome == CORE]

    def relax(self, core: list[int]) -> Dive:
        diver = self.diver
        core = yield from self.shrink(core)
        if diver.exhausted:
            return OUT_OF_CONFLICTS
        diver.restart([], hints=False)
        diver.count("cores")
        least = 1 + sum(0 if key >= 0 else -self.assumed[key][1] for key in core)
        if len(core) == 1:
            total = core[0]
            diver.searcher.require(total, least)
        else:
            total = self.sum.merge(core, least)
        for key in core:
            if len(core) == 1 or self.sum.weights.get(key, 0) < self.stratum:
                del self.assumed[key]
        yield from self.raise_total(total)
        return CORE

    def shrink(self, core: list[int]) -> Generator[bool, None, list[int]]:
        """Try to do without each member, the lightest first."""
        untried = sorted(core, key=self.sum.weights.__getitem__, reverse=True)
        failures = 0
        while untried and len(core) > 2 and failures < MOST_FAILED_TRIALS:
            left_out = untried.pop()
            rest = [key for key in core if key != left_out]
            outcome, smaller = yield from self.attempt(rest, TRIAL_CONFLICTS, searches=False)
            if self.diver.exhausted:
                break
            if outcome == CORE:
                core, kept = smaller, set(smaller)
                untried = [key for key in untried if key in kept]
            else:
                failures += 1
        return core

    def raise_total(self, key: int) -> Generator[bool, None, None]:
        """Refute its low values alone, in steps that double while that is easy."""
        diver, room = self.diver, 0
        while key < 0 and room >= 0 and not diver.exhausted and self.sum.is_open(key):
            atom = self.sum.within(key, room)
            self.outside_work += DIVE_WORK
            dive = diver.dive_assuming([atom], RAISING_CONFLICTS, hard=True)
            diver.searcher.pauses_when_assumed = not self.is_searching
            outcome = yield from dive
            if outcome != CORE:
                room = room // 4 if room else -1
                continue
            diver.restart([], hints=False)
            diver.searcher.require(key, 1 - atom[1])
            room = 2 * room + 1

    def gap(self) -> tuple[float, float]:
        assert self.diver.best is not None
        promised = HOPE * self.diver.work * self.rise.amount / (self.rise.work + 1)
        return promised, self.diver.best - self.bound
