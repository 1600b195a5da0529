"""Turn a model's constraints into terms and rows over some inputs."""

from __future__ import annotations

from collections import Counter
from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.algebra import STRICT_GAP, demands
from fzn_tree.model.canonical.rows import Rows
from fzn_tree.model.canonical.term_builder import Terms
from fzn_tree.model.canonical.terms import Term, Value
from fzn_tree.model.kinds.constraint import FALSE
from fzn_tree.model.kinds.floats import FloatLinear
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.structure.supposition import RangedRow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from fzn_tree.model.canonical.algebra import Limited
    from fzn_tree.model.canonical.definitions import Definitions
    from fzn_tree.model.kinds.constraint import Constraint
    from fzn_tree.model.values import Reference
    from fzn_tree.structure.network import Network

MOST_HOLES = 20  # a domain with more ranges than this is taken by its bounds


class Translation(Terms):
    """Floats are taken at face value, and a half reification as a whole one."""

    gap = STRICT_GAP

    def __init__(self, definitions: Definitions, inputs: Mapping[int, Term]) -> None:
        super().__init__()
        self.definitions, self.model = definitions, definitions.model
        self.known: dict[int, Value] = dict(inputs)
        self.rows: list[RangedRow] = []
        self.targets: dict[RangedRow, Term] = {}  # the variable that its constraint would define
        self.unread: Counter[str] = Counter()  # by name
        for variable in definitions.order:
            self.define(variable, definitions.of[variable])

    def objective(self) -> Value:
        """To minimise."""
        flat = self.model.flat
        goal = self.value(self.model.operand(flat.objective or 0))
        return terms.total([(-1 if flat.method == "maximize" else 1, goal)])

    def fill(self, network: Network) -> None:
        network.objective, network.terms = self.objective(), self.known
        network.rows += self.rows
        network.unread += self.unread

    def variable(self, number: int) -> Value:
        found = self.known.get(number)
        if found is None:
            low, high = map(self.constant, self.model.bounds(number))
            found = self.known[number] = terms.free(
                number, low, high, self.model.is_integer(number)
            )
            if self.model.is_narrowed(number):
                self.confine(found, number)
        return found

    def truth_of(self, constraint: Constraint) -> Value | None:
        """1 where a relation is met."""
        limits = constraint.limits(self)
        return None if limits is None else terms.within(*limits[0])

    def define(self, variable: int, constraint: Constraint) -> None:
        if constraint.is_function:
            value = constraint.term(self)
        elif constraint.is_plain():
            assert isinstance(constraint, Linear | FloatLinear)
            value = constraint.solved_for(variable, self)
        else:
            value = self.truth_of(constraint)
            if value is not None:
                self.known[variable] = terms.negation(value) if constraint.truth() & 1 else value
                return
        if value is None:
            self.unread[constraint.name] += 1
        else:
            self.known[variable] = value
            self.confine(value, variable)

    def confine(self, value: Value, variable: int) -> None:
        """MiniZinc's own holes in the domain of a function's result say nothing new."""
        model, domain = self.model, self.model.domain(variable)
        low, high = map(self.constant, model.bounds(variable))
        self.demand([(value, low, high)], "domain")
        has_holes = 1 < len(domain.pairs) <= MOST_HOLES
        if has_holes and (model.is_narrowed(variable) or not model.is_introduced(variable)):
            self.demand([self.member(value, domain)], "domain")

    def constrain(self, constraints: Iterable[Constraint]) -> None:
        for constraint in constraints:
            first, found = len(self.rows), self.limits_of(constraint)
            if found is None:
                self.unread[constraint.name] += 1
                continue
            self.demand(found, constraint.name)
            target = self.known.get(self.definitions.meant_for.get(constraint, -1))
            if isinstance(target, Term):
                self.targets |= dict.fromkeys(self.rows[first:], target)

    def limits_of(self, constraint: Constraint) -> list[Limited] | None:
        if constraint.is_plain():
            return constraint.limits(self)
        if constraint.holds == constraint.fails:  # nothing enforces it
            return []
        if (truth := self.truth_of(constraint)) is None:
            return None
        gap = self.difference(truth, self.true_count([constraint.truth()]))
        is_half = constraint.is_half_reified()
        low = -inf if is_half and constraint.holds == FALSE else 0
        return [(gap, low, inf if is_half and constraint.fails == FALSE else 0)]

    def demand(self, limits: list[Limited], family: str) -> None:
        for limited in limits:
            for term, low, high in demands(*limited, self.gap):
                if isinstance(term, Term):
                    self.rows.append(RangedRow(term, low, high, family))


class ExactTranslation(Translation):
    """Every solution meets its rows exactly, given values for the *errors* of the sums of floats.

    An error is a made-up variable, numbered below 0. No half reification may be a definition.
    """

    is_exact = True
    gap = terms.ratio(1, 2**1074)  # between any two doubles

    def __init__(self, definitions: Definitions) -> None:
        self.errors = 0
        super().__init__(definitions, {})

    def constant(self, number: float) -> float:
        is_finite = isinstance(number, float) and abs(number) < inf
        return terms.ratio(*number.as_integer_ratio()) if is_finite else number

    def real_sum(
        self, weights: list[float], items: list[float | Reference], limit: float, is_exact: bool
    ) -> tuple[Mapping[int, float], float]:
        rows = Rows(self.model)
        rows.real(weights, items, limit, False, is_exact)
        [row] = rows.found
        found = {column: weight for column, weight in row.terms.items() if isinstance(column, int)}
        if row.doubt:
            self.errors += 1
            self.known[-self.errors] = terms.free(-self.errors, -row.doubt, row.doubt, False)
            found[-self.errors] = 1
        return found, row.limit
