"""The type of a handle: a plain int at run time, but not a number or a literal to mypy.

A model's variable is the handle of the same number.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NewType

    Handle = NewType("Handle", int)
else:
    Handle = int


def handles_of(variables: list[int]) -> list[Handle]:
    return variables  # type: ignore[return-value]
