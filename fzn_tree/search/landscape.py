"""A System, with what ties it to the model and to the engine."""

from __future__ import annotations

from fzn_tree.engine.terms import Literal, Variable, key_of, minus, negation
from fzn_tree.local.jump.system import System

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.solution import Solution


class Landscape:
    def __init__(self) -> None:
        self.system = System()
        self.variables: list[int] = []  # by column: the model's variable
        self.keys: list[int] = []  # and the engine's
        self.cost_row = -1  # if there is none
        self.cost_shift = 0.0  # that row's sum, less the cost

    def add_column(self, variable: int, key: int, ranges: list[tuple[int, int]]) -> int:
        self.variables.append(variable)
        self.keys.append(key)
        return self.system.add_column(ranges)

    def move_to(self, solution: Solution) -> None:
        values = solution.values
        for column, variable in enumerate(self.variables):
            self.system.assign(column, values[variable])

    def ask_for(self, cost: float) -> None:
        """From now on, a point that costs more breaks a row."""
        if self.cost_row >= 0:
            self.system.limit(self.cost_row, cost + self.cost_shift)

    def atoms(self, point: list[int]) -> list[tuple[int, int]]:
        """In the model's order, which puts its own variables before those that MiniZinc adds."""
        atoms: list[tuple[int, int]] = []
        for _, key, value in sorted(zip(self.variables, self.keys, point, strict=True)):
            if key >= 0:
                atoms.append((key if value else negation(Literal(key)), 0))
            else:
                atoms += (key, value), (key_of(minus(Variable(~key))), -value)
        return atoms
