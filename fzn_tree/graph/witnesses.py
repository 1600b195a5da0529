"""A forest of witness arcs, which shows where each node can reach, with fixed arcs contracted.

Witnesses never form a cycle. They stay valid when arcs come back, so they need no trail. A node
with one arc left is contracted into its successor, and a group of contracted nodes is known by its
`top`, the one node in it that still has a choice. Contractions are undone in reverse order.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, cfunc, declare, pointer, void
from cython.cimports.fzn_tree.graph.digraph import NO_NODE, Digraph, ListDigraph
from cython.cimports.fzn_tree.graph.memory import CACHED_NODES, prefetch, reserve_large
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector

SCOUTED_READS = declare(i32, 32)  # along each path
FEW_LABELS = declare(i32, 2048)  # a power of two
LOOKAHEAD = declare(i32, 8)  # nodes of a rebuild, between the stages of prefetching


@cfunc
def look_ahead(self: Witnesses, graph: ListDigraph) -> void:
    """Load what a rebuild reads of the nodes that wait. Each stage follows the last's pointers."""
    end = self.walked.data() + self.walked.size()
    prefetch(address(graph.into[end[-3 * LOOKAHEAD]]))
    prefetch(graph.in_nodes.data() + graph.into[end[-2 * LOOKAHEAD]].first)
    coming = graph.predecessors(end[-LOOKAHEAD])
    for index in range(coming.count):
        prefetch(address(self.visits[coming.items[index]]))
        prefetch(address(self.steps[coming.items[index]]))
        prefetch(address(graph.out[coming.items[index]]))


class Witnesses:
    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        reserve_large(self.visits, graph.size)
        reserve_large(self.sizes, graph.size)
        self.few_labels.resize(FEW_LABELS if graph.size > CACHED_NODES else 0)
        self.start_walk()
        self.visits.resize(graph.size)
        self.sizes.resize(graph.size, 1)
        reserve_large(self.unions, graph.size)
        reserve_large(self.steps, graph.size)
        for node in range(graph.size):
            self.steps.push_back(Step(NO_NODE, ~node))

    def contract(self, node: i32) -> i32:
        """Contract `node` if its only arc is its witness."""
        witness = self.steps[node].witness
        if self.graph.out[node].degree != 1 or witness == NO_NODE or self.top(node) != node:
            return 0
        top = self.top(witness)
        small, large = self.find(node), self.find(witness)
        if self.sizes[small] > self.sizes[large]:
            small, large = large, small
        self.unions.push_back(Union(small, ~self.steps[small].group, ~self.steps[large].group))
        self.sizes[large] += self.sizes[small]
        self.steps[large].group = ~top
        self.steps[small].group = large
        return 0

    def uncontract(self, count: i64) -> i32:
        """Keep only the first `count` contractions."""
        while cast(i64, self.unions.size()) > count:
            last = self.unions.back()
            self.unions.pop_back()
            parent = self.steps[last.child].group
            self.sizes[parent] -= self.sizes[last.child]
            self.steps[parent].group = ~last.old_top
            self.steps[last.child].group = ~last.child_top
        return 0

    def rebuild(self, roots: pointer[vector[i32]]) -> void:
        """Point each node along a shortest path to a root; a fixed arc has no length."""
        self.start_search()
        self.queue = roots[0]
        looks_ahead: bint = self.graph.size > CACHED_NODES and isinstance(self.graph, ListDigraph)
        for root in self.queue:
            self.steps[root].witness = NO_NODE
            self.visit(root)
        while not self.queue.empty():
            self.walked.swap(self.queue)
            self.queue.clear()
            while not self.walked.empty():
                node = self.walked.back()
                self.walked.pop_back()
                if looks_ahead and cast(i32, self.walked.size()) >= 3 * LOOKAHEAD:
                    look_ahead(self, cast(ListDigraph, self.graph))
                predecessors = self.graph.predecessors(node)
                for index in range(predecessors.count):
                    other = predecessors.items[index]
                    if self.visit(other):
                        self.steps[other].witness = node
                        if self.graph.out[other].degree == 1:
                            self.walked.push_back(other)
                        else:
                            self.queue.push_back(other)

    def start_walk(self) -> i32:
        """Forget the pins, and where witness paths were seen to end."""
        self.walk += 1
        if self.walk == 0:
            self.walk = 1
            self.few_labels.assign(self.few_labels.size(), Label(0, 0, 0, 0))
            self.all_labels.clear()
        if self.few_labels.empty():
            return self.use_all_labels()
        self.labels = self.few_labels.data()
        self.label_mask, self.label_room = FEW_LABELS - 1, FEW_LABELS // 2
        return 0

    def use_all_labels(self) -> i32:
        if self.all_labels.empty():
            reserve_large(self.all_labels, self.graph.size)
            self.all_labels.resize(self.graph.size)
        for label in self.few_labels:
            if label.walk == self.walk:
                self.all_labels[label.node] = label
        self.labels = self.all_labels.data()
        self.label_mask = self.label_room = -1
        return 0

    def start_search(self) -> i32:
        self.search += 1
        if self.search == 0:
            self.search = 1
            for node in range(self.graph.size):
                self.visits[node].seen = 0
        return 0

    def scout(self, node: i32) -> void:
        """Bring the witness paths of a top's successors into the cache. It changes nothing.

        One path is a chain of reads that each wait for the last; side by side, the waits overlap.
        A lane holds a node whose top is sought, or ~top.
        """
        lanes = declare(i32[SCOUTED_PATHS])
        successors = self.graph.successors(node)
        prefetch(self.graph.head.data() + self.graph.out[node].first)
        prefetch(self.graph.arcs_out(node).items)
        count: i32 = min(successors.count, cast(i32, SCOUTED_PATHS))
        for index in range(count):
            lanes[index] = successors.items[index]
            prefetch(address(self.steps[lanes[index]].group))
            prefetch(address(self.visits[lanes[index]]))
        for _ in range(SCOUTED_READS):
            kept: i32 = 0
            for index in range(count):
                lane = lanes[index]
                if lane >= 0:
                    lane = self.steps[lane].group
                else:
                    lane = self.steps[~lane].witness
                    if lane == NO_NODE:
                        continue
                prefetch(address(self.steps[max(lane, ~lane)]))
                lanes[kept] = lane
                kept += 1
            count = kept
            if count <= 1:
                return

    def end_of(self, node: i32) -> i32:
        """The first node on the witness path of a top that is pinned or has no witness."""
        steps = self.steps.data()
        label = self.label(node)
        while label.walk != self.walk:
            if steps[node].witness == NO_NODE:
                self.pin(node)
            else:
                self.walked.push_back(node)
                node = self.top(steps[node].witness)
            label = self.label(node)
        end = label.end
        self.work += self.walked.size()
        self.last_walked = NO_NODE if self.walked.empty() else self.walked.back()
        length: i32 = label.length + self.walked.size()
        for passed in self.walked:
            self.set_label(passed, end, length)
            length -= 1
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
                self.visits[other].source = node
                self.visits[other].entry = head
                self.queue.push_back(other)
        return STUCK

    def adopt_path(self, start: i32, node: i32, head: i32, end: i32) -> i32:
        length = self.label(self.top(head)).length
        while True:
            length += 1
            self.steps[node].witness = head
            self.set_label(node, end, length)
            if node == start:
                return 0
            node, head = self.visits[node].source, self.visits[node].entry
