"""Literals and variables for interpreted code; store.pxd has the same words for compiled code.

Both are plain ints at run time, but distinct types to mypy. A *key* is either in one int.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NewType

    Literal = NewType("Literal", int)  # 2 * Boolean + sign
    Variable = NewType("Variable", int)  # 2 * variable + sign
else:
    Literal = Variable = int

TRUE = Literal(0)
FALSE = Literal(1)


def negation(lit: Literal) -> Literal:
    return lit ^ 1  # type: ignore[return-value]


def negation_if(lit: Literal, condition: bool) -> Literal:
    return lit ^ condition  # type: ignore[return-value]


def minus(var: Variable) -> Variable:
    return var ^ 1  # type: ignore[return-value]


def minus_if(var: Variable, condition: bool) -> Variable:
    return var ^ condition  # type: ignore[return-value]


def unsigned_index(item: Literal | Variable) -> int:
    """The number of a literal's Boolean, or of the variable that a signed one stands for."""
    return item >> 1


def key_of(var: Variable) -> int:
    """A literal is its own key."""
    return ~var


def variable_of(key: int) -> Variable:
    """The variable of a negative key."""
    return Variable(~key)


def unsigned(key: int) -> int:
    """The same for a key and its opposite."""
    return key | 1


def is_negative(item: Literal | Variable) -> bool:
    return item & 1 == 1


def positive(item: Literal | Variable) -> int:
    """The literal or variable of the same index that has no sign."""
    return item & ~1
