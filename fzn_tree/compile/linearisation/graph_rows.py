"""The degree rows of each graph constraint, and its cut graph."""

from __future__ import annotations

from fzn_tree.compile.linearisation import cut_graph as forms
from fzn_tree.compile.linearisation.cut_graph import CutGraph
from fzn_tree.compile.linearisation.lp_builder import ONE, LpBuilder, add_to, combination
from fzn_tree.compile.objective.roots import first_selected
from fzn_tree.engine.terms import (
    FALSE,
    TRUE,
    Literal,
    is_negative,
    negation,
    positive,
)
from fzn_tree.model.kinds.graphs import Circuit, Connected, Paths, Subcircuit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.records.graph_record import Edge, GraphRecord

SPARSE = 3  # edges for each node, up to which a set with prizes is given a spanning tree
ROUTES = (Circuit, Subcircuit, Paths)


def give_edges_forms(lp: LpBuilder, record: GraphRecord) -> None:
    """An edge that has been given a direction is the sum of its two arcs."""
    for lit, arcs in record.directions.items():
        if lp.b.truth(lit) or is_negative(lit) or lit in lp.forms:
            lp.add(add_to(lp.literals(arcs), lp.literal(lit), -1), 0, 0)
        else:
            lp.forms[lit] = lp.literals(arcs) or {ONE: 0}


def count_trees(lp: LpBuilder, record: GraphRecord) -> None:
    if record.trees is not None:
        loops = [lp.b.eq(x, node) for node, x in enumerate(record.successors, record.first)]
        lp.add(add_to(lp.literals(loops), lp.variable(record.trees), -1), 0, 0)


def add_total(
    lp: LpBuilder, record: GraphRecord, steps: dict[tuple[int, int], int], weights: dict[int, int]
) -> None:
    total = combination(*((weight, lp.variable(v)) for v, weight in weights.items()))
    for tail, head, lit in record.possible_edges():
        add_to(total, lp.literal(lit), steps.get((tail, head), 0))
    lp.at_most(total, 0)


def cut_graph_of(lp: LpBuilder, record: GraphRecord) -> CutGraph | None:
    if record.successors:
        return on_successors(lp, record)
    if record.rooted is not None:
        return rooted(lp, record)
    if record.kind is Connected and not record.is_directed:
        return connected(lp, record)
    for tail, head, lit in record.edges:
        imply(lp, lit, record.nodes[tail], record.nodes[head])
    if record.kind is not Connected:
        return None
    links = [(head, tail, lit) for tail, head, lit in record.edges if tail != head]
    return with_roots(lp, CutGraph(record, forms.SOME_ARCS, record.nodes, links), record.roots)


def imply(lp: LpBuilder, lit: Literal, *others: Literal) -> None:
    for other in others:
        lp.at_most(combination((1, lp.literal(lit)), (-1, lp.literal(other))), 0)


def with_roots(
    lp: LpBuilder, graph: CutGraph, roots: list[Literal], is_rooted: bool = True
) -> CutGraph:
    """Add the arcs to the sink. Unless it `is_rooted`, the graph may be empty."""
    graph.links += [(node, len(roots), lit) for node, lit in enumerate(roots) if lit != FALSE]
    lp.add(lp.literals(roots), int(is_rooted), 1)
    for lit, node in zip(roots, graph.nodes, strict=True):
        if lp.b.truth(lit) >= 0:
            imply(lp, lit, node)
    return graph


def price(lp: LpBuilder, lit: Literal) -> int:
    parts = lp.literal(lit).items()
    return sum(weight * lp.objective.get(key, 0) for key, weight in parts if key != ONE)


def with_first_root(lp: LpBuilder, graph: CutGraph, is_rooted: bool = True) -> CutGraph:
    nodes = graph.nodes
    order = sorted(
        range(len(nodes)), key=lambda node: (-lp.b.truth(nodes[node]), price(lp, nodes[node]))
    )
    graph.rank_by(order)
    return with_roots(lp, graph, first_selected(lp.b, nodes, order), is_rooted)


