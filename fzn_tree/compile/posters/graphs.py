"""The standard graph globals, on node and edge literals, from a few shared propagators.

Each takes the tails, heads, node literals and edge literals, and the number of the first node.
An undirected tree or path is given a direction, through two hidden literals for each edge.
"""

from __future__ import annotations

from fzn_tree.compile.context import Context, require_same_length
from fzn_tree.compile.objective.roots import first_selected, root_order
from fzn_tree.compile.posters.rooting import tree_props
from fzn_tree.compile.records.graph_record import Edge, GraphRecord
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.graph_variable import GraphVariable
from fzn_tree.engine.terms import FALSE, Literal, negation
from fzn_tree.errors import ConstraintError
from fzn_tree.propagators.graphs.acyclic import Acyclic
from fzn_tree.propagators.graphs.connected import Connected
from fzn_tree.propagators.graphs.reach import Reach

TYPE_CHECKING = False
if TYPE_CHECKING:
    # The arguments of `subgraph`, and then a root, or a source and a target.
    Graph = tuple[list[int], list[int], list[Literal], list[Literal], int]
    Rooted = tuple[*Graph, Handle]
    Ended = tuple[*Graph, Handle, Handle]


def subgraph(
    c: Context,
    tails: list[int],
    heads: list[int],
    nodes: list[Literal],
    edges: list[Literal],
    first: int,
) -> GraphRecord:
    require_same_length(tails, heads, edges)
    record = GraphRecord(c.b, c.name, c.number, len(nodes), first)
    record.nodes = nodes
    for tail, head, lit in zip(tails, heads, edges, strict=True):
        for end in (tail, head):
            if not 0 <= end - first < len(nodes):
                raise ConstraintError(f"an edge ends at {end}, which is not one of the nodes")
            c.b.imply(lit, nodes[end - first])
        record.edges.append((tail - first, head - first, lit))
    c.graphs.append(record)
    return record


def proper_edges(record: GraphRecord) -> list[Edge]:
    return [edge for edge in record.edges if edge[0] != edge[1]]


def forbid_loops(c: Context, record: GraphRecord) -> list[Edge]:
    for tail, head, lit in record.edges:
        if tail == head:
            c.b.require(negation(lit))
    return proper_edges(record)


def turned(edges: list[Edge]) -> list[Edge]:
    return [(head, tail, lit) for tail, head, lit in edges]


def choose_node(c: Context, record: GraphRecord, handle: Handle) -> list[Literal]:
    """For each node, the literal that the handle names it. The named node is selected."""
    c.b.limit(handle, record.first, record.first + record.size - 1)
    lits = [FALSE] * record.size
    for value, lit in () if c.b.engine.infeasible else c.b.choices(handle):
        lits[value - record.first] = lit
        c.b.imply(lit, record.nodes[value - record.first])
    return lits


def toward(
    c: Context, record: GraphRecord, arcs: list[Edge], roots: list[Literal], is_tree: bool
) -> GraphVariable | None:
    """Every selected node reaches the root along the arcs; in a tree, by its only arc."""
    arcs = arcs + [(node, record.size, lit) for node, lit in enumerate(roots) if lit != FALSE]
    leaving: list[list[Literal]] = [[negation(lit)] for lit in record.nodes]
    for tail, _, lit in arcs:
        leaving[tail].append(lit)
    for lits in leaving:
        c.b.clause(lits)
        if is_tree:
            c.sums.at_most_one(lits[1:])
    if c.b.engine.infeasible:
        return None
    graph = GraphVariable.of_literals(c.b.engine, record.nodes, arcs, is_tree)
    if is_tree and all(c.b.truth(lit) > 0 for lit in record.nodes):
        tree_props(c, graph)
    else:
        c.post(Reach(graph))
    return graph


def orient(c: Context, record: GraphRecord) -> list[Edge]:
    """Two arcs for each edge of a forest, of which a selected edge has one."""
    record.is_directed = False
    edges = forbid_loops(c, record)
    arcs = []
    for tail, head, lit in edges:
        if c.b.truth(lit) >= 0:
            forward, backward = record.directions[lit] = [c.b.new_literal(), c.b.new_literal()]
            c.sums.exactly_one([forward, backward, negation(lit)])
            arcs += [(tail, head, forward), (head, tail, backward)]
    c.post(Acyclic(record.size, edges, False))
    return arcs


def join(c: Context, record: GraphRecord) -> None:
    record.is_directed = False
    c.b.clause(record.nodes)
    arcs = proper_edges(record) + turned(proper_edges(record))
    if not c.b.engine.infeasible:
        c.post(Connected(GraphVariable.of_literals(c.b.engine, record.nodes, arcs, False)))


def span(c: Context, record: GraphRecord) -> None:
    c.b.clause(record.nodes)
    if not any(c.b.truth(lit) > 0 for lit in record.nodes):
        join(c, record)  # the hidden root stays open for long, and with it every dominator
    record.root_order = root_order(c, record.nodes)
    arcs = orient(c, record)
    roots = first_selected(c.b, record.nodes, record.root_order)
    record.rooted = toward(c, record, arcs, roots, True)


def walk(c: Context, record: GraphRecord, arcs: list[Edge], source: Handle, target: Handle) -> None:
    record.roots = choose_node(c, record, source)
    record.predecessors = "at most one"
    record.rooted = toward(c, record, arcs, choose_node(c, record, target), True)
    toward(c, record, turned(arcs), record.roots, True)


def with_root(c: Context, *arguments: *Rooted) -> GraphRecord:
    record = subgraph(c, *arguments[:-1])
    record.roots = choose_node(c, record, arguments[-1])
    return record


def dag(c: Context, *graph: *Graph) -> None:
    record = subgraph(c, *graph)
    c.post(Acyclic(record.size, forbid_loops(c, record), True))


def connected(c: Context, *graph: *Graph) -> None:
    join(c, subgraph(c, *graph))


def reachable(c: Context, *arguments: *Rooted) -> None:
    join(c, with_root(c, *arguments))


def dreachable(c: Context, *arguments: *Rooted) -> None:
    record = with_root(c, *arguments)
    toward(c, record, turned(proper_edges(record)), record.roots, False)


def unrooted_tree(c: Context, *graph: *Graph) -> None:
    span(c, subgraph(c, *graph))


def tree(c: Context, *arguments: *Rooted) -> None:
    span(c, with_root(c, *arguments))


def dtree(c: Context, *arguments: *Rooted) -> None:
    record = with_root(c, *arguments)
    record.rooted = toward(c, record, turned(forbid_loops(c, record)), record.roots, True)


def path(c: Context, *arguments: *Ended) -> None:
    record = subgraph(c, *arguments[:-2])
    walk(c, record, orient(c, record), *arguments[-2:])


def dpath(c: Context, *arguments: *Ended) -> None:
    record = subgraph(c, *arguments[:-2])
    walk(c, record, forbid_loops(c, record), *arguments[-2:])
