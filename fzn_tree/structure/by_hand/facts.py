"""What a model says outright, indexed for the question: which choice forces this literal?

Casts and plain equalities are looked through, so every variable here is the one that stands for its
class. A *literal* is a variable of 0 and 1 with a truth. A *guard* is a variable with some of its
values; it *forces* a literal if the literal holds whenever the variable takes one of them.
"""

from __future__ import annotations

import operator
from bisect import bisect_left
from collections import defaultdict
from math import inf

from fzn_tree.model.rows.reading import read_rows
from fzn_tree.model.rows.row import CLAUSE, LINEAR, REAL
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Iterator

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.rows.row import Row
    from fzn_tree.model.values import Argument

    Lit = tuple[int, bool]
    Guard = tuple[int, Collection[int]]
    Test = tuple[int, str, int]  # a variable, a relation, and a constant

CASTS = ("bool2int", "int2float", "int_eq", "bool_eq")
RELATIONS: dict[str, Callable[[int, int], bool]] = {
    name: getattr(operator, name) for name in ("eq", "ne", "le", "lt", "ge", "gt")
}
TURNED = {"eq": "eq", "ne": "ne", "le": "ge", "lt": "gt"}
TESTS = [f"int_{relation}_reif" for relation in TURNED]
ALWAYS: Guard = (-1, (0,))
EXACT_FLOATS = 2**53  # a larger integer may change when it is cast
LARGEST_DOMAIN = 5000  # of a variable whose values are listed
LONGEST_GUARDING = 4  # a longer clause forces nothing
DEEPEST = 3  # clauses between a guard and what it forces


def negation(lit: Lit) -> Lit:
    return lit[0], not lit[1]


class Sum:
    """condition -> sum(weight * variable) <= limit, or = limit, up to `doubt`.

    With no doubt, it is exact. If it `is_strict`, it says just that one float is below another.
    """

    __slots__ = ("condition", "constraint", "doubt", "is_equation", "is_strict", "limit", "terms")

    def __init__(
        self, row: Row | Sum, terms: dict[int, int], limit: int, condition: Lit | None
    ) -> None:
        self.terms, self.limit, self.condition = terms, limit, condition
        self.is_equation: bool = row.is_equation
        self.constraint: int = row.constraint
        self.doubt: float = row.doubt
        self.is_strict = False


