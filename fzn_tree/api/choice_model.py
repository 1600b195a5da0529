"""A flat model that chooses among items, and has no objective until weights are given."""

from __future__ import annotations

from collections.abc import Mapping

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Call, Reference

Choice = list[int]  # the numbers of the chosen items


class ChoiceModel:
    """`items` are Booleans and `counters` the same as integers. A choice has at most `most`."""

    takes_starts = True

    def __init__(self, flat: FlatModel, most: int) -> None:
        self.flat, self.writer = flat, Writer(flat)
        self.most = most
        self.items: list[Reference] = []
        self.counters: list[Reference] = []

    def add_item(self, is_introduced: bool = False) -> Reference:
        self.items.append(item := self.writer.boolean(is_introduced))
        self.counters.append(self.writer.counter(item))
        return item

    def minimising(self, weights: list[int]) -> FlatModel:
        flat = self.flat.copy()
        flat.set_goal("minimize", add_sum(flat, dict(zip(self.counters, weights, strict=True)), {}))
        return flat

    def choice(self, solution: Solution) -> Choice:
        values = solution.values
        return [number for number, item in enumerate(self.items) if values[item.number]]

    def start_from(self, flat: FlatModel, choice: Choice | None) -> None:
        if choice and self.takes_starts:
            chosen = [self.items[item] for item in choice]
            flat.annotations[:] = [Call("warm_start", [chosen, [True] * len(chosen)])]

    def refuses(self, choice: Choice, flat: FlatModel) -> bool:
        """Whether it breaks a limit that the model rounds. It is then ruled out of `flat`."""
        return False


def add_sum(
    flat: FlatModel, weights: Mapping[Reference, int], highs: Mapping[Reference, int]
) -> Reference:
    """Each term lies between 0 and its high, which is 1 unless it is given."""
    terms = {term: weight for term, weight in weights.items() if weight}
    ends = [weight * highs.get(term, 1) for term, weight in terms.items()]
    low, high = sum(end for end in ends if end < 0), sum(end for end in ends if end > 0)
    writer = Writer(flat)
    total = writer.integer(range(low, high + 1), is_introduced=True)
    writer.linear([*terms.values(), -1], [*terms, total], 0, True, total)
    return total
