"""One column for an edge in place of two arcs, on routes whose costs do not depend on direction.

The depots become one node, so their copies are no longer told apart either. As much enters each
node as leaves it, so a difference of potentials may be added to the weights of a row for free. A
row that no potentials make symmetric is dropped. The engine gets a variable for each edge, and the
search branches on those.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.compile.linearisation import cut_graph as forms
from fzn_tree.compile.linearisation.cut_graph import CutGraph
from fzn_tree.compile.linearisation.graph_rows import ROUTES, visits
from fzn_tree.compile.linearisation.lp_builder import LpBuilder, add_to
from fzn_tree.engine.terms import (
    FALSE,
    Literal,
    is_negative,
)
from fzn_tree.model.kinds.graphs import Circuit, Paths

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.linearisation.lp_builder import Sum
    from fzn_tree.compile.records.graph_record import Edge, GraphRecord

    Pair = tuple[int, int]
    Folded = tuple[dict[Pair, int], Sum]  # twice a sum: its weights on edges, and the rest

WIDE_SHARE = 3  # a row is worth potentials if it has an arc for one node in so many
MOST_FITS = 8  # of potentials, each of which reads the whole graph


def fold(lp: LpBuilder, record: GraphRecord, depots: list[int]) -> CutGraph | None:
    """Rewrites the LP's rows and objective, unless it returns None."""
    if record.kind not in ROUTES or record.size < 3:
        return None
    nodes = visits(lp, record)
    required = [node for node, lit in enumerate(nodes) if lp.b.truth(lit) > 0]
    choices: list[list[int]] = [[]]
    if record.kind is not Paths:
        choices = [hub for hub in (sorted(set(depots) & set(required)), required[:1]) if hub]
    for hub in choices:
        folding = Folding(lp, record, hub)
        if folding.is_plain and (graph := folding.apply(nodes)):
            return graph
    return None


def own_starts(lp: LpBuilder, record: GraphRecord, arcs: list[Edge]) -> list[Literal]:
    """Where the model has a literal of its own for "no arc enters this node", it may cost."""
    starts = list(record.starts)
    entering: dict[int, set[int]] = defaultdict(set)
    for _, head, lit in arcs:
        entering[head].update([] if lp.b.truth(lit) < 0 else [lit])
    heads = {frozenset(lits): head for head, lits in entering.items()}
    known = set().union(*entering.values())
    for row in lp.rows:
        if row.low == row.high == 1 and set(row.terms.values()) == {1}:
            others = [key for key in row.terms if key not in known]
            node = heads.get(frozenset(row.terms.keys() - others))
            if node is not None and len(others) == 1 and others[0] >= 0:
                starts[node] = Literal(others[0])
    return starts


