"""The labels and the heap of Dijkstra's algorithm. Starting again takes constant time."""

from cython import double, void
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.pair import pair


class Paths:
    def __init__(self, graph: Arcs) -> None:
        self.distance.resize(graph.sink + 1)
        self.arc.resize(graph.sink + 1)
        self.stamps.resize(graph.sink + 1)

    def begin(self) -> void:
        self.stamp += 1
        self.heap.clear()

    def offer(self, node: i32, distance: double, arc: i32) -> i32:
        if not self.is_reached(node) or distance < self.distance[node]:
            self.stamps[node] = self.stamp
            self.distance[node] = distance
            self.arc[node] = arc
            self.heap.push_back(pair[double, i32](-distance, node))
            push_heap(self.heap.begin(), self.heap.end())
        return 0

    def nearest(self) -> i32:
        """The next node to scan, or NOTHING."""
        while not self.heap.empty():
            pop_heap(self.heap.begin(), self.heap.end())
            entry = self.heap.back()
            self.heap.pop_back()
            if -entry.first == self.distance[entry.second]:
                return entry.second
        return NOTHING
