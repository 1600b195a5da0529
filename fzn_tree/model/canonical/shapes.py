"""What a constraint says of its arguments, with every order that does not matter left out.

A *slot* is (role, value, group). Slots of one role may change places. The values of one group are
only ever compared with each other for equality, so they may be renamed together. A *part* is a
list of slots that belong together, such as a task; parts may change places too.
"""

from __future__ import annotations

from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Iterable, Sequence

    Slot = tuple[Hashable, Hashable, int]


class Shape:
    """A kind fills it in. Two constraints of one kind with the same shape say the same."""

    __slots__ = ("parts", "slots")

    NUMBER, NAMES, INDICES = range(3)  # groups; the first is of the values that count as they are
    MOST_VALUES = 256  # that are renamed together

    def __init__(self) -> None:
        self.slots: list[Slot] = []
        self.parts: list[list[Slot]] = []

    def size(self) -> int:
        return len(self.slots) + sum(map(len, self.parts))

    def is_small(self, elements: Ranges) -> bool:
        return elements.size() <= self.MOST_VALUES

    def alike(self, role: Hashable, values: Iterable[Hashable], group: int = NUMBER) -> None:
        self.slots += [(role, value, group) for value in values]

    def literals(self, role: Hashable, literals: Iterable[int]) -> None:
        for lit in literals:
            self.slots.append(
                ((role, lit & 1), Reference(lit >> 1) if lit >= 0 else 1, self.NUMBER)
            )

    def weighted(
        self, weights: Iterable[int], values: Iterable[Hashable], group: int = NUMBER
    ) -> None:
        """The role of each value is its weight."""
        self.slots += [(w, value, group) for w, value in zip(weights, values, strict=True)]

    def in_place(self, arguments: Iterable[object]) -> None:
        """Each argument, and each entry of an array, in a role of its own."""
        for place, argument in enumerate(arguments):
            values = argument if type(argument) is list else [argument]
            self.slots += [((place, at), value, self.NUMBER) for at, value in enumerate(values)]

    def part(self) -> Shape:
        part = Shape()
        self.parts.append(part.slots)
        return part

    def columns(self, arrays: Sequence[Sequence[Hashable]], *groups: int) -> None:
        """One part for each index of the arrays. The first arrays are in the given groups."""
        groups += (self.NUMBER,) * (len(arrays) - len(groups))
        for column in zip(*arrays, strict=True):
            self.parts.append(list(zip(range(len(column)), column, groups, strict=True)))
