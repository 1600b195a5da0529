"""The tests that look only at a node's own edges, and at what it can reach."""

from cython import bint, cast, cfunc, pointer, void
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.fzn_tree.presolve.steiner.graph import GONE, PrizeGraph
from cython.cimports.libcpp.vector import vector


def drop_unreachable(graph: PrizeGraph) -> bool:
    """Keep the part that holds the terminals, if there are any. False if there is no tree."""
    root = graph.richest()
    if root == GONE or graph.prizes[root] != FAR:
        return root != GONE
    is_reached = vector[i8](graph.size)
    is_reached[root] = True
    stack = vector[i32](1, root)
    while not stack.empty():
        node = stack.back()
        stack.pop_back()
        for edge in graph.incident[node]:
            if not is_reached[graph.across(edge, node)]:
                is_reached[graph.across(edge, node)] = True
                stack.push_back(graph.across(edge, node))
    for node in range(graph.size):
        if graph.has_node(node) and not is_reached[node]:
            if graph.prizes[node] == FAR:
                return False
            graph.delete_node(node)
    return True


def reduce_by_degree(graph: PrizeGraph) -> None:
    """Until none of the tests applies. No parallel edges are left."""
    edge_to = vector[i32](graph.size, GONE)
    is_pending = vector[i8](graph.size, True)
    pending = vector[i32]()
    for node in range(graph.size):
        pending.push_back(node)
    richest = graph.richest()
    neighbours = vector[i32]()
    while not pending.empty():
        node = pending.back()
        pending.pop_back()
        is_pending[node] = False
        if not graph.has_node(node):
            continue
        graph.steps += 4 * graph.incident[node].size()
        neighbours.assign(1, node)
        for edge in graph.incident[node]:
            neighbours.push_back(graph.across(edge, node))
        before: i32 = graph.node_count + graph.edge_count
        drop_parallels(graph, node, edge_to.data())
        reduce_node(graph, node, node == richest)
        if graph.node_count + graph.edge_count == before:
            continue
        if not graph.has_node(richest):
            richest = graph.follows[richest]
        for other in neighbours:
            if graph.has_node(other) and graph.prizes[other] > graph.prizes[richest]:
                richest = other
            if not is_pending[other]:
                is_pending[other] = True
                pending.push_back(other)


@cfunc
def drop_parallels(graph: PrizeGraph, node: i32, edge_to: pointer[i32]) -> void:
    """`edge_to` is GONE for every node, before and after."""
    edges = graph.incident[node]
    for edge in edges:
        other = graph.across(edge, node)
        kept, dropped = edge, edge_to[other]
        if dropped != GONE:
            if graph.edges[kept].weight >= graph.edges[dropped].weight:
                kept, dropped = dropped, kept
            graph.edges[kept].is_favoured |= graph.edges[dropped].is_favoured
            graph.delete_edge(dropped)
        edge_to[other] = kept
    for edge in edges:
        edge_to[graph.across(edge, node)] = GONE


@cfunc
def reduce_node(graph: PrizeGraph, node: i32, is_richest: bint) -> void:
    """The richest node stays, or is merged at no loss, so that no other need be a tree alone."""
    prize = graph.prizes[node]
    degree = cast(i32, graph.incident[node].size())
    lightest: i64 = FAR
    for edge in graph.incident[node]:
        lightest = min(lightest, graph.edges[edge].weight)
    # If one end of this edge is in a tree, the other may as well be, and be joined by it.
    for edge in graph.incident[node]:
        is_lightest: bint = graph.edges[edge].weight == lightest
        if is_lightest and lightest <= min(prize, graph.prizes[graph.across(edge, node)]):
            graph.contract(edge)
            return
    if is_richest:
        return
    if degree <= 1 and prize <= lightest:
        graph.delete_node(node)
    elif degree == 1:
        graph.contract(graph.incident[node][0])
    elif degree == 2 and prize <= lightest:
        graph.bypass(node)
