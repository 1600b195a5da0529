"""CostBound: the weight of a graph's arcs is at most `total + offset`. The base of the relaxations.

Each selected node has one arc and a path to the sink. A subclass finds a dual solution, such that

    weight >= dual + the sum of the reduced costs of the selected arcs.

Each node pays at least its *share*, its least reduced cost. An arc goes if its excess over the
share, plus that along the best path onward to the sink, passes the gap. No rule assumes that the
tree is optimal, so no solution is lost beside other constraints or in enumeration.

The reason is whatever the dual counts on, and the absent arcs that are cheaper than a share.
The bound also guides search: it leads to a tree that is within the limit whenever it knows one.
"""

from cython import address, bint, cast, void
from cython.cimports.fzn_tree.engine.graph_variable import GraphVariable
from cython.cimports.fzn_tree.engine.propagator import RELAXATION, Brancher
from cython.cimports.fzn_tree.engine.store import NONE, Atom, Lit, Reason, Var, minus, negation
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, Arc, WeightedDigraph
from cython.cimports.fzn_tree.numeric import ceil_div, clamp, i32, i64, i128, u64


class CostBound(Brancher):
    def __init__(self, graph: GraphVariable, weights: list, total: Var, offset: i128) -> None:
        self.graph = graph
        self.digraph = WeightedDigraph(graph.envelope.sink)
        self.weights = weights
        self.total = total
        self.offset = offset
        self.scale = 1
        self.latest_version = 1

    def literal(self, index: i32) -> Lit:
        return self.graph.arc_lits[self.numbers[index]]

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

    def branch(self) -> bint:
        """Choose a decision when no tree within the limit is known."""
        return False

    def post(self) -> void:
        self.priority = RELAXATION
        self.graph.subscribe(self)
        self.watch_lb(minus(self.total))
        for lit in self.graph.node_lits:
            self.watch_literal(lit)
        self.rebuild()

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

    def limit(self) -> i128:
        return (self.offset + self.store.ub(self.total)) * self.scale

    def refresh(self) -> bint:
        """Read the graph into the digraph. Returns whether the last relaxation is out of date."""
        s = self.store
        digraph = self.digraph
        is_stale: bint = self.version != self.latest_version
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

    def propagate(self) -> bint:
        s = self.store
        if self.is_following():  # a tree within the limit is known, so no bound can refute it
            self.latest_version += 1
            return True
        is_stale: bint = self.refresh()
        s.save(address(self.version))
        self.latest_version += 1
        self.version = self.latest_version
        if not is_stale:
            return True
        self.graph.engine.work += 4 * self.digraph.arcs.size()
        if not self.relax():
            self.latest_version += 1
            return True
        self.add_shares()
        needed: i128 = ceil_div(self.bound, self.scale) - self.offset
        if needed > s.ub(self.total):
            needed = s.ub(self.total) + 1
        if needed > s.lb(self.total):
            self.explain_bound(self.bound - (needed + self.offset - 1) * self.scale - 1, False)
            if not s.set_lb(self.total, clamp(needed), s.reason()):
                return False
        return self.filter()

    def add_shares(self) -> void:
        """Afterwards `reduced` is an arc's excess over the share of its tail."""
        digraph = self.digraph
        self.shares.resize(digraph.sink)
        self.bound = self.dual
        for node in range(digraph.sink):
            first, end = digraph.first_out[node], digraph.first_out[node + 1]
            share: i64 = FAR if digraph.is_required[node] else 0
            for index in range(first, end):
                if digraph.arcs[index].is_present:
                    share = min(share, digraph.arcs[index].reduced)
            for index in range(first, end):
                digraph.arcs[index].reduced -= share
            self.shares[node] = share
            self.bound += share

    def filter(self) -> bint:
        s = self.store
        digraph = self.digraph
        gap = clamp(self.limit() - self.bound)
        if not 0 <= gap < FAR:
            return True
        digraph.distances(address(self.distance), gap + 1)
        reason: Reason = 0
        for index in range(cast(i32, digraph.arcs.size())):
            arc = digraph.arcs.data() + index
            if arc.is_present and arc.reduced + self.distance[arc.head] > gap:
                if not reason:
                    s.because_ub(self.total)
                    self.explain_bound(0, True)
                    reason = s.reason()
                if not s.set_false(self.literal(index), reason):
                    return False
        return True

    def explain_bound(self, slack: i128, with_distances: bint) -> void:
        """Say why the weight is at least `bound - slack`."""
        s = self.store
        if s.level == 0:
            return
        self.explain_relaxation()
        digraph = self.digraph
        for node in range(digraph.sink):
            loss: i64 = 0  # what the node's share would fall by, knowing only the root
            if not s.is_root_true(self.graph.node_lits[node]):
                loss = max(loss, self.shares[node])
            for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
                loss = max(loss, -digraph.arcs[index].reduced)
            if with_distances or loss > slack:
                self.explain_node(node, with_distances)
            else:
                slack -= loss

    def explain_node(self, node: i32, with_distances: bint) -> void:
        s = self.store
        digraph = self.digraph
        lit = self.graph.node_lits[node]
        start = s.named()
        chosen: Lit = NONE
        for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
            arc = digraph.arcs.data() + index
            if arc.is_present:
                chosen = self.literal(index) if s.is_true(self.literal(index)) else chosen
            elif arc.reduced < 0 or (
                with_distances and arc.reduced + self.distance[arc.head] < self.distance[node]
            ):
                self.graph.explain_absence(self.numbers[index], s.now())
        if self.shares[node] > 0:
            s.because(lit)
        if s.named() > start and (chosen != NONE or s.is_false(lit)):
            s.retract(start)
            s.because(negation(lit) if chosen == NONE else chosen)

    def aim_at_tree(self, weight: i128) -> void:
        """Make the digraph's tree the target of the next decisions."""
        digraph = self.digraph
        self.target.clear()
        self.target_weight = weight
        self.followed_level = 0
        for node in range(digraph.sink):
            if digraph.tree[node] == NO_NODE:
                self.target.push_back(negation(self.graph.node_lits[node]))
        for index in digraph.tree:
            if index != NO_NODE:
                self.target.push_back(self.literal(index))

    def is_following(self) -> bint:
        s = self.store
        return 0 < s.level == self.followed_level and s.is_true(self.target[self.followed])

    def follow_target(self) -> bint:
        s = self.store
        if not self.is_following():
            self.followed = 0
            for lit in self.target:
                if s.is_false(lit) or self.target_weight * self.scale > self.limit():
                    self.followed = self.target.size()
                    break
        while self.followed < cast(i32, self.target.size()) and s.is_true(
            self.target[self.followed]
        ):
            self.followed += 1
        if self.followed == cast(i32, self.target.size()) or s.is_false(self.target[self.followed]):
            self.target.clear()
            self.followed_level = 0
            return False
        self.decision = Atom(self.target[self.followed], 0)
        self.followed_level = s.level + 1
        return True

    def choose(self) -> bint:
        return self.follow_target() or (self.version == self.latest_version and self.branch())
