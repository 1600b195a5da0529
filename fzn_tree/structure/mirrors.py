"""Predecessor variables: the inverse of a circuit's successors, which the same moves set."""

from __future__ import annotations

from fzn_tree.model.canonical import terms
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.terms import Value
    from fzn_tree.structure.definitions import Definitions, Statement
    from fzn_tree.structure.network import Graph, Network

ELEMENTS = ("array_var_int_element", "array_var_int_element_nonshifted")


def inverse_pairs(
    definitions: Definitions,
) -> list[tuple[list[object], list[object], list[Statement]]]:
    """Arrays that are each other's inverse, numbered from 1, with the statements that say so."""
    found = []
    lookups: dict[int, tuple[list[object], dict[int, Statement]]] = {}
    for statement in definitions.statements:
        arguments = statement.arguments
        if statement.name == "fzntree_inverse" and arguments[1] == arguments[3] == 1:
            found.append((arguments[0], arguments[2], [statement]))
        elif statement.name in ELEMENTS and type(arguments[2]) is int:
            lookups.setdefault(id(arguments[1]), (arguments[1], {}))[1][arguments[2]] = statement  # type: ignore[arg-type]
    for array, by_node in lookups.values():  # array[other[node]] = node
        other: list[object] = [None] * len(array)
        for node, value in enumerate(array, 1):
            if type(value) is int and 1 <= value <= len(array):
                other[value - 1] = node
        for node, statement in by_node.items():
            if 1 <= node <= len(array):
                other[node - 1] = statement.arguments[0]
        if None not in other:
            found.append((array, other, list(by_node.values())))
    return found  # type: ignore[return-value]


def is_successors(array: list[object], graph: Graph) -> bool:
    pairs = zip(graph.successors, graph.heads, strict=True)
    return array == [heads[0] + graph.first if x is None else Reference(x) for x, heads in pairs]


def add_mirrors(definitions: Definitions, network: Network, graph: Graph) -> None:
    if graph.first != 1:
        return
    for one, other, statements in inverse_pairs(definitions):
        if is_successors(other, graph):
            one, other = other, one
        if not is_successors(one, graph) or len(other) != graph.size:
            continue
        for statement in statements:
            statement.is_spent = True
        for statement in definitions.statements:  # the inverse is a circuit too
            if statement.name.endswith(("circuit", "all_different")):
                statement.is_spent |= statement.arguments[0] == other
        mirror(network, graph, other)


def mirror(network: Network, graph: Graph, predecessors: list[object]) -> None:
    entering: list[list[tuple[float, Value]]] = [[] for _ in predecessors]
    for tail, (variable, heads) in enumerate(zip(graph.successors, graph.heads, strict=True), 1):
        for head in heads:
            successor = head + 1 if variable is None else network.inputs[variable]
            entering[head].append((tail, terms.within(successor, head + 1, head + 1)))
    for node, (value, arcs) in enumerate(zip(predecessors, entering, strict=True)):
        if type(value) is Reference and value.number not in network.inputs and arcs:
            term = terms.input_of(value.number, [int(tail) for tail, _ in arcs])
            network.inputs[value.number] = term
            network.mirrors[term] = terms.total(arcs)
            graph.predecessors[value.number] = node
