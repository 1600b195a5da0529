"""A part of the search space, in terms of a model's variables, so that it outlasts any engine.

A *condition* is (variable, relation, value). A Boolean's values are 0 and 1, and `has` and `lacks`
are about an element of a set. (0, "any", pairs) says that one of some (variable, value) pairs
holds, and "none" that none does.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    Pairs = tuple[tuple[int, int], ...]
    Condition = tuple[int, str, int | Pairs]
    Step = tuple[Condition, bool]

OPPOSITES = {"=": "!=", "!=": "=", "has": "lacks", "lacks": "has", "any": "none", "none": "any"}
NO_BOUND = -(2**63)


def opposite(condition: Condition) -> Condition:
    variable, relation, value = condition
    if relation in OPPOSITES:
        return variable, OPPOSITES[relation], value
    assert isinstance(value, int)
    return (variable, "<=", value - 1) if relation == ">=" else (variable, ">=", value + 1)


class Subproblem:
    """What is left of a depth-first search that stands at the end of `path`.

    That is where all its conditions hold, and the other side of each step that is marked as open.
    Only an enumeration has open steps. Nothing here that beats the incumbent costs less than
    `bound`.
    """

    __slots__ = ("bound", "path")

    def __init__(self, path: list[Step], bound: int = NO_BOUND) -> None:
        self.path = path
        self.bound = bound

    def depth(self) -> int:
        """The number of conditions on its largest part."""
        return next((k for k, (_, is_open) in enumerate(self.path) if is_open), len(self.path))
