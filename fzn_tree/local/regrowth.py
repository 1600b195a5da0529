"""Ruin and rebuild a whole tree: grow it well past what is needed, and keep the best part.

Growth joins one target after another by a shortest path, at noisy prices (Takahashi and Matsuyama,
1980); where every node is a target, that is Prim's algorithm. The best subtree of the result is
then found exactly, by dynamic programming, also where the number of nodes is limited.
"""

from cython import address, bint, cast, declare, double, pointer, void
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.local.forest import ABSENT, Forest
from cython.cimports.fzn_tree.local.paths import Paths
from cython.cimports.fzn_tree.local.rng import Rng, below, fraction, percent
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

REQUIRED = declare(double, -1e11)  # the price that keeps a required node in
MOST_NOISE = declare(double, 0.4)
OVERGROWTH = declare(i32, 3)  # a tree of limited size is grown to this many times the limit
TINY = declare(double, 1e-9)


class Regrowth:
    def __init__(self, forest: Forest, fewest: i32, most: i32) -> None:
        self.forest = forest
        self.graph = forest.graph
        self.paths = Paths(self.graph)
        self.fewest, self.most = fewest, most
        size: i32 = self.graph.sink + 1
        self.noise.resize(size)
        self.worth.resize(size)
        self.best.resize(size)
        self.share.resize(size)

    def span(self, rng: pointer[Rng]) -> bint:
        """A cheap forest on every node, with as few roots as come easily."""
        graph = self.graph
        self.begin(rng, MOST_NOISE)
        self.is_target.assign(graph.sink + 1, True)
        self.paths.begin()
        roots = vector[i32]()
        for slot in range(graph.first_in[graph.sink], graph.first_in[graph.sink + 1]):
            arc = graph.in_arcs[slot]
            node = graph.arcs[arc].tail
            if graph.first_out[node + 1] - graph.first_out[node] == 1:
                self.paths.offer(node, 0, arc)
            roots.insert(roots.begin() + below(rng, roots.size() + 1), arc)
        self.grow(NOTHING, graph.sink, False)
        for arc in roots:
            if self.up[graph.arcs[arc].tail] == ABSENT:
                self.grow(arc, graph.sink, False)
        if cast(i32, self.grown.size()) < graph.sink:
            return False
        for node in self.grown:
            self.forest.hang(node, self.up[node])
        return True

    def regrow(self, rng: pointer[Rng], is_fresh: bint) -> bint:
        """Replace the one tree. Unless it `is_fresh`, the new one starts from the old."""
        graph, forest = self.graph, self.forest
        root_arc = self.pick_root(rng, is_fresh)
        if root_arc == NOTHING:
            return False
        keeps_arcs: bint = not is_fresh and below(rng, 2)
        self.begin(rng, MOST_NOISE * fraction(rng) * fraction(rng))
        is_sized: bint = self.fewest > 1 or self.most < graph.sink
        dropped = below(rng, 10)  # percent of the old nodes that are no target
        for node in range(graph.sink):
            is_old: bint = not is_fresh and forest.has(node) and not percent(rng, dropped)
            self.is_target[node] = is_sized or is_old or self.node_price(node) < 0
        self.paths.begin()
        limit: i32 = OVERGROWTH * self.most if is_sized and not is_fresh else graph.sink
        self.grow(root_arc, limit, keeps_arcs)
        return self.adopt(self.prune_to_size() if is_sized else self.prune())

    def begin(self, rng: pointer[Rng], noise: double) -> void:
        size: i32 = self.graph.sink + 1
        self.grown.clear()
        self.up.assign(size, cast(i32, ABSENT))
        self.is_target.assign(size, False)
        self.is_kept.assign(size, False)
        for node in range(size):
            self.noise[node] = 1 + noise * fraction(rng)
        self.work += size

    def pick_root(self, rng: pointer[Rng], is_fresh: bint) -> i32:
        """An arc to the sink, from a node that the tree is likely to keep."""
        graph = self.graph
        best: i32 = NOTHING
        best_score: double = -1
        for slot in range(graph.first_in[graph.sink], graph.first_in[graph.sink + 1]):
            node = graph.arcs[graph.in_arcs[slot]].tail
            score = fraction(rng) + cast(double, self.node_price(node) < 0)
            if graph.nodes[node].is_required or (not is_fresh and self.forest.has(node)):
                score += 2
            if score > best_score:
                best, best_score = graph.in_arcs[slot], score
        return best

    def node_price(self, node: i32) -> double:
        return REQUIRED if self.graph.nodes[node].is_required else self.graph.nodes[node].price

    def grow(self, root_arc: i32, limit: i32, favours_old: bint) -> void:
        graph, paths, forest = self.graph, self.paths, self.forest
        if root_arc != NOTHING:
            self.is_target[graph.arcs[root_arc].tail] = True
            paths.offer(graph.arcs[root_arc].tail, 0, root_arc)
        while cast(i32, self.grown.size()) < limit:
            node = paths.nearest()
            if node == NOTHING:
                return
            if self.is_target[node] and self.up[node] == ABSENT:
                self.attach(node)
                continue
            distance: double = 0 if self.up[node] != ABSENT else paths.distance[node]
            self.work += (graph.first_in[node + 1] - graph.first_in[node]) // 4 + 4
            for slot in range(graph.first_in[node], graph.first_in[node + 1]):
                arc = graph.in_arcs[slot]
                tail = graph.arcs[arc].tail
                if self.up[tail] != ABSENT:
                    continue
                price = graph.arcs[arc].price + max(graph.nodes[tail].price, 0.0)
                if favours_old and (forest.parent(tail) == node or forest.parent(node) == tail):
                    price = 0
                price = max(price, TINY) * self.noise[tail] * self.noise[node]
                paths.offer(tail, distance + price, arc)

    def attach(self, node: i32) -> void:
        """Add the path by which a target was reached, and search on from each of its nodes."""
        paths = self.paths
        first: i32 = self.grown.size()
        while node != self.graph.sink and self.up[node] == ABSENT:
            self.up[node] = paths.arc[node]
            self.grown.insert(self.grown.begin() + first, node)
            paths.offer(node, -1, self.up[node])
            node = self.graph.arcs[self.up[node]].head

    def prune(self) -> i32:
        """Mark the cheapest subtree as kept. Returns its root, or NOTHING."""
        graph = self.graph
        for node in self.grown:
            self.worth[node] = self.node_price(node)
        root: i32 = NOTHING
        for index in range(cast(i32, self.grown.size()) - 1, -1, -1):
            node = self.grown[index]
            arc = graph.arcs[self.up[node]]
            self.worth[arc.head] += min(0.0, self.worth[node] + arc.price)
            is_better: bint = root == NOTHING or self.worth[node] < self.worth[root]
            if is_better and graph.find(node, graph.sink) != NOTHING:
                root = node
        for node in self.grown:
            arc = graph.arcs[self.up[node]]
            self.is_kept[node] = node == root or (
                self.is_kept[arc.head] and self.worth[node] + arc.price < 0
            )
        return root

    def prune_to_size(self) -> i32:
        """As `prune`, among the subtrees of an allowed size."""
        graph = self.graph
        for node in self.grown:
            self.best[node].assign(2, self.node_price(node))
        root: i32 = NOTHING
        root_size: i32 = 0
        for index in range(cast(i32, self.grown.size()) - 1, -1, -1):
            node = self.grown[index]
            if graph.find(node, graph.sink) != NOTHING:
                for size in range(max(self.fewest, 1), cast(i32, self.best[node].size())):
                    if root == NOTHING or self.best[node][size] < self.best[root][root_size]:
                        root, root_size = node, size
            if index:
                self.merge(node)
        # Children were merged last first, so in this order each finds its parent's size so far.
        sizes = vector[i32](graph.sink + 1)
        for node in self.grown:
            above = graph.arcs[self.up[node]].head
            if node == root:
                sizes[node] = root_size
            elif self.is_kept[above]:
                sizes[node] = self.share[node][sizes[above]]
                sizes[above] -= sizes[node]
            self.is_kept[node] = sizes[node] > 0
        return root

    def merge(self, child: i32) -> void:
        arc = self.graph.arcs[self.up[child]]
        ours, theirs = address(self.best[arc.head]), self.best[child].data()
        own: i32 = ours.size() - 1
        below_child: i32 = self.best[child].size() - 1
        total = min(own + below_child, self.most)
        ours.resize(total + 1, INFINITY)
        share = address(self.share[child])
        share.assign(total + 1, 0)
        self.work += own * below_child // 16 + 2
        for size in range(own, 0, -1):
            start = ours[0][size] + arc.price
            for more in range(1, min(below_child, total - size) + 1):
                if start + theirs[more] < ours[0][size + more]:
                    ours[0][size + more] = start + theirs[more]
                    share[0][size + more] = more

    def adopt(self, root: i32) -> bint:
        """Make the kept subtree the forest."""
        graph = self.graph
        if root == NOTHING:
            return False
        for node in range(graph.sink):
            if graph.nodes[node].is_required and not self.is_kept[node]:
                return False
        self.up[root] = graph.find(root, graph.sink)
        for node in range(graph.sink):
            self.forest.hang(node, self.up[node] if self.is_kept[node] else ABSENT)
        return True
