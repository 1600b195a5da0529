"""Find the arcs that close a cycle after a few nodes lost arcs, by searching only near them.

Arc (v, y) closes a cycle when v dominates y. If v has come to dominate any node, it dominates a
node x that lost an arc, since the lost path went through x. So:

1. Give each node whose witness went a new path to the sink, and contract the fixed nodes.
2. Find the dominators of each x by one sweep along its witness path.
3. Test the arcs of each of those with a search that stops at the first witness path avoiding it.

The sweep stops at x's *guard*, a node known to have dominated it before. A new dominator beyond
the guard newly dominates the guard too, and so is found from some changed node further on. This
spares confirming, at every step, a dominator that has most of the graph behind it.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, pointer, void
from cython.cimports.fzn_tree.graph.digraph import NO_NODE, Digraph
from cython.cimports.fzn_tree.graph.dominators import Dominators
from cython.cimports.fzn_tree.graph.memory import CACHED_NODES, prefetch, reserve_large
from cython.cimports.fzn_tree.graph.witnesses import FOUND, OVER_BUDGET, STUCK, Witnesses
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libcpp.vector import vector


class LocalDominators:
    """When arcs come back, the owner resets `depth` to what it was then, and uncontracts."""

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.forest = Witnesses(graph)
        reserve_large(self.guards, graph.size)
        reserve_large(self.tested, graph.size)
        reserve_large(self.place, graph.size)
        self.guards.resize(graph.size, Guard(NO_NODE, 0, -1))
        self.tested.resize(graph.size)
        self.place.resize(graph.size)

    def update(self, orphans: pointer[vector[i32]], changed: pointer[vector[i32]]) -> i32:
        """Fill `doomed` and return FOUND; or name a `stranded` node and return STUCK."""
        forest = self.forest
        self.doomed.clear()
        self.new_guards.clear()
        self.round += 1
        if self.graph.size > CACHED_NODES and not changed.empty():
            self.look_ahead(changed.front())
        while not orphans.empty():
            self.stranded = orphans.back()
            if forest.steps[self.stranded].witness == NO_NODE:
                forest.start_walk()
                outcome = forest.reroute(self.stranded, self.stranded, True)
                if outcome != FOUND:
                    return outcome
            orphans.pop_back()
        for node in changed[0]:
            forest.contract(node)
        for node in changed[0]:
            if self.examine(node) == OVER_BUDGET:
                return OVER_BUDGET
        if not self.new_guards.empty():
            self.open_round()
            for index in range(cast(i32, self.new_guards.size()) - 1, -1, -1):  # nearest last
                entry = self.new_guards[index]
                self.guards[entry.node] = Guard(entry.guard, self.depth - 1, self.round)
        return FOUND

    def look_ahead(self, node: i32) -> void:
        """Start to load what examining a node will read, if it has just been fixed."""
        prefetch(address(self.guards[node]))
        prefetch(address(self.forest.sizes[node]))
        prefetch(address(self.forest.steps[node].group))
        prefetch(address(self.forest.visits[node]))
        if self.graph.out[node].degree == 1:
            top = self.forest.top(self.graph.successors(node).items[0])
            prefetch(address(self.tested[top]))
            prefetch(address(self.place[top]))
            prefetch(address(self.forest.visits[top]))
            prefetch(address(self.forest.sizes[top]))
            self.forest.scout(top)

    def open_round(self) -> i32:
        self.rounds.resize(self.depth)
        self.rounds.push_back(self.round)
        self.depth += 1
        return 0

    def adopt(self, dominators: Dominators) -> void:
        """Take the guards from a full pass."""
        self.round += 1
        self.open_round()
        for node in range(self.graph.sink):
            self.guards[node] = Guard(dominators.immediate[node], self.depth - 1, self.round)

    def examine(self, node: i32) -> i32:
        """Test the arcs of whatever may have come to dominate `node`."""
        forest = self.forest
        start, limit = forest.top(node), self.graph.sink
        if start == limit:
            return FOUND
        guard = self.guards[node]
        if guard.depth < self.depth and self.rounds[guard.depth] == guard.round:
            limit = forest.top(guard.node)
        if (start != node and not self.test_arcs(start)) or not self.sweep(start, limit):
            return OVER_BUDGET
        for dominator in self.dominators:
            if not self.test_arcs(dominator):
                return OVER_BUDGET
        return FOUND

    def sweep(self, start: i32, limit: i32) -> bint:
        """Find the dominators between two tops. False if over budget.

        `reach` is the furthest place on the path that `start` gets to without the path's node
        there. That node is a dominator if the search runs dry first. Nodes whose witnesses join
        the path furthest on are searched first, as they are the likeliest to get beyond; and
        of those the nearest to the path, whose neighbours have the shortest witness paths to walk.
        """
        forest = self.forest
        self.dominators.clear()
        self.path.assign(1, start)
        while self.path.back() != limit:
            self.path.push_back(forest.top(forest.steps[self.path.back()].witness))
        length: i32 = self.path.size() - 1
        forest.work += length
        if length <= 1:
            return True
        forest.start_walk()
        forest.start_search()
        for index in range(length + 1):
            forest.pin(self.path[index])
            forest.visit(self.path[index])
            self.place[self.path[index]] = index
        self.buckets.assign(length + 1, Bucket(NO_NODE, NO_NODE))
        self.links.clear()
        self.enqueue(start, 0)
        reach: i32 = 1
        best: i32 = 0
        floor: i32 = 0
        guarded: i32 = 0
        while reach < length:
            forest.work += 1
            if forest.work > forest.budget:
                return False
            link = self.buckets[best].first
            if link == NO_NODE:
                if best > floor:
                    best -= 1
                    continue
                self.dominators.push_back(self.path[reach])
                for index in range(guarded, cast(i32, self.links.size())):
                    self.new_guards.push_back(Guarded(self.links[index].node, self.path[reach]))
                guarded = self.links.size()
                self.enqueue(self.path[reach], reach)
                best = floor = reach
                reach += 1
                continue
            self.buckets[best].first = self.links[link].following
            successors = self.graph.successors(self.links[link].node)
            forest.work += successors.count
            for index in range(successors.count):
                other = forest.top(successors.items[index])
                joins = self.place[forest.end_of(other)]
                while reach < joins:
                    self.enqueue(self.path[reach], reach)
                    best = max(best, reach)
                    reach += 1
                if reach == length:
                    break
                if forest.last_walked != NO_NODE and forest.visit(forest.last_walked):
                    self.enqueue(forest.last_walked, max(joins, floor))
                if forest.visit(other):
                    self.enqueue(other, max(joins, floor))
                best = max(best, joins)
        return True

    def enqueue(self, node: i32, bucket: i32) -> i32:
        queue = address(self.buckets[bucket])
        if queue.first == NO_NODE:
            queue.first = self.links.size()
        else:
            self.links[queue.last].following = self.links.size()
        queue.last = self.links.size()
        self.links.push_back(Link(node, NO_NODE))
        return 0

    def test_arcs(self, node: i32) -> bint:
        """Doom the arcs of a top whose heads it dominates. False if over budget.

        The shortest path that it walks becomes the top's witness, which keeps later walks short.
        """
        if self.tested[node] == self.round:
            return True
        self.tested[node] = self.round
        forest = self.forest
        forest.start_walk()
        forest.pin(node)
        # A top found to be dominated is pinned, which tells it from one that is merely behind node.
        arcs = self.graph.arcs_out(node)
        forest.work += arcs.count
        shortest: i32 = self.graph.size
        for index in range(arcs.count):
            head = self.graph.head[arcs.items[index]]
            other = forest.top(head)
            end = forest.end_of(other)
            if end == self.graph.sink:
                if forest.label(other).length < shortest:  # it avoids node, so no cycle forms
                    shortest = forest.label(other).length
                    forest.steps[node].witness = head
                continue
            if end != other:
                outcome = forest.reroute(other, node, True)
                if outcome == OVER_BUDGET:
                    return False
                if outcome != STUCK:
                    continue
                for dominated in forest.queue:
                    forest.pin(dominated)
            self.doomed.push_back(arcs.items[index])
        return True
