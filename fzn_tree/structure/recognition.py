"""Recognise the network of a model. Recognition only adds: a missed pattern costs speed alone."""

from __future__ import annotations

from math import ceil, floor, inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.definitions import Definitions
from fzn_tree.model.kinds.counting import AllDifferent, Inverse
from fzn_tree.model.kinds.sequences import Lexicographic, Regular
from fzn_tree.structure import network as kinds
from fzn_tree.structure import prices
from fzn_tree.structure.dependents import Dependents
from fzn_tree.structure.graphs import GraphReader
from fzn_tree.structure.network import Network
from fzn_tree.structure.resources import ResourceFinder
from fzn_tree.structure.translation import Translation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.canonical.terms import Value
    from fzn_tree.structure.network import Graph

CHOICES_PER_NODE = 4  # with more than so many, they are a structure of their own
# Beside a graph, an order only names its parts, and an inverse is its predecessors.
LEFT_TO_THE_ENGINE = Inverse, Lexicographic, Regular


def recognise(model: CanonicalModel) -> Network:
    """The model must be well formed. With no graph in it, the network is empty."""
    network = Network(model.flat.variable_count())
    reader = GraphReader(model, network)
    reader.run()
    if not network.graphs:
        return network
    left = [c for c in model.constraints(LEFT_TO_THE_ENGINE) if c not in reader.spent]
    definitions = Definitions(model, network.inputs, [*reader.spent, *left])
    has_halves = any(constraint.is_half_reified() for constraint in definitions.of.values())
    network.is_exact = not (has_halves or model.flat.variables_of_type("float"))
    translation = Translation(definitions, network.inputs)
    others = definitions.others()
    translation.constrain(c for c in others if not isinstance(c, AllDifferent))
    for forest in reader.forests:
        translation.demand(forest.root_count(translation), "roots")
    translation.unread.update(constraint.name for constraint in left)
    network.rows, translation.rows = translation.rows, []
    ResourceFinder(network, translation.targets).run()
    distinct = [c for c in others if isinstance(c, AllDifferent)]
    translation.constrain(
        c for c in distinct if not rise_in_turn(network, translation.values(c.items))
    )
    translation.fill(network)
    Dependents(network, model).run(CHOICES_PER_NODE * sum(graph.size for graph in network.graphs))
    for graph in network.graphs:
        if graph.kind in (kinds.CIRCUIT, kinds.SUBCIRCUIT):
            graph.depots = depots(network, graph)
        elif graph.kind in (kinds.TREE, kinds.CONNECTED):
            limit_size(network, graph)
    return network


def rise_in_turn(network: Network, values: list[Value]) -> bool:
    """Whether these are labels that rise, or fall, along all of one circuit, and so must differ.

    A constant among them is already outside their domains.
    """
    graph, labels = network.graphs[0], [value for value in values if isinstance(value, terms.Term)]
    fewest = graph.size - 1 - graph.successors.count(None)
    for resource in network.resources if graph.kind == kinds.CIRCUIT else ():
        steps = [own.steps for own in resource.extensions if own.sources and own.carry == 1]
        family = {label.variable for label in resource.labels}
        is_whole = family.issuperset(labels) and len(set(labels)) == len(labels) >= fewest
        if is_whole and steps and (min(map(min, steps)) > 0 or max(map(max, steps)) < 0):
            return True
    return False


def depots(network: Network, graph: Graph) -> list[int]:
    """The required nodes that some resource is not carried through."""
    best: list[int] = []
    for resource in network.resources:
        left = {node for node, variable in enumerate(graph.successors) if variable is None}
        entered = {heads[0] for heads in graph.heads if len(heads) == 1}
        for own in resource.extensions:
            if own.selector and own.sources and (arcs := graph.arcs_at(own.selector, own.values)):
                left.update(arcs[0])
                entered.update(arcs[1])
        ends = [node for node in range(graph.size) if node not in left or node not in entered]
        if graph.kind == kinds.SUBCIRCUIT:
            ends = [node for node in ends if node not in graph.heads[node]]
        if ends and 3 * len(ends) <= 2 * graph.size and (not best or len(ends) < len(best)):
            best = ends
    return best


def limit_size(network: Network, graph: Graph) -> None:
    """Read the number of selected nodes from a row that counts them, or a tree's edges."""
    counts = [(graph.nodes, graph.nodes.count(True))]
    if graph.kind == kinds.TREE:
        counts.append(([flag for _, _, flag in graph.edges], 1))
    for flags, beyond in counts:
        switches = {flag[0]: flag for flag in flags if not isinstance(flag, bool)}
        for row in network.rows:
            if len(row.term.arguments) != len(switches) or row.term.operation != terms.SUM:
                continue
            tables, rest, constant = prices.separate(row.term)
            if rest or any(selector.number not in switches for selector, _, _ in tables):
                continue
            effects = set()
            for selector, table, scale in tables:
                _, on, off = switches[selector.number]
                off = (
                    next(value for value in selector.values if value != on) if off is None else off
                )
                constant += scale * table.get(off, 0)
                effects.add(scale * (table.get(on, 0) - table.get(off, 0)))
            if len(effects) == 1 and (effect := effects.pop()):
                low, high = sorted((limit - constant) / effect for limit in (row.low, row.high))
                graph.fewest = max(graph.fewest, 0 if low == -inf else ceil(low) + beyond)
                graph.most = max(
                    1, min(graph.most, graph.size if high == inf else floor(high) + beyond)
                )
