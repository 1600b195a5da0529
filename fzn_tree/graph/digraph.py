"""A digraph whose arcs are removed, and restored in reverse order; as lists or as a bit matrix.

The last node is the `sink`. Arcs are numbered by tail: those of `node` start at `out[node].first`.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, cast, declare, pointer, void
from cython.cimports.fzn_tree.graph.memory import prefetch, reserve_large
from cython.cimports.fzn_tree.numeric import i32, i64, trailing_zeros, u64

LOOKAHEAD = declare(i32, 16)  # arcs between the stages of prefetching


class Digraph:
    def __init__(self, size: i32, arc_count: i64) -> None:
        """Add the arcs in order of tail, then call `finish`."""
        if arc_count >= 2**31:
            raise MemoryError
        self.size = size
        self.sink = size - 1
        reserve_large(self.out, size + 1)
        self.out.resize(size + 1, Incidence(0, 0))
        reserve_large(self.tail, arc_count)
        reserve_large(self.head, arc_count)

    def add_arc(self, tail: i32, head: i32) -> void:
        self.tail.push_back(tail)
        self.head.push_back(head)
        self.out[tail].degree += 1

    def finish(self) -> void:
        self.present = self.tail.size()
        for node in range(self.size):
            self.out[node + 1].first = self.out[node].first + self.out[node].degree

    def remove(self, arc: i32) -> i32:
        raise NotImplementedError

    def restore(self, arc: i32) -> i32:
        raise NotImplementedError

    def successors(self, node: i32) -> Span:
        raise NotImplementedError

    def predecessors(self, node: i32) -> Span:
        raise NotImplementedError

    def arcs_out(self, node: i32) -> Span:
        raise NotImplementedError


class ListDigraph(Digraph):
    """A node's present arcs are the first `degree` of its slots; removal swaps one past them."""

    def finish(self) -> void:
        Digraph.finish(self)
        count: i32 = self.tail.size()
        reserve_large(self.into, self.size + 1)
        reserve_large(self.out_nodes, count)
        reserve_large(self.out_arcs, count)
        reserve_large(self.in_arcs, count)
        reserve_large(self.in_nodes, count)
        reserve_large(self.slots, count)
        self.into.resize(self.size + 1, Incidence(0, 0))
        for head in self.head:
            self.into[head + 1].first += 1
        for node in range(self.size):
            self.into[node + 1].first += self.into[node].first
        self.out_nodes = self.head
        self.out_arcs.resize(count)
        self.in_arcs.resize(count)
        self.in_nodes.resize(count)
        self.slots.resize(count)
        for arc in range(count):
            if arc + 2 * LOOKAHEAD < count:
                prefetch(address(self.into[self.head[arc + 2 * LOOKAHEAD]]))
                coming = self.into[self.head[arc + LOOKAHEAD]]
                prefetch(self.in_arcs.data() + coming.first + coming.degree)
                prefetch(self.in_nodes.data() + coming.first + coming.degree)
            into = address(self.into[self.head[arc]])
            slot = into.first + into.degree
            into.degree += 1
            self.out_arcs[arc] = self.in_arcs[slot] = arc
            self.in_nodes[slot] = self.tail[arc]
            self.slots[arc] = Slots(arc, slot)

    def remove(self, arc: i32) -> i32:
        self.present -= 1
        side = address(self.out[self.tail[arc]])
        side.degree -= 1
        slot, last = self.slots[arc].out, side.first + side.degree
        self.slots[self.out_arcs[last]].out = slot
        self.slots[arc].out = last
        self.out_arcs[slot], self.out_arcs[last] = self.out_arcs[last], arc
        self.out_nodes[slot], self.out_nodes[last] = self.out_nodes[last], self.head[arc]
        side = address(self.into[self.head[arc]])
        side.degree -= 1
        slot, last = self.slots[arc].into, side.first + side.degree
        self.slots[self.in_arcs[last]].into = slot
        self.slots[arc].into = last
        self.in_arcs[slot], self.in_arcs[last] = self.in_arcs[last], arc
        self.in_nodes[slot], self.in_nodes[last] = self.in_nodes[last], self.tail[arc]
        return 0

    def restore(self, arc: i32) -> i32:
        self.present += 1
        self.out[self.tail[arc]].degree += 1
        self.into[self.head[arc]].degree += 1
        return 0

    def successors(self, node: i32) -> Span:
        return Span(self.out_nodes.data() + self.out[node].first, self.out[node].degree)

    def predecessors(self, node: i32) -> Span:
        return Span(self.in_nodes.data() + self.into[node].first, self.into[node].degree)

    def arcs_out(self, node: i32) -> Span:
        return Span(self.out_arcs.data() + self.out[node].first, self.out[node].degree)


class MatrixDigraph(Digraph):
    """One bit per pair of nodes, by row and by column. It cannot hold parallel arcs."""

    def finish(self) -> void:
        Digraph.finish(self)
        self.words = (self.size + 63) // 64
        self.rows.resize(self.words * self.size)
        self.columns.resize(self.words * self.size)
        self.found_out.resize(self.size)
        self.found_in.resize(self.size)
        self.found_arcs.resize(self.size)
        for arc in range(cast(i32, self.tail.size())):
            self.toggle(arc)

    def toggle(self, arc: i32) -> i32:
        tail, head = self.tail[arc], self.head[arc]
        self.rows[tail * self.words + (head >> 6)] ^= cast(u64, 1) << (head & 63)
        self.columns[head * self.words + (tail >> 6)] ^= cast(u64, 1) << (tail & 63)
        return 0

    def remove(self, arc: i32) -> i32:
        self.present -= 1
        self.out[self.tail[arc]].degree -= 1
        return self.toggle(arc)

    def restore(self, arc: i32) -> i32:
        self.present += 1
        self.out[self.tail[arc]].degree += 1
        return self.toggle(arc)

    def decode(self, bits: pointer[u64], found: pointer[i32]) -> Span:
        count: i32 = 0
        for index in range(self.words):
            word = bits[index]
            while word:
                found[count] = 64 * index + trailing_zeros(word)
                count += 1
                word &= word - 1
        return Span(found, count)

    def successors(self, node: i32) -> Span:
        return self.decode(self.rows.data() + node * self.words, self.found_out.data())

    def predecessors(self, node: i32) -> Span:
        return self.decode(self.columns.data() + node * self.words, self.found_in.data())

    def arcs_out(self, node: i32) -> Span:
        row = self.rows.data() + node * self.words
        count: i32 = 0
        for arc in range(self.out[node].first, self.out[node + 1].first):
            self.found_arcs[count] = arc
            count += row[self.head[arc] >> 6] >> (self.head[arc] & 63) & 1
        return Span(self.found_arcs.data(), count)
