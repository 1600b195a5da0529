"""Directed cuts and subtour cuts: a set that holds a selected node is left at least once.

Exact, by a maximum flow from each target, heaviest first. A target that has had its turn is joined
to the sink, which keeps later searches short and later sets apart. Pairs are tried directly.

Where the root is slow to settle, some rounds give every arc a little more capacity, so that the
cuts have few arcs (creep flow; Koch and Martin, 1998). They get no more work than the simplex.
"""

from cython import address, bint, cclass, cfunc, declare, double, final, pointer, void
from cython.cimports.fzn_tree.graph.max_flow import MaxFlow
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.relaxation.cuts.layout import Layout, Link, Target
from cython.cimports.fzn_tree.relaxation.linear.separator import Separator
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libcpp.vector import vector

LEAST_VIOLATION = declare(double, 2e-3)
NESTED = declare(i32, 4)  # cuts for one target, each beyond the last
CREEP = declare(double, 1e-5)
CREEP_WAIT = declare(i64, 300)  # work for each link
MOST_CUTS = declare(i32, 400)  # in a round


@final
@cclass
class Connectivity(Separator):
    layout: Layout
    flow: MaxFlow
    next_creep: i64  # in the work of the simplex
    links: pointer[vector[Link]]
    first_link: pointer[vector[i32]]

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.flow = MaxFlow()
        self.next_creep = CREEP_WAIT * layout.links.size()

    @cfunc
    def separate(self, work: WorkingSet) -> void:
        layout, flow, p = self.layout, self.flow, work.programme
        layout.read_support()
        if layout.has_exact_degrees:
            self.separate_pairs()
        flow.reset(layout.sink + 1)
        flow.is_sink[layout.sink] = True
        self.links, self.first_link = address(layout.support), address(layout.first_support)
        creep: double = 0
        if layout.is_directed and p.store.level == 0 and work.work > self.next_creep:
            self.links, self.first_link = address(layout.links), address(layout.first_out)
            creep = CREEP
        for link in self.links[0]:
            flow.add(link.tail, link.head, p.value(link.ref) + creep, 0, layout.rank_of(link))
        layout.order_targets(LEAST_VIOLATION)
        found: i32 = 0
        for entry in layout.order:
            if found < MOST_CUTS:
                found += self.separate_target(layout.targets[entry.second])
        if creep:
            self.next_creep = work.work + flow.work // 8
        p.work += flow.work // 8
        flow.work = 0

    @cfunc
    def separate_pairs(self) -> void:
        layout, p = self.layout, self.layout.programme
        for link in layout.support:
            if link.head == layout.sink:
                continue
            both = p.value(link.ref)
            for index in range(
                layout.first_support[link.head], layout.first_support[link.head + 1]
            ):
                if layout.is_directed and layout.support[index].head == link.tail:
                    both += p.value(layout.support[index].ref)
            if both > p.value(layout.nodes[link.head]) + LEAST_VIOLATION:
                layout.choose(link.tail)
                layout.choose(link.head)
                layout.write_inside(1)
                p.add_ref(layout.nodes[link.tail], 1)
                p.offer_cut(0, LEAST_VIOLATION)
                layout.clear_set()

    @cfunc
    def separate_target(self, target: Target) -> i32:
        layout, flow = self.layout, self.flow
        missing = layout.programme.value(target.ref) * (1 if layout.is_directed else 2)
        missing -= LEAST_VIOLATION
        flow.sources.assign(
            layout.members.begin() + target.first, layout.members.begin() + target.end
        )
        flow.last_rank = target.rank
        found: i32 = 0
        for _ in range(NESTED):
            missing -= flow.push(missing)
            if missing <= 0:
                break
            for node in flow.reached:
                layout.choose(node)
            found += layout.offer_pieces(target.ref, 1, target.rank, LEAST_VIOLATION / 2)
            is_widened: bint = False
            for node in layout.chosen:
                for index in range(self.first_link[0][node], self.first_link[0][node + 1]):
                    link = self.links[0][index]
                    if not layout.is_chosen[link.head] and layout.rank_of(link) <= target.rank:
                        flow.widen(2 * index, 2)
                        is_widened = True
            layout.clear_set()
            if not is_widened:
                break
        flow.restore()
        if target.end - target.first == 1:
            flow.add(flow.sources[0], layout.sink, 2, 0, target.rank)
        return found
