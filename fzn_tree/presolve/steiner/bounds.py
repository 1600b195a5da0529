"""The tests that compare a bound from dual ascent with the best tree known.

That tree is kept whole, and so is every better tree whose leaves all have prizes.
"""

from cython import address, bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.graph.dual_ascent import DualAscent
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, HEAP_STEPS, Arc, WeightedDigraph
from cython.cimports.fzn_tree.numeric import i8, i32, i64, u64
from cython.cimports.fzn_tree.presolve.steiner.graph import PrizeGraph
from cython.cimports.fzn_tree.presolve.steiner.trees import Trees
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector

# A path's length is SCALE times its weight, and more or less by chance and by the reduced costs.
SCALE = declare(i64, 16)
DUAL_WEIGHT = declare(i64, 16)
TREES_PER_ROUND = declare(i32, 4)
MULTIPLIER = declare(u64, 6364136223846793005)  # of a linear congruential generator


@final
@cclass
class BoundTests:
    graph: PrizeGraph
    trees: Trees
    digraph: WeightedDigraph  # on `trees.nodes`, with arcs toward the root
    ascent: DualAscent
    arcs: vector[i32]  # by edge, twice: the arc into its tail, and that into its head
    bound: i64
    state: u64

    def __init__(self, graph: PrizeGraph) -> None:
        self.graph = graph
        self.trees = Trees(graph)
        self.arcs.resize(2 * graph.edges.size())

    def run(self) -> None:
        """One round, from a root of its own. The terminals must be connected."""
        graph = self.graph
        self.trees.start()
        root = self.choose_root()
        if not graph.prizes[root]:
            self.trees.grow(root, 1)
            self.trees.finish(root, False)
            self.delete_all_but(root)
            return
        self.fill_digraph(root)
        self.ascend()
        self.recall_tree()
        for attempt in range(TREES_PER_ROUND):
            if self.trees.best_cost > self.bound:
                self.try_tree(root, attempt)
        self.apply()
        graph.steps += self.digraph.steps + 4 * graph.follows.size()

    def recall(self) -> None:
        """Make the favoured edges a tree again, after other tests have changed the graph."""
        self.trees.start()
        self.recall_tree()

    @cfunc
    def draw(self, count: i64) -> i64:
        self.state = self.state * MULTIPLIER + 1
        return cast(i64, self.state >> 33) % count

    @cfunc
    def choose_root(self) -> i32:
        terminals = vector[i32]()
        for node in self.trees.nodes:
            if self.graph.prizes[node] == FAR:
                terminals.push_back(node)
        return self.graph.richest() if terminals.empty() else terminals[self.draw(terminals.size())]

    @cfunc
    def delete_all_but(self, root: i32) -> void:
        for node in self.trees.nodes:
            if node != root:
                self.graph.delete_node(node)

    @cfunc
    def fill_digraph(self, root: i32) -> void:
        """Each arc earns the prize of its tail. Without a terminal, any prize may be the root."""
        graph = self.graph
        nodes = self.trees.nodes
        size: i32 = nodes.size()
        places = vector[i32](graph.size)
        for place in range(size):
            places[nodes[place]] = place
        digraph = self.digraph = WeightedDigraph(size)
        self.ascent = DualAscent(digraph)
        is_rooted: bint = graph.prizes[root] == FAR
        ranked = vector[pair[i64, i32]]()
        for place in range(size):
            node = nodes[place]
            digraph.is_required[place] = graph.prizes[node] == FAR
            prize = 0 if digraph.is_required[place] else graph.prizes[node]
            ranked.push_back(pair[i64, i32](-prize, place))
            for edge in graph.incident[node]:
                self.arcs[2 * edge + (graph.edges[edge].tail == node)] = digraph.arcs.size()
                head, cost = places[graph.across(edge, node)], graph.edges[edge].weight - prize
                digraph.arcs.push_back(Arc(cost, 0, place, head, True))
            if node == root or (prize and not is_rooted):
                digraph.arcs.push_back(Arc(-prize, 0, place, size, True))
        digraph.index()
        if not is_rooted:
            sort(ranked.begin(), ranked.end())
            self.ascent.ranks.resize(size)
            for rank in range(size):
                self.ascent.ranks[ranked[rank].second] = rank

    @cfunc
    def ascend(self) -> void:
        """Afterwards a tree costs at least `bound`, its reduced costs and the shifts left out."""
        digraph = self.digraph
        self.ascent.solve()
        self.bound = self.trees.all_prizes + self.ascent.total
        for place in range(digraph.sink):
            self.bound += self.ascent.shifts[place]
        for index in range(digraph.arcs.size()):
            digraph.arcs[index].reduced -= self.ascent.shifts[digraph.arcs[index].tail]

    @cfunc
    def recall_tree(self) -> void:
        graph, trees = self.graph, self.trees
        root = graph.richest()
        for edge in range(cast(i32, graph.edges.size())):
            ends = graph.edges[edge]
            length = 0 if ends.is_favoured else ends.weight
            trees.lengths[2 * edge] = trees.lengths[2 * edge + 1] = length
            if graph.has_edge(edge) and ends.is_favoured and graph.prizes[root] != FAR:
                root = ends.tail
        trees.grow(root, 1)
        trees.finish(root, True)

    @cfunc
    def try_tree(self, root: i32, attempt: i32) -> void:
        """The first tree follows the reduced costs; the others lean more and more on the best."""
        graph, trees = self.graph, self.trees
        for edge in range(cast(i32, graph.edges.size())):
            if not graph.has_edge(edge):
                continue
            factor = SCALE + (self.draw(SCALE // 2) if attempt else 0)
            factor -= 3 * attempt * graph.edges[edge].is_favoured
            for side in range(2 * edge, 2 * edge + 2):
                reduced = self.digraph.arcs[self.arcs[side]].reduced
                emphasis = SCALE * DUAL_WEIGHT >> 3 * attempt
                trees.lengths[side] = factor * graph.edges[edge].weight + emphasis * reduced
        if attempt and graph.prizes[root] != FAR:
            root = trees.nodes[self.draw(trees.nodes.size())]
        trees.grow(root, 0 if attempt % 2 else SCALE * (1 + attempt))
        trees.finish(root, True)

    @cfunc
    def distances_from_prizes(self, cap: i64) -> vector[i64]:
        digraph = self.digraph
        distance = vector[i64](digraph.sink + 1, cap)
        queue = priority_queue[pair[i64, i32]]()
        for place in range(digraph.sink):
            if self.graph.prizes[self.trees.nodes[place]]:
                distance[place] = 0
                queue.push(pair[i64, i32](0, place))
        while not queue.empty():
            length, node = -queue.top().first, queue.top().second
            queue.pop()
            digraph.steps += HEAP_STEPS
            if length > distance[node]:
                continue
            for index in range(digraph.first_out[node], digraph.first_out[node + 1]):
                head, through = digraph.arcs[index].head, length + digraph.arcs[index].reduced
                if through < distance[head]:
                    distance[head] = through
                    queue.push(pair[i64, i32](-through, head))
        return distance

    @cfunc
    def apply(self) -> void:
        """An arc of a better tree lies on a path from a prize to the root, all within the gap."""
        graph, digraph = self.graph, self.digraph
        gap = self.trees.best_cost - self.bound
        onward = vector[i64]()
        digraph.distances(address(onward), gap)
        before = self.distances_from_prizes(gap)
        for edge in range(cast(i32, graph.edges.size())):
            if not graph.has_edge(edge) or graph.edges[edge].is_favoured:
                continue
            least: i64 = FAR
            for side in range(2 * edge, 2 * edge + 2):
                arc = digraph.arcs[self.arcs[side]]
                least = min(least, before[arc.tail] + arc.reduced + onward[arc.head])
            if least >= gap:
                graph.delete_edge(edge)
        is_in_best = vector[i8](graph.size)
        for node in self.trees.best_nodes:
            is_in_best[node] = True
        for place in range(digraph.sink):
            node = self.trees.nodes[place]
            if is_in_best[node] and -self.ascent.shifts[place] >= gap:
                graph.prizes[node] = FAR
            elif not is_in_best[node] and before[place] + onward[place] >= gap:
                graph.delete_node(node)
