"""The families of moves that suit each kind of graph."""

from __future__ import annotations

from fzn_tree.local.arcs import Arcs
from fzn_tree.local.builder import NOTHING
from fzn_tree.structure import network as kinds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.builder import EvaluatorBuilder
    from fzn_tree.local.moves import Moves
    from fzn_tree.structure.network import Flag, Graph

# An arc's place among its neighbours is settled once, as if a unit of the guide cost this.
RANKING_PULL = 1e6


def families(builder: EvaluatorBuilder, graph: Graph, seed: int) -> list[Moves]:
    """Any one of them can search the whole graph."""
    found: list[Moves] = []
    if graph.kind == kinds.FOREST:
        from fzn_tree.local.forest_moves import ForestMoves

        found.append(ForestMoves(successor_arcs(builder, graph), seed))
    if graph.kind in (kinds.CIRCUIT, kinds.SUBCIRCUIT, kinds.PATHS, kinds.PATH):
        from fzn_tree.local.route_moves import RouteMoves

        is_path = graph.kind == kinds.PATH
        arcs = path_arcs(builder, graph) if is_path else successor_arcs(builder, graph)
        copies = 1 if is_path else graph.most_paths
        gaps = builder.add_counter("gaps")
        routes = RouteMoves(arcs, copies, graph.route_ends(), gaps, seed)
        if builder.has_costly_labels:
            routes.shun_gaps()
        found.append(routes)
    if graph.kind in (kinds.TREE, kinds.CONNECTED):
        from fzn_tree.local.tree_moves import TreeMoves

        found.append(TreeMoves(tree_arcs(builder, graph), graph.fewest, graph.most, seed))
    if graph.regions:
        found.append(region_moves(builder, graph, seed))
    return found


def slots(builder: EvaluatorBuilder, flag: Flag) -> tuple[int, int]:
    """For on and for off."""
    if isinstance(flag, bool):
        return NOTHING, NOTHING
    return builder.slot(flag[0], flag[1]), builder.slot(flag[0], flag[2])


def successor_arcs(builder: EvaluatorBuilder, graph: Graph) -> Arcs:
    """A loop leads to the sink, except in a subcircuit, where it leaves the node out."""
    arcs, sink = Arcs(builder.evaluator, graph.size), graph.size
    taken = set()  # by a fixed arc, where only one may enter
    if graph.kind in (kinds.CIRCUIT, kinds.SUBCIRCUIT):
        taken = {heads[0] for heads in graph.heads if len(heads) == 1}
    for node, (variable, heads) in enumerate(zip(graph.successors, graph.heads, strict=True)):
        first = loop = NOTHING
        if variable is not None:
            first = builder.slot(variable, heads[0] + graph.first)
        if node in heads:
            place = heads.index(node)
            if graph.kind != kinds.SUBCIRCUIT:
                heads = [*heads[:place], sink, *heads[place + 1 :]]
            elif variable is None:
                arcs.bar_node(node)
                continue
            else:
                loop = first + place
        arcs.set_node(node, NOTHING, loop, NOTHING if variable is None else builder.voids[variable])
        if len(heads) > 1 and not taken.isdisjoint(heads) and not taken.issuperset(heads):
            heads = [NOTHING if head in taken else head for head in heads]
        arcs.add_successors(node, heads, first)
    for head in range(sink + 1) if graph.kind == kinds.PATHS else ():
        arcs.add_arc(sink, head, NOTHING, NOTHING)
    arcs.finish(RANKING_PULL)
    return arcs


def edge_arcs(builder: EvaluatorBuilder, graph: Graph, is_reversed: bool) -> Arcs:
    arcs = Arcs(builder.evaluator, graph.size)
    for node, flag in enumerate(graph.nodes):
        if flag is False:
            arcs.bar_node(node)
        else:
            arcs.set_node(node, *slots(builder, flag), NOTHING)
    for tail, head, flag in graph.edges:
        on, off = slots(builder, flag)
        if is_reversed or not graph.is_directed:
            arcs.add_arc(head, tail, on, off)
        if not (is_reversed and graph.is_directed):
            arcs.add_arc(tail, head, on, off)
    return arcs


def tree_arcs(builder: EvaluatorBuilder, graph: Graph) -> Arcs:
    """Each node has one arc, toward the root."""
    arcs = edge_arcs(builder, graph, is_reversed=True)
    for node, flag in enumerate(graph.sources):
        if flag:
            arcs.add_arc(node, graph.size, *slots(builder, flag))
    arcs.finish(RANKING_PULL)
    return arcs


def path_arcs(builder: EvaluatorBuilder, graph: Graph) -> Arcs:
    arcs = edge_arcs(builder, graph, is_reversed=False)
    for node, (source, target) in enumerate(zip(graph.sources, graph.targets, strict=True)):
        if source:
            arcs.add_arc(graph.size, node, *slots(builder, source))
        if target:
            arcs.add_arc(node, graph.size, *slots(builder, target))
    arcs.finish(RANKING_PULL)
    return arcs


def region_moves(builder: EvaluatorBuilder, graph: Graph, seed: int) -> Moves:
    from fzn_tree.local.region_moves import RegionMoves

    arcs = Arcs(builder.evaluator, graph.size)
    for tail, head, _ in graph.edges:
        arcs.add_arc(tail, head, NOTHING, NOTHING)
        arcs.add_arc(head, tail, NOTHING, NOTHING)
    arcs.finish(0)
    moves = RegionMoves(arcs, len(graph.regions), seed)
    for node, may_stay_out in enumerate(graph.may_stay_out):
        flags = [region[node] for region in graph.regions]
        is_settled = True in flags
        for region, flag in enumerate(flags):
            if flag is True or (flag and not is_settled):
                moves.allow(node, region, *slots(builder, flag))
        if may_stay_out:
            moves.allow_outside(node)
    return moves
