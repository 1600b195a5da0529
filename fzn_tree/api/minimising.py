"""The cheapest choice under weights of any size, from searches on integers that the solver takes.

Every solution is priced at the exact weights, and every bound allows for the rounding. Integers of
ordinary size need one search. Others get a rounded one, and then a proof that the rounding hid
nothing. The first ways to that proof change only the weights, so presolve still applies: equivalent
weights, rounding against the best choice, and corners. The last, digit by digit, always works.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing
from fractions import Fraction
from time import monotonic
from warnings import warn

from fzn_tree.api import rounding, solving
from fzn_tree.api.choice_model import Choice, ChoiceModel, add_sum
from fzn_tree.api.progress import Figures, Progress
from fzn_tree.api.rounding import Rounded
from fzn_tree.errors import ClusterError
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import Reference

FINER = 256  # how much clipping must shrink the weights to be worth a new start
# Ties among floats can be endless. Once the gap is this small a part of the cost, they get only
# so many seconds, or so many times as long as the search has taken.
NEGLIGIBLE = 10**9
TIE_SECONDS, TIE_SHARE = 2.0, 6.0


class Minimiser:
    """`best` costs `cost`, and no choice costs less than `bound`.

    `one` is the weight that stands for the user's 1. `figures` puts a cost and a bound in the
    user's terms.
    """

    def __init__(
        self,
        weights: list[int],
        one: int,
        settings: solving.Settings,
        figures: Callable[[int, int], Figures],
    ) -> None:
        self.weights = weights
        self.one = one
        self.settings = settings
        self.figures = figures
        self.has_found = False  # whether a search has given a choice
        self.deadline = settings.deadline
        self.progress = Progress(settings.started) if settings.progress else None
        self.best: Choice | None = None
        self.floor = self.bound = sum(weight for weight in weights if weight < 0)
        self.cost = sum(weight for weight in weights if weight > 0) + 1  # more than any choice
        self.active = weights  # clipped, but the same to any choice that beats `best`

    def offer(self, choice: Choice) -> None:
        cost = sum(self.weights[item] for item in choice)
        if cost < self.cost:
            self.best, self.cost = choice, cost

    def raise_bound(self, bound: int) -> None:
        self.bound = max(self.bound, min(bound, self.cost))

    @property
    def is_proven(self) -> bool:
        """That `best` is cheapest, or that there is no choice."""
        return self.bound >= self.cost

    def is_over(self) -> bool:
        return self.is_proven or monotonic() >= self.deadline

    def run(
        self, build: Callable[[], ChoiceModel], fallback: Callable[[], Choice] | None = None
    ) -> None:
        """`fallback` gives a choice if the time is up before the search has."""
        try:
            if not self.is_over():
                model = build()
                self.approximate(model)
                if not self.is_over():
                    self.settle(model)
            if fallback and not (self.has_found or self.is_proven):
                self.offer(fallback())
        except ClusterError as error:
            if not self.has_found:
                raise
            warn(f"{error}; this is the best answer so far", RuntimeWarning, stacklevel=3)
        finally:
            if self.progress:
                self.progress.finish(self.shown())

    def shown(self) -> Figures | None:
        return None if self.best is None else self.figures(self.cost, self.bound)

    def approximate(self, model: ChoiceModel) -> None:
        """A prohibitive weight drowns the others in rounding, until a choice shows it up."""
        top, is_exact = rounding.largest(self.weights), rounding.fits(self.weights)
        while not self.is_over():
            limit = self.cost - self.floor
            if not is_exact and limit * FINER <= top:
                self.active, top = rounding.clipped(self.weights, limit), limit
            unit = rounding.natural_unit(self.active, self.one) or rounding.fine_unit(self.active)
            rounded = Rounded.of(self.weights, rounding.in_units(self.active, unit), unit)
            enough = self.floor + (0 if is_exact else top // FINER)
            self.search(model, model.minimising(rounded.weights), rounded.least_cost, enough)
            if self.cost > enough:
                return

    def settle(self, model: ChoiceModel) -> None:
        self.limit_ties()
        same_order = rounding.equivalent(self.active, self.one, model.most)
        if same_order and rounding.fits(same_order):
            if self.least(model, same_order) is not None:
                self.raise_bound(self.cost)
            return
        unit, tried = rounding.fine_unit(self.active), None
        while not self.is_over() and self.best is not None and self.best is not tried:
            tried = self.best
            rounded = Rounded.of(self.weights, rounding.against(self.active, tried, unit), unit)
            self.search(model, model.minimising(rounded.weights), rounded.least_cost)
            self.limit_ties()
        if self.is_cheapest_under_all(model, rounding.corners(same_order or self.active)):
            self.raise_bound(self.cost)
        self.refine(model)

    def least(self, model: ChoiceModel, weights: list[int]) -> int | None:
        """The least total of other weights, if that is proven in time."""
        if self.is_over():
            return None
        return self.search(model, model.minimising(weights), lambda _: self.floor)

    def is_cheapest_under_all(self, model: ChoiceModel, others: Iterable[list[int]]) -> bool:
        choice = self.best or []
        for weights in others:
            least = self.least(model, weights)
            if least is None or least < sum(weights[item] for item in choice):
                return False
        return True

    def limit_ties(self) -> None:
        if (self.cost - self.bound) * NEGLIGIBLE <= max(abs(self.cost), self.cost - self.floor):
            now = monotonic()
            more = max(TIE_SECONDS, TIE_SHARE * (now - self.settings.started))
            self.deadline = min(self.deadline, now + more)

    def refine(self, model: ChoiceModel) -> None:
        """Minimise the leading digits. What they exceed their least by is a term of the next."""
        writer = Writer(flat := model.flat.copy())
        terms = dict(zip(model.counters, self.active, strict=True))
        highs = dict.fromkeys(terms, 1)
        constant = Rounded.of(self.weights, self.active, 1).least_cost(0)
        while not self.is_over():
            span = sum(abs(weight) * highs[term] for term, weight in terms.items())
            unit = rounding.power_of_two(span, rounding.ROUNDED_ROOM)
            digits = dict(zip(terms, rounding.in_units(list(terms.values()), unit), strict=True))
            terms = {term: weight - unit * digits[term] for term, weight in terms.items()}
            offset = constant + sum(min(0, rest) * highs[term] for term, rest in terms.items())
            total = add_sum(flat, digits, highs)
            flat.set_goal("minimize", total)
            least = self.search(
                model, flat, Rounded([], Fraction(unit), Fraction(offset)).least_cost
            )
            self.limit_ties()
            if least is None or self.is_proven:
                return
            room = (self.cost - 1 - offset) // unit - least
            excess = writer.integer(range(room + 1), is_introduced=True)
            writer.linear([1, -1], [total, excess], least, is_equation=True)
            terms[excess], highs[excess] = unit if room else 0, room
            constant += unit * least

    def search(
        self,
        model: ChoiceModel,
        flat: FlatModel,
        least_cost: Callable[[int], int],
        enough: int | None = None,
    ) -> int | None:
        """Returns the least objective of `flat`, if that was proven.

        `least_cost` turns a bound on that objective into one on the cost. The search also ends at
        a cost of `enough`.
        """
        assert isinstance(flat.objective, Reference)
        while not self.is_over():
            least = None
            model.start_from(flat, self.best)
            with closing(solving.reports(flat, self.settings)) as reports:
                for solution, bound in reports:
                    if solution:
                        choice = model.choice(solution)
                        if model.refuses(choice, flat):
                            break
                        self.offer(choice)
                        self.has_found = True
                        least = solution.values[flat.objective.number]
                    self.raise_bound(least_cost(bound))
                    if self.progress:
                        self.progress.update(self.shown)
                    if self.is_over() or (enough is not None and self.cost <= enough):
                        return None
                else:
                    self.raise_bound(self.cost if least is None else least_cost(least))
                    return least
        return None
