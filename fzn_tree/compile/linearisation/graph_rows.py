"""The degree rows of each graph constraint, and its sketch."""

from __future__ import annotations

from fzn_tree.compile.linearisation import sketch as forms
from fzn_tree.compile.linearisation.draft import ONE, Draft, add_to, combination
from fzn_tree.compile.linearisation.sketch import Sketch
from fzn_tree.compile.objective.roots import first_selected
from fzn_tree.engine.terms import (
    FALSE,
    TRUE,
    Literal,
    is_negative,
    negation,
    positive,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.records.graph_record import Edge, GraphRecord

SPARSE = 3  # edges for each node, up to which a set with prizes is given a spanning tree
ROUTES = ("circuit", "subcircuit", "path_partition")


def give_edges_forms(draft: Draft, record: GraphRecord) -> None:
    """An edge that has been given a direction is the sum of its two arcs."""
    for lit, arcs in record.directions.items():
        if draft.b.truth(lit) or is_negative(lit) or lit in draft.forms:
            draft.add(add_to(draft.literals(arcs), draft.literal(lit), -1), 0, 0)
        else:
            draft.forms[lit] = draft.literals(arcs) or {ONE: 0}


def count_trees(draft: Draft, record: GraphRecord) -> None:
    if record.trees is not None:
        loops = [draft.b.eq(x, node) for node, x in enumerate(record.successors, record.first)]
        draft.add(add_to(draft.literals(loops), draft.variable(record.trees), -1), 0, 0)


def add_total(
    draft: Draft, record: GraphRecord, steps: dict[tuple[int, int], int], weights: dict[int, int]
) -> None:
    total = combination(*((weight, draft.variable(v)) for v, weight in weights.items()))
    for tail, head, lit in record.possible_edges():
        add_to(total, draft.literal(lit), steps.get((tail, head), 0))
    draft.at_most(total, 0)


def sketch_of(draft: Draft, record: GraphRecord) -> Sketch | None:
    if record.successors:
        return on_successors(draft, record)
    if record.rooted is not None:
        return rooted(draft, record)
    for tail, head, lit in [] if record.name in ("connected", "reachable") else record.edges:
        imply(draft, lit, record.nodes[tail], record.nodes[head])
    if record.name == "dreachable":
        links = [(head, tail, lit) for tail, head, lit in record.edges if tail != head]
        return with_roots(draft, Sketch(record, forms.SOME_ARCS, record.nodes, links), record.roots)
    return connected(draft, record) if record.name in ("connected", "reachable") else None


def imply(draft: Draft, lit: Literal, *others: Literal) -> None:
    for other in others:
        draft.at_most(combination((1, draft.literal(lit)), (-1, draft.literal(other))), 0)


def with_roots(
    draft: Draft, sketch: Sketch, roots: list[Literal], is_rooted: bool = True
) -> Sketch:
    """Add the arcs to the sink. Unless it `is_rooted`, the graph may be empty."""
    sketch.links += [(node, len(roots), lit) for node, lit in enumerate(roots) if lit != FALSE]
    draft.add(draft.literals(roots), int(is_rooted), 1)
    for lit, node in zip(roots, sketch.nodes, strict=True):
        if draft.b.truth(lit) >= 0:
            imply(draft, lit, node)
    return sketch


def price(draft: Draft, lit: Literal) -> int:
    parts = draft.literal(lit).items()
    return sum(weight * draft.objective.get(key, 0) for key, weight in parts if key != ONE)


def with_first_root(draft: Draft, sketch: Sketch, is_rooted: bool = True) -> Sketch:
    nodes = sketch.nodes
    order = sorted(
        range(len(nodes)), key=lambda node: (-draft.b.truth(nodes[node]), price(draft, nodes[node]))
    )
    sketch.rank_by(order)
    return with_roots(draft, sketch, first_selected(draft.b, nodes, order), is_rooted)


def on_successors(draft: Draft, record: GraphRecord) -> Sketch:
    b, size = draft.b, record.size
    arcs = record.possible_edges()
    leaving: list[list[Literal]] = [[] for _ in range(size)]
    entering: list[list[Literal]] = [[] for _ in range(size)]
    for tail, head, lit in arcs:
        leaving[tail].append(lit)
        if tail != head or record.name == "subcircuit":
            entering[head].append(lit)
    for lits in leaving:
        draft.add(draft.literals(lits), 1, 1)
    for lits in entering if record.name in ROUTES else ():
        draft.add(draft.literals(lits), int(record.name != "path_partition"), 1)
    if record.trees is not None:
        links = [(tail, size if head == tail else head, lit) for tail, head, lit in arcs]
        return Sketch(record, forms.ARCS, [], links)
    nodes = visits(draft, record)
    links = [arc for arc in arcs if arc[0] != arc[1]]
    root = next((node for node, lit in enumerate(nodes) if b.truth(lit) > 0), None)
    if root is None:
        return with_first_root(draft, Sketch(record, forms.SOME_ARCS, nodes, links), False)
    nodes[root] = FALSE
    links = [(t, size if h == root else h, lit) for t, h, lit in links if t != root]
    return Sketch(record, forms.ARCS, nodes, links)


def visits(draft: Draft, record: GraphRecord) -> list[Literal]:
    if record.name != "subcircuit":
        return [TRUE] * record.size
    return [negation(draft.b.eq(x, node)) for node, x in enumerate(record.successors, record.first)]


def rooted(draft: Draft, record: GraphRecord) -> Sketch:
    assert record.rooted is not None
    links = [arc for arc in record.rooted.arcs() if draft.b.truth(arc[2]) >= 0]
    leaving: list[list[Literal]] = [[] for _ in range(record.size)]
    entering: list[list[Literal]] = [[] for _ in range(record.size + 1)]
    for tail, head, lit in links:
        leaving[tail].append(lit)
        entering[head].append(lit)
    draft.add(draft.literals(entering[-1]), 1, 1)
    for node, lit in enumerate(record.nodes):
        draft.add(add_to(draft.literals(leaving[node]), draft.literal(lit), -1), 0, 0)
        if record.predecessors:
            arriving = draft.literals([*entering[node], record.roots[node]])
            draft.add(add_to(arriving, draft.literal(lit), -1), 0, 0)
    if record.predecessors:
        draft.add(draft.literals(record.roots), 1, 1)
    sketch = Sketch(record, forms.ARCS, record.nodes, links)
    if record.root_order:
        sketch.rank_by(record.root_order)
    return sketch


def spanned(draft: Draft, record: GraphRecord, edges: list[Edge]) -> Sketch:
    """A connected set has a spanning tree, whose arcs get literals that only these rows hold.

    Every solution extends to them, so whatever is learnt of them loses no solution.
    """
    arcs = dict.fromkeys(arc for tail, head, _ in edges for arc in ((tail, head), (head, tail)))
    links = [(tail, head, draft.b.new_literal()) for tail, head in arcs]
    draft.hidden += [lit for _, _, lit in links]
    sketch = with_first_root(draft, Sketch(record, forms.ARCS, record.nodes, links))
    draft.context.spanning_trees.append(sketch)
    leaving: list[list[Literal]] = [[] for _ in record.nodes]
    for tail, _, key in sketch.links:
        leaving[tail].append(Literal(key))
    for lits, lit in zip(leaving, record.nodes, strict=True):
        draft.add(add_to(draft.literals(lits), draft.literal(lit), -1), 0, 0)
    return sketch


def connected(draft: Draft, record: GraphRecord) -> Sketch:
    """Edges that cost nothing get no columns."""
    edges = [edge for edge in record.edges if edge[0] != edge[1] and draft.b.truth(edge[2]) >= 0]
    ends = {positive(lit) for lit in record.nodes}
    priced = [
        lit for _, _, lit in edges if positive(lit) in draft.objective and positive(lit) not in ends
    ]
    prices = [price(draft, lit) for lit in record.nodes]
    is_sparse = len(edges) <= SPARSE * record.size and min(prices) < 0 < max(prices)
    if 2 * len(priced) < len(edges) and is_sparse:
        return spanned(draft, record, edges)
    if 2 * len(priced) < len(edges):
        links = [
            link for tail, head, _ in edges for link in ((tail, head, TRUE), (head, tail, TRUE))
        ]
        return with_first_root(draft, Sketch(record, forms.NEIGHBOURS, record.nodes, links))
    for tail, head, lit in edges:
        imply(draft, lit, record.nodes[tail], record.nodes[head])
    surplus = add_to(draft.literals(record.nodes), draft.literals(lit for _, _, lit in edges), -1)
    draft.at_most(surplus, 1)
    links = edges + [(head, tail, lit) for tail, head, lit in edges]
    return with_first_root(draft, Sketch(record, forms.SOME_ARCS, record.nodes, links))
