"""A forest of witness arcs, which shows where each node can reach, with fixed arcs contracted.

Witnesses never form a cycle. They stay valid when arcs come back, so they need no trail. A node
with one arc left is contracted into its successor, and a group of contracted nodes is known by its
`top`, the one node in it that still has a choice. Contractions are undone in reverse order.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, pointer, void
from cython.cimports.fzn_tree.graph.digraph import NO_NODE, Digraph
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector


class Witnesses:
    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.nodes.resize(graph.size)
        for node in range(graph.size):
            self.nodes[node] = Node(NO_NODE, -1, node, 0, 0, 0, 0, 0)

    def contract(self, node: i32) -> i32:
        """Contract `node` if its only arc is its witness."""
        witness = self.nodes[node].witness
        if self.graph.out[node].degree != 1 or witness == NO_NODE or self.top(node) != node:
            return 0
        top = self.top(witness)
        small, large = self.find(node), self.find(witness)
        if self.nodes[small].group < self.nodes[large].group:
            small, large = large, small
        self.unions.push_back(Union(small, self.nodes[small].group, self.nodes[large].top))
        self.nodes[large].group += self.nodes[small].group
        self.nodes[large].top = top
        self.nodes[small].group = large
        return 0

    def uncontract(self, count: i64) -> i32:
        """Keep only the first `count` contractions."""
        while cast(i64, self.unions.size()) > count:
            last = self.unions.back()
            self.unions.pop_back()
            parent = address(self.nodes[self.nodes[last.child].group])
            parent.group -= last.child_size
            parent.top = last.old_top
            self.nodes[last.child].group = last.child_size
        return 0

    def rebuild(self, roots: pointer[vector[i32]]) -> void:
        """Point each node along a shortest path to a root; a fixed arc has no length."""
        self.start_search()
        self.queue = roots[0]
        for root in self.queue:
            self.nodes[root].witness = NO_NODE
            self.visit(root)
        while not self.queue.empty():
            self.walked.swap(self.queue)
            self.queue.clear()
            while not self.walked.empty():
                node = self.walked.back()
                self.walked.pop_back()
                predecessors = self.graph.predecessors(node)
                for index in range(predecessors.count):
                    other = predecessors.items[index]
                    if self.visit(other):
                        self.nodes[other].witness = node
                        if self.graph.out[other].degree == 1:
                            self.walked.push_back(other)
                        else:
                            self.queue.push_back(other)

    def start_walk(self) -> i32:
        """Forget the pins, and where witness paths were seen to end."""
        self.walk += 1
        if self.walk == 0:
            self.walk = 1
            for node in range(self.graph.size):
                self.nodes[node].labelled = 0
        return 0

    def start_search(self) -> i32:
        self.search += 1
        if self.search == 0:
            self.search = 1
            for node in range(self.graph.size):
                self.nodes[node].seen = 0
        return 0

    def end_of(self, node: i32) -> i32:
        """The first node on the witness path of a top that is pinned or has no witness."""
        nodes = self.nodes.data()
        while nodes[node].labelled != self.walk:
            if nodes[node].witness == NO_NODE:
                self.pin(node)
            else:
                self.walked.push_back(node)
                node = self.top(nodes[node].witness)
        end = nodes[node].end
        self.work += self.walked.size()
        self.last_walked = NO_NODE if self.walked.empty() else self.walked.back()
        for passed in self.walked:
            nodes[passed].labelled = self.walk
            nodes[passed].end = end
        self.walked.clear()
        return end

    def reroute(self, start: i32, blocked: i32, to_sink: bint) -> i32:
        """Search from a top for a better witness path, never entering `blocked`, and adopt it.

        With `to_sink` the path must end at the sink; otherwise it must avoid the sink and end
        anywhere but at `start`. When STUCK, `queue` holds the tops that `start` reaches.
        """
        sink = self.graph.sink
        self.start_search()
        self.visit(blocked)
        self.visit(start)
        self.queue.assign(1, start)
        cursor: i32 = 0
        while cursor < cast(i32, self.queue.size()):
            if self.work > self.budget:
                return OVER_BUDGET
            node = self.queue[cursor]
            cursor += 1
            successors = self.graph.successors(node)
            self.work += successors.count + 1
            for index in range(successors.count):
                head = successors.items[index]
                other = self.top(head)
                if (head == sink and not to_sink) or not self.visit(other):
                    continue
                end = self.end_of(other)
                if end == sink if to_sink else end != start:
                    self.adopt_path(start, node, head, end)
                    return FOUND
                self.nodes[other].source = node
                self.nodes[other].entry = head
                self.queue.push_back(other)
        return STUCK

    def adopt_path(self, start: i32, node: i32, head: i32, end: i32) -> i32:
        while True:
            step = address(self.nodes[node])
            step.witness = head
            step.labelled = self.walk
            step.end = end
            if node == start:
                return 0
            node, head = step.source, step.entry