class Facts:
    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.alias: dict[int, int] = {}
        self.known_bounds: dict[int, tuple[float, float]] = {}
        self.known_values: dict[int, list[int]] = {}
        self.barred: dict[int, set[int]] = defaultdict(set)
        self.tests: dict[int, Test] = {}
        self.sums: list[Sum] = []
        self.clauses: list[list[Lit]] = []
        self.clauses_with: dict[Lit, list[list[Lit]]] = defaultdict(list)
        self.also_forced: dict[Lit, list[Guard]] = defaultdict(list)  # by other reasoning
        self.known_guards: dict[tuple[Lit, int], list[Guard]] = {}
        self.read_aliases()
        self.read_values()
        self.conjunctions = set(model.constraints_named(["array_bool_and"]))
        self.definitions: set[int] = set()  # the identities of the clauses that those give
        self.read_rows()
        self.narrow_by_clauses()

    def named(self, *names: str) -> Iterator[tuple[int, str, list[Argument]]]:
        for number in self.model.constraints_named(names):
            yield number, *self.model.constraint(number)

    def root(self, variable: int) -> int:
        while variable in self.alias:
            variable = self.alias[variable]
        return variable

    def variable(self, argument: object) -> int | None:
        """None for a constant."""
        if type(argument) is not Reference:
            return None
        low, high = self.bounds(self.root(argument.number))
        return None if low == high else self.root(argument.number)

    def constant(self, argument: object) -> float:
        if type(argument) is Reference:
            return self.bounds(self.root(argument.number))[0]
        assert isinstance(argument, int | float)
        return argument

    # Domains.

    def bounds(self, variable: int) -> tuple[float, float]:
        found = self.known_bounds.get(variable)
        if found is None:
            domain = self.model.variable_domain(variable)
            if domain is not None and domain.pairs:
                found = domain.pairs[0][0], domain.pairs[-1][1]
            else:
                found = (0, 1) if self.model.variable_type(variable) == "bool" else (-inf, inf)
            self.known_bounds[variable] = found
        return found

    def is_binary(self, variable: int) -> bool:
        return self.bounds(variable) == (0, 1) and self.model.variable_type(variable) != "float"

    def values(self, variable: int) -> list[int]:
        """All that it may take; none if they are too many to list."""
        if variable not in self.known_values:
            low, high = self.bounds(variable)
            is_small = high - low < LARGEST_DOMAIN and self.model.variable_type(variable) != "float"
            domain = self.model.variable_domain(variable)
            values: list[int] = []
            for start, end in ([(0, 1)] if domain is None else domain.pairs) if is_small else ():
                values += range(start, end + 1)
            if barred := self.barred.get(variable):
                values = [value for value in values if value not in barred]
            self.known_values[variable] = values
        return self.known_values[variable]

    # Reading.

    def read_aliases(self) -> None:
        for _, name, (one, other) in self.named(*CASTS):
            if type(one) is Reference and type(other) is Reference:
                if name == "int2float" and max(map(abs, self.bounds(one.number))) > EXACT_FLOATS:
                    continue
                source, cast = self.root(one.number), self.root(other.number)
                if source != cast:
                    self.alias[cast] = source

    def read_values(self) -> None:
        for _, _, (one, other) in self.named("int_le"):
            for item, low, high in ((other, one, inf), (one, -inf, other)):
                if (
                    type(item) is Reference
                    and isinstance(low, int | float)
                    and isinstance(high, int | float)
                ):
                    old = self.bounds(variable := self.root(item.number))
                    if max(old[0], low) < min(old[1], high) and not self.is_binary(variable):
                        self.barred[variable].update(
                            v for v in self.values(variable) if not low <= v <= high
                        )
        self.known_values.clear()
        for _, _, (one, other) in self.named("int_ne"):
            if type(one) is Reference and type(other) is int:
                self.barred[self.root(one.number)].add(other)
        for _, _, (items,) in self.named("fzntree_all_different"):
            assert isinstance(items, list)
            taken = {int(self.constant(item)) for item in items if self.variable(item) is None}
            for item in items if taken else ():
                if (own := self.variable(item)) is not None:
                    self.barred[own] |= taken
        for _, name, (one, other, truth) in self.named(*TESTS):
            relation = name[4:6]
            if type(one) is int:
                one, other, relation = other, one, TURNED[relation]
            if type(one) is Reference and type(other) is int and type(truth) is Reference:
                self.tests[self.root(truth.number)] = self.root(one.number), relation, other

    def read_rows(self) -> None:
        model = self.model
        skipped = set(model.constraints_named(CASTS[:2]))
        among = (number for number in range(model.constraint_count()) if number not in skipped)
        for row in read_rows(model, [LINEAR, REAL, CLAUSE], True, among):
            self.read_row(row)
        for clause in self.clauses:
            for lit in clause:
                self.clauses_with[lit].append(clause)

    def read_row(self, row: Row) -> None:
        terms: dict[int, int] = {}
        limit = row.limit
        for term, weight in row.terms.items():
            if not isinstance(term, int):
                return
            variable = self.root(term)
            low, high = self.bounds(variable)
            if low == high and isinstance(low, int):
                limit -= weight * low
            else:
                terms[variable] = terms.get(variable, 0) + weight
        terms = {variable: weight for variable, weight in terms.items() if weight}
        condition = row.condition and (self.root(row.condition[0]), row.condition[1])
        if row.doubt and row.doubt < 1 and "float" not in self.model.types_of(terms):
            row.doubt = 0  # integers pass a limit by 1 or not at all
        if row.kind != CLAUSE:
            self.sums.append(Sum(row, terms, limit, condition))
            self.sums[-1].is_strict = row.is_strict and len(row.terms) == 2 and not row.limit
        if not row.is_equation and (row.kind == CLAUSE or len(terms) == 2):
            most = sum(weight for weight in terms.values() if weight > 0)
            if most - limit > row.doubt and all(map(self.is_binary, terms)):
                clause = [(variable, weight < 0) for variable, weight in terms.items()]
                self.clauses.append([*clause, negation(condition)] if condition else clause)
                if row.constraint in self.conjunctions:
                    self.definitions.add(id(self.clauses[-1]))

    def narrow_by_clauses(self) -> None:
        """A clause whose every literal tests one variable leaves it only those values."""
        for clause in self.clauses:
            if len(clause) < 2 or id(clause) in self.definitions:
                continue
            cases: dict[int, list[Lit]] = {}  # by variable: a test of it for each literal so far
            for index, lit in enumerate(clause):
                parts = [lit] if lit[0] in self.tests else self.consequences(lit)
                own = {self.tests[part[0]][0]: part for part in parts if part[0] in self.tests}
                cases = {v: [*cases.get(v, ()), own[v]] for v in own if v in cases or not index}
                if not cases:
                    break
            for variable, tests in cases.items():
                guards = [guard for test in tests if (guard := self.tested(test))]
                if len(guards) == len(tests):
                    allowed = {value for _, values in guards for value in values}
                    self.known_values[variable] = [v for v in self.values(variable) if v in allowed]

    # Guards.

    def tested(self, lit: Lit) -> Guard | None:
        """The values for which a literal that tests a variable holds."""
        if lit[0] not in self.tests:
            return None
        variable, relation, constant = self.tests[lit[0]]
        if relation == ("eq" if lit[1] else "ne"):
            return variable, (constant,)
        values = self.values(variable)
        if relation not in ("eq", "ne"):
            is_above = (relation[0] == "g") == lit[1]
            edge = bisect_left(values, constant + (relation in ("le", "gt")))
            return (variable, values[edge:] if is_above else values[:edge]) if values else None
        holds = RELATIONS[relation]
        return (variable, [v for v in values if holds(v, constant) == lit[1]]) if values else None

    def guards(self, lit: Lit, depth: int = DEEPEST) -> list[Guard]:
        """Those that force the literal, itself included."""
        found = self.known_guards.get((lit, depth))
        if found is None:
            found = [(lit[0], (int(lit[1]),)), *self.also_forced.get(lit, ())]
            if tested := self.tested(lit):
                found.append(tested)
            for clause in self.clauses_with.get(lit, ()) if depth else ():
                others = [negation(other) for other in clause[:LONGEST_GUARDING] if other != lit]
                if len(clause) <= 2:
                    found += self.guards(others[0], depth - 1) if others else [ALWAYS]
                elif len(clause) <= LONGEST_GUARDING:
                    found += self.joint_guard(others)
            self.known_guards[lit, depth] = found
        return found

    def joint_guard(self, lits: list[Lit]) -> list[Guard]:
        if len({self.tests.get(variable, (-1,))[0] for variable, _ in lits}) == 1:
            guards = [guard for lit in lits if (guard := self.tested(lit))]
        else:
            guards = [guard for lit in lits for guard in self.also_forced.get(lit, ())[:1]]
        if len(guards) < len(lits) or len({variable for variable, _ in guards}) > 1:
            return []
        return [(guards[0][0], sorted(set.intersection(*(set(values) for _, values in guards))))]

    def forces(self, variable: int, value: int, lit: Lit) -> bool:
        return any(
            guard is ALWAYS or (guard[0] == variable and value in guard[1])
            for guard in self.guards(lit)
        )

    def consequences(self, lit: Lit) -> list[Lit]:
        """What a literal forces by one clause of two, as a conjunction does its parts."""
        clauses = self.clauses_with.get(negation(lit), ())
        return [other for c in clauses if len(c) == 2 for other in c if other != negation(lit)]
