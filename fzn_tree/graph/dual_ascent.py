"""Dual ascent on the directed cut formulation of the Steiner tree problem (Wong, 1984).

A required node must leave the set that it reaches by arcs of zero reduced cost, so the cheapest
way out can be charged to every arc out. The set with the fewest ways out goes first. With one
required node this is Dijkstra's algorithm, and the bound is the shortest path.

An optional node whose arcs all gain something has a prize. It ascends likewise, but pays out of
its prize: the ways out of its set are at least as selected as the node, whatever that turns out.

With `ranks`, there is one root: the selected node of lowest rank. While it is open, the arcs to the
sink limit no ascent. They are charged only by nodes of no lower rank, and since exactly one of them
is selected, all are raised alike at the end, at the expense of the total.
"""

from cython import bint, cast, declare, double, void
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, HEAP_STEPS, WeightedDigraph
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector

# A set keeps its turn until it has this many times the ways out of the next one.
TURN_MARGIN = declare(double, 1.125)


class DualAscent:
    def __init__(self, digraph: WeightedDigraph) -> None:
        self.digraph = digraph
        self.marks.resize(digraph.sink + 1)
        self.shifts.resize(digraph.sink + 1)

    def solve(self) -> bint:
        """Fill `total` and the reduced costs. False if a required node cannot reach the sink."""
        digraph = self.digraph
        self.total = 0
        self.shift_costs()
        self.find_roots()
        digraph.steps += 3 * digraph.arcs.size()
        self.is_active = digraph.is_required
        self.is_used.assign(digraph.sink + 1, False)
        queue = priority_queue[pair[i32, i32]]()
        for node in range(digraph.sink):
            if digraph.is_required[node] or self.shifts[node] < 0:
                queue.push(pair[i32, i32](0, node))
        while not queue.empty():
            terminal = queue.top().second
            queue.pop()
            digraph.steps += HEAP_STEPS
            self.mark += 1
            self.marks[terminal] = self.mark
            self.stack.assign(1, terminal)
            self.cut.clear()
            while self.extend(terminal):
                if not queue.empty() and self.open_arcs > TURN_MARGIN * -queue.top().first:
                    queue.push(pair[i32, i32](-self.open_arcs, terminal))
                    break
                if not self.ascend(terminal):
                    if digraph.is_required[terminal] and self.first_root == NO_NODE:
                        return False
                    self.is_active[terminal] = False
                    self.spend_on_roots(terminal)
                    break
        self.level_roots()
        for index in range(digraph.arcs.size()):
            digraph.arcs[index].reduced += self.shifts[digraph.arcs[index].tail]
        return True

    def shift_costs(self) -> void:
        """Raise the arcs of each node alike until none is negative, during the ascent."""
        digraph = self.digraph
        self.shifts.assign(digraph.sink + 1, 0)
        for arc in digraph.arcs:
            if arc.is_present:
                self.shifts[arc.tail] = min(self.shifts[arc.tail], arc.cost)
        for index in range(digraph.arcs.size()):
            target = digraph.arcs.data() + index
            target.reduced = target.cost - self.shifts[target.tail]

    def find_roots(self) -> void:
        digraph = self.digraph
        self.first_root = NO_NODE
        self.root_arcs.clear()
        if self.ranks.empty():
            return
        ranked = vector[pair[i32, i32]]()
        present: i32 = 0
        for slot in range(digraph.first_in[digraph.sink], digraph.first_in[digraph.sink + 1]):
            index = digraph.in_arcs[slot]
            ranked.push_back(pair[i32, i32](self.ranks[digraph.arcs[index].tail], index))
            present += digraph.arcs[index].is_present
        if present < 2:
            return
        sort(ranked.begin(), ranked.end())
        for entry in ranked:
            self.root_arcs.push_back(entry.second)
            if self.first_root == NO_NODE and digraph.arcs[entry.second].is_present:
                self.first_root = digraph.arcs[entry.second].tail

    def spend_on_roots(self, terminal: i32) -> void:
        """What is left of a prize is lost if the root comes later than its node."""
        digraph = self.digraph
        if self.first_root == NO_NODE or digraph.is_required[terminal]:
            return
        for index in self.root_arcs:
            if not self.shifts[terminal]:
                break
            if self.ranks[digraph.arcs[index].tail] > self.ranks[terminal]:
                break
            digraph.arcs[index].reduced += self.shifts[terminal]
            digraph.steps += 1
        self.shifts[terminal] = 0

    def level_roots(self) -> void:
        arcs = self.digraph.arcs.data()
        least: i64 = 0 if self.root_arcs.empty() else FAR
        for index in self.root_arcs:
            if arcs[index].is_present:
                least = min(least, arcs[index].reduced)
        for index in self.root_arcs:
            arcs[index].reduced -= least
        self.total += least

    def extend(self, terminal: i32) -> bint:
        """Grow the set from `stack`. False once it meets the root or another required node."""
        digraph = self.digraph
        arcs = digraph.arcs.data()
        open_sink: i32 = NO_NODE if self.first_root == NO_NODE else digraph.sink
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            is_root: bint = node == digraph.sink or node == self.first_root
            if is_root or (node != terminal and self.is_active[node]):
                self.is_active[terminal] = False
                self.spend_on_roots(terminal)
                return False
            digraph.steps += 2 * (digraph.first_out[node + 1] - digraph.first_out[node])
            for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
                head = arcs[index].head
                if self.marks[head] == self.mark:
                    continue
                if head == open_sink:
                    if self.ranks[node] <= self.ranks[terminal]:
                        self.cut.push_back(index)
                elif arcs[index].is_present and arcs[index].reduced == 0:
                    self.marks[head] = self.mark
                    self.stack.push_back(head)
                else:
                    self.cut.push_back(index)
        digraph.steps += 3 * self.cut.size()  # with the ascent that follows
        kept: i32 = 0
        self.open_arcs = 0
        for place in range(cast(i32, self.cut.size())):
            index = self.cut[place]
            if self.marks[arcs[index].head] != self.mark:
                self.cut[kept] = index
                kept += 1
                self.open_arcs += arcs[index].is_present and arcs[index].head != open_sink
        self.cut.resize(kept)
        return True

    def ascend(self, terminal: i32) -> bint:
        """False if it can go no further: the set has no way out, or the prize is spent."""
        digraph = self.digraph
        arcs = digraph.arcs.data()
        open_sink: i32 = NO_NODE if self.first_root == NO_NODE else digraph.sink
        is_required: bint = digraph.is_required[terminal]
        step: i64 = FAR if is_required else -self.shifts[terminal]
        for index in self.cut:
            if arcs[index].is_present and arcs[index].head != open_sink:
                step = min(step, arcs[index].reduced)
        if step == FAR:
            return False
        if is_required:
            self.total += step
            self.is_used[terminal] = True
        else:
            self.shifts[terminal] += step
        for index in self.cut:
            arcs[index].reduced -= step
            head = arcs[index].head
            is_tight: bint = arcs[index].is_present and arcs[index].reduced == 0
            if is_tight and head != open_sink and self.marks[head] != self.mark:
                self.marks[head] = self.mark
                self.stack.push_back(head)
        return is_required or self.shifts[terminal] < 0
