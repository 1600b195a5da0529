"""Let a spanning tree stand in for a connected set whose further edges gain nothing."""

from __future__ import annotations

from array import array

from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Reference
from fzn_tree.presolve.steiner.recognition import CostOnlyTree, demand

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fzn_tree.model.flat_model import FlatModel


class Spanned:
    """`tree` is in a copy of the model. An *induced* edge, which is there whenever its ends are,
    loses that definition in the copy, and `restore` applies it again."""

    def __init__(self, model: FlatModel, number: int) -> None:
        arguments: list[Any] = model.constraint(number)[1]
        demand(len(arguments) == 5)
        tails, heads, nodes, edges, first = arguments
        demand(type(first) is int and all(isinstance(own, list) for own in arguments[:4]))
        demand(CostOnlyTree.are_numbers(tails + heads) and len(tails) == len(heads) == len(edges))
        demand(all(0 <= end - first < len(nodes) for end in tails + heads))
        demand(set(map(type, nodes + edges)) <= {bool, Reference})
        self.size = model.variable_count()
        self.induced: dict[int, list[int]] = {}  # the variables among an edge's ends
        conjunctions = conjunctions_in(model)
        copy, dropped, lines = model.copy(), [], []
        for tail, head, edge in zip(tails, heads, edges, strict=True):
            ends = {nodes[tail - first], nodes[head - first]} - {True}
            if ends == {edge} - {True}:
                edge = copy.add_variable("bool")
            elif type(edge) is Reference and conjunctions.get(edge, (0, None))[1] == ends:
                demand(edge.number not in self.induced and all(type(e) is Reference for e in ends))
                self.induced[edge.number] = [end.number for end in ends]
                dropped.append(conjunctions[edge][0])
            demand(edge is not True)
            lines.append(edge)
        demand(set(model.constraints_mentioning(list(self.induced))) <= {number, *dropped})
        demand(all(model.variable_domain(edge) is None for edge in self.induced))
        copy.replace_constraint(
            number, "fzntree_unrooted_tree", [tails, heads, nodes, lines, first]
        )
        copy.remove_constraints(dropped)
        self.tree = CostOnlyTree(copy, number - sum(other < number for other in dropped))
        demand(min(self.tree.costs()[len(nodes) :], default=0) >= 0)

    def restore(self, solution: Solution) -> Solution:
        values = array("q", solution.values[: self.size])
        for edge, ends in self.induced.items():
            values[edge] = all(values[end] for end in ends)
        return Solution(values.tobytes(), solution.sets)


def conjunctions_in(model: FlatModel) -> dict[Reference, tuple[int, set[object]]]:
    """By result: the constraint's number, and its parts."""
    found: dict[Reference, tuple[int, set[object]]] = {}
    for number in model.constraints_named(["array_bool_and"]):
        *parts, result = model.constraint(number)[1] or [False]
        if type(result) is Reference and len(parts) == 1 and isinstance(parts[0], list):
            demand(set(map(type, parts[0])) <= {bool, Reference})
            found[result] = number, {*parts[0]} - {True}
    return found
