"""Limits on the demand that one connected piece of a graph can hold, proven from its resources.

Cuts rest on these, so nothing here is a guess. Which label belongs to which node is guessed, but
the limit is then checked on every arc that could join two labelled nodes.
"""

from __future__ import annotations

from collections import defaultdict
from math import ceil, floor, inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.algebra import flatten
from fzn_tree.structure import network as kinds
from fzn_tree.structure.arc_facts import ArcFacts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.terms import Term
    from fzn_tree.structure.network import Graph, Label, Network, Resource
    from fzn_tree.structure.supposition import Extension

LARGEST = 2**40


class Capacity:
    """The chosen arcs among the nodes that have a demand join no more of it than `limit`."""

    def __init__(self, size: int, demands: dict[int, float], limit: float) -> None:
        self.demands = [floor(demands[n]) if n in demands else None for n in range(size)]
        self.limit = ceil(limit)
        self.pieces = sum(demand or 0 for demand in self.demands) / self.limit


def capacities(network: Network, graph: Graph) -> list[Capacity]:
    if not (network.is_exact and graph.successors):
        return []
    found = []
    for resource in network.resources:
        if resource.kind == kinds.GATHERED:
            candidates = gathered(graph, resource) if graph.kind != kinds.SUBCIRCUIT else []
        else:
            facts = ArcFacts(network, graph, resource).drop_depots()
            is_inherited = resource.kind == kinds.INHERITED
            candidates = inherited(network, facts) if is_inherited else stepped(facts)
        usable = [
            Capacity(graph.size, demands, limit)
            for demands, limit in candidates
            if demands
            and 0 < limit < LARGEST
            and 0 <= min(demands.values()) <= max(demands.values()) < LARGEST
        ]
        best = max(usable, key=lambda capacity: capacity.pieces, default=None)
        found += [best] if best and best.pieces > 1 else []
    return found


Candidates = list[tuple[dict[int, float], float]]


def gathered(graph: Graph, resource: Resource) -> Candidates:
    """Each label is at least its own demand plus the labels of its children."""
    into: dict[Term, list[Extension]] = defaultdict(list)  # those of a sum have one value each
    for extension in resource.extensions:
        into[extension.targets[0]].append(extension)
    owners: dict[int, Label] = {}
    for label in (label for label in resource.labels if label.is_sum and label.ceiling == inf):
        own = into[label.variable]
        heads = {e.values[0] - graph.first for e in own if e.selector is not None}
        signs = (min(e.steps[0], e.carry, e.sources[0].low if e.sources else 0) for e in own)
        if len(heads) == 1 and min(signs) >= 0:
            owners[heads.pop()] = label
    carried = {
        (graph.tails.get(e.selector.number, -1) if e.selector else None, e.sources[0], e.targets[0])
        for e in resource.extensions
        if e.sources and e.carry >= 1
    }
    for tail, child in owners.items():
        for head in (head for head in graph.heads[tail] if head in owners and head != tail):
            ends = child.variable, owners[head].variable
            if (tail, *ends) not in carried and (None, *ends) not in carried:
                return []
    demands = {node: terms.lowest(label.base) for node, label in owners.items()}
    return [(demands, max((label.variable.high for label in owners.values()), default=0))]


def stepped(facts: ArcFacts) -> Candidates:
    """Along a path the label rises by each stop's demand, on arrival or on leaving."""
    graph, labels = facts.graph, facts.labels
    if graph.kind == kinds.FOREST or not labels:
        return []
    found: Candidates = []
    rises = {sign: facts.least(-sign, sign) for sign in (1, -1)}
    for is_backward in (False, True):
        ways = [arc[::-1] for arc in facts.arcs] if is_backward else facts.arcs
        may_start = graph.kind == kinds.PATHS and not is_backward
        for sign in (1, -1):
            steps = rises[-sign if is_backward else sign]
            demands: dict[int, float] = {}
            for (source, target), step in zip(ways, steps, strict=True):
                is_less = step < demands.get(target, inf) and source != target
                if is_less and source in labels and target in labels:
                    demands[target] = step
            if min(demands.values(), default=-1) < 0:
                continue
            lows, highest = facts.lowest(sign), -min(map(facts.lowest(-sign).__getitem__, labels))
            arrivals = {node: lows[node] if may_start else inf for node in labels}
            leasts = facts.least(sign, 0) if is_backward else facts.least(0, sign)
            for (source, target), step, least in zip(ways, steps, leasts, strict=True):
                if least < arrivals.get(target, -inf):
                    if source in labels and source != target:
                        arrivals[target] = min(arrivals[target], max(least, lows[source] + step))
                    elif source != target or graph.kind != kinds.SUBCIRCUIT:
                        arrivals[target] = least
            start = min(arrivals[node] - demands.setdefault(node, 0) for node in labels)
            found.append((demands, highest - start))
    return found


def inherited(network: Network, facts: ArcFacts) -> Candidates:
    """A piece has one label, and a row limits the demand of the nodes that have each value."""
    labels = facts.labels
    given: set[float] = set()
    is_given = facts.graph.kind in (kinds.FOREST, kinds.PATHS)  # each label comes from a root
    bounds = (facts.least(*signs) for signs in ((1, -1), (-1, 1), (1, 0), (-1, 0)))
    for (tail, head), fall, rise, low, negated_high in zip(facts.arcs, *bounds, strict=True):
        if tail in labels and head in labels and tail != head:
            if min(fall, rise) < 0 and labels[tail] is not labels[head]:
                return []
        elif tail in labels:
            is_given &= low == -negated_high
            given.add(low)
    if not labels or max(term.high - term.low for term in labels.values()) > len(labels) + 100:
        return []
    if not is_given:
        given = {v for term in labels.values() for v in range(int(term.low), int(term.high) + 1)}
    limits = value_limits(network, {term: node for node, term in labels.items()})
    if not given or not given <= limits.keys():
        return []
    demands = {
        node: min(
            (limits[value][0].get(node, 0) for value in given if term.low <= value <= term.high),
            default=0,
        )
        for node, term in labels.items()
    }
    return [(demands, max(limits[value][1] for value in given))]


def value_limits(
    network: Network, nodes: dict[Term, int]
) -> dict[float, tuple[dict[int, float], float]]:
    """By a value of the labels: the longest row that adds up the nodes that take it."""
    found: dict[float, tuple[dict[int, float], float]] = {}
    for row in network.rows:
        if not row.term.is_open or row.high == inf or len(row.term.arguments) < 2:
            continue
        weights, constant = flatten(row.term)
        by_value: dict[float, dict[int, float]] = defaultdict(lambda: defaultdict(int))
        for term, weight in weights.items():
            is_test = term.operation == terms.RANGE and term.limits[0] == term.limits[1]
            if is_test and weight > 0 and term.arguments[0] in nodes:
                by_value[term.limits[0]][nodes[term.arguments[0]]] += weight
            else:
                constant += weight * (term.low if weight > 0 else term.high)
        for value, demands in by_value.items():
            if len(demands) > len(found.get(value, ({}, 0))[0]):
                found[value] = demands, row.high - constant
    return found
