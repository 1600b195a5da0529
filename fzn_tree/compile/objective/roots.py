"""The root of a graph that names none: its first selected node, in an order of our choosing."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import (
    FALSE,
    TRUE,
    Literal,
    negation,
)
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.compile.views.builder import Builder


def root_order(c: Context, nodes: list[Literal]) -> list[int]:
    """Required nodes first, and then those that the objective most wants."""
    b, goal = c.b, c.b.model.objective
    penalties: dict[int, int] = {}
    if isinstance(goal, Reference) and not any(b.truth(lit) > 0 for lit in nodes):
        from fzn_tree.compile.objective.objective_sum import objective_sum

        scale, root, _ = b.parts(Handle(goal.number))
        if scale and b.model.variable_type(goal.number) != "float":
            is_minimised = (scale > 0) == (b.model.method == "minimize")
            penalties = objective_sum(c, root, 1 if is_minimised else -1)[0]

    def rank(node: int) -> tuple[int, int]:
        lit = nodes[node]
        return -b.truth(lit), penalties.get(lit, 0) - penalties.get(negation(lit), 0)

    return sorted(range(len(nodes)), key=rank)


def first_selected(b: Builder, nodes: list[Literal], order: list[int]) -> list[Literal]:
    """For each node, the literal that it is the first selected one."""
    lits = [FALSE] * len(nodes)
    none_so_far = TRUE
    for node in order:
        lits[node] = b.conjunction([none_so_far, nodes[node]])
        none_so_far = b.conjunction([none_so_far, negation(nodes[node])])
    return lits
