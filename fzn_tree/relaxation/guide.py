"""Guide: branch as a `GraphCost` suggests. It leads to a tree within the limit if it knows one."""

from cython import bint, declare, void
from cython.cimports.fzn_tree.engine.propagator import Brancher
from cython.cimports.fzn_tree.engine.store import NONE, Atom
from cython.cimports.fzn_tree.numeric import floor_div, i64
from cython.cimports.fzn_tree.relaxation.graph_cost import GraphCost

FIRST_TREE_SPACING = declare(i64, 16)  # the search gets this many times the work of an attempt


class Guide(Brancher):
    def __init__(self, cost: GraphCost) -> None:
        self.cost = cost
        self.store = cost.store

    def find_first_tree(self) -> void:
        """While the bound waits for a first solution, aim at a tree if one can be had cheaply."""

    def catch_up(self) -> bint:
        """Do the least that `branch` needs, keeping the last dual. False if there is no tree."""
        return True

    def branch(self) -> bint:
        """Choose a decision from the relaxation, when there is no target."""
        return False

    def choose(self) -> bint:
        cost = self.cost
        engine = cost.graph.engine
        if self.follow_target():
            return True
        if engine.affords_expense():
            has_chosen: bint = False
            if cost.is_current():
                has_chosen = self.branch()
            else:  # the bound has backed off
                cost.refresh()
                cost.invalidate()
                has_chosen = self.catch_up() and (self.follow_target() or self.branch())
            cost.charge()
            return has_chosen
        if engine.resting or engine.work < self.next_first_tree:
            return False
        start = engine.work
        cost.refresh()
        cost.invalidate()
        self.find_first_tree()
        cost.charge()
        self.next_first_tree = engine.work + FIRST_TREE_SPACING * (engine.work - start)
        return self.follow_target()

    def follow_target(self) -> bint:
        lit = self.cost.target.next_literal(floor_div(self.cost.limit(), self.cost.scale))
        self.decision = Atom(lit, 0)
        return lit != NONE
