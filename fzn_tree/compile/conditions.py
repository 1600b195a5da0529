"""Translate between the engine's atoms and the conditions of a subproblem."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.compile.views.roots import Roots
from fzn_tree.engine.terms import FALSE, Literal, Variable, minus, negation, negation_if
from fzn_tree.model.subproblem import opposite

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.model.subproblem import Condition

NEGATIVE = ("!=", "lacks", "none")


class Conditions:
    """On the first `count` variables of the model."""

    def __init__(self, context: Context, count: int) -> None:
        self.context = context
        self.b = context.b
        self.roots = Roots(context.b, count)
        self.known: dict[int, Condition] = {}  # by literal
        for variable, members in context.set_members.items():
            for element, lit in members.items():
                self.remember(lit, (variable, "has", element))
        self.united: dict[int, tuple[Literal, ...]] = {}  # the reverse of the context's unions

    def remember(self, lit: Literal, condition: Condition) -> None:
        self.known[lit], self.known[negation(lit)] = condition, opposite(condition)

    def of_atom(self, key: int, value: int) -> Condition | None:
        """None if the atom is not just about the model's variables."""
        return self.known.get(key) or self.roots.condition(key, value) or self.of_union(key)

    def of_union(self, key: int) -> Condition | None:
        if len(self.united) < len(self.context.unions):
            self.united = {lit: lits for lits, lit in self.context.unions.items()}
        is_negated = key not in self.united
        pairs = []
        for lit in self.united.get(negation_if(Literal(key), is_negated), ()):
            condition = self.roots.condition(lit, 0)
            if condition is None or condition[1] != "=":
                return None
            pairs.append((condition[0], condition[2]))
        return (0, "none" if is_negated else "any", tuple(pairs)) if pairs else None

    def literal(self, condition: Condition) -> Literal:
        """At the root."""
        variable, relation, value = condition
        if relation in NEGATIVE:
            return negation(self.literal(opposite(condition)))
        if not isinstance(value, int):
            lit = self.context.union([self.equality(*pair) for pair in value])
        elif relation == "has":
            lit = self.context.set_members[variable].get(value, FALSE)
        elif relation == "=":
            lit = self.equality(variable, value)
        else:
            lit = (self.b.ge if relation == ">=" else self.b.le)(Handle(variable), value)
        if not self.b.truth(lit):
            self.remember(lit, condition)
        return lit

    def equality(self, variable: int, value: int) -> Literal:
        """Propagators are posted already, so a variable that has no holes must get none."""
        b, handle = self.b, Handle(variable)
        if b.has_equalities(handle):
            return b.eq(handle, value)
        return b.conjunction([b.ge(handle, value), b.le(handle, value)])

    def of_values(self, values: list[int]) -> list[tuple[int, int]]:
        """At the root: atoms that give the first variables these values, floats and sets aside."""
        b, atoms = self.b, []
        for variable, value in enumerate(values):
            handle = Handle(variable)
            if b.model.variable_type(variable) not in ("int", "bool") or b.is_fixed(handle):
                continue
            if b.has_equalities(handle):
                atoms.append((int(b.eq(handle, value)), 0))
            else:
                scale, _, offset = b.parts(handle)
                [key], level = b.keys([handle]), (value - offset) // abs(scale)
                atoms += (key, level), (~minus(Variable(~key)), -level)
        return atoms
