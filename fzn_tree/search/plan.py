"""What every search needs to know of a model.

A *key* is a literal, or ~variable. An *atom* is (key, value): the literal, or variable >= value.
A *cost* is a value of the objective variable, which is always minimised.
"""

from __future__ import annotations

from fzn_tree.engine.terms import Variable, key_of, minus
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import RANGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol

    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.model.subproblem import Condition
    from fzn_tree.search.float_precision import Precision
    from fzn_tree.search.searcher import Searcher

    Atom = tuple[int, int]
    Hook = tuple[str, int] | tuple[str, int, int] | tuple[str, int, float, float]

    class Conditions(Protocol):
        def of_atom(self, key: int, value: int) -> Condition | None: ...
        def literal(self, condition: Condition) -> int: ...
        def of_values(self, values: list[int]) -> list[Atom]: ...


def at_most(var: int, value: int) -> Atom:
    """A value that was estimated in doubles may lie beyond every integer's range."""
    return key_of(minus(Variable(var))), -min(max(value, -RANGE - 1), RANGE)


class Plan:
    def __init__(self, searcher: Searcher) -> None:
        self.searcher = searcher
        # Branchers: the model's own, those of the relaxations, and those that finish any solution.
        self.annotated: list[Brancher] = []
        self.guides: list[Brancher] = []
        self.fallback: list[Brancher] = []
        self.completing: list[Brancher] = []  # these go first once a candidate is assumed
        self.restarts: tuple[str, list[float]] | None = None  # an annotation and its arguments
        self.warm_start: list[Atom] = []
        self.is_warm_start_ours = False  # a whole tree from presolve, to be tried in one step
        self.relax_and_reconstruct: tuple[list[int], int] | None = None  # keys, percent kept
        self.on_restart: list[Hook] = []  # see on_restart.py

        self.objective: int | None = None  # a variable to minimise
        self.objective_is_float = False
        self.output_keys: list[int] = []
        self.output_floats: list[int] = []
        self.precision: Callable[[], Precision] | None = None  # if the model has floats

        # The way back to the model. The defaults suit an engine that was filled by hand.
        self.read_solution: Callable[[], Solution] = lambda: Solution(b"")
        self.cost_of: Callable[[Solution], int] = lambda _: searcher.lower(self.objective or 0)
        self.violation: Callable[[Solution], str | None] = lambda _: None
        self.check_work: Callable[[], int] = int  # what `violation` costs, in the engine's work

        self.conditions: Callable[[], Conditions] | None = None  # for subproblems

        self.has_network = False
        # Set while the graph bounds and their guides wait for a solution, and for so much work.
        self.attach_bounds: Callable[[], None] | None = None
        self.bounds_work = 0
