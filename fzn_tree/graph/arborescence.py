"""The cheapest arborescence toward the sink, with its dual (Edmonds, 1967; Tarjan, 1977).

The dual gives each node, and each contracted cycle, the price of leaving it. O(n^2) at worst.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, pointer, void
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, WeightedDigraph
from cython.cimports.fzn_tree.numeric import i8, i32

FRESH = declare(i8, 0)
ON_PATH = declare(i8, 1)
ROOTED = declare(i8, 2)
NODE_STEPS = declare(i32, 8)  # what a node counts for, beside its arcs
KEPT_CAPACITY = declare(i32, 4096)  # a longer list of exits gives its memory back


class Arborescence:
    def __init__(self, digraph: WeightedDigraph) -> None:
        self.digraph = digraph
        self.group.resize(digraph.sink + 1)
        self.set_of.resize(digraph.sink + 1)
        self.exits.resize(digraph.sink + 1)
        self.place.resize(digraph.sink + 1)

    def solve(self, members: pointer[i8]) -> bint:
        """Span the `members`, filling `total` and the digraph's `tree`. False if nothing does."""
        digraph = self.digraph
        sink = digraph.sink
        self.total = 0
        digraph.steps += 2 * digraph.arcs.size() + NODE_STEPS * sink
        self.sets.assign(sink + 1, NodeSet(0, NO_NODE, NO_NODE))
        self.state.assign(sink + 1, FRESH)
        self.state[sink] = ROOTED
        for node in range(sink + 1):
            self.group[node] = self.set_of[node] = node
            exits = address(self.exits[node])
            exits.clear()
            for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
                arc = digraph.arcs.data() + index
                if arc.is_present and (arc.head == sink or members[arc.head]):
                    exits.push_back(Exit(arc.cost, index, arc.head))
        for node in range(sink):
            if members[node] and self.state[self.find(node)] == FRESH and not self.grow(node):
                return False
        self.expand()
        return True

    def find(self, node: i32) -> i32:
        while self.group[node] != node:
            self.group[node] = self.group[self.group[node]]
            node = self.group[node]
        return node

    def grow(self, start: i32) -> bint:
        """Follow the cheapest exits from `start` until they meet the rooted part."""
        self.path.assign(1, start)
        while True:
            node = self.path.back()
            self.state[node] = ON_PATH
            self.digraph.steps += self.exits[node].size()
            best = Exit(FAR, NO_NODE, NO_NODE)
            for candidate in self.exits[node]:
                if candidate.cost < best.cost:
                    best = candidate
            if best.arc == NO_NODE:
                return False
            self.sets[self.set_of[node]] = NodeSet(best.cost, NO_NODE, best.arc)
            self.total += best.cost
            following = self.find(best.head)
            if self.state[following] == ROOTED:
                break
            if self.state[following] == ON_PATH:
                self.contract(following)
            else:
                self.path.push_back(following)
        for node in self.path:
            self.state[node] = ROOTED
        return True

    def contract(self, entry: i32) -> i32:
        """Contract the end of the path, from `entry` on, keeping its best exit to each group."""
        first: i32 = self.path.size() - 1
        while self.path[first] != entry:
            self.group[self.path[first]] = entry
            first -= 1
        self.merged.clear()
        for index in range(first, cast(i32, self.path.size())):
            member = address(self.sets[self.set_of[self.path[index]]])
            member.parent = self.sets.size()
            self.digraph.steps += 2 * self.exits[self.path[index]].size()
            for candidate in self.exits[self.path[index]]:
                head = self.find(candidate.head)
                if head == entry:
                    continue
                way_out = Exit(candidate.cost - member.dual, candidate.arc, head)
                place = self.place[head]
                if place >= cast(i32, self.merged.size()) or self.merged[place].head != head:
                    self.place[head] = self.merged.size()
                    self.merged.push_back(way_out)
                elif way_out.cost < self.merged[place].cost:
                    self.merged[place] = way_out
            if self.exits[self.path[index]].capacity() > KEPT_CAPACITY:
                self.exits[self.path[index]].clear()
                self.exits[self.path[index]].shrink_to_fit()
        self.exits[entry].swap(self.merged)
        self.path.resize(first + 1)
        self.set_of[entry] = self.sets.size()
        self.sets.push_back(NodeSet(0, NO_NODE, NO_NODE))
        return 0

    def expand(self) -> i32:
        """A set's exit takes the place of the exits of the smaller sets that it also leaves."""
        digraph = self.digraph
        digraph.tree.assign(digraph.sink + 1, NO_NODE)
        for index in range(cast(i32, self.sets.size()) - 1, -1, -1):
            arc = self.sets[index].arc
            if arc != NO_NODE:
                inner = digraph.arcs[arc].tail
                digraph.tree[inner] = arc
                while inner != index:
                    self.sets[inner].arc = NO_NODE
                    inner = self.sets[inner].parent
        return 0

    def reduce_costs(self) -> void:
        """Take from each arc, absent ones too, the duals of the sets that it leaves."""
        everything: i32 = self.sets.size()
        self.above.assign(everything + 1, 0)
        for index in range(everything - 1, -1, -1):
            if self.sets[index].parent == NO_NODE:
                self.sets[index].parent = everything
            self.above[index] = self.sets[index].dual + self.above[self.sets[index].parent]
        for index in range(cast(i32, self.digraph.arcs.size())):
            arc = self.digraph.arcs.data() + index
            one, other = arc.tail, arc.head
            while one != other:  # a set is numbered above all that it holds
                self.digraph.steps += 1
                if one < other:
                    one = self.sets[one].parent
                else:
                    other = self.sets[other].parent
            arc.reduced = arc.cost - self.above[arc.tail] + self.above[one]
