"""Node separators, for a connected set whose edges have no columns.

If a target is selected, then so is a node of any ring around it, unless the root lies within. The
ring comes from a maximum flow through the nodes, and then loses the nodes that lead to no root.
The layout's links to the sink are the roots; its other links only say which nodes are neighbours.
"""

from cython import bint, cast, cclass, cfunc, declare, double, final, void
from cython.cimports.fzn_tree.graph.max_flow import MaxFlow
from cython.cimports.fzn_tree.numeric import i8, i32
from cython.cimports.fzn_tree.relaxation.cuts.layout import Layout, Target
from cython.cimports.fzn_tree.relaxation.linear.programme import ALWAYS, NEVER, Ref
from cython.cimports.fzn_tree.relaxation.linear.separator import Separator
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libcpp.vector import vector

LEAST_VIOLATION = declare(double, 2e-3)
PRESENT = declare(double, 1e-6)
MOST_CUTS = declare(i32, 200)  # in a round
WIDE = declare(double, 4)  # a capacity that no flow fills

# Where a node lies.
UNSEEN = declare(i8, 0)
INSIDE = declare(i8, 1)
RING = declare(i8, 2)
NEEDED = declare(i8, 3)  # in the ring, and beside the outside
OUTSIDE = declare(i8, 4)  # it reaches a root without the ring


@final
@cclass
class NodeSeparators(Separator):
    layout: Layout
    flow: MaxFlow
    roots: vector[Ref]  # by node
    places: vector[i8]
    stack: vector[i32]

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.flow = MaxFlow()
        self.roots.resize(layout.sink, cast(Ref, NEVER))
        for link in layout.links:
            if link.head == layout.sink:
                self.roots[link.tail] = link.ref

    @cfunc
    def separate(self, work: WorkingSet) -> void:
        layout, flow, p = self.layout, self.flow, work.programme
        self.lay_pipes()
        layout.order_targets(LEAST_VIOLATION)
        found: i32 = 0
        for entry in layout.order:
            if found < MOST_CUTS:
                found += self.separate_target(layout.targets[entry.second])
        p.work += flow.work // 8
        flow.work = 0

    @cfunc
    def lay_pipes(self) -> void:
        """Flow enters node v at 2v, and leaves it at 2v + 1."""
        layout, flow, p = self.layout, self.flow, self.layout.programme
        flow.reset(2 * layout.sink + 1)
        flow.is_sink[2 * layout.sink] = True
        for node in range(layout.sink):
            if p.value(layout.nodes[node]) <= PRESENT:
                continue
            flow.add(2 * node, 2 * node + 1, p.value(layout.nodes[node]), 0, 0)
            flow.add(
                2 * node + 1, 2 * layout.sink, p.value(self.roots[node]), 0, layout.ranks[node]
            )
            p.work += (layout.first_out[node + 1] - layout.first_out[node]) // 4
            for index in range(layout.first_out[node], layout.first_out[node + 1]):
                head = layout.links[index].head
                if head != layout.sink and p.value(layout.nodes[head]) > PRESENT:
                    flow.add(2 * node + 1, 2 * head, WIDE, 0, 0)

    @cfunc
    def separate_target(self, target: Target) -> bint:
        layout, flow = self.layout, self.flow
        wanted = layout.programme.value(target.ref) - LEAST_VIOLATION
        flow.sources.clear()
        is_group: bint = target.end - target.first > 1
        for index in range(target.first, target.end):
            flow.sources.push_back(2 * layout.members[index] + (not is_group))
        flow.last_rank = target.rank
        is_found: bint = flow.push(wanted) < wanted and self.offer_ring(target)
        flow.restore()
        if not is_group:
            flow.add(flow.sources[0], 2 * layout.sink, WIDE, 0, target.rank)
        return is_found

    @cfunc
    def offer_ring(self, target: Target) -> bint:
        layout, p = self.layout, self.layout.programme
        self.places.assign(layout.sink + 1, UNSEEN)
        for end in self.flow.reached:
            if end & 1:
                self.places[end >> 1] = INSIDE
        for index in range(target.first, target.end):
            if self.places[layout.members[index]] == UNSEEN:
                self.places[layout.members[index]] = RING
        for end in self.flow.reached:
            node = end >> 1
            for index in range(layout.first_out[node], layout.first_out[node + (end & 1)]):
                if self.places[layout.links[index].head] == UNSEEN:
                    self.places[layout.links[index].head] = RING
        self.mark_outside(target.rank)
        for node in range(layout.sink):
            if self.places[node] == NEEDED:
                p.add_ref(layout.nodes[node], -1)
            elif self.places[node] in (INSIDE, RING) and layout.ranks[node] <= target.rank:
                p.add_ref(self.roots[node], -1)
        p.add_ref(target.ref, 1)
        return p.offer_cut(0, LEAST_VIOLATION / 2)

    @cfunc
    def mark_outside(self, last_rank: i32) -> void:
        layout, p = self.layout, self.layout.programme
        p.work += layout.sink // 4
        self.places[layout.sink] = OUTSIDE
        for node in range(layout.sink):
            may_be_root: bint = layout.ranks[node] <= last_rank and self.is_possible(
                self.roots[node]
            )
            if may_be_root and self.places[node] == UNSEEN:
                self.places[node] = OUTSIDE
                self.stack.push_back(node)
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            p.work += (layout.first_out[node + 1] - layout.first_out[node]) // 8
            for index in range(layout.first_out[node], layout.first_out[node + 1]):
                head = layout.links[index].head
                if self.places[head] == RING:
                    self.places[head] = NEEDED
                elif self.places[head] == UNSEEN and self.is_possible(layout.nodes[head]):
                    self.places[head] = OUTSIDE
                    self.stack.push_back(head)

    @cfunc
    def is_possible(self, ref: Ref) -> bint:
        p = self.layout.programme
        return ref == ALWAYS or not (p.is_spent(ref) and p.value(ref) == 0)
