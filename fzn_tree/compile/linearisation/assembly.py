"""From a compiled model to its linear relaxation, with the cuts that suit its graphs."""

from __future__ import annotations

from collections import defaultdict
from math import inf

from fzn_tree.compile.linearisation import cut_graph as forms
from fzn_tree.compile.linearisation import graph_rows, reductions, tightening
from fzn_tree.compile.linearisation.folding import fold
from fzn_tree.compile.linearisation.layers import layered
from fzn_tree.compile.linearisation.lp_builder import ONE, LpBuilder
from fzn_tree.compile.linearisation.model_rows import ModelRows
from fzn_tree.compile.linearisation.splits import add_splits
from fzn_tree.compile.linearisation.value_links import link_values
from fzn_tree.engine.terms import (
    Literal,
    Variable,
    positive,
)
from fzn_tree.relaxation.cuts.ascent import Ascent
from fzn_tree.relaxation.cuts.blossoms import Blossoms
from fzn_tree.relaxation.cuts.capacity import CapacityCuts
from fzn_tree.relaxation.cuts.connectivity import Connectivity
from fzn_tree.relaxation.cuts.layout import Layout
from fzn_tree.relaxation.cuts.node_separators import NodeSeparators
from fzn_tree.relaxation.cuts.packing import Packing
from fzn_tree.relaxation.cuts.rounding import Rounding
from fzn_tree.relaxation.linear.programme import Programme
from fzn_tree.structure.found import Found

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.compile.linearisation.cut_graph import CutGraph
    from fzn_tree.compile.records.graph_record import GraphRecord
    from fzn_tree.relaxation.linear.separator import Separator

    Findings = dict[int, Found]  # by the number of a graph's constraint

FIRST_LINKS = 4  # at each end of a node, the cheapest, that start in the simplex
DENSE = 6  # links for each node, above which the others wait to be priced in


