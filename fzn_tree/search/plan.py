"""What the search needs to know of a model.

A *key* is a literal, or ~variable. An *atom* is (key, value): the literal, or variable >= value.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Atom = tuple[int, int]


def at_most(var: int, value: int) -> Atom:
    return ~(var ^ 1), -value


class Plan:
    def __init__(self, searcher: Any) -> None:
        self.searcher = searcher
        # Branchers: the model's own, those of the relaxations, and those that finish any solution.
        self.annotated: list[Any] = []
        self.guides: list[Any] = []
        self.fallback: list[Any] = []
        self.restarts: tuple[str, list[float]] | None = None  # an annotation and its arguments
        self.warm_start: list[Atom] = []
        self.relax_and_reconstruct: tuple[list[int], int] | None = None  # keys, percent kept
        self.on_restart: list[tuple[Any, ...]] = []  # see on_restart.py

        self.objective: int | None = None  # a variable to minimise
        self.objective_is_float = False
        self.output_keys: list[int] = []
        self.output_floats: list[int] = []
        # Worked out on demand, since most runs end before they need them.
        self.decision_keys: Callable[[], list[int]] = list
        self.adjacency: Callable[[], dict[int, list[int]]] = dict  # keys that are close in a graph
