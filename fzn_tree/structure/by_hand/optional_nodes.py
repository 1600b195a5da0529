"""A forest of parents with one root, in which a node that is its own parent has no children.

The nodes that have a parent then form one tree, and the loops stand for nodes that are left out.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.shapes import array
from fzn_tree.model.values import Reference
from fzn_tree.structure.by_hand.trees import hang, holds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.structure.by_hand.restatement import Restatement
    from fzn_tree.structure.by_hand.rises import Rises
    from fzn_tree.structure.by_hand.trees import Flag

    Arc = tuple[int, int]  # a node and its parent


def state_optional_nodes(
    to: Restatement, rises: Rises, parents: dict[int, int], labels: list[int], nodes: range
) -> bool:
    roots = [node for node in nodes if node not in parents]
    heads = {node: rises.possible_values(selector) for node, selector in parents.items()}
    optional = {node for node in parents if node in heads[node]}
    arcs = [(node, head) for node in parents for head in heads[node] if head != node]
    if len(roots) != 1 or not optional or limits_depth(rises, labels):
        return False
    for node, head in arcs:
        if head in optional and not forces_parent(to, rises, (parents[node], head), parents[head]):
            return False
    kept: list[Flag] = [v not in optional or to.test(parents[v], "ne", v) for v in nodes]
    chosen = {arc: to.test(parents[arc[0]], "eq", arc[1]) for arc in arcs}
    edges = shared_edges(to, chosen)
    lines = edges or {(head, node): truth for (node, head), truth in chosen.items()}
    ends = [[line[side] for line in lines] for side in (0, 1)]
    name = "fzntree_tree" if edges else "fzntree_dtree"
    to.post_graph(name, ends[0], ends[1], kept, list(lines.values()), nodes.start, roots[0])
    to.hide([*labels, *parents.values()], False)

    def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
        above = hang(roots[0], (line for line, truth in lines.items() if holds(truth, values)))
        return [(selector, above.get(node, node)) for node, selector in parents.items()]

    to.fillings.append(fill)
    if not edges:
        spell_out_tables(to, parents, chosen)
    return True


def limits_depth(rises: Rises, labels: list[int]) -> bool:
    """If so, the labels are a resource that local search must see."""
    bounds = [rises.facts.bounds(label) for label in labels]
    return max(high for _, high in bounds) - min(low for low, _ in bounds) < len(labels) - 1


def forces_parent(to: Restatement, rises: Rises, choice: tuple[int, int], above: int) -> bool:
    """Whether choosing a node as a parent makes that node's own parent another."""
    node = choice[1]
    for relation, truth in (("ne", True), ("eq", False)):
        test = to.tests.get((above, relation, node))
        if test is not None and rises.forces(choice, (test, truth)):
            return True
    return False


def shared_edges(to: Restatement, chosen: dict[Arc, Reference]) -> dict[Arc, Reference]:
    """The model's own Booleans for "either way along this edge", if every edge has one."""
    facts = to.facts
    either: dict[frozenset[int | None], Reference] = {}
    for _, _, arguments in facts.named("array_bool_or"):
        if len(arguments) == 2 and isinstance(arguments[1], Reference):
            either[frozenset(map(facts.variable, array(arguments[0])))] = arguments[1]
    edges = {}
    for (node, head), truth in chosen.items():
        back = chosen.get((head, node))
        found = truth if back is None else either.get(frozenset((truth.number, back.number)))
        if found is None:
            return {}
        edges[min(node, head), max(node, head)] = found
    return edges


def spell_out_tables(
    to: Restatement, parents: dict[int, int], chosen: dict[Arc, Reference]
) -> None:
    """In the outline, a table on a parent becomes a sum over its arcs."""
    node_of = {selector: node for node, selector in parents.items()}
    leaving: dict[int, list[tuple[int, Reference]]] = defaultdict(list)
    for (node, head), truth in chosen.items():
        leaving[node].append((head, to.cast(truth.number, "int")))
    rows = []
    for _, _, (index, entries, result) in to.facts.named("array_int_element"):
        selector = to.facts.variable(index)
        if selector not in node_of or not isinstance(result, Reference):
            continue
        node = node_of[selector]
        weight = {v: w for v, w in enumerate(array(entries), 1) if isinstance(w, int)}
        if all(head in weight for head, _ in leaving[node]):
            base = weight.get(node, 0)
            weights = [1] + [base - weight[head] for head, _ in leaving[node]]
            rows.append((weights, [result] + [truth for _, truth in leaving[node]], base))
            to.drawn.add(result.number)

    def add(outline: FlatModel) -> None:
        for row in rows:
            outline.add_constraint("int_lin_eq", row)

    to.outlining.append(add)
