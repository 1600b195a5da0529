"""Apply the tests in turn, for as long as they pay. A best tree is always left."""

from __future__ import annotations

from fzn_tree.presolve.steiner.bounds import BoundTests
from fzn_tree.presolve.steiner.degrees import drop_unreachable, reduce_by_degree
from fzn_tree.presolve.steiner.distances import Detours, Regions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.presolve.steiner.graph import PrizeGraph

# No solution is printed meanwhile. The first limit grows by the factor that the edges shrink by.
FIRST_STEPS, MOST_STEPS = 60_000_000, 400_000_000
LEAST_GAIN = 0.01  # the share of the edges that a round must remove to count
IDLE_ROUNDS = 4  # of the bound tests in a row, before giving up


def reduce(graph: PrizeGraph) -> bool:
    """False if there is no tree."""
    if not drop_unreachable(graph):
        return False
    bounds = BoundTests(graph)
    reduce_by_paths(graph)
    idle = 0
    while graph.node_count > 1 and idle < IDLE_ROUNDS and has_time(graph):
        before = graph.edge_count
        bounds.run()
        drop_unreachable(graph)
        if graph.edge_count < before:
            reduce_by_paths(graph)
        idle = 0 if has_gained(graph, before) else idle + 1
    bounds.recall()
    return True


def has_time(graph: PrizeGraph) -> bool:
    return graph.steps < min(FIRST_STEPS * graph.shrinkage(), MOST_STEPS)


def has_gained(graph: PrizeGraph, before: int) -> bool:
    return graph.edge_count < (1 - LEAST_GAIN) * before


def reduce_by_paths(graph: PrizeGraph) -> None:
    reduce_by_degree(graph)
    while graph.edge_count and has_time(graph):
        before = graph.edge_count
        Regions(graph).delete_long_edges()
        Detours(graph).delete_long_edges()
        reduce_by_degree(graph)
        contract_links(graph)
        if not has_gained(graph, before):
            return


def contract_links(graph: PrizeGraph) -> None:
    """One pass changes each region once at the most."""
    while graph.edge_count and has_time(graph):
        before = graph.edge_count
        Regions(graph).contract_short_links()
        reduce_by_degree(graph)
        if not has_gained(graph, before):
            return
