"""Carry what a checkpoint holds over to the same model with its variables in another order."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

from fzn_tree.model.solution import Solution
from fzn_tree.model.subproblem import Subproblem

if TYPE_CHECKING:
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.subproblem import Condition


class Renumbering:
    """A variable of the file becomes the one of `model` that has its label.

    Raises ValueError for anything that does not suit the model.
    """

    def __init__(self, model: FlatModel, saved_labels: list[int], labels: list[int]) -> None:
        if sorted(saved_labels) != list(range(len(labels))):
            raise ValueError("its labels are not those of the model's variables")
        self.model = model
        by_label = sorted(range(len(labels)), key=labels.__getitem__)
        self.numbers = [by_label[label] for label in saved_labels]

    def solution(self, solution: Solution) -> Solution:
        if len(solution.values) != len(self.numbers):
            count = len(self.numbers)
            raise ValueError(f"a solution has {len(solution.values)} values for {count} variables")
        values = array("q", solution.data)
        for number, value in zip(self.numbers, solution.values, strict=True):
            values[number] = value
        sets = {self.variable(old, "has"): elements for old, elements in solution.sets.items()}
        return Solution(values.tobytes(), sets)

    def subproblems(self, subproblems: list[Subproblem]) -> list[Subproblem]:
        return [
            Subproblem([(self.condition(condition), is_open) for condition, is_open in part.path])
            for part in subproblems
        ]

    def condition(self, condition: Condition) -> Condition:
        variable, relation, value = condition
        if isinstance(value, int):
            return self.variable(variable, relation), relation, value
        return 0, relation, tuple((self.variable(x, relation), v) for x, v in value)

    def variable(self, old: int, relation: str) -> int:
        kinds = ("set of int",) if relation in ("has", "lacks") else ("int", "bool")
        is_known = 0 <= old < len(self.numbers)
        if not (is_known and self.model.variable_type(self.numbers[old]) in kinds):
            raise ValueError(f"{relation!r} does not suit variable {old}")
        return self.numbers[old]
