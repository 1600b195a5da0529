"""A number for each arc of a graph on successors, in a matrix or else in lists."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from __future__ import annotations

from cython import bint, cast, double
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libc.math import INFINITY, fabs


class ArcTable:
    """It starts at 0 on the arcs, and is `missing` elsewhere.

    If there is a `sink`, it is an extra node at which paths start and end, and a loop leads there.
    """

    def __init__(self, heads: list[list[int]], is_dense: bint, has_sink: bint = False) -> None:
        self.size, self.is_dense, self.missing = len(heads) + has_sink, is_dense, INFINITY
        self.sink = len(heads) if has_sink else NOWHERE
        if is_dense:
            self.cells.assign(cast(i64, self.size) * self.size, INFINITY)
        self.first.push_back(0)
        head: i32
        for tail in range(self.size):
            for head in range(self.size) if tail == self.sink else heads[tail]:
                head = self.sink if has_sink and head == tail else head
                if is_dense:
                    self.row(tail)[head] = 0
                else:
                    self.heads.push_back(head)
                    self.cells.push_back(0)
            self.first.push_back(cast(i64, tail + 1) * self.size if is_dense else self.cells.size())

    def copy(self) -> ArcTable:
        other = ArcTable([], self.is_dense)
        other.size, other.sink, other.missing = self.size, self.sink, self.missing
        other.cells, other.first, other.heads = self.cells, self.first, self.heads
        return other

    def transposed(self) -> ArcTable:
        """Of a dense table. It is this one if that is symmetric."""
        other = self.copy()
        for tail in range(self.size):
            for head in range(self.size):
                other.row(head)[tail] = self.row(tail)[head]
        return self if other.cells == self.cells else other

    def get(self, tail: i32, head: i32) -> float:
        return self.at(tail, head)

    def add(
        self, node: i32, is_tail: bint, table: dict[int, float], first: i64, scale: double
    ) -> None:
        """To the arcs that leave a node, or else enter it. `first` is the key for node 0."""
        for key, amount in table.items():
            other: i32 = cast(i64, key) - first
            other = self.sink if other == node and self.sink != NOWHERE else other
            place = self.place(node, other) if is_tail else self.place(other, node)
            if place != NOWHERE and self.cells[place] < INFINITY:
                self.cells[place] += scale * cast(double, amount)

    def add_all(self, other: ArcTable, scale: double) -> None:
        """From a table on the same arcs."""
        for place in range(self.cells.size()):
            if self.cells[place] < INFINITY:
                self.cells[place] += scale * other.cells[place]

    def shift(self, tail: i32, amount: double, with_loop: bint) -> None:
        """Add to each arc that leaves a node."""
        for place in range(self.first[tail], self.first[tail + 1]):
            if with_loop or self.head_at(tail, place) != tail:
                self.cells[place] += amount

    def extremes(self, tail: i32, with_loop: bint) -> tuple[float, float]:
        """Of the arcs that leave a node."""
        low: double = INFINITY
        high: double = -INFINITY
        for place in range(self.first[tail], self.first[tail + 1]):
            if self.cells[place] < self.missing and (
                with_loop or self.head_at(tail, place) != tail
            ):
                low, high = min(low, self.cells[place]), max(high, self.cells[place])
        return low, high

    def largest(self) -> float:
        """The greatest magnitude of an arc."""
        most: double = 0
        for cell in self.cells:
            if cell < self.missing:
                most = max(most, fabs(cell))
        return most

    def price_missing(self, price: double) -> None:
        self.missing = price
        for place in range(self.cells.size()):
            self.cells[place] = min(self.cells[place], price)
