"""A forest of limited depth, as a graph with a copy of each node for each depth.

Directed cuts on those copies bound far better than cuts on the forest itself (Gouveia, Simonetti
and Uchoa, 2011). Clauses define each copy's literal from the arcs, so the engine keeps them true.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.compile.linearisation import cut_graph as forms
from fzn_tree.compile.linearisation.cut_graph import CutGraph
from fzn_tree.compile.linearisation.lp_builder import ONE, LpBuilder, add_to
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import TRUE, Literal, is_negative, negation
from fzn_tree.model.kinds.graphs import Forest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.records.graph_record import Edge, GraphRecord
    from fzn_tree.structure.found import Found

DEEPEST = 12
MOST_LINKS = 50_000
SHALLOW_SHARE = 2  # a limit of more than the nodes over this seldom binds


def layered(lp: LpBuilder, record: GraphRecord, found: Found) -> CutGraph | None:
    """Gives the arcs forms, so it comes before any row on them."""
    deepest = max(found.depths, default=0)
    if record.kind is not Forest or not 2 <= deepest <= min(DEEPEST, record.size // SHALLOW_SHARE):
        return None
    arcs = [arc for arc in record.possible_edges() if lp.b.truth(arc[2]) >= 0]
    return Layers(lp, record, arcs).build(found) if len(arcs) * deepest <= MOST_LINKS else None


class Layers:
    """The first nodes are the forest's own. Each leads to its copy at the depth that it has."""

    def __init__(self, lp: LpBuilder, record: GraphRecord, arcs: list[Edge]) -> None:
        self.lp, self.record, self.b = lp, record, lp.b
        self.roots = {tail: lit for tail, head, lit in arcs if tail == head}
        self.arcs = [arc for arc in arcs if arc[0] != arc[1]]
        self.nodes = [TRUE] * record.size
        self.links: list[Edge] = []
        self.copies: dict[int, list[Literal]] = defaultdict(list)  # of each arc, by its place

    def build(self, found: Found) -> CutGraph:
        limits = found.depths
        layer = {node: self.add_copy(node, lit) for node, lit in self.roots.items()}
        to_sink = self.join_roots(layer, found.centres)
        for depth in range(1, max(limits) + 1):
            layer = self.add_layer(layer, [limit >= depth for limit in limits])
        depths: list[list[Literal]] = [[] for _ in range(self.record.size)]
        for tail, _, lit in self.links:
            if tail < self.record.size:
                depths[tail].append(lit)
        for lits in depths:
            self.lp.add(self.lp.literals(lits), 1, 1)
        for place, (_, _, lit) in enumerate(self.arcs):
            self.tie(lit, self.copies[place])
        links = self.links + [(copy, len(self.nodes), lit) for copy, lit in to_sink]
        return CutGraph(self.record, forms.ARCS, self.nodes, links)

    def add_copy(self, node: int, lit: Literal) -> int:
        self.links.append((node, len(self.nodes), lit))
        self.nodes.append(lit)
        return len(self.nodes) - 1

    def join_roots(
        self, layer: dict[int, int], centres: dict[tuple[int, int], int]
    ) -> list[tuple[int, Literal]]:
        """Across a centre, the later root hangs from the earlier. Returns the links to the sink."""
        lp, b = self.lp, self.b
        above: dict[int, list[Literal]] = defaultdict(list)
        below: dict[int, list[Literal]] = defaultdict(list)
        for (early, late), variable in centres.items():
            if early in layer and late in layer and b.truth(lit := b.lit(Handle(variable))) >= 0:
                self.links.append((layer[late], layer[early], lit))
                above[late].append(lit)
                below[early].append(lit)
        to_sink = []
        for node, copy in layer.items():
            is_top = is_root = self.roots[node]
            if lits := above.get(node):
                is_top = b.conjunction([is_root, *map(negation, lits)])
                lp.add(add_to(lp.literals([is_top, *lits]), lp.literal(is_root), -1), 0, 0)
            if lits := below.get(node):
                lp.at_most(add_to(lp.literals(lits), lp.literal(is_top), -1), 0)
            to_sink.append((copy, is_top))
        return to_sink

    def add_layer(self, above: dict[int, int], is_allowed: list[bool]) -> dict[int, int]:
        b = self.b
        leaving: dict[int, list[tuple[int, Literal]]] = defaultdict(list)
        for place, (tail, head, lit) in enumerate(self.arcs):
            if head in above and is_allowed[tail]:
                copy, parent = b.new_literal(), self.nodes[above[head]]
                b.clause([negation(copy), lit])
                b.clause([negation(copy), parent])
                b.clause([copy, negation(lit), negation(parent)])
                self.copies[place].append(copy)
                leaving[tail].append((above[head], copy))
        layer = {}
        for tail, ways in leaving.items():
            is_here, lits = b.new_literal(), [lit for _, lit in ways]
            layer[tail] = self.add_copy(tail, is_here)
            self.links += [(layer[tail], head, lit) for head, lit in ways]
            b.clause([negation(is_here), *lits])
            for lit in lits:
                b.clause([negation(lit), is_here])
            self.lp.add(add_to(self.lp.literals(lits), self.lp.literal(is_here), -1), 0, 0)
        return layer

    def tie(self, arc: Literal, copies: list[Literal]) -> None:
        lp = self.lp
        self.b.clause([negation(arc), *copies])
        if lp.b.truth(arc) or is_negative(arc) or arc in lp.forms:
            lp.add(add_to(lp.literals(copies), lp.literal(arc), -1), 0, 0)
        else:
            lp.forms[arc] = lp.literals(copies) or {ONE: 0}
