"""Predecessor variables: the inverse of a circuit's successors, which the same moves set."""

from __future__ import annotations

from fzn_tree.model.canonical import terms
from fzn_tree.model.kinds.counting import Inverse
from fzn_tree.model.kinds.elements import Element
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.canonical.terms import Value
    from fzn_tree.model.kinds.constraint import Constraint, Operand
    from fzn_tree.model.kinds.graphs import OnSuccessors
    from fzn_tree.structure.network import Graph, Network


def inverse_pairs(
    model: CanonicalModel, near: list[int]
) -> Iterator[tuple[list[Operand], list[Operand], Sequence[Constraint]]]:
    """Arrays that are each other's inverse, numbered from 1, with the constraints that say so."""
    for inverse in model.constraints(Inverse, near):
        if inverse.one_first == inverse.other_first == 1:
            yield inverse.one, inverse.other, [inverse]
    lookups: dict[int, list[Element]] = {}
    for element in model.constraints(Element, near):
        if type(element.result) is int:
            lookups.setdefault(id(element.entries), []).append(element)
    for elements in lookups.values():  # entries[other[node]] = node
        entries = elements[0].entries
        others: dict[Operand, Operand] = {value: node for node, value in enumerate(entries, 1)}
        others |= {element.result: element.index for element in elements}
        if all(node in others for node in range(1, len(entries) + 1)):
            other = [others[node] for node in range(1, len(entries) + 1)]
            yield entries, other, [c for c in elements if others[c.result] is c.index]


def add_predecessors(
    model: CanonicalModel, network: Network, graph: Graph, constraint: OnSuccessors
) -> Iterator[tuple[list[Operand], Sequence[Constraint]]]:
    """Yields each array of them, with the constraints that make it one."""
    near = model.occurrences(graph.variables)
    for one, other, sources in inverse_pairs(model, near) if graph.first == 1 else ():
        if other == constraint.successors:
            one, other = other, one
        if one == constraint.successors and len(other) == graph.size:
            add_inputs(network, graph, other)
            yield other, sources


def add_inputs(network: Network, graph: Graph, predecessors: list[Operand]) -> None:
    entering: list[list[tuple[float, Value]]] = [[] for _ in predecessors]
    for tail, (variable, heads) in enumerate(zip(graph.successors, graph.heads, strict=True), 1):
        for head in heads:
            successor = head + 1 if variable is None else network.inputs[variable]
            entering[head].append((tail, terms.within(successor, head + 1, head + 1)))
    for node, (value, arcs) in enumerate(zip(predecessors, entering, strict=True)):
        if type(value) is Reference and value.number not in network.inputs and arcs:
            term = terms.input_of(value.number, [int(tail) for tail, _ in arcs])
            network.inputs[value.number] = term
            network.predecessors[term] = terms.total(arcs)
            graph.predecessors[value.number] = node
