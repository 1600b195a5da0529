"""GraphCost: the weight of a graph's arcs is at most `total + offset`. The base of the relaxations.

Each selected node has one arc and a path to the sink. A subclass finds a dual solution, such that

    weight >= dual + the sum of the reduced costs of the selected arcs.

It infers nothing and decides nothing: `CostBound` and `Guide` do that with what it finds.
"""

from cython import address, bint, cast, declare, void
from cython.cimports.fzn_tree.engine.graph_variable import GraphVariable
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.engine.store import Lit, Var, minus, negation
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.graph.weighted_digraph import Arc, WeightedDigraph
from cython.cimports.fzn_tree.numeric import i32, i64, i128, u64
from cython.cimports.fzn_tree.relaxation.target import Target

STEPS_PER_WORK = declare(
    i64, 8
)  # visits to an arc that take as long as a unit of the engine's work


class GraphCost:
    def __init__(self, graph: GraphVariable, weights: list[int], total: Var, offset: i128) -> None:
        self.store = graph.store
        self.graph = graph
        self.digraph = WeightedDigraph(graph.envelope.sink)
        self.weights = weights
        self.total = total
        self.offset = offset
        self.scale = 1
        self.target = Target(self.store)
        self.latest_version = 1

    def prepare(self, bound: Propagator) -> void:
        """At the root. Have `bound` woken by whatever the relaxation reads."""
        self.graph.subscribe(bound)
        bound.watch_lb(minus(self.total))
        for lit in self.graph.node_lits:
            bound.watch_literal(lit)
        self.rebuild()

    def relax(self) -> bint:
        """Set `dual` and the reduced costs. False if there is no tree, which others explain."""
        raise NotImplementedError

    def explain_relaxation(self) -> void:
        """Name the atoms that `dual` counts on."""

    def side_signature(self) -> i64:
        """A number that changes whenever something besides the graph and the limit matters."""
        return 0

    def supports(self, index: i32) -> bint:
        """Whether the bound may rise once this arc is gone."""
        return self.digraph.arcs[index].reduced == 0

    def literal(self, index: i32) -> Lit:
        return self.graph.arc_lits[self.numbers[index]]

    def limit(self) -> i128:
        return (self.offset + self.store.ub(self.total)) * self.scale

    def rebuild(self) -> void:
        """At the root, leave out the arcs that are gone for good."""
        envelope = self.graph.envelope
        self.digraph.arcs.clear()
        self.numbers.clear()
        for arc in range(cast(i32, self.weights.size())):
            if not self.store.is_false(self.graph.arc_lits[arc]):
                cost = self.scale * self.weights[arc]
                self.digraph.arcs.push_back(Arc(cost, 0, envelope.tail[arc], envelope.head[arc], 1))
                self.numbers.push_back(arc)
        self.digraph.index()

    def refresh(self) -> bint:
        """Read the graph into the digraph. Returns whether the last relaxation is out of date."""
        s = self.store
        digraph = self.digraph
        is_stale: bint = not self.is_current()
        s.save(address(self.version))
        self.latest_version += 1
        self.version = self.latest_version
        digraph.steps += digraph.arcs.size()
        absent: i32 = 0
        for index in range(cast(i32, digraph.arcs.size())):
            is_present = not s.is_false(self.literal(index))
            if not is_present:
                absent += 1
                is_stale = is_stale or (digraph.arcs[index].is_present and self.supports(index))
            digraph.arcs[index].is_present = is_present
        signature: u64 = cast(u64, s.ub(self.total)) * 1000003 + self.side_signature()
        for node in range(digraph.sink):
            is_required = s.is_true(self.graph.node_lits[node])
            is_stale = is_stale or is_required != digraph.is_required[node]
            digraph.is_required[node] = is_required
        is_stale = is_stale or cast(i64, signature) != self.signature
        self.signature = signature
        if absent and s.level == 0:
            self.rebuild()
            return True
        return is_stale

    def invalidate(self) -> void:
        self.latest_version += 1

    def is_current(self) -> bint:
        """Whether the last relaxation was of this branch, and nothing has been missed since."""
        return self.version == self.latest_version

    def aim_at_tree(self, weight: i128) -> void:
        """Make the digraph's tree the target."""
        digraph = self.digraph
        self.target.reset(weight)
        for node in range(digraph.sink):
            if digraph.tree[node] == NO_NODE:
                self.target.lits.push_back(negation(self.graph.node_lits[node]))
        for index in digraph.tree:
            if index != NO_NODE:
                self.target.lits.push_back(self.literal(index))

    def charge(self) -> void:
        """Add what has been done on the digraph to the engine's work."""
        self.graph.engine.work += self.digraph.steps // STEPS_PER_WORK
        self.digraph.steps %= STEPS_PER_WORK
