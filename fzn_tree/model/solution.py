"""The values of a model's variables, apart from any engine."""

from __future__ import annotations

from fzn_tree.model.values import Ranges


class Solution:
    """`data` holds a 64-bit integer for each variable: 0 or 1 for a Boolean, the code of a float.

    `sets` holds the values of the set variables, whose places in `data` are unused.
    """

    __slots__ = ("data", "sets")

    def __init__(self, data: bytes, sets: dict[int, Ranges] | None = None) -> None:
        self.data = data
        self.sets = sets or {}

    @property
    def values(self) -> memoryview:
        """By variable."""
        return memoryview(self.data).cast("q")