def on_successors(lp: LpBuilder, record: GraphRecord) -> CutGraph:
    b, size = lp.b, record.size
    arcs = record.possible_edges()
    leaving: list[list[Literal]] = [[] for _ in range(size)]
    entering: list[list[Literal]] = [[] for _ in range(size)]
    for tail, head, lit in arcs:
        leaving[tail].append(lit)
        if tail != head or record.kind is Subcircuit:
            entering[head].append(lit)
    for lits in leaving:
        lp.add(lp.literals(lits), 1, 1)
    for lits in entering if record.kind in ROUTES else ():
        lp.add(lp.literals(lits), int(record.kind is not Paths), 1)
    if record.trees is not None:
        links = [(tail, size if head == tail else head, lit) for tail, head, lit in arcs]
        return CutGraph(record, forms.ARCS, [], links)
    nodes = visits(lp, record)
    links = [arc for arc in arcs if arc[0] != arc[1]]
    root = next((node for node, lit in enumerate(nodes) if b.truth(lit) > 0), None)
    if root is None:
        return with_first_root(lp, CutGraph(record, forms.SOME_ARCS, nodes, links), False)
    nodes[root] = FALSE
    links = [(t, size if h == root else h, lit) for t, h, lit in links if t != root]
    return CutGraph(record, forms.ARCS, nodes, links)


def visits(lp: LpBuilder, record: GraphRecord) -> list[Literal]:
    if record.kind is not Subcircuit:
        return [TRUE] * record.size
    return [negation(lp.b.eq(x, node)) for node, x in enumerate(record.successors, record.first)]


def rooted(lp: LpBuilder, record: GraphRecord) -> CutGraph:
    assert record.rooted is not None
    links = [arc for arc in record.rooted.arcs() if lp.b.truth(arc[2]) >= 0]
    leaving: list[list[Literal]] = [[] for _ in range(record.size)]
    entering: list[list[Literal]] = [[] for _ in range(record.size + 1)]
    for tail, head, lit in links:
        leaving[tail].append(lit)
        entering[head].append(lit)
    lp.add(lp.literals(entering[-1]), 1, 1)
    for node, lit in enumerate(record.nodes):
        lp.add(add_to(lp.literals(leaving[node]), lp.literal(lit), -1), 0, 0)
        if record.predecessors:
            arriving = lp.literals([*entering[node], record.roots[node]])
            lp.add(add_to(arriving, lp.literal(lit), -1), 0, 0)
    if record.predecessors:
        lp.add(lp.literals(record.roots), 1, 1)
    graph = CutGraph(record, forms.ARCS, record.nodes, links)
    if record.root_order:
        graph.rank_by(record.root_order)
    return graph


def spanned(lp: LpBuilder, record: GraphRecord, edges: list[Edge]) -> CutGraph:
    """A connected set has a spanning tree, whose arcs get literals that only these rows hold.

    Every solution extends to them, so whatever is learnt of them loses no solution.
    """
    arcs = dict.fromkeys(arc for tail, head, _ in edges for arc in ((tail, head), (head, tail)))
    links = [(tail, head, lp.b.new_literal()) for tail, head in arcs]
    lp.hidden += [lit for _, _, lit in links]
    graph = with_first_root(lp, CutGraph(record, forms.ARCS, record.nodes, links))
    lp.context.spanning_trees.append(graph)
    leaving: list[list[Literal]] = [[] for _ in record.nodes]
    for tail, _, key in graph.links:
        leaving[tail].append(Literal(key))
    for lits, lit in zip(leaving, record.nodes, strict=True):
        lp.add(add_to(lp.literals(lits), lp.literal(lit), -1), 0, 0)
    return graph


def connected(lp: LpBuilder, record: GraphRecord) -> CutGraph:
    """Edges that cost nothing get no columns."""
    edges = [edge for edge in record.edges if edge[0] != edge[1] and lp.b.truth(edge[2]) >= 0]
    ends = {positive(lit) for lit in record.nodes}
    priced = [
        lit for _, _, lit in edges if positive(lit) in lp.objective and positive(lit) not in ends
    ]
    prices = [price(lp, lit) for lit in record.nodes]
    is_sparse = len(edges) <= SPARSE * record.size and min(prices) < 0 < max(prices)
    if 2 * len(priced) < len(edges) and is_sparse:
        return spanned(lp, record, edges)
    if 2 * len(priced) < len(edges):
        links = [
            link for tail, head, _ in edges for link in ((tail, head, TRUE), (head, tail, TRUE))
        ]
        return with_first_root(lp, CutGraph(record, forms.NEIGHBOURS, record.nodes, links))
    for tail, head, lit in edges:
        imply(lp, lit, record.nodes[tail], record.nodes[head])
    surplus = add_to(lp.literals(record.nodes), lp.literals(lit for _, _, lit in edges), -1)
    lp.at_most(surplus, 1)
    links = edges + [(head, tail, lit) for tail, head, lit in edges]
    return with_first_root(lp, CutGraph(record, forms.SOME_ARCS, record.nodes, links))
