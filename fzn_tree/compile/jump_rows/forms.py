"""Spell a model's rows in the roots of its views, and in tests on those roots.

A Boolean that says `x = 3` or `x <= 3` becomes a feature of x; see search/jump/system.py.
"""

from __future__ import annotations

from math import inf

from fzn_tree.compile.jump_rows.functions import FUNCTIONS
from fzn_tree.compile.views.handles import Handle
from fzn_tree.model.rows.reading import is_source, rows_of
from fzn_tree.model.rows.row import AT_MOST_ONE, CLAUSE, EXPANSION, LINEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from fzn_tree.compile.context import Context
    from fzn_tree.model.rows.row import Kind, Row, Term

    Feature = int | tuple[int, int, int]  # a root, or (root, low, high)
    Form = tuple[dict[Feature, int], int]  # weights, and a constant

KINDS: tuple[Kind, ...] = (LINEAR, CLAUSE, AT_MOST_ONE, EXPANSION)


class Sum:
    """low <= sum(weight * feature) <= high, unless the waiver, a form of value 0 or 1, is 1."""

    __slots__ = ("defined", "high", "low", "terms", "waiver")

    def __init__(self, form: Form, low: float, high: float, waiver: Form | None = None) -> None:
        self.terms, constant = form
        self.low, self.high = low - constant, high - constant
        self.waiver = waiver
        self.defined: int | None = None  # the root that the model defines by this equation


def add_to(terms: dict[Feature, int], weight: int, others: dict[Feature, int]) -> None:
    for feature, other in others.items():
        if total := terms.get(feature, 0) + weight * other:
            terms[feature] = total
        else:
            del terms[feature]


def complement(form: Form) -> Form:
    return {feature: -weight for feature, weight in form[0].items()}, 1 - form[1]


class Forms:
    """Reads the domains at the root of the search, so what is fixed there drops out."""

    def __init__(self, context: Context) -> None:
        self.b = context.b
        self.model = context.b.model
        self.absorbed = context.absorbed
        self.sets = context.set_members
        self.tests: dict[int, Form] = {}  # by Boolean root
        self.known: dict[Term, Form] = {}

    def sums(self) -> Iterator[Sum]:
        model = self.model
        names = [name for name in model.names if is_source(name, KINDS, True)]
        reified = model.constraints_named([name for name in names if name.endswith("_reif")])
        yield from self.read_tests([number for number in reified if self.absorbed[number]])
        for number in model.constraints_named({*names, *FUNCTIONS}):
            if not self.absorbed[number]:
                for row in rows_of(model, number) or self.function_rows(number):
                    if (found := self.sum_of(row, number)) is not None:
                        yield found

    def function_rows(self, number: int) -> Iterable[Row]:
        name, arguments = self.model.constraint(number)
        return FUNCTIONS[name](self.model, *arguments) if name in FUNCTIONS else ()

    def read_tests(self, numbers: list[int]) -> Iterator[Sum]:
        """Each of these constraints equates a Boolean with a test on one root."""
        b, repeated = self.b, []
        tested: set[int] = set()  # these stay columns
        for number in numbers:
            for row in rows_of(self.model, number)[:1]:
                if row.condition is None or b.is_fixed(Handle(row.condition[0])):
                    continue
                truth, side = row.condition
                scale, root, _ = b.parts(Handle(truth))
                tested |= {b.parts(Handle(x))[1] for x in row.terms if isinstance(x, int)}
                if root in self.tests or root in tested:
                    repeated.append(row)
                else:
                    test = self.test_of(row)
                    self.tests[root] = test if side == (scale > 0) else complement(test)
        self.known.clear()
        for row in repeated:
            assert row.condition is not None
            terms, constant = self.of_condition(*row.condition)
            others, other = self.test_of(row)
            terms = dict(terms)
            add_to(terms, -1, others)
            yield Sum((terms, constant - other), 0, 0)

    def test_of(self, row: Row) -> Form:
        """Whether a row on one root holds."""
        b, root, slope, room = self.b, 0, 0, row.limit
        for variable, weight in row.terms.items():
            assert isinstance(variable, int)
            scale, own, offset = b.parts(Handle(variable))
            if b.is_fixed(Handle(variable)):
                room -= weight * b.lb(Handle(variable))
            else:
                root, slope, room = own, slope + weight * scale, room - weight * offset
        if slope == 0:
            return {}, int(room == 0 if row.is_equation else room >= 0)
        if row.is_equation:
            return ({}, 0) if room % slope else self.between(root, room // slope, room // slope)
        if slope > 0:
            return self.between(root, b.lb(Handle(root)), room // slope)
        return self.between(root, -(room // -slope), b.ub(Handle(root)))

    def between(self, root: int, low: int, high: int) -> Form:
        least, most = self.b.lb(Handle(root)), self.b.ub(Handle(root))
        low, high = max(low, least), min(high, most)
        if low > high or (low, high) == (least, most):
            return {}, int(low <= high)
        if (least, most) == (0, 1):
            return self.of_root(root) if low else complement(self.of_root(root))
        return {(root, low, high): 1}, 0

    def of_root(self, root: int) -> Form:
        return self.tests.get(root) or ({root: 1}, 0)

    def of_term(self, term: Term) -> Form:
        if term not in self.known:
            self.known[term] = self.spell(term)
        return self.known[term]

    def spell(self, term: Term) -> Form:
        handle = Handle(term if isinstance(term, int) else term[0])
        if self.b.is_fixed(handle):
            value = self.b.lb(handle)
            return {}, value if isinstance(term, int) else int(value == term[1])
        scale, root, offset = self.b.parts(handle)
        if isinstance(term, int):
            terms, constant = self.of_root(root)
            return {f: scale * weight for f, weight in terms.items()}, scale * constant + offset
        value, rest = divmod(term[1] - offset, scale)
        return ({}, 0) if rest else self.between(root, value, value)

    def of_condition(self, variable: int, side: bool) -> Form:
        return self.of_term((variable, int(side)))

    def sum_of(self, row: Row, constraint: int) -> Sum | None:
        """None if the row is waived for good, or is on the members of a set."""
        waiver = None
        if row.condition is not None:
            waiver = self.of_condition(row.condition[0], not row.condition[1])
            if not waiver[0] and waiver[1]:
                return None
        terms: dict[Feature, int] = {}
        constant = 0
        for term, weight in row.terms.items():
            if self.sets and isinstance(term, tuple) and term[0] in self.sets:
                return None
            others, other = self.of_term(term)
            add_to(terms, weight, others)
            constant += weight * other
        low = row.limit if row.is_equation else -inf
        found = Sum((terms, constant), low, row.limit, waiver if waiver and waiver[0] else None)
        if row.is_equation:
            first = next(iter(row.terms), None)
            defined = first if row.kind == EXPANSION else self.model.defined_variable(constraint)
            if isinstance(defined, int):
                found.defined = self.b.parts(Handle(defined))[1]
        return found
