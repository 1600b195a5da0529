"""Relations on Booleans. A conjunction is the negation of a clause."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import CLAUSE, FALSE, INFINITY, Constraint, literal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from fzn_tree.model.kinds.constraint import (
        Interval,
        Intervals,
        Limited,
        Operand,
        Rows,
        Shape,
        Spelling,
        Terms,
        Value,
    )


def literals_of(positive: Sequence[Operand], negative: Sequence[Operand] = ()) -> tuple[list[int]]:
    found = [literal(x) for x in positive] + [literal(x, False) for x in negative]
    return ([lit for lit in found if lit != FALSE] if FALSE in found else found,)


class OnLiterals(Constraint):
    literals: list[int]

    row_form = CLAUSE

    def operands(self) -> list[int]:
        return [lit >> 1 for lit in self.literals if lit >= 0]

    def shape(self, s: Shape) -> None:
        s.literals("literal", self.literals)


class Clause(OnLiterals):
    """One of the literals is true."""

    relations = """
        bool_clause([lit] [lit]) logic.clause
        array_bool_or([lit]) logic.disjunction
        array_bool_and([lit]) logic.conjunction
        bool_or(lit lit) logic.either
        bool_and(lit lit) logic.both
        bool_le(lit lit) logic.implies
        bool_lt(lit lit) logic.below
    """
    negated = ("array_bool_and", "bool_and", "bool_lt")

    @classmethod
    def spelling(cls, name: str) -> Spelling:
        spellings: dict[str, Spelling] = {
            "array_bool_and": lambda xs: literals_of((), xs),
            "bool_or": lambda *xs: literals_of(xs),
            "bool_and": lambda *xs: literals_of((), xs),
            "bool_le": lambda x, y: literals_of([y], [x]),
            "bool_lt": lambda x, y: literals_of([x], [y]),
        }
        return spellings.get(name, literals_of)

    def rows(self, rows: Rows) -> None:
        rows.clause(self.literals)

    def negated_rows(self, rows: Rows) -> None:
        for lit in self.literals:
            rows.clause([lit ^ 1])

    def limits(self, t: Terms) -> list[Limited]:
        return [(t.true_count(self.literals), 1, INFINITY)]


class Parity(OnLiterals):
    """An odd number of the literals are true."""

    relations = """
        bool_eq(lit lit) logic.equal
        bool_ne(lit lit) logic.unequal
        bool_xor(lit lit) logic.unequal
        array_bool_xor([lit]) logic.parity
    """
    negated = aliases = ("bool_eq",)

    @classmethod
    def spelling(cls, name: str) -> Spelling:
        return literals_of if name == "array_bool_xor" else lambda *xs: literals_of(xs)

    def rows(self, rows: Rows, is_even: bool = False) -> None:
        if len(self.literals) <= 2:
            one, other, *_ = [*self.literals, FALSE, FALSE]
            rows.clause([one, other ^ is_even])
            rows.clause([one ^ 1, other ^ is_even ^ 1])

    def negated_rows(self, rows: Rows) -> None:
        self.rows(rows, True)

    def limits(self, t: Terms) -> list[Limited]:
        count = t.true_count(self.literals)
        return [(count if len(self.literals) <= 2 else t.remainder(count, 2), 1, 1)]

    def total_image(self, variable: int, b: Intervals) -> Interval | None:
        return (0, 1) if self.truth() < 0 else super().total_image(variable, b)


class IfThenElse(Constraint):
    """It has no FlatZinc name: canonical/definitions.py puts it together from two clauses."""

    condition: Operand
    then: Operand
    otherwise: Operand
    result: Operand

    is_function = True

    def term(self, t: Terms) -> Value:
        return t.choice(t.value(self.condition), t.value(self.then), t.value(self.otherwise))
