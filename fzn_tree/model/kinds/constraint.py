"""What every kind of constraint can be asked.

A *literal* is twice a Boolean's number, plus 1 if it is negated, or else TRUE or FALSE.
An *operand* is a constant, or a Reference to a variable that stands for all its aliases.

This folder is read at start-up for its signatures. So a kind imports next to nothing, and is handed
the object with which it builds its rows, terms, bounds or shape.
"""

from __future__ import annotations

from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import ClassVar, TypeAlias

    from fzn_tree.model.canonical.algebra import Limited as Limited
    from fzn_tree.model.canonical.intervals import Intervals as Intervals
    from fzn_tree.model.canonical.rows import Rows as Rows
    from fzn_tree.model.canonical.shapes import Shape as Shape
    from fzn_tree.model.canonical.term_builder import Terms as Terms
    from fzn_tree.model.canonical.terms import Value as Value

    Operand: TypeAlias = int | Reference
    Interval: TypeAlias = tuple[float, float]
    Spelling: TypeAlias = Callable[..., tuple[object, ...]]

TRUE, FALSE = -2, -1
NO_VARIABLE = -1
INFINITY = float("inf")
ANY_NUMBER = -INFINITY, INFINITY
# The forms of row. Those over floats are REAL. An EXPANSION is an equation that spells its first
# term, a variable of weight -1, in the values of others.
LINEAR, REAL, CLAUSE, AT_MOST_ONE, EXPANSION = ROW_FORMS = range(5)


def literal(operand: Operand, truth: bool = True) -> int:
    if isinstance(operand, Reference):
        return 2 * operand.number + (not truth)
    return TRUE if operand == truth else FALSE


def variables_in(arguments: Iterable[object]) -> list[int]:
    lists = [value if type(value) is list else [value] for value in arguments]
    return [item.number for items in lists for item in items if type(item) is Reference]


class Constraint:
    """`holds` -> it is met, and `fails` -> it is not. A plain constraint has TRUE and FALSE.

    A subclass is a kind. Its annotated attributes name its `arguments`, in order.

    Each line of `signatures` reads `name(signature) module.function`, where the function is in
    compile/posters/, and signatures.py gives the words. Each line of `relations` serves `name`,
    `name_reif` and `name_imp`: its poster takes `holds` and `fails` after the arguments. After
    `not`, as in `name(signature) not module.function`, it takes them the other way round.
    """

    __slots__ = ("arguments", "defines", "fails", "holds", "name", "number")

    signatures: ClassVar = ""
    relations: ClassVar = ""
    negated: ClassVar[tuple[str, ...]] = ()  # the names that say that it is not met
    aliases: ClassVar[tuple[str, ...]] = ()  # those that make two variables one
    is_function: ClassVar = False  # whether its other arguments determine the last
    is_partial: ClassVar = True  # whether a function may lack a result, or has a set as one
    is_graph: ClassVar = False  # whether it says how the nodes of a graph are connected
    is_opaque: ClassVar = False  # a global that local search can neither evaluate nor set aside
    row_form: ClassVar[int | None] = None
    by_value: ClassVar[tuple[int, ...]] = ()  # the arguments that its rows spell value by value

    def __init_subclass__(cls) -> None:
        for place, field in enumerate(cls.__annotations__):
            setattr(cls, field, property(lambda self, place=place: self.arguments[place]))  # type: ignore[misc]

    def __init__(self, *arguments: object) -> None:
        self.arguments = arguments
        self.holds, self.fails = TRUE, FALSE
        self.name = ""  # in FlatZinc, for messages
        self.number = -1  # in the flat model
        self.defines = NO_VARIABLE  # by its `defines_var`

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.arguments}, holds={self.holds}, fails={self.fails}>"

    @classmethod
    def spelling(cls, name: str) -> Spelling | None:
        """From the operands of a FlatZinc name to `arguments`, unless they are the same."""
        return None

    def is_real(self) -> bool:
        return "float" in self.name

    def is_plain(self) -> bool:
        return self.holds == TRUE

    def is_half_reified(self) -> bool:
        return self.holds != self.fails ^ 1

    def truth(self) -> int:
        """The literal that is true when it is met, if it is not half reified."""
        return self.fails ^ 1 if self.holds == FALSE else self.holds

    def operands(self) -> list[int]:
        """The variables of its arguments."""
        return variables_in(self.arguments)

    def variables(self) -> list[int]:
        truth = self.truth()
        return [*self.operands(), truth >> 1] if truth >= 0 else self.operands()

    def defined_variable(self) -> int:
        """The result of a function, or the Boolean of a reified relation."""
        if self.is_function:
            result = self.arguments[-1]
            return result.number if type(result) is Reference else NO_VARIABLE
        return max(self.truth() >> 1, NO_VARIABLE)

    def total_image(self, variable: int, b: Intervals) -> Interval | None:
        """Bounds on a variable that occurs once, while the others keep within their intervals.

        None unless the constraint is known to leave it a value for every such choice of them.
        """
        if variable != self.defined_variable():
            return None
        if not self.is_function:
            return 0, 1
        return self.image(b) if self.is_total(b) else None

    # The rest speak of the constraint itself, whatever enforces it.

    def forbidden(self) -> Iterable[tuple[int, list[Interval]]]:
        """Integer variables, with values that each cannot take whatever the others are."""
        return ()

    def image(self, b: Intervals) -> Interval:
        """Bounds on the result of a function, wherever it has one."""
        return ANY_NUMBER

    def is_total(self, b: Intervals) -> bool:
        """Whether a function is known to have a number as its result, all over the intervals."""
        return not self.is_partial

    def bounds(self, b: Intervals) -> None:
        """Narrow its integers by what its linear rows do not say."""
        if self.is_function and not self.is_real():
            b.narrow(self.arguments[-1:], *self.image(b))  # type: ignore[arg-type]

    def shape(self, s: Shape) -> None:
        """Say which arguments may change places. One on floats always keeps them in place."""
        s.alike("name", [self.name])
        s.in_place(self.arguments)

    def rows(self, rows: Rows) -> None:
        """Add rows of its `row_form` that hold when it is met."""

    def negated_rows(self, rows: Rows) -> None:
        """Add those that hold when it is not."""

    def envelope(self, rows: Rows) -> None:
        """Unless it `is_real`: add rows that bound a function. They may set their own condition."""

    def is_told_by_rows(self) -> bool:
        """Whether its rows and its envelope on integers say most of what it does."""
        return self.row_form is not None and not self.is_real()

    def term(self, t: Terms) -> Value | None:
        """The result of a function. None leaves the constraint to the engine."""
        return None

    def limits(self, t: Terms) -> list[Limited] | None:
        """Limits on terms that say all that it does: just one for a relation. None as above."""
        term = self.term(t) if self.is_function else None
        return None if term is None else [(t.difference(term, t.value(self.arguments[-1])), 0, 0)]
