"""One linear row, clause or at-most-one over the variables of a model."""

from __future__ import annotations

from fzn_tree.errors import ConstraintError
from fzn_tree.model.shapes import integer
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Final, Literal, TypeAlias

    from fzn_tree.model.values import Argument

    Kind: TypeAlias = Literal["linear", "real", "clause", "at most one", "expansion"]
    # A variable; or (variable, value), which is 1 if it takes or holds the value, and else 0.
    Term: TypeAlias = int | tuple[int, int]
    Condition: TypeAlias = tuple[int, bool]  # a Boolean variable and its value
    Item: TypeAlias = Argument | tuple[int, int]  # a constant, a Reference, or a Term's pair
    Relation: TypeAlias = Callable[..., Iterator["Row"]]

LINEAR: Final = "linear"
# Over floats, taken as real numbers, with the coefficients as written in decimal and scaled to
# integers. A solution satisfies such a row only up to its `doubt`.
REAL: Final = "real"
CLAUSE: Final = "clause"
AT_MOST_ONE: Final = "at most one"
# An equation that spells its first term, a variable of weight -1, in the values of others.
EXPANSION: Final = "expansion"
KINDS: Final = (LINEAR, REAL, CLAUSE, AT_MOST_ONE, EXPANSION)


class Row:
    """condition -> sum(weight * term) <= limit, or = limit. No weight is 0.

    Ties and rounding let a solution's sum pass the limit, but by no more than `doubt`.
    """

    __slots__ = (
        *("condition", "constraint", "doubt", "is_equation"),
        *("is_strict", "kind", "limit", "terms"),
    )

    def __init__(
        self, kind: Kind, terms: dict[Term, int], limit: int, is_equation: bool = False
    ) -> None:
        self.kind = kind
        self.terms = terms
        self.limit = limit
        self.is_equation = is_equation
        self.doubt: float = 0
        self.is_strict = False  # only over floats: the sum is below the limit
        self.condition: Condition | None = None
        self.constraint = -1  # the number of the constraint that it comes from

    def __repr__(self) -> str:
        sign = "=" if self.is_equation else "<="
        return f"<{self.kind} row: {self.condition or True} -> {self.terms} {sign} {self.limit}>"

    def mirror(self) -> Row:
        """sum(weight * term) >= limit."""
        terms = {term: -weight for term, weight in self.terms.items()}
        row = Row(self.kind, terms, -self.limit)
        row.doubt = self.doubt
        return row

    def inequalities(self) -> list[tuple[dict[Term, int], int]]:
        """One or two (terms, upper limit)."""
        sides = [self, self.mirror()] if self.is_equation else [self]
        return [(side.terms, side.limit) for side in sides]


def collect(
    kind: Kind, weights: Sequence[int], items: Sequence[Item], limit: int, is_equation: bool = False
) -> Row:
    if len(weights) != len(items):
        raise ConstraintError("its arrays have unequal lengths")
    terms: dict[Term, int] = {}
    for weight, item in zip(weights, items, strict=True):
        if isinstance(item, Reference):
            terms[item.number] = terms.get(item.number, 0) + weight
        elif isinstance(item, tuple):
            terms[item] = terms.get(item, 0) + weight
        else:
            limit -= weight * integer(item)
    if not all(terms.values()):
        terms = {term: weight for term, weight in terms.items() if weight}
    return Row(kind, terms, limit, is_equation)
