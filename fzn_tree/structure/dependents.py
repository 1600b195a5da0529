"""Give a meaning to the variables that neither a definition nor a resource decides.

Each takes the best value that its rows allow, as a makespan or a cable's thickness does. One that
cannot, but has few values, becomes a choice for the search. Rows on the rest go to the engine.
"""

from __future__ import annotations

from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.algebra import DEEPEST, demands, flatten, suppose, walk
from fzn_tree.model.canonical.terms import (
    CHOICE,
    MAXIMUM,
    PRODUCT,
    RANGE,
    SUM,
    Term,
    Value,
    summands,
)
from fzn_tree.structure.resources import least
from fzn_tree.structure.supposition import RangedRow, is_label

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.structure.network import Network

PASSES = 8
MOST_TRIED = 8  # values of a variable that are tried in turn
MOST_CHOICE_VALUES = 1000
MOST_LISTED = 64  # a term with more unknowns than this is only known to have many

Bounds = tuple[list[Value], list[Value]]  # lower and upper


def trends(objective: Value) -> dict[Term, int]:
    """For each open variable of the objective: 1 or -1 if that rises or falls with it, else 0."""
    found: dict[Term, int] = {}
    stack: list[tuple[Value, int]] = [(objective, 1)]
    while stack:
        term, sign = stack.pop()
        if not isinstance(term, Term) or not term.is_open or found.get(term) in (sign, 0):
            continue
        sign = found[term] = 0 if term in found else sign
        if term.operation == SUM:
            stack += [(part, sign if weight > 0 else -sign) for weight, part in summands(term)]
        elif term.operation == PRODUCT:
            for one, other in (term.arguments, term.arguments[::-1]):
                way = 1 if terms.lowest(other) >= 0 else -(terms.highest(other) <= 0)
                stack.append((one, sign * way))
        else:
            rises = term.operation in (MAXIMUM, CHOICE)
            stack += [(part, sign * rises) for part in term.arguments]
    return found


