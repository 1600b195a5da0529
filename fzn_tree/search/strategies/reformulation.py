"""The objective as core-guided search has rewritten it so far. Use it at the root."""

from __future__ import annotations

from fzn_tree.engine.terms import Literal, key_of, minus, variable_of
from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.penalties import bounds, post_at_most

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Diver
    from fzn_tree.search.plan import Atom

FEWEST_PENALTIES = 4
LARGEST_VALUE = 2**40
LARGEST_CONSTANT = 2**60
REPOSTING = 1.2  # the engine hears of the objective again once it has so many times the totals


def opposite(key: int) -> int:
    """The key of a literal's negation, or of minus a variable."""
    return key ^ 1


class Reformulation:
    """objective >= sum(weight * penalty) + constant holds throughout."""

    def __init__(self, diver: Diver, weights: dict[int, int], constant: int) -> None:
        diver.searcher.insist_on_root()
        self.searcher, self.engine, self.objective = diver.searcher, diver.engine, diver.objective
        self.weights, self.constant = weights, constant
        self.totals = self.totals_posted = 0

    def fits(self) -> bool:
        return (
            len(self.weights) >= FEWEST_PENALTIES
            and abs(self.constant) < LARGEST_CONSTANT
            and all(
                weight * max(map(abs, bounds(self.engine, key))) < LARGEST_VALUE
                for key, weight in self.weights.items()
            )
        )

    def least(self, key: int) -> int:
        return int(bounds(self.engine, key)[0])

    def is_open(self, key: int) -> bool:
        low, high = bounds(self.engine, key)
        return bool(low < high)

    def within(self, key: int, room: int = 0) -> Atom:
        """The penalty passes its least value by no more than `room`, which is 0 for a literal."""
        if key >= 0:
            return opposite(key), 0
        return at_most(variable_of(key), self.least(key) + room)

    def raise_bound(self) -> int:
        """Require the bound that the penalties give, and return it."""
        lower = self.constant + sum(w * self.least(key) for key, w in self.weights.items())
        self.searcher.require(~self.objective, lower)
        return lower

    def merge(self, keys: list[int], least: int) -> int:
        """Move weight from penalties that add up to at least `least` to their total, a new key."""
        self.searcher.insist_on_root()
        self.totals += 1
        lows, highs = zip(*(bounds(self.engine, key) for key in keys), strict=True)
        least = max(least, sum(lows))
        total = self.engine.store.new_variable(least, max(least, sum(highs)))
        post_at_most(self.engine, {**dict.fromkeys(keys, 1), key_of(minus(total)): 1}, 0)
        literals = sum(key >= 0 for key in keys)
        post_at_most(self.engine, {**{opposite(k): 1 for k in keys}, key_of(total): 1}, literals)
        weight = min(self.weights[key] for key in keys)
        for key in keys:
            self.weights[key] -= weight
            if not self.weights[key]:
                del self.weights[key]
        self.weights[key_of(total)] = weight
        return key_of(total)

    def merge_cliques(self, pairs: list[tuple[Literal, Literal]], most: int) -> None:
        """Of each pair, the negations are penalties, and one of those two must be paid."""
        against: dict[int, set[int]] = {}
        for one, other in pairs:
            against.setdefault(opposite(one), set()).add(opposite(other))
            against.setdefault(opposite(other), set()).add(opposite(one))
        weights = self.weights
        for first in sorted(against, key=lambda key: (-weights[key], len(against[key]))):
            while first in weights and self.totals < most:
                clique, others = [first], {key for key in against[first] if key in weights}
                while others:
                    _, _, key = max((weights[k], len(against[k]), k) for k in others)
                    clique.append(key)
                    others &= against[key]
                if len(clique) == 1:
                    break
                self.merge(clique, len(clique) - 1)

    def post_if_changed(self) -> None:
        if self.totals > self.totals_posted * REPOSTING:
            self.totals_posted = self.totals
            terms = {**self.weights, opposite(~self.objective): 1}
            post_at_most(self.engine, terms, -self.constant)
