"""Moves on a forest that spans every node.

A subtree hangs elsewhere, perhaps by another of its nodes; a single node leaves its children behind
and settles somewhere else; or two such steps make an exchange between two *branches*, the subtrees
just below a root, which keeps their loads level.
"""

from cython import address, bint, ccall, cclass, cfunc, declare, double, exceptval, final, void
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.local.forest import LOOSE, Forest
from cython.cimports.fzn_tree.local.moves import Moves
from cython.cimports.fzn_tree.local.regrowth import Regrowth
from cython.cimports.fzn_tree.local.rng import below, percent
from cython.cimports.fzn_tree.numeric import i32, u64
from cython.cimports.libc.math import INFINITY

SCANNED = declare(i32, 10)  # the cheapest arcs of a node, among which a greedy step chooses
ANYWHERE = declare(i32, -2)  # in place of a branch


@final
@cclass
class ForestMoves(Moves):
    graph: Arcs
    forest: Forest
    regrowth: Regrowth

    def __init__(self, graph: Arcs, seed: u64) -> None:
        Moves.__init__(self, graph.evaluator, graph.sink, seed)
        self.graph = graph
        self.forest = Forest(graph)
        self.regrowth = Regrowth(self.forest, 0, graph.sink)

    @ccall
    def reprice(self, pull: double) -> void:
        self.graph.reprice(pull)

    @ccall
    def build(self) -> bint:
        if not self.regrowth.span(address(self.rng)):
            return False
        self.forest.keep()
        self.forest.stage_all()
        return True

    @ccall
    def load(self) -> void:
        self.forest.load()

    @cfunc
    def propose(self, allowance: double) -> double:
        forest = self.forest
        rng = address(self.rng)
        node = self.suspect(self.graph)
        if node == NOTHING:
            node = below(rng, self.graph.sink)
        arc = self.pick_arc(node)
        if arc == forest.links[node].arc:
            return INFINITY
        draw = below(rng, 100)
        self.work += 2
        is_made: bint = self.shift(arc) if draw < 45 else self.trade(arc)
        return forest.change if is_made and not forest.journal.empty() else INFINITY

    @cfunc
    @exceptval(check=False)
    def pick_arc(self, node: i32) -> i32:
        """Usually a cheap one; sometimes the one that starts a new branch or a new tree."""
        rng = address(self.rng)
        arc: i32 = NOTHING
        if percent(rng, 6):
            arc = self.graph.find(node, self.forest.parent(self.branch(node)))
            if arc == NOTHING or percent(rng, 20):
                arc = self.graph.find(node, self.graph.sink)
        return self.graph.pick_rank(rng, node) if arc == NOTHING else arc

    @cfunc
    @exceptval(check=False)
    def branch(self, node: i32) -> i32:
        """The node's ancestor just below a root. A root, and the sink, are their own."""
        forest = self.forest
        sink = self.graph.sink
        above = forest.parent(node)
        while above != NOTHING and above != sink and forest.parent(above) != sink:
            node, above = above, forest.parent(above)
        return node

    @cfunc
    def shift(self, arc: i32) -> bint:
        """Make an arc the way up for its tail."""
        forest = self.forest
        rng = address(self.rng)
        node, head = self.graph.arcs[arc].tail, self.graph.arcs[arc].head
        draw = below(rng, 100)
        if draw < 45 or forest.is_under(head, node):
            return self.relocate(arc)
        if draw < 70:
            forest.hang(node, arc)
            return True
        return forest.exchange(arc, rng, draw < 85)

    @cfunc
    def trade(self, arc: i32) -> bint:
        """Move something into a branch, and something else out of it."""
        forest, graph = self.forest, self.graph
        rng = address(self.rng)
        node, head = graph.arcs[arc].tail, graph.arcs[arc].head
        if head == graph.sink:  # in place of the present root
            last = node
            while forest.parent(last) != head:
                last = forest.parent(last)
            return forest.evert(arc, last)
        home = self.branch(node)
        other = self.wander(head)
        if home == node or percent(rng, 30):
            home = ANYWHERE
        if other == node or not self.shift(arc):
            return False
        back = self.arc_into(other, home)
        return back != NOTHING and self.shift(back)

    @cfunc
    @exceptval(check=False)
    def wander(self, node: i32) -> i32:
        """A node of the same branch, or for a root one of its children; more often a near one."""
        forest = self.forest
        rng = address(self.rng)
        top = self.branch(node)
        while node != top and percent(rng, 55):
            node = forest.parent(node)
        is_root: bint = forest.parent(node) == self.graph.sink
        while forest.links[node].child != NOTHING and (is_root or percent(rng, 55)):
            is_root = False
            child = forest.links[node].child
            seen: i32 = 0
            while child != NOTHING:
                seen += 1
                if below(rng, seen) == 0:
                    node = child
                child = forest.links[child].older
        return node

    @cfunc
    @exceptval(check=False)
    def arc_into(self, node: i32, wanted: i32) -> i32:
        """A cheap arc from a node into the wanted branch, or else into any but its own."""
        graph = self.graph
        own = self.branch(node)
        first = graph.first_out[node]
        for arc in range(first, min(first + 2 * SCANNED, graph.first_out[node + 1])):
            self.work += 1
            branch = self.branch(graph.arcs[arc].head)
            is_wanted: bint = branch != own and (wanted == ANYWHERE or branch == wanted)
            if is_wanted and percent(address(self.rng), 75):
                return arc
        return NOTHING

    @cfunc
    def relocate(self, arc: i32) -> bint:
        """Move the tail alone. Its children find other parents, and it may gain new ones."""
        forest = self.forest
        node = self.graph.arcs[arc].tail
        above = forest.parent(node)
        forest.hang(node, LOOSE)
        while forest.links[node].child != NOTHING:
            if not self.adopt_out(node, above):
                return False
        forest.hang(node, arc)
        if percent(address(self.rng), 80):
            self.attract(node)
        return True

    @cfunc
    def adopt_out(self, node: i32, above: i32) -> bint:
        """Hang the child of a loose node that is cheapest to hang near the node's old place."""
        forest, graph = self.forest, self.graph
        best: i32 = NOTHING
        home = self.branch(above)
        child = forest.links[node].child
        while child != NOTHING:
            arc = graph.find(child, above)
            first = graph.first_out[child]
            end = min(first + SCANNED, graph.first_out[child + 1])
            for cheaper in range(first, end if arc == NOTHING else min(end, arc)):
                self.work += 1
                head = graph.arcs[cheaper].head
                if self.branch(head) == home or self.was_child(head, node):
                    arc = cheaper
                    break
            if arc != NOTHING and (
                best == NOTHING or graph.arcs[arc].price < graph.arcs[best].price
            ):
                best = arc
            child = forest.links[child].older
        if best != NOTHING:
            forest.hang(graph.arcs[best].tail, best)
        return best != NOTHING

    @cfunc
    @exceptval(check=False)
    def was_child(self, other: i32, node: i32) -> bint:
        """Whether `other` has just been moved from below the loose `node` to a safe place."""
        forest = self.forest
        for entry in forest.journal:
            was_below: bint = entry.second >= 0 and self.graph.arcs[entry.second].head == node
            if was_below and forest.is_under(other, entry.first):
                return forest.top(other) == self.graph.sink
        return False

    @cfunc
    def attract(self, node: i32) -> i32:
        """Let a new leaf take over the nodes of its branch that it serves more cheaply."""
        forest, graph = self.forest, self.graph
        above = forest.parent(node)
        if above != graph.sink and forest.parent(above) != graph.sink:  # step into the arc above
            up, down = graph.find(node, forest.parent(above)), graph.find(above, node)
            if up != NOTHING and down != NOTHING:
                detour = graph.arcs[up].price + graph.arcs[down].price
                if detour < forest.price(node) + forest.price(above):
                    forest.hang(node, up)
                    forest.hang(above, down)
        first = graph.first_out[node]
        for arc in range(first, min(first + SCANNED, graph.first_out[node + 1])):
            other, back = graph.arcs[arc].head, graph.arcs[arc].reverse
            if back != NOTHING and graph.arcs[back].price < forest.price(other):
                self.work += 1
                if self.branch(other) == self.branch(node) and not forest.is_under(node, other):
                    forest.hang(other, back)
        return 0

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