class Dependents:
    def __init__(self, network: Network, model: CanonicalModel) -> None:
        self.network = network
        self.model = model
        self.settled = {label.variable for label in network.labels()}
        self.trends = trends(network.objective)
        self.unknowns: dict[Term, frozenset[Term]] = {}
        self.rows_of: dict[Term, list[RangedRow]] = {}
        self.costs_of: dict[Term, list[tuple[Term, float]]] = {}  # the objective's terms on each
        self.spent: set[RangedRow] = set()

    def run(self, most_choices: float) -> None:
        network = self.network
        rows = [row for row in network.rows if row.term.is_open]
        self.list_unknowns([network.objective, *(row.term for row in rows)])
        for row in rows:
            for variable in self.unknowns[row.term]:
                self.rows_of.setdefault(variable, []).append(row)
        for term, weight in flatten(network.objective)[0].items():
            for variable in self.unknowns.get(term, ()) if term.depth <= DEEPEST else ():
                self.costs_of.setdefault(variable, []).append((term, weight))
        pending = sorted((t for t in self.unknowns if is_label(t)), key=lambda term: term.number)
        pending = self.derive_all([term for term in pending if term not in self.settled])
        choices = [t for t in pending if t.is_integer and t.high - t.low < MOST_CHOICE_VALUES]
        if len(choices) <= most_choices:
            for term in choices:
                term.values = list(self.model.domain(term.number))
            network.choices += choices
            self.settled.update(choices)
            self.derive_all([term for term in pending if term not in self.settled])
        self.drop_the_rest()

    def list_unknowns(self, values: list[Value]) -> None:
        for term in sorted(walk(values, only_open=True), key=lambda term: term.depth):
            parts = {self.unknowns[a] for a in term.arguments if isinstance(a, Term) and a.is_open}
            parts.add(frozenset([term] if is_label(term) and term not in self.settled else []))
            parts.discard(frozenset())
            self.unknowns[term] = parts.pop() if len(parts) == 1 else frozenset().union(*parts)

    def derive_all(self, pending: list[Term]) -> list[Term]:
        """Returns those that are still unknown."""
        for _ in range(PASSES):
            before = len(pending)
            pending = [variable for variable in pending if not self.derive(variable)]
            if len(pending) == before:
                break
        return pending

    def is_ready(self, row: RangedRow) -> bool:
        """Whether it has just one unknown left."""
        unknowns = self.unknowns[row.term]
        return len(unknowns) <= len(self.settled) + 1 and len(unknowns - self.settled) == 1

    def derive(self, variable: Term) -> bool:
        rows = self.rows_of.get(variable, [])
        meaning = self.by_bounds(variable, rows)
        if meaning is None and all(map(self.is_ready, rows)):
            meaning = self.by_trial(variable, rows)
        if meaning is None:
            return False
        self.network.meanings[variable] = meaning
        self.settled.add(variable)
        if terms.lowest(meaning) < variable.low or terms.highest(meaning) > variable.high:
            self.network.rows.append(RangedRow(variable, variable.low, variable.high, "domain"))
        return True

    def by_bounds(self, variable: Term, rows: list[RangedRow]) -> Value | None:
        found: Bounds = ([], [])
        is_blocked = [False, False]
        for row in sorted(rows, key=lambda row: len(self.unknowns[row.term])):
            if not self.is_ready(row):
                weight = 0 if all(is_blocked) else self.weight_in(row, variable)
                is_blocked[0] |= not weight or abs(row.low if weight > 0 else row.high) < inf
                is_blocked[1] |= not weight or abs(row.high if weight > 0 else row.low) < inf
                continue
            bounds = self.bounds_from(variable, row.term, row.low, row.high)
            if bounds is None:
                is_blocked = [True, True]
            elif row.low == row.high and abs(self.weight_in(row, variable)) == 1:
                self.spent.add(row)
                return bounds[0][0]
            else:
                found[0].extend(bounds[0])
                found[1].extend(bounds[1])
        trend = self.trends.get(variable)
        if trend == 0 and not variable.is_boolean():
            return None
        side = int(trend < 0 if trend else not found[0] and bool(found[1]))
        if is_blocked[side] or (not found[side] and is_blocked[1 - side] and not trend):
            return None
        if side:
            return terms.minimum([*found[1], min(variable.high, 2**40)])
        return terms.maximum([*found[0], least(variable) if not found[0] else variable.low])

    @staticmethod
    def weight_in(row: RangedRow, variable: Term) -> float:
        """0 unless the variable is one of the row's own summands."""
        term = row.term
        if term.operation != SUM or len(term.arguments) > MOST_LISTED * 100:
            return term is variable
        return term.weights[term.arguments.index(variable)] if variable in term.arguments else 0

    def bounds_from(self, variable: Term, value: Value, low: float, high: float) -> Bounds | None:
        """What limits on a value mean for a variable that stands in it once."""
        weights, constant = flatten(value)
        holders = [term for term in weights if variable in self.unknowns.get(term, ())]
        if len(holders) != 1:
            return None
        weight = weights.pop(holders[0])
        rest = terms.total([(factor, term) for term, factor in weights.items()], constant)
        if holders[0].operation == RANGE:
            return self.conditional_bounds(variable, holders[0], weight, (rest, low, high))
        if holders[0] is not variable:
            return None
        found: Bounds = ([], [])
        for limit, side in ((low, weight < 0), (high, weight > 0)):
            if abs(limit) < inf:
                sign = 1 if weight > 0 else -1
                room = terms.total([(-sign, rest)], sign * limit)
                found[side].append(share(room, abs(weight), variable.is_integer, not side))
        return found

    def conditional_bounds(
        self, variable: Term, test: Term, weight: float, others: tuple[Value, float, float]
    ) -> Bounds | None:
        """The row needs a comparison to have one truth, unless the other terms meet it."""
        rest, low, high = others
        if high - low < inf:
            return None
        truth = int((weight > 0) == (high == inf))
        is_met = terms.within(terms.total([(1, rest)], weight * (1 - truth)), low, high)
        parts = demands(test, truth, truth)
        if len(parts) != 1:
            return None
        [(inner, low, high)] = parts
        bounds = None if inner is test else self.bounds_from(variable, inner, low, high)
        if bounds is None:
            return None
        lower = [terms.choice(is_met, least(variable), bound) for bound in bounds[0]]
        return lower, [terms.choice(is_met, min(variable.high, 2**40), b) for b in bounds[1]]

    def by_trial(self, variable: Term, rows: list[RangedRow]) -> Value | None:
        """The first value that meets its rows, in the order that the objective likes."""
        is_small = variable.is_integer and variable.high - variable.low < MOST_TRIED
        if not is_small or not rows or any(row.term.depth > DEEPEST for row in rows):
            return None
        if any(len(row.term.arguments) > MOST_LISTED for row in rows):
            return None  # a row that many share is better left to the search
        values = sorted(
            self.model.domain(variable.number), key=lambda value: self.cost_at(variable, value)
        )
        meaning: Value = max(values, key=lambda value: self.cost_at(variable, value))
        for value in values[-2::-1]:
            met = [terms.within(suppose(r.term, variable, value), r.low, r.high) for r in rows]
            is_allowed = terms.within(terms.total((1, truth) for truth in met), len(met), inf)
            meaning = terms.choice(is_allowed, value, meaning)
        return meaning

    def cost_at(self, variable: Term, value: int) -> float:
        """A rough figure, from the bounds of the objective's terms."""
        cost = 0.0
        for term, weight in self.costs_of.get(variable, ()):
            result = suppose(term, variable, value)
            cost += weight * (terms.lowest(result) + terms.highest(result))
        return cost

    def is_known(self, term: Term) -> bool:
        return self.unknowns.get(term, frozenset()) <= self.settled

    def drop_the_rest(self) -> None:
        network = self.network
        for row in network.rows:
            if not self.is_known(row.term):
                network.unread[row.family] += 1
        network.rows = [r for r in network.rows if r not in self.spent and self.is_known(r.term)]
        weights, constant = flatten(network.objective, network.meanings)
        known = [(weight, term) for term, weight in weights.items() if self.is_known(term)]
        network.is_objective_whole = len(known) == len(weights)
        network.objective = terms.total(known, constant)


def share(room: Value, weight: float, is_integer: bool, rounds_up: bool) -> Value:
    """room / weight, rounded for an integer that is not negative."""
    if weight == 1 or not (is_integer and terms.is_whole(room)):
        return terms.total([(1 if weight == 1 else 1 / weight, room)])
    return terms.division(
        terms.QUOTIENT, terms.total([(1, room)], (weight - 1) * rounds_up), weight
    )
