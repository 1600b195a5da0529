"""The model's rows over the roots of its views. The engine must be at the root of the search."""

from __future__ import annotations

from math import gcd

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import TRUE, Literal
from fzn_tree.model.kinds.constraint import EXPANSION, LINEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.model.canonical.rows import Row

    Sum = tuple[dict[Handle, int], int]  # root: weight, and the upper limit
    Expansions = dict[Handle, list[tuple[int, Literal]]]  # root: the terms that add up to it


class RootSums:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.b = context.b
        self.roots: dict[Literal, Handle] = {}

    def literal(self, variable: int, value: int) -> Literal:
        """The poster of the row's constraint has made it already."""
        members = self.context.set_members.get(variable)
        return self.b.eq(Handle(variable), value) if members is None else members[value]

    def handle(self, variable: int, value: int) -> Handle:
        lit = self.literal(variable, value)
        if truth := self.b.truth(lit):
            return self.b.constant(truth > 0)
        if lit not in self.roots:
            self.roots[lit] = self.b.of_literal(lit)
        return self.roots[lit]

    def sums(self, row: Row) -> list[Sum]:
        """The row's one or two inequalities in lowest terms, unless it bounds just one root."""
        b = self.b
        terms: dict[Handle, int] = {}
        limit = row.limit
        for term, weight in row.terms.items():
            handle = Handle(term) if isinstance(term, int) else self.handle(*term)
            if b.is_fixed(handle):
                limit -= weight * b.lb(handle)
            else:
                scale, root, offset = b.parts(handle)
                terms[root] = terms.get(root, 0) + weight * scale
                limit -= weight * offset
        factor = gcd(*terms.values())
        terms = {root: weight // factor for root, weight in terms.items() if weight}
        if len(terms) < 2:
            return []
        sums = [(terms, limit // factor)]
        if row.is_equation:
            sums.append(({root: -weight for root, weight in terms.items()}, -limit // factor))
        return sums

    def expansion(self, row: Row) -> Expansions:
        """Empty unless the row's variable is its root, give or take a sign and an offset."""
        (variable, _), *others = row.terms.items()
        assert isinstance(variable, int)
        scale, root, offset = self.b.parts(Handle(variable))
        if abs(scale) != 1:
            return {}
        pairs = [(w, self.literal(*term)) for term, w in others if isinstance(term, tuple)]
        pairs.append((-row.limit - offset, TRUE))
        return {root: [(weight * scale, lit) for weight, lit in pairs]}


def sums_and_expansions(context: Context) -> tuple[list[Sum], Expansions]:
    if context.b.engine.infeasible:
        return [], {}
    reader = RootSums(context)
    sums: list[Sum] = []
    expansions: Expansions = {}
    for row in context.posted().rows((LINEAR, EXPANSION), False):
        if row.form == LINEAR:
            sums += reader.sums(row)
        else:
            for root, pairs in reader.expansion(row).items():
                expansions.setdefault(root, pairs)
    return sums, expansions