class Assembly:
    """After `run`, `programme` and `separators` make the relaxation."""

    def __init__(
        self, context: Context, objective: Variable, findings: Findings, is_float: bool = False
    ) -> None:
        self.context = context
        self.lp = LpBuilder(context)
        self.objective = objective
        self.is_float = is_float
        self.scale, self.shift = 1.0, 0.0  # the programme's units, from a float objective's
        self.findings = findings
        self.programme = Programme(context.b.engine.store)
        self.separators: list[Separator] = []
        self.descriptions: list[str] = []
        self.layers: dict[GraphRecord, CutGraph | None] = {}

    def run(self) -> bool:
        """Returns whether there is a relaxation to speak of."""
        lp, records = self.lp, self.context.graphs
        for record in records:
            graph_rows.give_edges_forms(lp, record)
            found = self.found_on(record)
            self.layers[record] = None if found.capacities else layered(lp, record, found)
        ModelRows(lp).run()
        if not records:
            add_splits(lp)
        for record in records:
            graph_rows.count_trees(lp, record)
            for total in self.found_on(record).totals:
                graph_rows.add_total(lp, record, total.steps, total.weights)
        if not self.read_objective():
            return False
        if not self.is_float:  # that one is open already
            reductions.open_objective(lp)
        graphs = [graph for record in records if (graph := self.cut_graph(record))]
        if self.context.b.engine.infeasible:
            return False
        drawn = {positive(lit) for graph in graphs for lit in graph.nodes}
        drawn.update(
            positive(Literal(key)) for graph in graphs for _, _, key in graph.links if key >= 0
        )
        reductions.drop_unused_definitions(lp, drawn)
        if any(graph.record.successors or graph.record.rooted for graph in graphs):
            drawn.update(key for graph in graphs for _, _, key in graph.links if key < 0)
            reductions.drop_side_rows(lp, drawn)
        if self.context.may_probe:
            from fzn_tree.compile.linearisation.exclusions import add_exclusions

            add_exclusions(lp)
        tightening.tighten_weights(lp)
        reductions.merge_cliques(lp)
        link_values(lp, [key for key in drawn if key < 0 or not lp.b.truth(Literal(key))])
        if not (reductions.drop_oversized(lp) and lp.rows and lp.objective.keys() - {ONE}):
            return False
        if not records:
            tightening.merge_parallel(lp)
        self.fill()
        for graph in graphs:
            self.add_separators(graph)
        self.separators += Packing(self.programme), Rounding(self.programme)
        return True

    def read_objective(self) -> bool:
        """With the rows of the floats. An integer that reads a float objective takes its place."""
        lp, record = self.lp, self.context.floats
        if record is not None and not self.context.are_floats_idle:
            from fzn_tree.compile.linearisation.float_rows import FloatRows
            from fzn_tree.compile.linearisation.float_scaling import FloatScaling

            floats = FloatRows(lp, record)
            floats.run(self.objective)
            scaling = FloatScaling(floats)
            scaling.add_rows()
            if self.is_float:
                from fzn_tree.search.float_precision import Precision

                precision = Precision(record.scales, self.context.options.float_precision, {})
                reading = scaling.scale_objective(
                    self.objective, precision.absolute or precision.step
                )
                self.objective = self.objective if reading is None else reading
                self.scale, self.shift = scaling.scale, scaling.shift
                return reading is not None
        lp.objective = dict(lp.engine_variable(self.objective))
        return not self.is_float

    def found_on(self, record: GraphRecord) -> Found:
        return self.findings.get(record.number) or Found()

    def cut_graph(self, record: GraphRecord) -> CutGraph | None:
        if self.context.b.engine.infeasible or self.is_idle_reverse(record):
            return None
        special = self.layers[record] or fold(self.lp, record, self.found_on(record).depots)
        graph = special or graph_rows.cut_graph_of(self.lp, record)
        is_plain = not (special or self.found_on(record).capacities or self.context.floats)
        if graph and is_plain and record.trees is not None and self.context.options.presolve:
            from fzn_tree.compile.linearisation.dead_ends import drop_dead_ends

            drop_dead_ends(self.lp, graph)
        return graph

    def is_idle_reverse(self, record: GraphRecord) -> bool:
        """Whether it is another graph again, by predecessors that cost nothing."""
        predecessors = (found.predecessors for found in self.findings.values())
        if all(own.isdisjoint(record.successors) for own in predecessors):
            return False
        return self.lp.objective.keys().isdisjoint(lit for *_, lit in record.possible_edges())

    def fill(self) -> None:
        lp, programme = self.lp, self.programme
        costs = {key: weight for key, weight in lp.objective.items() if key != ONE and weight}
        programme.set_objective(costs, lp.objective.get(ONE, 0), lp.divisor)
        for row in lp.rows:
            low = None if row.low == -inf else int(row.low)
            programme.add_row(row.terms, low, None if row.high == inf else int(row.high))
        programme.freeze(~positive(self.objective))
        for lit in lp.hidden if self.context.options.check_explanations else ():
            programme.freeze(lit)  # the checker could not follow an inference on it

    def ref(self, key: int) -> int:
        return self.programme.ref(Literal(key)) if key >= 0 else 2 * self.programme.column(key)

    def add_separators(self, graph: CutGraph) -> None:
        nodes = [self.ref(lit) for lit in graph.nodes]
        links = [(tail, head, ref) for tail, head, key in graph.links if (ref := self.ref(key))]
        is_exact = graph.form in (forms.ARCS, forms.EDGES)
        layout = Layout(
            self.programme, nodes, links, graph.ranks, graph.form != forms.EDGES, is_exact
        )
        for group in self.groups(graph):
            layout.add_target(group)
        if graph.form == forms.NEIGHBOURS:
            self.add(NodeSeparators(layout), "node separators")
            self.programme.prefer(nodes)
            return
        cuts = "subtour cuts" if graph.record.kind in graph_rows.ROUTES else "directed cuts"
        is_layered = self.layers[graph.record] is not None
        self.add(Connectivity(layout), f"{cuts} by depth" if is_layered else cuts)
        if graph.form == forms.EDGES:
            self.add(Blossoms(layout), "blossoms")
        for capacity in self.found_on(graph.record).capacities if is_exact else ():
            self.add(CapacityCuts(layout, capacity.demands, capacity.limit), "capacity cuts")
        kept: set[int] = set()
        if graph.form == forms.ARCS and graph.record.kind not in graph_rows.ROUTES:
            kept.update(Ascent(layout).seed())
        if is_layered or not graph.record.successors:
            self.programme.prefer(nodes)
        if len(links) > DENSE * len(nodes):
            self.defer(links, len(nodes), kept)

    def add(self, separator: Separator, description: str) -> None:
        self.separators.append(separator)
        self.descriptions += [description] * (description not in self.descriptions)

    def groups(self, graph: CutGraph) -> list[list[int]]:
        """Sets of nodes of which the model selects at least one."""
        node_of: dict[int, int] = {
            lit: node for node, lit in enumerate(graph.nodes) if not self.lp.b.truth(lit)
        }
        groups = []
        for row in self.lp.rows if node_of else ():
            if row.low == -inf and len(row.terms) > 1 and min(row.terms) >= 0:
                lits = [key + (weight > 0) for key, weight in row.terms.items()]
                unselected = sum(weight for weight in row.terms.values() if weight > 0)
                if unselected > row.high and all(lit in node_of for lit in lits):
                    groups.append([node_of[lit] for lit in lits])
        return groups

    def defer(self, links: list[tuple[int, int, int]], sink: int, kept: set[int]) -> None:
        """Links are ranked by their cost, or else by their weight in the longest row."""
        programme = self.programme
        lengths = {ref: programme.cost(ref) for _, _, ref in links}
        if not any(lengths.values()):
            longest = max(self.lp.rows, key=lambda row: len(row.terms)).terms
            lengths |= {self.ref(key): abs(weight) for key, weight in longest.items()}
        ends: dict[int, list[int]] = defaultdict(list)
        for tail, head, ref in links:
            ends[tail].append(ref)
            ends[~head].append(ref)
        kept.update(ends.pop(~sink, ()))
        for refs in ends.values():
            kept.update(sorted(refs, key=lengths.__getitem__)[:FIRST_LINKS])
        programme.defer([ref for _, _, ref in links if ref not in kept and ref > 1])