class Folding:
    def __init__(self, lp: LpBuilder, record: GraphRecord, hub: list[int]) -> None:
        self.lp = lp
        self.record = record
        self.hub = hub
        self.sink = sink = record.size
        place = [*range(sink)]
        for node in hub:
            place[node] = sink
        arcs = [(place[t], place[h], lit) for t, h, lit in record.possible_edges() if t != h]
        if record.kind is Paths:
            starts = own_starts(lp, record, arcs)
            for node, x in enumerate(record.successors):
                arcs += (
                    (node, sink, lp.b.eq(x, node + record.first)),
                    (sink, node, starts[node]),
                )
        self.arcs: dict[Pair, list[Literal]] = defaultdict(list)
        self.pair_of: dict[int, Pair] = {}
        self.is_plain = True  # each open arc has a positive literal of its own
        for tail, head, lit in arcs:
            truth = lp.b.truth(lit)
            if truth >= 0:
                self.arcs[tail, head].append(lit)
            if truth == 0:
                self.is_plain &= not (is_negative(lit) or lit in self.pair_of or lit in lp.forms)
                self.pair_of[lit] = tail, head
        self.fits = 0

    def apply(self, nodes: list[Literal]) -> CutGraph | None:
        lp = self.lp
        objective = self.folded(lp.objective)
        if objective is None:
            return None
        touched = [row for row in lp.rows if not self.pair_of.keys().isdisjoint(row.terms)]
        folded = {row: self.folded(row.terms) for row in touched}
        lengths = [objective, *(found for found in folded.values() if found)]
        if not any(len(set(weights.values())) > 2 for weights, _ in lengths):
            return None
        edges = self.make_edges()
        lp.rows = [row for row in lp.rows if row not in folded]
        for row, found in folded.items():
            if found is not None:
                lp.add(self.on_edges(found, edges), 2 * row.low, 2 * row.high, row.source)
        lp.objective = self.on_edges(objective, edges)
        lp.divisor *= 2
        self.add_degrees(nodes, edges)
        nodes = [FALSE if node in self.hub else lit for node, lit in enumerate(nodes)]
        links = [(tail, head, key) for (tail, head), key in edges.items() if tail != self.sink]
        return CutGraph(self.record, forms.EDGES, nodes, links)

    def folded(self, total: Sum) -> Folded | None:
        weights: dict[Pair, int] = {}
        rest = {}
        for key, weight in total.items():
            if key in self.pair_of:
                weights[self.pair_of[key]] = weight
            else:
                rest[key] = 2 * weight
        for pair, weight in weights.items():
            parallel = self.arcs[pair]
            if len(parallel) > 1 and any(
                total.get(lit, 0) != weight or lit not in self.pair_of for lit in parallel
            ):
                return None
        turned = [(head, tail) for tail, head in weights]
        if all(
            weights.get(p, 0) == w
            for p, w in zip(turned, weights.values(), strict=True)
            if p in self.arcs
        ):
            return {(min(pair), max(pair)): 2 * weight for pair, weight in weights.items()}, rest
        ends = ({pair[side] for pair in weights} for side in (0, 1))
        is_degree = any(len(nodes) == 1 and self.sink not in nodes for nodes in ends)
        if WIDE_SHARE * len(weights) < self.sink or is_degree or self.fits >= MOST_FITS:
            return None
        self.fits += 1
        found = self.levelled(weights)
        return None if found is None else (found, rest)

    def levelled(self, weights: dict[Pair, int]) -> dict[Pair, int] | None:
        """Twice the weights, less potentials that are fitted on a forest of the two-way pairs."""
        near: dict[int, list[int]] = defaultdict(list)
        for tail, head in self.arcs:
            if (head, tail) in self.arcs:
                near[tail].append(head)
        potential: dict[int, int] = {}
        for start in range(self.sink + 1):
            stack = [] if start in potential else [start]
            potential.setdefault(start, 0)
            for tail in stack:
                for head in near[tail]:
                    if head not in potential:
                        tilt = weights.get((tail, head), 0) - weights.get((head, tail), 0)
                        potential[head] = potential[tail] - tilt
                        stack.append(head)
        found: dict[Pair, int] = {}
        for tail, head in self.arcs:
            weight = 2 * weights.get((tail, head), 0) - potential[tail] + potential[head]
            if found.setdefault((tail, head) if tail < head else (head, tail), weight) != weight:
                return None
        return found

    def make_edges(self) -> dict[Pair, int]:
        """A literal for each, or ~variable where one route may use it both ways."""
        b, record = self.lp.b, self.record
        is_tour = record.kind is Circuit and len(self.hub) == 1
        edges = {}
        for tail, head in self.arcs:
            pair = (tail, head) if tail < head else (head, tail)
            if pair in edges:
                continue
            back = self.arcs.get((head, tail), []) if tail != head else []
            lits = self.arcs[tail, head] + back
            if pair[0] != self.sink and (pair[1] != self.sink or is_tour or not back):
                edges[pair] = self.any_of(lits)
            else:
                uses = b.new_integer(0, len(self.hub) if tail == head else 2)
                self.lp.context.sums.equal(
                    [-1] + [1] * len(lits), [uses, *map(b.of_literal, lits)], 0
                )
                edges[pair] = ~b.var(uses)
        return edges

    def any_of(self, lits: list[Literal]) -> int:
        """A positive literal, so that its column can wait at 0."""
        return lits[0] if len(lits) == 1 else self.lp.context.union(lits)

    def on_edges(self, found: Folded, edges: dict[Pair, int]) -> Sum:
        weights, total = found
        for pair, weight in weights.items():
            if weight:
                add_to(total, self.lp.of_key(edges[pair]), weight)
        return total

    def add_degrees(self, nodes: list[Literal], edges: dict[Pair, int]) -> None:
        degrees: dict[int, Sum] = defaultdict(dict)
        for pair, key in edges.items():
            for end in pair:
                add_to(degrees[end], self.lp.of_key(key))
        for node, degree in degrees.items():
            if node != self.sink:
                self.lp.add(add_to(degree, self.lp.literal(nodes[node]), -2), 0, 0)
            elif self.hub:
                self.lp.add(degree, 2 * len(self.hub), 2 * len(self.hub))
