"""TreeProps by local search: it prunes exactly what the full pass prunes, for the same reasons.

A call that would cost more than a share of a full pass gives up and does the full pass. Calls
that keep giving up stop trying for a while, so the worst case stays close to the full pass alone.
"""

from cython import address, bint, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.engine.graph_variable import GraphVariable
from cython.cimports.fzn_tree.graph.local_dominators import LocalDominators
from cython.cimports.fzn_tree.graph.witnesses import FOUND, STUCK, Witnesses
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.propagators.tree.tree_props import TreeProps
from cython.cimports.libcpp.vector import vector

# Witness paths grow as they are patched. They are rebuilt after this many passes' worth of work.
REBUILD_PERIOD = declare(i64, 16)
MAX_REST = declare(i32, 64)


@final
@cclass
class IncrementalTreeProps(TreeProps):
    local: LocalDominators
    forest: Witnesses
    contractions: i64
    orphans: vector[i32]
    changed: vector[i32]
    fixed: vector[i32]  # by our own removals
    rest: i32  # how many more calls go straight to the full pass
    last_rest: i32

    def __init__(self, graph: GraphVariable) -> None:
        TreeProps.__init__(self, graph)
        self.local = LocalDominators(graph.envelope)
        self.forest = self.local.forest

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        self.graph.sync()
        self.forest.uncontract(self.contractions)
        if self.read < 0 or self.rest:
            return not self.has_news() or self.fall_back()
        pass_cost = self.envelope.size + self.envelope.present
        self.read_feed()
        if self.changed.empty() and self.fixed.empty():
            return True
        self.forest.budget = self.forest.work + pass_cost
        s.save(address(self.local.depth))
        outcome = self.local.update(address(self.orphans), address(self.changed))
        self.graph.engine.work += (self.forest.work + pass_cost - self.forest.budget) // 2
        if outcome == STUCK:
            return self.strand(self.local.stranded)
        if outcome != FOUND:
            self.rest = self.last_rest // 4
            self.last_rest = min(2 * self.last_rest + 1, 4 * MAX_REST)
            return self.fall_back()
        self.last_rest //= 2
        for node in self.fixed:
            self.forest.contract(node)
        if self.forest.work > REBUILD_PERIOD * pass_cost:
            self.rebuild()
        self.save_contractions()
        for arc in self.local.doomed:
            if not self.remove(arc):
                return False
        return True

    @cfunc
    def read_feed(self) -> void:
        self.changed.clear()
        self.fixed.clear()
        for index in range(self.read, self.graph.removals):
            arc = self.graph.removed[index]
            node = self.envelope.tail[arc]
            if self.forest.cut(arc):
                self.orphans.push_back(node)
            if self.changed.empty() or self.changed.back() != node:
                if self.is_own_removal(arc):
                    self.fixed.push_back(node)
                else:
                    self.changed.push_back(node)
        self.store.save(address(self.read))
        self.read = self.graph.removals

    @cfunc
    def fall_back(self) -> bint:
        if not self.full_pass():
            self.rest = max(self.rest, 1)  # the witnesses may have missed some of the feed
            return False
        self.rest = max(self.rest - 1, 0)
        if self.rest == 0:
            self.store.save(address(self.local.depth))
            self.local.adopt(self.dominators)
            self.rebuild()
            for node in range(self.envelope.sink):
                self.forest.contract(node)
            self.save_contractions()
        return True

    @cfunc
    def rebuild(self) -> void:
        roots = vector[i32](1, self.envelope.sink)
        self.forest.rebuild(address(roots))
        self.forest.work = 0
        self.orphans.clear()

    @cfunc
    def save_contractions(self) -> void:
        self.store.save(address(self.contractions))
        self.contractions = self.forest.unions.size()
