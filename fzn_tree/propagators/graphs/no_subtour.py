"""NoSubtour: the successors form at most one cycle besides loops, and it holds every other node.

A chain of fixed arcs may not close while a node outside it cannot be a loop; once one closes, all
the other nodes are loops. O(n). The reason is the chain's arcs, and that node.
"""

from cython import bint, cast, cclass, cfunc, final, void
from cython.cimports.fzn_tree.engine.propagator import LINEAR, Propagator
from cython.cimports.fzn_tree.engine.store import NONE, Lit, Reason, Var, negation
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.libcpp.vector import vector


@final
@cclass
class NoSubtour(Propagator):
    """The variables are encoded, and the caller keeps them different."""

    successors: vector[Var]
    first: i64
    following: vector[i32]  # by node: its fixed successor, unless that is itself
    is_entered: vector[i8]
    chain_of: vector[i32]  # by node: where its chain starts
    chain: vector[i32]

    def __init__(self, successors: list[Var], first: i64) -> None:
        self.successors = successors
        self.first = first

    @cfunc
    def post(self) -> void:
        self.priority = LINEAR
        for node in range(cast(i32, self.successors.size())):
            self.watch_fixing(self.successors[node])
            self.watch_literal(negation(self.arc(node, node)))

    @cfunc
    def arc(self, tail: i32, head: i32) -> Lit:
        return self.store.equality(self.successors[tail], self.first + head)

    @cfunc
    def propagate(self) -> bint:
        s = self.store
        count: i32 = self.successors.size()
        self.following.assign(count, NONE)
        self.chain_of.assign(count, NONE)
        self.is_entered.assign(count, False)
        for node in range(count):
            var = self.successors[node]
            if s.is_fixed(var) and s.lb(var) - self.first != node:
                self.following[node] = s.lb(var) - self.first
                self.is_entered[self.following[node]] = True
        for cycles in range(2):  # whatever the open chains leave is a cycle
            for node in range(count):
                is_start: bint = self.following[node] != NONE and self.is_entered[node] == cycles
                if is_start and self.chain_of[node] == NONE and not self.follow(node):
                    return False
        return True

    @cfunc
    def follow(self, start: i32) -> bint:
        s = self.store
        self.chain.clear()
        node = start
        while node != NONE and self.chain_of[node] == NONE:
            self.chain_of[node] = start
            self.chain.push_back(node)
            node = self.following[node]
        closing = self.arc(self.chain.back(), start)
        if s.is_false(closing) or self.chain.size() == 1:
            return True
        reason: Reason = 0
        for node in range(cast(i32, self.successors.size())):
            loop = self.arc(node, node)
            if self.chain_of[node] == start or s.is_true(loop):
                continue
            if s.is_false(loop):
                s.because(negation(loop))
                return s.set_false(closing, self.explain_chain())
            if s.is_true(closing):
                if not reason:
                    s.because(closing)
                    reason = self.explain_chain()
                s.set_true(loop, reason)
        return True

    @cfunc
    def explain_chain(self) -> Reason:
        for index in range(1, self.chain.size()):
            self.store.because(self.arc(self.chain[index - 1], self.chain[index]))
        return self.store.reason()
