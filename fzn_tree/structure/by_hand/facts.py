"""What a model says outright: its tests against constants, its sums and its clauses.

Variables and literals are those of the canonical model.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from math import inf

from fzn_tree.model.kinds.constraint import TRUE, Constraint
from fzn_tree.model.kinds.floats import FloatLinear
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import Clause, Parity
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Protocol

    from fzn_tree.model.canonical.canonical_model import CanonicalModel

    Choice = tuple[int, int]  # a variable and a value
    Test = tuple[
        int, int, float
    ]  # a variable equals a value, or if infinity follows, is at least it

    class Sum(Protocol):
        """A Row whose columns are variables."""

        terms: dict[int, int]
        limit: int
        is_equation: bool
        condition: int
        doubt: float
        constraint: int

        def inequalities(self) -> list[tuple[dict[int, int], int]]: ...


LARGEST_DOMAIN = 5000  # of a variable whose values are listed
EXACTLY, AT_MOST = -1, -2  # in place of the variable that some others add up to


class OneOf:
    """Variables of which at most one is 1. Their sum is `total`, a variable, or is as that says."""

    def __init__(self, members: list[int], total: int) -> None:
        self.members, self.total = members, total


def variable_of(operand: object) -> int | None:
    return operand.number if type(operand) is Reference else None


class Facts:
    def __init__(self, model: CanonicalModel) -> None:
        self.model = model
        self.bounds, self.is_binary = model.bounds, model.is_binary
        self.known_values: dict[int, list[int]] = {}
        self.tests: dict[int, Test] = {}  # by the literal that holds where the test does
        for constraint in model.constraints(Linear):
            if constraint.holds >= 0 <= constraint.fails and (test := constraint.test()):
                variable, (low, high) = test
                if low == -inf:
                    self.tests[constraint.fails] = variable, int(high) + 1, inf
                elif low <= high:
                    self.tests[constraint.holds] = variable, int(low), high
        self.clauses: list[list[int]] = []
        self.conjunctions: set[int] = set()  # the identities of the clauses that define those
        self.clauses_with: dict[int, list[list[int]]] = defaultdict(list)
        self.read_clauses()
        self.narrow_by_clauses()

    def values(self, variable: int) -> list[int]:
        """All that it may take; none if they are too many to list."""
        if variable not in self.known_values:
            low, high = self.bounds(variable)
            is_small = high - low < LARGEST_DOMAIN and self.model.is_integer(variable)
            self.known_values[variable] = list(self.model.domain(variable)) if is_small else []
        return self.known_values[variable]

    def rows(self, constraints: Iterable[Constraint]) -> list[Sum]:
        return self.model.rows(among=[c.number for c in constraints])  # type: ignore[return-value]

    @cached_property
    def sums(self) -> list[Sum]:
        """The exact rows of the sums, but for the tests. Integers pass a limit by 1, if at all."""
        model = self.model
        wide = self.rows(c for c in model.constraints(Linear) if len(c.terms) > 1)
        real = (
            c for c in model.constraints(FloatLinear) if all(map(model.is_integer, c.operands()))
        )
        return wide + [row for row in self.rows(real) if row.doubt < 1]

    @cached_property
    def choices(self) -> dict[int, list[OneOf]]:
        """By member."""
        found: dict[int, list[OneOf]] = {}
        for row in self.sums:
            is_plain = row.condition == TRUE and {1, -1}.issuperset(row.terms.values())
            if not (is_plain and all(map(self.is_binary, row.terms))):
                continue
            for sign in (1, -1) if row.is_equation else (1,):
                members = [v for v, weight in row.terms.items() if weight == sign]
                others = [v for v, weight in row.terms.items() if weight != sign]
                if len(others) + sign * row.limit == 1 and len(others) <= 1:
                    own = OneOf(members, (others or [EXACTLY])[0] if row.is_equation else AT_MOST)
                    for member in members:
                        found.setdefault(member, []).append(own)
        return found

    def read_clauses(self) -> None:
        for clause in self.model.constraints(Clause):
            first, literals = len(self.clauses), clause.literals
            self.add_clause([*literals, clause.holds ^ 1])
            for lit in literals if clause.fails >= 0 or clause.fails == TRUE else ():
                self.add_clause([lit ^ 1, clause.fails ^ 1])
            if clause.fails >= 0 and not clause.fails & 1:
                self.conjunctions.update(map(id, self.clauses[first:]))
        pairs = [row for row in self.sums if len(row.terms) == 2]
        for row in self.rows(self.model.constraints(Parity)) + pairs:
            for terms, limit in row.inequalities() if all(map(self.is_binary, row.terms)) else ():
                if sum(weight for weight in terms.values() if weight > 0) > limit:
                    literals = [2 * variable + (weight > 0) for variable, weight in terms.items()]
                    self.add_clause([*literals, row.condition ^ 1])

    def add_clause(self, literals: list[int]) -> None:
        if TRUE not in literals:
            self.clauses.append(clause := [lit for lit in literals if lit >= 0])
            for lit in clause:
                self.clauses_with[lit].append(clause)

    def narrow_by_clauses(self) -> None:
        """A clause whose every literal tests one variable leaves it only those values."""
        for clause in self.clauses:
            if len(clause) < 2 or id(clause) in self.conjunctions:
                continue
            cases: dict[int, list[int]] = {}  # by variable: a test of it for each literal so far
            for index, lit in enumerate(clause):
                parts = [lit] if self.subject(lit) is not None else self.consequences(lit)
                own = {v: part for part in parts if (v := self.subject(part)) is not None}
                cases = {v: [*cases.get(v, ()), own[v]] for v in own if v in cases or not index}
                if not cases:
                    break
            for variable, tests in cases.items():
                allowed = {value for test in tests for value in self.allowed_by(test)}
                self.known_values[variable] = [v for v in self.values(variable) if v in allowed]

    def subject(self, lit: int) -> int | None:
        """The variable that a literal tests."""
        test = self.tests.get(lit) or self.tests.get(lit ^ 1)
        return None if test is None else test[0]

    def choice(self, lit: int) -> Choice | None:
        """If a literal says that a variable has one value."""
        test = self.tests.get(lit)
        return test[:2] if test is not None and test[2] < inf else None

    def allowed_by(self, lit: int) -> Sequence[int]:
        """The values of its subject for which a literal holds, of those that can be listed."""
        is_met = lit in self.tests
        variable, low, high = self.tests[lit if is_met else lit ^ 1]
        if high < inf:
            return (low,) if is_met else [value for value in self.values(variable) if value != low]
        values = self.values(variable)
        edge = bisect_left(values, low)
        return values[edge:] if is_met else values[:edge]

    def consequences(self, lit: int) -> list[int]:
        """What a literal forces by one clause of two, as a conjunction does its parts."""
        clauses = self.clauses_with.get(lit ^ 1, ())
        return [other for c in clauses if len(c) == 2 for other in c if other != lit ^ 1]
