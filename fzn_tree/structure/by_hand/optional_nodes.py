"""A forest of parents with one root, in which a node that is its own parent has no children.

The nodes that have a parent then form one tree, and the loops stand for nodes that are left out.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.kinds.elements import Element
from fzn_tree.model.kinds.graphs import Tree
from fzn_tree.model.kinds.logic import Clause
from fzn_tree.model.values import Reference
from fzn_tree.structure.by_hand.facts import variable_of
from fzn_tree.structure.by_hand.trees import hang, holds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from fzn_tree.model.kinds.writing import Writer
    from fzn_tree.structure.by_hand.implications import Implications
    from fzn_tree.structure.by_hand.restatement import Restatement
    from fzn_tree.structure.by_hand.trees import Flag

    Arc = tuple[int, int]  # a node and its parent


def state_optional_nodes(
    to: Restatement,
    implications: Implications,
    parents: dict[int, int],
    labels: list[int],
    nodes: range,
) -> bool:
    roots = [node for node in nodes if node not in parents]
    heads = {node: implications.possible_values(selector) for node, selector in parents.items()}
    optional = {node for node in parents if node in heads[node]}
    arcs = [(node, head) for node in parents for head in heads[node] if head != node]
    if len(roots) != 1 or not optional or limits_depth(implications, labels):
        return False
    for node, head in arcs:
        if head in optional and not forces_parent(
            to, implications, (parents[node], head), parents[head]
        ):
            return False
    kept: list[Flag] = [
        v not in optional or to.truth(to.test_literal(parents[v], v) ^ 1) for v in nodes
    ]
    literals = {arc: to.test_literal(parents[arc[0]], arc[1]) for arc in arcs}
    edges = shared_edges(to, literals)
    chosen = {} if edges else {arc: to.truth(lit) for arc, lit in literals.items()}
    lines = edges or {(head, node): truth for (node, head), truth in chosen.items()}
    to.on_edges(Tree, [*lines], kept, [*lines.values()], nodes.start, roots, is_directed=not edges)
    to.hide([*labels, *parents.values()], False)

    def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
        above = hang(roots[0], (line for line, truth in lines.items() if holds(truth, values)))
        return [(selector, above.get(node, node)) for node, selector in parents.items()]

    to.fillings.append(fill)
    if not edges:
        spell_out_tables(to, parents, chosen)
    return True


def limits_depth(implications: Implications, labels: list[int]) -> bool:
    """If so, the labels are a resource that local search must see."""
    bounds = [implications.facts.bounds(label) for label in labels]
    return max(high for _, high in bounds) - min(low for low, _ in bounds) < len(labels) - 1


def forces_parent(
    to: Restatement, implications: Implications, choice: tuple[int, int], above: int
) -> bool:
    """Whether choosing a node as a parent makes that node's own parent another."""
    loop = to.literals.get((above, choice[1], choice[1]))
    return loop is not None and implications.forces(choice, loop ^ 1)


def shared_edges(to: Restatement, literals: dict[Arc, int]) -> dict[Arc, Reference]:
    """The model's own Booleans for "either way along this edge", if every edge has one."""
    clauses = to.facts.model.constraints(Clause)
    either = {frozenset(c.literals): c.holds for c in clauses if c.holds >= 0 <= c.fails}
    edges = {}
    for (node, head), lit in literals.items():
        back = literals.get((head, node))
        found = lit if back is None else either.get(frozenset((lit, back)))
        if found is None:
            return {}
        edges[min(node, head), max(node, head)] = found
    return {edge: to.truth(lit) for edge, lit in edges.items()}


def spell_out_tables(
    to: Restatement, parents: dict[int, int], chosen: dict[Arc, Reference]
) -> None:
    """In the outline, a table on a parent becomes a sum over its arcs."""
    node_of = {selector: node for node, selector in parents.items()}
    leaving: dict[int, list[tuple[int, Reference]]] = defaultdict(list)
    for (node, head), truth in chosen.items():
        leaving[node].append((head, to.typed(truth.number, "int")))
    rows = []
    for table in to.facts.model.constraints(Element, to.facts.model.occurrences(node_of)):
        selector, entries, result = variable_of(table.index), table.entries, table.result
        if selector not in node_of or not isinstance(result, Reference) or table.is_real():
            continue
        node = node_of[selector]
        weight = {v: w for v, w in enumerate(entries, 1) if type(w) is int}
        if len(weight) == len(entries) and all(head in weight for head, _ in leaving[node]):
            base = weight.get(node, 0)
            weights = [1] + [base - weight[head] for head, _ in leaving[node]]
            result = to.typed(result.number, "int")
            rows.append((weights, [result] + [truth for _, truth in leaving[node]], base))
            to.drawn.add(result.number)

    def add(outline: Writer) -> None:
        for row in rows:
            outline.linear(*row, True)

    to.outlining.append(add)
