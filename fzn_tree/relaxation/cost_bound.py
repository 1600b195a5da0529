"""CostBound: propagate a `GraphCost`, from the dual solution of its relaxation.

Each node pays at least its *share*, its least reduced cost. An arc goes if its excess over the
share, plus that along the best path onward to the sink, passes the gap. No rule assumes that the
tree is optimal, so no solution is lost beside other constraints or in enumeration.

The reason is whatever the dual counts on, and the absent arcs that are cheaper than a share.
The bound is redundant, and runs only as often as `Pacing` allows.
"""

from cython import address, bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.propagator import RELAXATION, Propagator
from cython.cimports.fzn_tree.engine.store import NONE, Lit, Reason, negation
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, WeightedDigraph
from cython.cimports.fzn_tree.numeric import ceil_div, clamp, i32, i64, i128
from cython.cimports.fzn_tree.relaxation.graph_cost import GraphCost
from cython.cimports.fzn_tree.relaxation.pacing import Pacing
from cython.cimports.libcpp.vector import vector


@final
@cclass
class CostBound(Propagator):
    cost: GraphCost
    digraph: WeightedDigraph
    pacing: Pacing
    bound: i128  # the dual and the shares
    shares: vector[i64]  # by node: the least reduced cost that it can pay
    distance: vector[i64]
    runs = declare(i64, visibility="readonly")  # of the relaxation

    def __init__(self, cost: GraphCost) -> None:
        self.cost = cost
        self.digraph = cost.digraph
        self.pacing = Pacing(cost.graph.engine)

    @cfunc
    def post(self) -> void:
        self.priority = RELAXATION
        self.is_expensive = True
        self.cost.prepare(self)

    @cfunc
    def propagate(self) -> bint:
        cost = self.cost
        # No bound can refute a branch that holds a tree within the limit.
        if cost.target.is_followed() or not self.pacing.is_due():
            cost.invalidate()
            return True
        self.pacing.begin()
        if not cost.refresh():
            cost.charge()
            return True
        self.runs += 1
        start = self.store.now()
        consistent: bint = True
        if cost.relax():
            self.add_shares()
            consistent = self.raise_total() and self.filter()
        else:
            cost.invalidate()
        cost.charge()
        self.pacing.end(not consistent or self.store.now() > start)
        return consistent

    @cfunc
    def raise_total(self) -> bint:
        s = self.store
        cost = self.cost
        needed: i128 = ceil_div(self.bound, cost.scale) - cost.offset
        if needed > s.ub(cost.total):
            needed = s.ub(cost.total) + 1
        if needed <= s.lb(cost.total):
            return True
        self.explain_bound(self.bound - (needed + cost.offset - 1) * cost.scale - 1, False)
        return s.set_lb(cost.total, clamp(needed), s.reason())

    @cfunc
    def add_shares(self) -> void:
        """Afterwards `reduced` is an arc's excess over the share of its tail."""
        digraph = self.digraph
        digraph.steps += 2 * digraph.arcs.size()
        self.shares.resize(digraph.sink)
        self.bound = self.cost.dual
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

    @cfunc
    def filter(self) -> bint:
        s = self.store
        digraph = self.digraph
        gap = clamp(self.cost.limit() - self.bound)
        if not 0 <= gap < FAR:
            return True
        digraph.distances(address(self.distance), gap + 1)
        reason: Reason = 0
        for index in range(cast(i32, digraph.arcs.size())):
            arc = digraph.arcs.data() + index
            if arc.is_present and arc.reduced + self.distance[arc.head] > gap:
                if not reason:
                    s.because_ub(self.cost.total)
                    self.explain_bound(0, True)
                    reason = s.reason()
                if not s.set_false(self.cost.literal(index), reason):
                    return False
        return True

    @cfunc
    def explain_bound(self, slack: i128, with_distances: bint) -> void:
        """Say why the weight is at least `bound - slack`."""
        s = self.store
        if s.level == 0:
            return
        self.cost.explain_relaxation()
        digraph = self.digraph
        digraph.steps += 2 * digraph.arcs.size()
        for node in range(digraph.sink):
            loss: i64 = 0  # what the node's share would fall by, knowing only the root
            if not s.is_root_true(self.cost.graph.node_lits[node]):
                loss = max(loss, self.shares[node])
            for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
                loss = max(loss, -digraph.arcs[index].reduced)
            if with_distances or loss > slack:
                self.explain_node(node, with_distances)
            else:
                slack -= loss

    @cfunc
    def explain_node(self, node: i32, with_distances: bint) -> void:
        s = self.store
        digraph = self.digraph
        lit = self.cost.graph.node_lits[node]
        start = s.named()
        chosen: Lit = NONE
        for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
            arc = digraph.arcs.data() + index
            if arc.is_present:
                chosen = self.cost.literal(index) if s.is_true(self.cost.literal(index)) else chosen
            elif arc.reduced < 0 or (
                with_distances and arc.reduced + self.distance[arc.head] < self.distance[node]
            ):
                self.cost.graph.explain_absence(self.cost.numbers[index], s.now())
        if self.shares[node] > 0:
            s.because(lit)
        if s.named() > start and (chosen != NONE or s.is_false(lit)):
            s.retract(start)
            s.because(negation(lit) if chosen == NONE else chosen)
