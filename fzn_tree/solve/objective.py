"""A model's objective, and the engine variable whose values, the *costs*, the search minimises."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import minus_if
from fzn_tree.model.float_values import decode, encode
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.views.builder import Builder
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.solution import Solution


class Objective:
    """objective = sign * scale * cost + offset, where a float stands for its code."""

    def __init__(self, model: FlatModel, builder: Builder) -> None:
        goal = model.objective
        self.number = goal.number if isinstance(goal, Reference) else None  # None for a constant
        if self.number is None:
            self.is_float = isinstance(goal, float)
            assert isinstance(goal, int | float)
            handle = builder.constant(encode(goal) if isinstance(goal, float) else goal)
        else:
            self.is_float = model.variable_type(self.number) == "float"
            handle = Handle(self.number)
        self.sign = -1 if model.method == "maximize" else 1
        scale, root, offset = builder.parts(handle)
        direction = -self.sign if scale < 0 else self.sign
        # The root behind the objective, and 1 if it is minimised or -1 if maximised.
        self.minimised_root: tuple[Handle, int] = (root, direction)
        if self.is_float:
            self.scale, self.offset = 1, 0
            self.variable = minus_if(builder.var(handle), self.sign < 0)
        else:
            self.scale, self.offset = abs(scale) or 1, offset
            self.variable = minus_if(
                builder.var(root if scale else builder.constant(0)), direction < 0
            )
        self.constant: int = offset

    def cost_of(self, solution: Solution) -> int:
        return self.cost_at(self.constant if self.number is None else solution.values[self.number])

    def cost_at(self, value: int) -> int:
        """The largest cost whose objective is as good as this value."""
        return self.sign * (value - self.offset) // self.scale

    def value_at(self, cost: int) -> float:
        value = self.sign * self.scale * cost + self.offset
        return decode(value) if self.is_float else value
