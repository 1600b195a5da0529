"""Dual ascent on the directed cut formulation of the Steiner tree problem (Wong, 1984).

A required node must leave the set that it reaches by arcs of zero reduced cost, so the cheapest
way out can be charged to every arc out. The set with the fewest ways out goes first. With one
required node this is Dijkstra's algorithm, and the bound is the shortest path.
"""

from cython import bint, cast, declare, double, void
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, HEAP_STEPS, WeightedDigraph
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue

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
        digraph.steps += 3 * digraph.arcs.size()
        self.is_active = digraph.is_required
        self.is_used.assign(digraph.sink + 1, False)
        queue = priority_queue[pair[i32, i32]]()
        for node in range(digraph.sink):
            if digraph.is_required[node]:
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
                    return False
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

    def extend(self, terminal: i32) -> bint:
        """Grow the set from `stack`. False once it meets the sink or another active terminal."""
        digraph = self.digraph
        arcs = digraph.arcs.data()
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            if node == digraph.sink or (node != terminal and self.is_active[node]):
                self.is_active[terminal] = False
                return False
            digraph.steps += 2 * (digraph.first_out[node + 1] - digraph.first_out[node])
            for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
                head = arcs[index].head
                if self.marks[head] == self.mark:
                    continue
                if arcs[index].is_present and arcs[index].reduced == 0:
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
                self.open_arcs += arcs[index].is_present
        self.cut.resize(kept)
        return True

    def ascend(self, terminal: i32) -> bint:
        arcs = self.digraph.arcs.data()
        step: i64 = FAR
        for index in self.cut:
            if arcs[index].is_present:
                step = min(step, arcs[index].reduced)
        if step == FAR:
            return False
        self.total += step
        self.is_used[terminal] = True
        for index in self.cut:
            arcs[index].reduced -= step
            head = arcs[index].head
            if (
                arcs[index].is_present
                and arcs[index].reduced == 0
                and self.marks[head] != self.mark
            ):
                self.marks[head] = self.mark
                self.stack.push_back(head)
        return True
