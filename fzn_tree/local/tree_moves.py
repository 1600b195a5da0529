"""Moves on one tree with optional nodes: Steiner trees, prizes, and trees of a given size.

The small moves exchange an edge, add a node and let it take over dearer edges, or drop a leaf. The
middle ones remove a *key path*, or a junction with its key paths, and join the parts again by
shortest paths. The large one regrows the whole tree.
"""

from cython import (
    address,
    bint,
    cast,
    ccall,
    cclass,
    cfunc,
    declare,
    double,
    exceptval,
    final,
    void,
)
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.local.forest import ABSENT, LOOSE, Forest
from cython.cimports.fzn_tree.local.moves import Moves
from cython.cimports.fzn_tree.local.paths import Paths
from cython.cimports.fzn_tree.local.regrowth import Regrowth
from cython.cimports.fzn_tree.local.rng import below, percent
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

SCANNED = declare(i32, 6)  # the cheapest arcs of a new node, which it tries to put to use
MOST_SOURCES = declare(i32, 24)  # of a part that is cut off, the nodes that look for a way back
REACH = declare(i32, 60)  # the absent nodes that they may explore
MOST_ORPHANS = declare(i32, 8)
REGROWTH_ODDS = declare(i64, 5)  # other moves get this many times the work of regrowth
FRESH_TRIES = declare(i32, 8)


