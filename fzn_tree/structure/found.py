"""What the resources prove of one graph on successors, for the linear relaxation."""

from __future__ import annotations

from fzn_tree.structure.capacities import Capacity, capacities
from fzn_tree.structure.depths import depth_limits
from fzn_tree.structure.totals import Total, totals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.network import Graph, Network


class Found:
    def __init__(self) -> None:
        self.depots: list[int] = []
        self.predecessors: set[int] = set()  # variables that choose the same arcs backward
        self.capacities: list[Capacity] = []
        self.totals: list[Total] = []
        self.depths: list[int] = []  # the greatest that each node may have, if that is limited
        # With at most two roots: by two nodes in order, a Boolean that implies that both are roots.
        self.centres: dict[tuple[int, int], int] = {}


def found_on(network: Network, graph: Graph) -> Found:
    found = Found()
    found.depots = graph.route_ends()
    found.predecessors = set(graph.predecessors)
    found.capacities = capacities(network, graph)
    found.totals = totals(network, graph)
    found.depths = depth_limits(network, graph)
    return found
