"""A graph as the moves see it: which slots its arcs and nodes set, and at what price.

One extra node, the sink, stands for the outside: a root has an arc to it, and a path starts and
ends there. A price is the cheap part of a move's evaluation, and only an estimate of the whole.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, cast, declare, double, void
from cython.cimports.fzn_tree.local.evaluator import NOTHING, IncrementalEvaluator
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

LARGEST_MATRIX = declare(i64, 1 << 20)  # entries; a dense graph gets one whatever its size
DENSE_SHARE = declare(i64, 16)


class Arcs:
    def __init__(self, evaluator: IncrementalEvaluator, size: i32) -> None:
        self.evaluator = evaluator
        self.sink = size
        self.nodes.assign(size + 1, Node(0, NOTHING, NOTHING, NOTHING, True, False))

    def set_node(self, node: i32, on: i32, off: i32, void_slot: i32) -> None:
        self.nodes[node] = Node(0, on, off, void_slot, off == NOTHING, False)
        self.has_optional_nodes |= off != NOTHING

    def bar_node(self, node: i32) -> None:
        """It is never selected, and `finish` drops its arcs."""
        self.nodes[node].is_required = False
        self.nodes[node].is_barred = True

    def add_arc(self, tail: i32, head: i32, on: i32, off: i32) -> None:
        self.arcs.push_back(Arc(0, tail, head, on, off, NOTHING))

    def add_successors(self, tail: i32, heads: list[int], first_slot: i32) -> None:
        """Each head takes the next slot. One that is NOTHING gets no arc."""
        for index in range(len(heads)):
            slot: i32 = NOTHING if first_slot == NOTHING else first_slot + index
            head: i32 = heads[index]
            if head != NOTHING:
                self.arcs.push_back(Arc(0, tail, head, slot, NOTHING, NOTHING))

    def finish(self, pull: double) -> None:
        """Sort each node's arcs by their prices at this pull, with any to the sink last."""
        self.reprice(pull)
        keys = vector[pair[pair[i32, double], i32]]()
        for arc in range(cast(i32, self.arcs.size())):
            tail, head = self.arcs[arc].tail, self.arcs[arc].head
            if not (self.nodes[tail].is_barred or self.nodes[head].is_barred):
                price = INFINITY if head == self.sink else self.arcs[arc].price
                keys.push_back(pair[pair[i32, double], i32](pair[i32, double](tail, price), arc))
        sort(keys.begin(), keys.end())
        unsorted = self.arcs
        self.arcs.resize(keys.size())
        for arc in range(cast(i32, keys.size())):
            self.arcs[arc] = unsorted[keys[arc].second]
        self.index()

    def index(self) -> void:
        size: i32 = self.sink + 1
        count: i32 = self.arcs.size()
        self.first_out.assign(size + 1, 0)
        self.first_in.assign(size + 1, 0)
        for arc in self.arcs:
            self.first_out[arc.tail + 1] += 1
            self.first_in[arc.head] += 1
        for node in range(size):
            self.first_out[node + 1] += self.first_out[node]
            self.first_in[node + 1] += self.first_in[node]
        self.in_arcs.resize(count)
        if cast(i64, size) * size <= max(LARGEST_MATRIX, DENSE_SHARE * count):
            self.matrix.assign(size * size, cast(i32, NOTHING))
        for number in range(count - 1, -1, -1):
            arc = self.arcs[number]
            self.first_in[arc.head] -= 1
            self.in_arcs[self.first_in[arc.head]] = number
            if not self.matrix.empty():
                self.matrix[arc.tail * size + arc.head] = number
        self.node_of_input.assign(self.evaluator.cells.size(), cast(i32, NOTHING))
        for number in range(count):
            arc = self.arcs[number]
            self.arcs[number].reverse = self.find(arc.head, arc.tail)
            if arc.on != NOTHING and arc.tail != self.sink:
                self.node_of_input[self.evaluator.slots[arc.on].cell] = arc.tail
        for node in range(self.sink):
            if self.nodes[node].on != NOTHING:
                self.node_of_input[self.evaluator.slots[self.nodes[node].on].cell] = node

    def reprice(self, pull: double) -> void:
        evaluator = self.evaluator
        for number in range(self.arcs.size()):
            arc = address(self.arcs[number])
            arc.price = evaluator.price(arc.on, pull) - evaluator.price(arc.off, pull)
        for number in range(self.nodes.size()):
            node = address(self.nodes[number])
            node.price = evaluator.price(node.on, pull) - evaluator.price(node.off, pull)
