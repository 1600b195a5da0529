"""Strongly connected components of a digraph less its sink (Tarjan, 1972), without recursion."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, void
from cython.cimports.fzn_tree.graph.digraph import NO_NODE, Digraph
from cython.cimports.fzn_tree.graph.memory import reserve_large
from cython.cimports.fzn_tree.numeric import i32


class Components:
    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        reserve_large(self.number, graph.size)
        reserve_large(self.leader, graph.size)
        reserve_large(self.frames, graph.size)

    def compute(self) -> void:
        self.number.assign(self.graph.size, 0)
        self.leader.assign(self.graph.size, NO_NODE)
        self.is_closed.assign(self.graph.size, False)
        self.closed.clear()
        self.visited = 0
        for node in range(self.graph.sink):
            if not self.number[node]:
                self.enter(node)
                while not self.frames.empty():
                    self.advance()

    def enter(self, node: i32) -> i32:
        self.visited += 1
        self.number[node] = self.visited
        self.open_nodes.push_back(node)
        self.frames.push_back(Frame(node, 0, self.visited, False))
        return 0

    def advance(self) -> i32:
        frame = address(self.frames.back())
        successors = self.graph.successors(frame.node)
        for cursor in range(frame.cursor, successors.count):
            other = successors.items[cursor]
            if other == self.graph.sink:
                continue
            if not self.number[other]:
                frame.cursor = cursor + 1
                return self.enter(other)
            if self.leader[other] == NO_NODE:
                frame.low = min(frame.low, self.number[other])
            else:
                frame.exits = True
        return self.leave()

    def leave(self) -> i32:
        frame = self.frames.back()
        self.frames.pop_back()
        if frame.low == self.number[frame.node]:
            while self.leader[frame.node] == NO_NODE:
                self.leader[self.open_nodes.back()] = frame.node
                self.open_nodes.pop_back()
            if not frame.exits:
                self.is_closed[frame.node] = True
                self.closed.push_back(frame.node)
            frame.exits = True
        if not self.frames.empty():
            parent = address(self.frames.back())
            parent.low = min(parent.low, frame.low)
            parent.exits |= frame.exits
        return 0
