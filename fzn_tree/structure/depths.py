"""Limits on the depth of each node of a forest, proven from a resource."""

from __future__ import annotations

from math import inf

from fzn_tree.structure import network as kinds
from fzn_tree.structure.arc_facts import ArcFacts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.network import Graph, Network


def depth_limits(network: Network, graph: Graph) -> list[int]:
    """By node; empty if no resource gives any."""
    if not network.is_exact or graph.kind != kinds.FOREST:
        return []
    found = []
    for resource in network.resources:
        if resource.kind == kinds.STEPPED:
            facts = ArcFacts(network, graph, resource)
            found += [limits for sign in (1, -1) if (limits := limits_by(facts, sign))]
    return min(found, key=sum, default=[])


def limits_by(facts: ArcFacts, sign: int) -> list[int]:
    """The label, times the sign, starts at some level, and rises by a least step from a parent."""
    labels, arcs = facts.labels, facts.arcs
    if any(tail not in labels and tail != head for tail, head in arcs):
        return []
    steps = zip(arcs, facts.least(sign, -sign), strict=True)
    step = min((own for (tail, head), own in steps if tail != head and head in labels), default=0)
    if step <= 0:
        return []
    start = min(
        (
            least - (0 if tail == head else step)
            for (tail, head), least in zip(arcs, facts.least(sign, 0), strict=True)
            if tail in labels and (tail == head or head not in labels)
        ),
        default=-inf,
    )
    tops = {node: max(sign * label.low, sign * label.high) for node, label in labels.items()}
    if max(tops.values()) - start == inf:
        return []
    return [int((tops.get(node, start) - start) // step) for node in range(facts.graph.size)]
