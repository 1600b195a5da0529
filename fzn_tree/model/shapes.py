"""Take an argument for what it should be, in code that reads unchecked constraints."""

from __future__ import annotations

from fzn_tree.errors import ConstraintError
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from fzn_tree.model.values import Argument, Scalar


def array(argument: Argument) -> Sequence[Scalar]:
    if isinstance(argument, (int, float, Ranges, Reference)):
        raise ConstraintError("an argument is not an array")
    return argument


def integer(argument: Argument) -> int:
    if not isinstance(argument, int):
        raise ConstraintError("an argument is not an integer")
    return argument


def integers(argument: Argument | Sequence[Argument]) -> list[int]:
    if isinstance(argument, (int, float, Ranges, Reference)):
        raise ConstraintError("an argument is not an array")
    whole = [item for item in argument if isinstance(item, int)]
    if len(whole) < len(argument):
        raise ConstraintError("an argument is not an array of integers")
    return whole


def number(argument: Argument) -> float:
    if not isinstance(argument, (int, float)):
        raise ConstraintError("an argument is not a number")
    return argument


def ranges(argument: Argument) -> Ranges:
    if not isinstance(argument, Ranges) or any(type(low) is float for low, _ in argument.pairs):
        raise ConstraintError("an argument is not a set of integers")
    return argument


def variables_in(arguments: Iterable[Argument]) -> list[int]:
    return [
        item.number
        for argument in arguments
        for item in (argument if isinstance(argument, list) else [argument])
        if isinstance(item, Reference)
    ]
