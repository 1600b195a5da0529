"""A weighted digraph in which the required nodes must each pick an arc, and reach the sink.

Absent arcs stay in it, because a bound must know which of them it depends on.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import pointer, void
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector


class WeightedDigraph:
    def __init__(self, sink: i32) -> None:
        self.sink = sink
        self.is_required.resize(sink + 1)
        self.tree.resize(sink + 1)

    def index(self) -> void:
        """Call after filling `arcs` in order of tail."""
        self.first_out.assign(self.sink + 2, 0)
        self.first_in.assign(self.sink + 3, 0)
        for arc in self.arcs:
            self.first_out[arc.tail + 1] += 1
            self.first_in[arc.head + 2] += 1
        for node in range(self.sink + 1):
            self.first_out[node + 1] += self.first_out[node]
            self.first_in[node + 2] += self.first_in[node + 1]
        self.in_arcs.resize(self.arcs.size())
        for index in range(self.arcs.size()):
            self.in_arcs[self.first_in[self.arcs[index].head + 1]] = index
            self.first_in[self.arcs[index].head + 1] += 1

    def distances(self, distance: pointer[vector[i64]], cap: i64) -> void:
        """Dijkstra to the sink on the reduced costs, which are not negative, up to `cap`."""
        distance.assign(self.sink + 1, cap)
        distance[0][self.sink] = 0
        queue = priority_queue[pair[i64, i32]]()
        queue.push(pair[i64, i32](0, self.sink))
        while not queue.empty():
            length, node = -queue.top().first, queue.top().second
            queue.pop()
            self.steps += HEAP_STEPS + self.first_in[node + 1] - self.first_in[node]
            if length > distance[0][node]:
                continue
            for slot in range(self.first_in[node], self.first_in[node + 1]):
                arc = self.arcs.data() + self.in_arcs[slot]
                if arc.is_present and length + arc.reduced < distance[0][arc.tail]:
                    distance[0][arc.tail] = length + arc.reduced
                    queue.push(pair[i64, i32](-length - arc.reduced, arc.tail))
