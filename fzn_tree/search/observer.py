"""What a debug check is told, as `Engine.observer`. By default, it does nothing."""

from cython import bint
from cython.cimports.fzn_tree.numeric import i32, i64


class Observer:
    def observe(self, propagator: object, start: i32, consistent: bint) -> None:
        """A propagator has run. What it inferred is on the trail from position `start`."""

    def observe_clause(self, lits: list[int], is_learnt: bint) -> None:
        """A clause is about to be added."""

    def observe_fact(self, key: i32, value: i64) -> None:
        """The search is about to require an atom at the root."""

    def observe_restart(self) -> None:
        """The search has gone back to the root, or as near as enumeration allows."""

    def statistics(self) -> dict[str, int]:
        """By their printed names."""
        return {}
