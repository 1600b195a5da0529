"""Blossoms on routes: x(E(H)) + x(T) <= y(H) + (|T| - 1) / 2, for an odd set T that leaves H.

It is half the sum of the degrees over the handle H and of x <= 1 over the teeth T, rounded down.
The handles tried are the components of the fractional edges, and the cuts of a cut tree of each,
with min(x, 1 - x) as capacities (Letchford, Reinelt and Theis, 2008). The layout is undirected.
"""

from cython import bint, cast, cclass, cfunc, declare, double, final, void
from cython.cimports.fzn_tree.graph.max_flow import MaxFlow
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.relaxation.cuts.layout import Layout
from cython.cimports.fzn_tree.relaxation.linear.programme import Ref
from cython.cimports.fzn_tree.relaxation.linear.separator import Separator
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.vector import vector

FRACTIONAL = declare(double, 1e-4)
LEAST_VIOLATION = declare(double, 5e-3)
NO_REF = declare(Ref, -1)


@final
@cclass
class Blossoms(Separator):
    layout: Layout
    flow: MaxFlow
    component: vector[i32]
    parent: vector[i32]  # by node, in the cut tree
    teeth: vector[Ref]

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.flow = MaxFlow()

    @cfunc
    def separate(self, work: WorkingSet) -> void:
        layout, flow, p = self.layout, self.flow, work.programme
        layout.read_support()
        flow.reset(layout.sink + 1)
        for link in layout.support:
            value = p.value(link.ref)
            slack = min(value, 1 - value) if self.is_unit(link.ref) else value
            if link.tail < link.head and slack > FRACTIONAL:
                flow.add(link.tail, link.head, slack, slack, 0)
        self.parent.assign(layout.sink + 1, -1)
        for node in range(layout.sink, -1, -1):
            if self.parent[node] < 0 and flow.first[node] >= 0:
                flow.sources.assign(1, node)
                flow.push(1)
                self.component = flow.reached
                self.try_reached()
                self.try_cut_tree()
        p.work += flow.work // 8
        flow.work = 0

    @cfunc
    def is_unit(self, ref: Ref) -> bint:
        return self.layout.programme.root_high(ref >> 1) <= 1

    @cfunc
    def try_cut_tree(self) -> void:
        """Gusfield's: each node in turn is cut from its parent, and takes those on its side."""
        flow = self.flow
        for node in self.component:
            self.parent[node] = self.component[0]
        for index in range(1, cast(i32, self.component.size())):
            node = self.component[index]
            other = self.parent[node]
            flow.sources.assign(1, node)
            flow.is_sink[other] = True
            if flow.push(1) < 1 - 2 * LEAST_VIOLATION:
                for near in flow.reached:
                    if near != node and self.parent[near] == other:
                        self.parent[near] = node
                self.try_reached()
            flow.is_sink[other] = False
            flow.restore()

    @cfunc
    def try_reached(self) -> void:
        """The sink has no fixed degree, so a side that holds it is turned into the other."""
        layout, flow = self.layout, self.flow
        if flow.is_reached(layout.sink):
            for node in range(layout.sink):
                if not flow.is_reached(node):
                    layout.choose(node)
        else:
            for node in flow.reached:
                layout.choose(node)
        if self.choose_teeth() < 1 - 2 * LEAST_VIOLATION:
            self.offer()
        layout.clear_set()

    @cfunc
    def choose_teeth(self) -> double:
        """The best odd set. Returns x over the rest of the boundary, plus 1 - x over the teeth."""
        layout, p = self.layout, self.layout.programme
        self.teeth.clear()
        slack: double = 0
        nearest: Ref = NO_REF
        change: double = 1
        p.work += layout.chosen.size()
        for node in layout.chosen:
            for index in range(layout.first_support[node], layout.first_support[node + 1]):
                link = layout.support[index]
                if layout.is_chosen[link.head]:
                    continue
                value = p.value(link.ref)
                is_unit = self.is_unit(link.ref)
                if is_unit and fabs(1 - 2 * value) < change:
                    nearest, change = link.ref, fabs(1 - 2 * value)
                if is_unit and value > 0.5:
                    self.teeth.push_back(link.ref)
                slack += 1 - value if is_unit and value > 0.5 else value
        if self.teeth.size() % 2:
            return slack
        if nearest != NO_REF and p.value(nearest) <= 0.5:
            self.teeth.push_back(nearest)
        elif nearest != NO_REF:
            for index in range(cast(i32, self.teeth.size())):
                if self.teeth[index] == nearest:
                    self.teeth.erase(self.teeth.begin() + index)
                    break
        return slack + change

    @cfunc
    def offer(self) -> void:
        layout, p = self.layout, self.layout.programme
        count: i32 = self.teeth.size()
        if count % 2 == 0:
            return
        is_inside = layout.prefers_inside()
        for ref in self.teeth:
            p.add_ref(ref, 1 if is_inside else 2)
        if is_inside:
            layout.write_inside(1)
        else:
            layout.write_boundary(-1, 0)
        p.offer_cut(count // 2 if is_inside else count - 1, LEAST_VIOLATION)
