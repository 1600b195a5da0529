"""NTrees: sink components <= L <= potential roots.

If L can be no more than the first, loops outside sink components go. If it can be no less than
the second, every potential root is a root. With TreeProps, arc consistent for an interval L.
O(n + m) for a full pass; the incremental form searches only from nodes whose witness arc went.
The reason for the lower bound is the absent arcs that close the smallest sink components; for the
upper bound, the absent loops.
"""

from cython import address, bint, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.graph_variable import GraphVariable
from cython.cimports.fzn_tree.engine.propagator import GRAPH_WIDE, Propagator, lazily
from cython.cimports.fzn_tree.engine.store import FALSE, NONE, Lit, Var, negation
from cython.cimports.fzn_tree.graph.closed_sets import ClosedSets
from cython.cimports.fzn_tree.graph.components import Components
from cython.cimports.fzn_tree.graph.digraph import Digraph, Span
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

# Payloads. A node's number stands for the removal of its loop.
TOO_FEW = declare(i32, -1)
TOO_MANY = declare(i32, -2)
ALL_ROOTS = declare(i32, -3)  # less the node that was made a root
REBUILD_PERIOD = declare(i64, 4)


@final
@cclass
class NTrees(Propagator):
    graph: GraphVariable
    envelope: Digraph
    trees: Var
    loops: vector[Lit]
    potential_roots: i64
    read: i64
    all_roots: i64  # whether every potential root has been made a root
    components: Components
    sets: ClosedSets  # None for a full pass at every call
    sets_read: i64
    contractions: i64
    version: i64  # trailed; differs from `latest_version` after a backtrack past a call
    latest_version: i64
    has_loop: vector[i8]

    def __init__(self, graph: GraphVariable, trees: Var, incremental: bint) -> None:
        self.graph = graph
        self.envelope = graph.envelope
        self.trees = trees
        self.components = Components(graph.envelope)
        self.sets = ClosedSets(graph.envelope) if incremental else None
        self.sets_read = -1

    @cfunc
    def post(self) -> void:
        self.priority = GRAPH_WIDE
        self.graph.subscribe(self)
        self.watch_bounds(self.trees)
        self.loops.assign(self.envelope.sink, FALSE)
        for arc in range(self.graph.arc_lits.size()):
            if self.envelope.head[arc] == self.envelope.sink:
                self.loops[self.envelope.tail[arc]] = self.graph.arc_lits[arc]
                self.potential_roots += 1

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        self.count_potential_roots()
        if not s.set_ub(self.trees, self.potential_roots, lazily(self, TOO_MANY)):
            return False
        if s.lb(self.trees) == self.potential_roots:
            return self.make_all_roots()
        self.graph.sync()
        count = self.count_sink_components()
        if not s.set_lb(self.trees, count, lazily(self, TOO_FEW)):
            return False
        return count < s.ub(self.trees) or self.remove_outer_loops(count)

    @cfunc
    def count_potential_roots(self) -> void:
        s = self.store
        s.save(address(self.read))
        for index in range(self.read, self.graph.removals):
            if self.envelope.head[self.graph.removed[index]] == self.envelope.sink:
                s.save_counter(address(self.potential_roots))
                self.potential_roots -= 1
        self.read = self.graph.removals

    @cfunc
    def make_all_roots(self) -> bint:
        s = self.store
        if self.all_roots:
            return True
        s.save(address(self.all_roots))
        self.all_roots = True
        self.graph.sync()
        roots = self.envelope.predecessors(self.envelope.sink)
        for index in range(roots.count):
            node = roots.items[index]
            if not s.set_true(self.loops[node], lazily(self, ALL_ROOTS - node)):
                return False
        return True

    @cfunc
    def count_sink_components(self) -> i32:
        """Exact, unless the answer is below both bounds of L, where it cannot matter."""
        if self.sets is None:
            self.components.compute()
            return self.components.closed.size()
        s = self.store
        sets = self.sets
        sets.forest.uncontract(self.contractions)
        pass_cost = self.envelope.size + self.envelope.present
        is_current: bint = self.sets_read >= 0 and sets.forest.work < REBUILD_PERIOD * pass_cost
        if is_current:
            if self.version != self.latest_version:
                sets.doubt_all()
            for index in range(self.sets_read, self.graph.removals):
                sets.note_removal(self.graph.removed[index])
            sets.forest.budget = sets.forest.work + 2 * pass_cost
            matters: bint = sets.count > s.lb(self.trees) or sets.count >= s.ub(self.trees)
            is_current = not matters or sets.settle()
        if is_current:
            for index in range(self.sets_read, self.graph.removals):
                sets.forest.contract(self.envelope.tail[self.graph.removed[index]])
        else:
            self.components.compute()
            sets.adopt(self.components)
            sets.forest.work = 0
        s.save(address(self.sets_read))
        s.save(address(self.contractions))
        s.save(address(self.version))
        self.sets_read = self.graph.removals
        self.contractions = sets.forest.unions.size()
        self.latest_version += 1
        self.version = self.latest_version
        return sets.count

    @cfunc
    def remove_outer_loops(self, count: i32) -> bint:
        s = self.store
        roots = self.envelope.predecessors(self.envelope.sink)
        if self.sets is not None and not self.survey_components(roots, count):
            return True
        for index in range(roots.count):
            node = roots.items[index]
            if self.sets is None:
                inside: bint = self.components.is_closed[self.components.leader[node]]
            else:
                inside = self.sets.is_inside(node)
            if not inside and not s.set_false(self.loops[node], lazily(self, node)):
                return False
        return True

    @cfunc
    def survey_components(self, roots: Span, count: i32) -> bint:
        """Update the components with potential roots. False if one holds all the spare ones."""
        sets = self.sets
        self.has_loop.resize(self.envelope.size)
        for index in range(roots.count):
            self.has_loop[roots.items[index]] = True
        complete = True
        for index in range(roots.count):
            leader = sets.members[roots.items[index]].leader
            if complete and sets.is_leader(leader) and sets.has_shrunk[leader]:
                complete = sets.survey(leader, self.has_loop.data(), roots.count - count + 1)
        for index in range(roots.count):
            self.has_loop[roots.items[index]] = False
        return complete

    @cfunc
    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        s = self.store
        if payload >= 0:
            s.because_le(self.trees, s.ub_at(self.trees, at))
            self.explain_closed(s.ub_at(self.trees, at), payload, at)
        elif payload == TOO_FEW:
            self.explain_closed(needed, NONE, at)
        elif payload == TOO_MANY:
            self.explain_absent_loops(-needed, NONE, at)
        else:
            s.because_ge(self.trees, s.lb_at(self.trees, at))
            self.explain_absent_loops(s.lb_at(self.trees, at) - 1, ALL_ROOTS - payload, at)

    @cfunc
    def explain_absent_loops(self, allowed: i64, skipped: i32, at: i32) -> void:
        """Say why at most `allowed` nodes, besides `skipped`, are roots."""
        s = self.store
        for node in range(self.envelope.sink):
            allowed -= node != skipped and not s.was_false(self.loops[node], at)
        for node in range(self.envelope.sink):
            lit = self.loops[node]
            if node != skipped and s.was_false(lit, at) and not s.is_root_false(lit):
                if allowed > 0:
                    allowed -= 1
                else:
                    s.because(negation(lit))

    @cfunc
    def explain_closed(self, count: i64, outsider: i32, at: i32) -> void:
        """Say why `count` disjoint sets of nodes, none with `outsider` in it, each hold a root."""
        s = self.store
        if count <= 0:
            return
        self.graph.rewind(at)
        self.components.compute()
        leader = self.components.leader.data()
        sizes = vector[i32](self.envelope.size)
        for node in range(self.envelope.sink):
            sizes[leader[node]] += 1
        ranking = vector[pair[i32, i32]]()
        for node in self.components.closed:
            if outsider == NONE or leader[outsider] != node:
                ranking.push_back(pair[i32, i32](sizes[node], node))
        sort(ranking.begin(), ranking.end())
        for index in range(count):
            sizes[ranking[index].second] = NONE
        for node in range(self.envelope.sink):
            if sizes[leader[node]] != NONE:
                continue
            chosen = self.graph.chosen_arc(node, at)
            if chosen != NONE and self.stays_inside(chosen):
                s.because(self.graph.arc_lits[chosen])
                continue
            for arc in range(self.envelope.out[node].first, self.envelope.out[node + 1].first):
                if not self.stays_inside(arc):
                    self.graph.explain_absence(arc, at)

    @cfunc
    def stays_inside(self, arc: i32) -> bint:
        head = self.envelope.head[arc]
        leader = self.components.leader.data()
        return head == self.envelope.sink or leader[head] == leader[self.envelope.tail[arc]]
