"""The cut that breaks a graph constraint: which nodes cannot reach which."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

from fzn_tree.compile.views.handles import Handle
from fzn_tree.errors import InputError
from fzn_tree.model.kinds.graphs import Circuit, Forest, OnEdges, OnSuccessors
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.options import Options
from fzn_tree.solve.clash.soft_and_hard import SoftAndHardParts
from fzn_tree.solve.clash.submodel import Submodel
from fzn_tree.solve.diagnosis import explain, reached, turned
from fzn_tree.solve.pipeline import Pipeline

MOST_RANGES = 12  # in a list of nodes
MOST_BRIDGES = 4
BRIDGE_WORK = 500_000  # edges visited in the search for bridges


class Values:
    """What the other constraints leave, by propagation alone."""

    def __init__(self, submodel: Submodel, pipeline: Pipeline) -> None:
        self.references = submodel.references
        self.pipeline = pipeline

    def nodes(self, item: Reference | int, first: int, count: int) -> list[int]:
        """Counted from 0."""
        if not isinstance(item, Reference):
            return [item - first] if 0 <= item - first < count else []
        builder, handle = self.pipeline.problem.builder, Handle(self.references[item.number].number)
        low, high = self.bounds(item)
        if builder.has_equalities(handle) or high - low <= count:
            values = builder.values(handle)
        else:
            values = list(range(max(low, first), min(high + 1, first + count)))
        return [value - first for value in values if 0 <= value - first < count]

    def bounds(self, item: Reference | int) -> tuple[int, int]:
        if not isinstance(item, Reference):
            return item, item
        builder, handle = self.pipeline.problem.builder, Handle(self.references[item.number].number)
        return builder.lb(handle), builder.ub(handle)


def find_cut(
    parts: SoftAndHardParts, pieces: list[int], number: int, options: Options
) -> list[str]:
    """Sentences on a graph constraint among the pieces; none unless its graph falls apart."""
    constraint = parts.constraint(number)
    others = [piece for piece in pieces if piece != number]
    submodel = Submodel(parts, others, seen=[number])
    options = copy(options)
    options.presolve = options.recognises_by_hand = False
    try:
        pipeline = Pipeline(submodel.model, options)
    except InputError:
        return []
    if not pipeline.propagate():
        return []
    values = Values(submodel, pipeline)
    if isinstance(constraint, OnSuccessors):
        cut = successor_cut(constraint, values)
        return [cut] if cut else []
    assert isinstance(constraint, OnEdges)
    graph = Subgraph.of(constraint, values)
    if cut := graph.cut():
        return [cut]
    used = set(parts.cone(piece for piece in others if piece >= 0 or ~piece in parts.ranks))
    shared = [isinstance(edge, Reference) and edge.number in used for edge in constraint.edges]
    return list(graph.bridges(shared))


def listing(nodes: set[int] | list[int], first: int) -> str:
    pairs = Ranges.of(node + first for node in nodes).pairs
    runs = [
        f"{low}..{high}" if high > low + 1 else ", ".join(map(str, range(low, high + 1)))
        for low, high in pairs[:MOST_RANGES]
    ]
    more = Ranges(pairs[MOST_RANGES:]).size()
    return f"node{'s' * (len(nodes) > 1)} {', '.join(runs)}" + f" and {more} more" * bool(more)


def successor_cut(graph: OnSuccessors, values: Values) -> str:
    first, count = graph.first, len(graph.successors)
    arcs = [values.nodes(successor, first, count) for successor in graph.successors]
    everyone = set(range(count))
    if isinstance(graph, Forest):
        roots = [node for node in range(count) if node in arcs[node]]
        if not roots:
            return "no node can be a root" if count else ""
        if stranded := everyone - reached(roots, turned(arcs)):
            return (
                f"{listing(stranded, first)} cannot reach a possible root: {listing(roots, first)}"
            )
        return explain(arcs, *values.bounds(graph.trees), lambda node: node + first)
    visited = {node for node in everyone if type(graph) is Circuit or node not in arcs[node]}
    if not visited:
        return ""
    if missed := visited - (ahead := reached([min(visited)], arcs)):
        return f"{listing(ahead, first)} cannot reach {listing(missed, first)}"
    if stranded := visited - (behind := reached([min(visited)], turned(arcs))):
        return f"{listing(stranded, first)} cannot reach {listing(behind, first)}"
    return ""


@dataclass
class Subgraph:
    """What is left of a graph on node and edge variables. Nodes count from 0."""

    is_directed: bool
    first: int
    count: int
    edges: dict[int, tuple[int, int]]  # those still possible, by their places
    required: set[int]
    ends: list[list[int]]  # the possible roots, or sources and then targets

    @staticmethod
    def of(graph: OnEdges, values: Values) -> "Subgraph":
        nodes, first = graph.nodes, graph.first
        possible = {node for node, item in enumerate(nodes) if values.bounds(item)[1]}
        required = {node for node, item in enumerate(nodes) if values.bounds(item)[0]}
        left = {}
        for place, item in enumerate(graph.edges):
            pair = graph.tails[place] - first, graph.heads[place] - first
            is_chosen, is_possible = values.bounds(item)
            if is_possible and possible.issuperset(pair):
                left[place] = pair
            if is_chosen:
                required.update(pair)
        choices = [values.nodes(end, first, len(nodes)) for end in graph.ends]
        required.update(choice[0] for choice in choices if len(choice) == 1)
        return Subgraph(graph.is_directed(), first, len(nodes), left, required, choices)

    def cut(self, without: int = -1) -> str:
        arcs: list[list[int]] = [[] for _ in range(self.count)]
        for place, (tail, head) in self.edges.items():
            if place != without:
                arcs[tail].append(head)
                if not self.is_directed:
                    arcs[head].append(tail)
        starts = self.ends[:1]
        if self.required and not self.is_directed:
            starts = [[min(self.required)], *starts]
        for start in filter(None, starts):
            ahead = reached(start, arcs)
            missed = self.required - ahead
            if len(self.ends) == 2 and ahead.isdisjoint(self.ends[1]):
                missed = missed or set(self.ends[1])
            if missed:
                return self.sentence(set(start) | (ahead & self.required), missed)
        targets = self.ends[1] if len(self.ends) == 2 else []
        if targets and (stranded := self.required - reached(targets, turned(arcs))):
            return self.sentence(stranded, set(targets))
        return ""

    def sentence(self, sources: set[int], targets: set[int]) -> str:
        return f"{listing(sources, self.first)} cannot reach {listing(targets, self.first)}"

    def bridges(self, is_shared: list[bool]) -> Iterator[str]:
        """Edges that the graph cannot do without, of those that other constraints speak of."""
        places = [place for place in self.edges if is_shared[place]]
        found = 0
        for place in places[: BRIDGE_WORK // (len(self.edges) + self.count + 1)]:
            if found < MOST_BRIDGES and (cut := self.cut(place)):
                tail, head = (node + self.first for node in self.edges[place])
                found += 1
                yield f"without the edge from {tail} to {head}, {cut}"
