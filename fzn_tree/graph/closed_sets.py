"""Keep count of the sink components of a digraph (less its sink) while it loses arcs.

Every node has a witness path to a *leader*, a node with no witness, so each sink component holds
a leader. A leader that reaches only nodes of its own tree is in a sink component, and is alone
there. It stays so until a node that was in its component turns out to lead a smaller one. So the
count is exact once each leader in doubt has been searched from, and has either joined another tree
or run dry.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, pointer, void
from cython.cimports.fzn_tree.graph.components import Components
from cython.cimports.fzn_tree.graph.digraph import NO_NODE, Digraph
from cython.cimports.fzn_tree.graph.witnesses import FOUND, OVER_BUDGET, Witnesses
from cython.cimports.fzn_tree.numeric import i8, i32


class ClosedSets:
    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.forest = Witnesses(graph)
        self.last_survey.resize(graph.size)
        self.has_shrunk.resize(graph.size)

    def adopt(self, components: Components) -> void:
        """Start again from a full pass."""
        self.surveys += 1
        self.leaders.clear()
        self.pending.clear()
        self.is_listed.assign(self.graph.size, False)
        self.members.assign(self.graph.size, Membership(NO_NODE, 0))
        for node in components.closed:
            leader = self.forest.top(node)
            self.leaders.push_back(leader)
            self.is_listed[leader] = True
            self.has_shrunk[leader] = False
            self.last_survey[leader] = self.surveys
        self.count = self.leaders.size()
        self.forest.rebuild(address(self.leaders))
        for node in range(self.graph.sink):
            if components.is_closed[components.leader[node]]:
                leader = self.forest.top(components.leader[node])
                self.members[node] = Membership(leader, self.surveys)
        for node in range(self.graph.sink):
            self.forest.contract(node)

    def note_removal(self, arc: i32) -> i32:
        node = self.graph.tail[arc]
        if self.members[node].leader != NO_NODE and self.graph.head[arc] != self.graph.sink:
            self.has_shrunk[self.members[node].leader] = True
        if self.forest.cut(arc):
            self.add_leader(node)
        return 0

    def add_leader(self, node: i32) -> i32:
        self.count += 1
        self.pending.push_back(node)
        if not self.is_listed[node]:
            self.is_listed[node] = True
            self.leaders.push_back(node)
        return 0

    def is_leader(self, node: i32) -> bint:
        return node != NO_NODE and self.forest.steps[node].witness == NO_NODE

    def doubt_all(self) -> void:
        """Arcs came back, so any leader may reach further than it did."""
        self.pending.clear()
        for node in self.leaders:
            self.is_listed[node] = self.is_leader(node)
            if self.is_listed[node]:
                self.pending.push_back(node)
                self.members[node].leader = node
        self.leaders = self.pending

    def settle(self) -> bint:
        """Make `count` exact. False if over budget."""
        forest = self.forest
        while not self.pending.empty():
            node = self.pending.back()
            self.pending.pop_back()
            if not self.is_leader(node):
                continue
            forest.start_walk()
            outcome = forest.reroute(node, node, False)
            if outcome == OVER_BUDGET:
                return False
            if outcome == FOUND:
                self.count -= 1
                forest.contract(node)
                continue
            former = self.members[node].leader
            if former != node and self.is_leader(former):
                self.pending.push_back(former)
            self.record(node)
        return True

    def record(self, leader: i32) -> i32:
        """The last search found the component of `leader`."""
        self.surveys += 1
        self.last_survey[leader] = self.surveys
        self.has_shrunk[leader] = False
        for node in self.forest.queue:
            self.members[node] = Membership(leader, self.surveys)
        return 0

    def survey(self, leader: i32, exits: pointer[i8], enough: i32) -> bint:
        """Find a settled leader's component again, or give up on meeting `enough` `exits`."""
        forest = self.forest
        forest.start_search()
        forest.visit(leader)
        forest.visit(self.graph.sink)
        forest.queue.assign(1, leader)
        cursor: i32 = 0
        found: i32 = exits[leader]
        while cursor < cast(i32, forest.queue.size()):
            if found >= enough:
                return False
            successors = self.graph.successors(forest.queue[cursor])
            cursor += 1
            for index in range(successors.count):
                other = forest.top(successors.items[index])
                if forest.visit(other):
                    forest.queue.push_back(other)
                    found += exits[other]
        self.record(leader)
        return True

    def is_inside(self, node: i32) -> bint:
        """Whether a top was in a sink component at that component's last survey."""
        member = self.members[node]
        return self.is_leader(member.leader) and member.survey == self.last_survey[member.leader]
