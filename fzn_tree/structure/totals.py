"""What a stepped resource adds up to round a circuit, such as the vans' times of return.

Each node has one arc in and one out, so the changes of its label along all chosen arcs sum to zero.
That ties the labels at the ends of fixed arcs to the steps of all the others.
"""

from __future__ import annotations

from math import ceil, inf

from fzn_tree.structure import network as kinds
from fzn_tree.structure.arc_facts import ArcFacts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.network import Graph, Network


class Total:
    """The sum of the steps of the chosen arcs and of the weighted variables is at most zero."""

    def __init__(self) -> None:
        self.steps: dict[tuple[int, int], int] = {}
        self.weights: dict[int, int] = {}


def totals(network: Network, graph: Graph) -> list[Total]:
    if not network.is_exact or graph.kind != kinds.CIRCUIT:
        return []
    found = []
    for resource in network.resources:
        family = {label.variable for label in resource.labels}
        if resource.kind == kinds.STEPPED and all(t.high - t.low < inf for t in family):
            total = add_up(ArcFacts(network, graph, resource))
            found += [total] if any(total.weights.values()) else []
    return found


def add_up(facts: ArcFacts) -> Total:
    """A node without a label counts as having 0."""
    total = Total()
    for arc, least in zip(facts.arcs, facts.least(-1, 1), strict=True):
        if least >= 0 or len(facts.graph.heads[arc[0]]) > 1:
            total.steps[arc] = ceil(least)
            continue
        for node, sign in zip(arc, (-1, 1), strict=True):
            if label := facts.labels.get(node):
                total.weights[label.number] = total.weights.get(label.number, 0) + sign
    return total
