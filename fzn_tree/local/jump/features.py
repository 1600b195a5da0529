"""Spell a model's integers in the *roots*, which are the only ones that feasibility jump moves.

A *view* is a multiple of a root, plus a constant. A *test* is a Boolean that says `x = 3` or
`x <= 3`, and becomes a feature of the root of x; see system.py.
"""

from __future__ import annotations

from fzn_tree.model.canonical.canonical_model import common
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.values import Ranges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.canonical.rows import Column

    Feature = int | tuple[int, int, int]  # a root, or (root, low, high)
    Form = tuple[dict[Feature, int], int]  # weights, and a constant
    Bounds = Callable[[int], tuple[float, float]]  # of a variable
    View = tuple[int, int, int]  # scale, root, offset

WIDEST = 2**31  # a root stays this near to its value nearest 0


def total(parts: Iterable[tuple[int, Form]], constant: int = 0) -> Form:
    terms: dict[Feature, int] = {}
    for weight, (others, other) in parts:
        add_to(terms, weight, others)
        constant += weight * other
    return terms, constant


def add_to(terms: dict[Feature, int], weight: int, others: dict[Feature, int]) -> None:
    for feature, other in others.items():
        if merged := terms.get(feature, 0) + weight * other:
            terms[feature] = merged
        else:
            del terms[feature]


class Features:
    def __init__(self, model: CanonicalModel, bounds: Bounds) -> None:
        self.model, self.bounds = model, bounds
        self.domains: dict[int, list[tuple[int, int]]] = {}  # by root
        self.views: dict[int, View] = {}
        self.tests: dict[int, Form] = {}  # by Boolean root
        self.roots: set[int] = set()  # of some view, and later of some test
        self.known: dict[Column, Form] = {}
        sums = model.constraints(Linear)
        # The constraints that need no row, and the tests that must equal a Boolean of their own.
        self.spent = {c.number for c in sums if len(c.terms) == 2 and self.add_view(c)}
        self.roots.clear()
        tests = [c for c in sums if len(c.terms) == 1 and c.truth() >= 0 and c.holds == c.fails ^ 1]
        self.spent.update(c.number for c in tests)
        self.repeated = [c for c in tests if not self.add_test(c)]

    def domain(self, root: int) -> list[tuple[int, int]]:
        if root not in self.domains:
            low, high = self.bounds(root)
            middle = min(max(low, 0), high)
            near = [(int(max(low, middle - WIDEST)), int(min(high, middle + WIDEST)))]
            self.domains[root] = common(self.model.domain(root), Ranges(near), True).pairs or near
        return self.domains[root]

    def span(self, feature: Feature) -> tuple[int, int]:
        pairs = self.domain(feature) if isinstance(feature, int) else [(0, 1)]
        return pairs[0][0], pairs[-1][1]

    def view(self, variable: int) -> View:
        return self.views.get(variable) or (1, variable, 0)

    def preimage(self, view: View, low: float, high: float) -> tuple[int, int]:
        """The values of the root at which a view lies within limits."""
        scale, root, offset = view
        least, most = self.span(root)
        low, high = (low - offset, high - offset) if scale > 0 else (offset - high, offset - low)
        scale = abs(scale)
        return -int(-max(low, scale * least) // scale), int(min(high, scale * most) // scale)

    def add_view(self, equation: Linear) -> bool:
        """If it gives one of its two variables in terms of the other. That one takes its domain."""
        pairs = sorted(equation.terms.items(), key=lambda pair: pair[0] != equation.defines)
        is_plain = equation.is_equation and equation.is_plain()
        for (own, sign), (other, weight) in (pairs, pairs[::-1]) if is_plain else ():
            scale, root, offset = self.view(other)
            if abs(sign) > 1 or own == root or own in self.views or own in self.roots:
                continue
            view = -sign * weight * scale, root, sign * (equation.limit - weight * offset)
            allowed = sorted(self.preimage(view, *pair) for pair in self.model.domain(own).pairs)
            if domain := common(Ranges(self.domain(root)), Ranges(allowed), True).pairs:
                self.views[own], self.domains[root] = view, domain
                self.roots.add(root)
                return True
        return False

    def add_test(self, test: Linear) -> bool:
        scale, root, _ = self.view(test.truth() >> 1)
        self.roots.add(self.view(*test.terms)[1])
        if root in self.tests or root in self.roots or self.span(root) != (0, 1):
            return False
        form = self.of_test(test)
        self.tests[root] = form if (scale < 0) == test.truth() & 1 else total([(-1, form)], 1)
        return True

    def of_test(self, test: Linear) -> Form:
        found = test.test()
        assert found is not None
        return self.within(found[0], *found[1])

    def of_literal(self, literal: int) -> Form:
        return self.of_column((literal >> 1, 1 - literal % 2))

    def of_column(self, column: Column) -> Form:
        if column not in self.known:
            if isinstance(column, int):
                scale, root, offset = self.view(column)
                self.known[column] = total([(scale, self.of_root(root))], offset)
            else:
                self.known[column] = self.within(*column, column[1])
        return self.known[column]

    def of_root(self, root: int) -> Form:
        low, high = self.span(root)
        return ({}, low) if low == high else self.tests.get(root) or ({root: 1}, 0)

    def within(self, variable: int, low: float, high: float) -> Form:
        """1 while a variable lies within limits."""
        view = self.view(variable)
        root, (start, end) = view[1], self.preimage(view, low, high)
        if start > end or (start, end) == self.span(root):
            return {}, int(start <= end)
        if self.span(root) == (0, 1):
            return self.of_root(root) if start else total([(-1, self.of_root(root))], 1)
        return {(root, start, end): 1}, 0
