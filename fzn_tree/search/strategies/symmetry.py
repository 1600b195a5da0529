"""Look for symmetries in slices, and then hand the diver the literal that breaks them."""

from __future__ import annotations

from fzn_tree.search.outcomes import OUT_OF_CONFLICTS
from fzn_tree.search.strategies.strategy import Strategy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from fzn_tree.search.diver import Dive, Diver

SLICE = 200_000  # work in one dive


class SymmetrySearch(Strategy):
    def __init__(self, diver: Diver, pieces: Generator[int, None, tuple[int, int]]) -> None:
        super().__init__(diver)
        self.pieces = pieces
        self.is_done = False

    def has_paid(self) -> bool:
        return self.diver.symmetry_switch is not None

    def is_ready(self) -> bool:
        return not self.is_done

    def dive(self, conflicts: int) -> Dive:
        diver = self.diver
        diver.restart([], hints=False)
        end = self.outside_work + SLICE
        try:
            while self.outside_work < end or diver.options.eager:
                self.outside_work += next(self.pieces)
        except StopIteration as ending:
            self.is_done = True
            switch, count = ending.value
            if count:
                diver.symmetry_switch = switch
                diver.count("symmetries", count)
        yield from diver.pause()
        return OUT_OF_CONFLICTS
