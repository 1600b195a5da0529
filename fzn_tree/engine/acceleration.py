"""Bound acceleration: move bounds at once to where a slow propagation is heading.

The bounds that keep moving are the *members* of a system of rules, each described by a propagator
that moved it. Every other bound in a rule counts as a constant, and is named in the reason.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare
from cython.cimports.fzn_tree.engine.explainer import Explainer
from cython.cimports.fzn_tree.engine.propagator import Propagator, Rule
from cython.cimports.fzn_tree.engine.rule_system import RuleSystem
from cython.cimports.fzn_tree.engine.slow_convergence import Accelerator
from cython.cimports.fzn_tree.engine.store import NONE, Var
from cython.cimports.fzn_tree.numeric import i32, i64, i128, wide

MOVING = declare(i64, 4)  # moves that make a bound a member


class BoundAcceleration(Accelerator):
    def __init__(self, explainer: Explainer) -> None:
        self.store = explainer.store
        self.explainer = explainer
        self.rule = Rule()
        self.system = RuleSystem()

    def note_move(self, var: Var, author: i32) -> i64:
        if var >= cast(i32, self.movers.size()):
            self.movers.resize(self.store.bound.size())
        mover = address(self.movers[var])
        if mover.moves == 0:
            self.moved.push_back(var)
            self.moved_count += 1
            mover.member = NONE
            for place in range(AUTHORS):
                mover.authors[place] = NONE
        displaced = author
        for place in range(AUTHORS):
            displaced, mover.authors[place] = mover.authors[place], displaced
            if displaced == author:
                break
        mover.moves += 1
        return mover.moves

    def forget_moves(self) -> i32:
        for var in self.moved:
            self.movers[var].moves = 0
        self.moved.clear()
        self.moved_count = 0
        self.members.clear()
        return 0

    def accelerate_from(self, start: Var) -> bint:
        s = self.store
        self.system.work = 0
        self.system.sweeps = self.movers[start].moves
        start = self.find_cycle(start)
        consistent: bint = True
        if start != NONE:
            self.gather(start, 1)
            if self.find_limits():
                consistent = self.raise_to_limits()
            else:
                self.gather(start, AUTHORS)
                consistent = not self.diverges() or s.fail(s.reason())
        s.retract(s.sealed)
        self.work = self.system.work
        return consistent

    def find_cycle(self, start: Var) -> Var:
        """Walk back through the busiest sources, so that the reason leaves out mere followers."""
        self.gather(NONE, 0)
        while start != NONE and self.movers[start].member == NONE:
            self.enlist(start)
            if not self.read_rule(start, self.movers[start].authors[0]):
                return NONE
            start = NONE
            most: i64 = MOVING - 1
            for source in self.rule.sources:
                if self.movers[source.var].moves > most:
                    start, most = source.var, self.movers[source.var].moves
        return start

    def gather(self, start: Var, authors: i32) -> i32:
        """Start a new system with `start` and all that drives it, and name what it rests on."""
        s = self.store
        s.retract(s.sealed)
        self.movers.resize(s.bound.size())
        for var in self.members:
            self.movers[var].member = NONE
        self.members.clear()
        self.system.clear()
        if start != NONE:
            self.enlist(start)
        member: i32 = 0
        while member < cast(i32, self.members.size()):
            var = self.members[member]
            rules: i32 = 0
            for place in range(authors):
                rules += self.add_rule(member, self.movers[var].authors[place])
            if rules == 0:
                s.because_lb(var)
                self.system.end_case(1, s.lb(var))
                self.system.end_rule(member)
            member += 1
        return 0

    def enlist(self, var: Var) -> i32:
        if self.movers[var].member == NONE:
            self.movers[var].member = self.members.size()
            self.members.push_back(var)
            self.system.add_member(self.store.lb(var), self.store.root_lb(var))
        return self.movers[var].member

    def read_rule(self, target: Var, author: i32) -> bint:
        self.rule.sources.clear()
        self.rule.cases.clear()
        if author == NONE:
            return False
        propagator = cast(Propagator, self.explainer.propagators[0][author])
        is_described = propagator.describe(target, self.rule)
        self.system.work += self.rule.sources.size()
        return is_described and not self.rule.cases.empty()

    def add_rule(self, member: i32, author: i32) -> bint:
        s = self.store
        mark = s.named()
        if not self.read_rule(self.members[member], author):
            s.retract(mark)
            return False
        first: i32 = 0
        for case in self.rule.cases:
            constant: i128 = case.constant
            for index in range(first, case.end):
                source = self.rule.sources[index]
                if self.movers[source.var].moves >= MOVING:
                    self.system.add_term(source.weight, self.enlist(source.var))
                else:
                    s.because_lb(source.var)
                    constant += wide(source.weight) * s.lb(source.var)
            self.system.end_case(case.divisor, constant)
            first = case.end
        if self.system.end_rule(member):
            return True
        s.retract(mark)
        return False

    def find_limits(self) -> bint:
        system = self.system
        if not (system.find_start() and system.find_limits()):
            return False
        for member in range(cast(i32, self.members.size())):
            self.store.because_ge(self.members[member], system.start_of(member))
        return True

    def raise_to_limits(self) -> bint:
        s = self.store
        reason = s.reason()
        count: i32 = self.members.size()
        for member in range(count):
            if self.system.limit_of(member) > s.root_ub(self.members[member]):
                return s.fail(reason)
        for member in range(count):
            if not s.set_lb(self.members[member], self.system.limit_of(member), reason):
                return False
        return True

    def diverges(self) -> bint:
        if not self.system.find_period():
            return False
        if not self.system.is_shift:
            for var in self.members:
                self.store.because_lb(var)
        return True