@final
@cclass
class TreeMoves(Moves):
    graph: Arcs
    forest: Forest
    paths: Paths
    regrowth: Regrowth
    is_sized: bint
    has_prizes: bint
    orphans: vector[i32]
    nodes: vector[i32]
    credit: i64  # work that regrowth may spend

    def __init__(self, graph: Arcs, fewest: i32, most: i32, seed: u64) -> None:
        """The model's rows limit the number of nodes to fewest..most."""
        Moves.__init__(self, graph.evaluator, min(graph.sink, 4 * most), seed)
        self.graph = graph
        self.forest = Forest(graph)
        self.paths = Paths(graph)
        self.regrowth = Regrowth(self.forest, fewest, most)
        self.is_sized = fewest == most

    @ccall
    def reprice(self, pull: double) -> void:
        self.graph.reprice(pull)
        self.has_prizes = False
        for node in self.graph.nodes:
            self.has_prizes |= node.price < 0 and not node.is_required and not self.is_sized

    @ccall
    def build(self) -> bint:
        for _ in range(FRESH_TRIES):
            if self.regrowth.regrow(address(self.rng), True):
                self.forest.keep()
                self.forest.stage_all()
                return True
        return False

    @ccall
    def load(self) -> void:
        self.forest.load()

    @cfunc
    def propose(self, allowance: double) -> double:
        forest, regrowth = self.forest, self.regrowth
        before = self.work
        if self.credit > 0:
            is_made = regrowth.regrow(address(self.rng), False)
            self.work += regrowth.work
            self.credit -= REGROWTH_ODDS * regrowth.work
            regrowth.work = 0
        else:
            is_made = self.change_locally(allowance)
            self.work += 2 + forest.work // 8
            forest.work = 0
            self.credit += self.work - before + 1
        return forest.change if is_made and not forest.journal.empty() else INFINITY

    @cfunc
    def change_locally(self, allowance: double) -> bint:
        forest, graph = self.forest, self.graph
        rng = address(self.rng)
        node = self.suspect(graph)
        if node == NOTHING:
            node = forest.members[below(rng, forest.members.size())]
        if not forest.has(node):
            return self.reach_out(node) and (below(rng, 2) or self.drop_leaf(node))
        draw = below(rng, 100)
        if draw < 10:
            return self.reconnect(node, allowance)
        if draw < 20:
            return self.drop_twig(self.leaf_below(node))
        if draw < 22:
            arc = graph.find(node, graph.sink)
            return arc != NOTHING and forest.evert(arc, forest.links[graph.sink].child)
        arc = graph.pick_rank(rng, node)
        head = graph.arcs[arc].head
        if head == graph.sink or forest.parent(node) == head or forest.parent(head) == node:
            return False
        if forest.has(head):
            return self.swap_in(arc, percent(rng, 70))
        if draw < 30:
            return self.reach_out(self.stray(head))
        if not self.insert(head, graph.arcs[arc].reverse):
            return False
        if percent(rng, 80 if self.is_sized else 10):
            return self.drop_leaf(head)
        return self.is_sized or percent(rng, 70) or self.supersede(head, allowance)

    @cfunc
    def supersede(self, node: i32, allowance: double) -> bint:
        """Remove a junction near a new node, which may now do its work."""
        forest, graph = self.forest, self.graph
        rng = address(self.rng)
        if not forest.has(node):
            return False
        near = graph.arcs[graph.pick_rank(rng, node)].head
        if near == graph.sink or not forest.has(near):
            return True
        if forest.links[near].child != NOTHING and below(rng, 2):
            junction = forest.links[near].child
        else:
            junction = forest.parent(near)
        is_spare: bint = (
            junction != graph.sink and junction != node and not graph.nodes[junction].is_required
        )
        return self.reconnect(junction, allowance) if is_spare else True

    @cfunc
    def swap_in(self, arc: i32, cuts_dearest: bint) -> bint:
        """Use an edge between two nodes of the tree, and trim what that leaves useless."""
        forest = self.forest
        back = self.graph.arcs[arc].reverse
        first: i32 = forest.journal.size()
        if not forest.exchange(arc, address(self.rng), cuts_dearest) and (
            cast(i32, forest.journal.size()) > first
            or back == NOTHING
            or not forest.exchange(back, address(self.rng), cuts_dearest)
        ):
            return False
        cut = forest.journal.back()
        if not self.is_sized and below(address(self.rng), 4):
            self.trim(self.graph.arcs[cut.second].head)
            self.trim(cut.first)
        return True

    @cfunc
    def insert(self, node: i32, arc: i32) -> bint:
        """Add a node, by the given arc, and let its cheapest edges replace dearer ones."""
        forest, graph = self.forest, self.graph
        if arc == NOTHING:
            return self.reach_out(node)
        forest.hang(node, arc)
        first = graph.first_out[node]
        for other in range(first, min(first + SCANNED, graph.first_out[node + 1])):
            head = graph.arcs[other].head
            if head != graph.sink and forest.has(head) and not self.improve_by(other):
                return False
        if self.has_prizes and below(address(self.rng), 4):
            self.harvest(node)
        return True

    @cfunc
    def harvest(self, node: i32) -> i32:
        """Add the absent nodes that pay for their own arcs to this one, and so on from them."""
        forest, graph = self.forest, self.graph
        self.nodes.assign(1, node)
        while not self.nodes.empty():
            node = self.nodes.back()
            self.nodes.pop_back()
            self.work += (graph.first_in[node + 1] - graph.first_in[node]) // 8
            for slot in range(graph.first_in[node], graph.first_in[node + 1]):
                arc = graph.arcs.data() + graph.in_arcs[slot]
                if arc.price + graph.nodes[arc.tail].price < 0 and not forest.has(arc.tail):
                    forest.hang(arc.tail, graph.in_arcs[slot])
                    self.nodes.push_back(arc.tail)
        return 0

    @cfunc
    def improve_by(self, arc: i32) -> bint:
        """Let an edge replace the dearest of the cycle that it closes, if that is a gain."""
        forest, graph = self.forest, self.graph
        tail, head, back = graph.arcs[arc].tail, graph.arcs[arc].head, graph.arcs[arc].reverse
        if forest.parent(tail) == head or forest.parent(head) == tail or back == NOTHING:
            return True
        forest.mark += 1
        node = tail
        while node != NOTHING:
            forest.marks[node] = forest.mark
            node = forest.parent(node)
            forest.work += 1
        dearest = graph.arcs[arc].price
        last: i32 = NOTHING
        way: i32 = back
        meeting = head
        while forest.marks[meeting] != forest.mark:
            if forest.price(meeting) > dearest:
                last, dearest = meeting, forest.price(meeting)
            meeting = forest.parent(meeting)
        node = tail
        while node != meeting:
            if forest.price(node) > dearest:
                last, dearest, way = node, forest.price(node), arc
            node = forest.parent(node)
        if last == NOTHING:
            return True
        above = forest.parent(last)
        if not forest.evert(way, last):
            return False
        if not self.is_sized:
            self.trim(above)
            self.trim(last)
        return forest.has(tail)

    @cfunc
    def trim(self, node: i32) -> i32:
        """Drop a leaf that costs more than it brings, and so on upward."""
        forest = self.forest
        while self.is_spare_leaf(node) and forest.price(node) + self.graph.nodes[node].price > 0:
            above = forest.parent(node)
            forest.hang(node, ABSENT)
            node = above
        return 0

    @cfunc
    @exceptval(check=False)
    def is_spare_leaf(self, node: i32) -> bint:
        link = self.forest.links[node]
        is_leaf: bint = link.child == NOTHING and link.arc >= 0 and link.parent != self.graph.sink
        return is_leaf and not self.graph.nodes[node].is_required

    @cfunc
    @exceptval(check=False)
    def leaf_below(self, node: i32) -> i32:
        forest = self.forest
        while forest.links[node].child != NOTHING:
            node = forest.links[node].child
            while forest.links[node].older != NOTHING and below(address(self.rng), 2):
                node = forest.links[node].older
        return node

    @cfunc
    def drop_twig(self, leaf: i32) -> bint:
        if not self.is_spare_leaf(leaf):
            return False
        above = self.forest.parent(leaf)
        self.forest.hang(leaf, ABSENT)
        if not self.is_sized and below(address(self.rng), 4):
            self.trim(above)
        return True

    @cfunc
    def drop_leaf(self, spared: i32) -> bint:
        """Drop the dearer of two random leaves."""
        forest = self.forest
        best: i32 = NOTHING
        best_price: double = -INFINITY
        for _ in range(2):
            leaf = self.leaf_below(forest.members[below(address(self.rng), forest.members.size())])
            price = forest.price(leaf) + self.graph.nodes[leaf].price
            if leaf != spared and self.is_spare_leaf(leaf) and price > best_price:
                best, best_price = leaf, price
        if best != NOTHING:
            forest.hang(best, ABSENT)
        return best != NOTHING

    @cfunc
    @exceptval(check=False)
    def stray(self, node: i32) -> i32:
        """An absent node a few steps from this absent one, or the first with a prize."""
        graph = self.graph
        rng = address(self.rng)
        while graph.nodes[node].price >= 0 and percent(rng, 80):
            arc = graph.pick_rank(rng, node)
            if arc != NOTHING and not self.forest.has(graph.arcs[arc].head):
                node = graph.arcs[arc].head
        return node

    @cfunc
    def reach_out(self, node: i32) -> bint:
        self.forest.hang(node, LOOSE)
        return self.join(node, NOTHING, INFINITY)

    @cfunc
    def reconnect(self, node: i32, allowance: double) -> bint:
        """Cut the key path above a node, or the node with all its key paths, and mend the tree."""
        forest, graph = self.forest, self.graph
        above = forest.parent(node)
        if above == graph.sink:
            return False
        barred = forest.links[node].arc
        forest.hang(node, LOOSE)
        self.trim(above)
        self.orphans.assign(1, node)
        removes: bint = not graph.nodes[node].is_required and below(address(self.rng), 3)
        index: i32 = 0
        while index < cast(i32, self.orphans.size()):
            orphan = self.orphans[index]
            child = forest.links[orphan].child
            is_passing: bint = child == NOTHING or forest.links[child].older == NOTHING
            is_spare: bint = not graph.nodes[orphan].is_required and graph.nodes[orphan].price >= 0
            if not ((removes and orphan == node) or (is_passing and is_spare)):
                index += 1
                continue
            self.orphans.erase(self.orphans.begin() + index)
            while forest.links[orphan].child != NOTHING:
                self.orphans.push_back(forest.links[orphan].child)
                forest.hang(self.orphans.back(), LOOSE)
            forest.hang(orphan, ABSENT)
        if cast(i32, self.orphans.size()) > MOST_ORPHANS:
            return False
        for orphan in self.orphans:
            worth = self.worth(orphan) if self.has_prizes else INFINITY
            first: i32 = forest.journal.size()
            if self.join(orphan, barred, min(worth, allowance - forest.change)):
                continue
            if worth == INFINITY or cast(i32, forest.journal.size()) > first:
                return False
            for member in self.nodes:
                forest.hang(member, ABSENT)
        return True

    @cfunc
    def list_part(self, orphan: i32) -> bint:
        """Put a loose part's nodes in `nodes`. False if it is large, and only some are there."""
        forest = self.forest
        self.nodes.assign(1, orphan)
        for index in range(MOST_SOURCES):
            if index == cast(i32, self.nodes.size()):
                return True
            child = forest.links[self.nodes[index]].child
            while child != NOTHING:
                self.nodes.push_back(child)
                child = forest.links[child].older
        self.nodes.resize(MOST_SOURCES)
        return False

    @cfunc
    def worth(self, orphan: i32) -> double:
        """What it would cost to give up a loose part."""
        worth: double = 0 if self.list_part(orphan) else INFINITY
        for node in self.nodes:
            if self.graph.nodes[node].is_required:
                return INFINITY
            worth -= self.graph.nodes[node].price + self.forest.price(node)
        return worth

    @cfunc
    def join(self, orphan: i32, barred: i32, budget: double) -> bint:
        """Hang a loose part on any other by a shortest path that avoids one arc and its tail."""
        forest, graph, paths = self.forest, self.graph, self.paths
        paths.begin()
        self.list_part(orphan)
        for node in self.nodes:
            paths.offer(node, 0, NOTHING)
        gone: i32 = NOTHING
        if barred != NOTHING and not forest.has(graph.arcs[barred].tail):
            gone = graph.arcs[barred].tail
        last: i32 = NOTHING
        for _ in range(MOST_SOURCES + REACH):
            node = paths.nearest()
            if node == NOTHING or paths.distance[node] > budget:
                break
            for number in range(graph.first_out[node], graph.first_out[node + 1]):
                arc = graph.arcs.data() + number
                distance = paths.distance[node] + max(arc.price, 0.0)
                self.work += 1
                if distance > budget:
                    break
                if number == barred or arc.head == gone or arc.head == graph.sink:
                    continue
                if not forest.has(arc.head):
                    distance = max(distance + graph.nodes[arc.head].price, paths.distance[node])
                    paths.offer(arc.head, distance + 1e-9, number)
                elif not paths.is_reached(arc.head) and forest.top(arc.head) != orphan:
                    last, budget = number, distance - 1e-9
        if last == NOTHING:
            return False
        while not forest.has(graph.arcs[last].tail):
            forest.hang(graph.arcs[last].tail, last)
            last = paths.arc[graph.arcs[last].tail]
        if not forest.evert(last, orphan):
            return False
        if barred != NOTHING:
            self.trim(orphan)
        return True

    @cfunc
    def stage(self) -> i32:
        return self.forest.stage()

    @cfunc
    def confirm(self) -> bint:
        self.forest.keep()
        return True

    @cfunc
    def discard(self) -> i32:
        self.forest.undo()
        return 0
