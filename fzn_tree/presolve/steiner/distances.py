"""The tests that replace an edge by a path (Duin and Volgenant, 1989; Polzin and Daneshmand, 2001).

The *special distance* of a path is the most that a stretch of it costs, less the prizes inside the
stretch. A tree that loses an edge can be mended by some stretch of any path between its ends.
"""

from cython import bint, cast, cclass, cfunc, declare, final, pointer, struct, void
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, HEAP_STEPS
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.fzn_tree.presolve.steiner.graph import GONE, PrizeGraph
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector

NEAREST = declare(i32, 3)  # terminals that are known for each node
MOST_VISITS = declare(i32, 150)  # to edges, in the search for a way round one edge

Label = struct(distance=i64, terminal=i32)


@final
@cclass
class Regions:
    """The terminals nearest to each node. A terminal's *region* is where it is the nearest."""

    graph: PrizeGraph
    labels: vector[Label]  # NEAREST for each node, nearest first
    counts: vector[i32]
    # Kruskal's forest on the terminals, never compressed: later links are higher up.
    parents: vector[i32]
    link_lengths: vector[i64]

    def __init__(self, graph: PrizeGraph) -> None:
        self.graph = graph
        self.labels.assign(NEAREST * graph.size, Label(FAR, GONE))
        self.counts.resize(graph.size)
        queue = priority_queue[pair[i64, pair[i32, i32]]]()
        for node in range(graph.size):
            if graph.has_node(node) and graph.prizes[node] == FAR:
                self.labels[NEAREST * node] = Label(0, node)
                self.counts[node] = 1
                queue.push(pair[i64, pair[i32, i32]](0, pair[i32, i32](node, node)))
        while not queue.empty():
            distance = -queue.top().first
            node, terminal = queue.top().second.first, queue.top().second.second
            queue.pop()
            graph.steps += HEAP_STEPS
            if node != terminal:
                if not self.wants(node, terminal):
                    continue
                self.labels[NEAREST * node + self.counts[node]] = Label(distance, terminal)
                self.counts[node] += 1
            for edge in graph.incident[node]:
                other = graph.across(edge, node)
                if self.wants(other, terminal):
                    through: i64 = distance + graph.edges[edge].weight
                    queue.push(pair[i64, pair[i32, i32]](-through, pair[i32, i32](other, terminal)))

    @cfunc
    def wants(self, node: i32, terminal: i32) -> bint:
        for place in range(self.counts[node]):
            if self.labels[NEAREST * node + place].terminal == terminal:
                return False
        return self.counts[node] < NEAREST

    @cfunc
    def base(self, node: i32) -> i32:
        return self.labels[NEAREST * node].terminal

    @cfunc
    def length_through(self, edge: i32) -> i64:
        """Of the path between the terminals nearest to the ends."""
        ends = self.graph.edges[edge]
        to_tail = self.labels[NEAREST * ends.tail].distance
        return to_tail + ends.weight + self.labels[NEAREST * ends.head].distance

    @cfunc
    def crosses(self, edge: i32) -> bint:
        ends = self.graph.edges[edge]
        return self.graph.has_edge(edge) and self.base(ends.tail) != self.base(ends.head)

    @cfunc
    def link_terminals(self) -> void:
        graph = self.graph
        links = vector[pair[i64, i32]]()
        for edge in range(cast(i32, graph.edges.size())):
            if self.crosses(edge):
                links.push_back(pair[i64, i32](self.length_through(edge), edge))
        sort(links.begin(), links.end())
        self.parents.assign(graph.size, GONE)
        self.link_lengths.assign(graph.size, FAR)
        sizes = vector[i32](graph.size, 1)
        for link in links:
            small = self.top(self.base(graph.edges[link.second].tail))
            large = self.top(self.base(graph.edges[link.second].head))
            if sizes[small] > sizes[large]:
                small, large = large, small
            if small != large:
                self.parents[small], self.link_lengths[small] = large, link.first
                sizes[large] += sizes[small]

    @cfunc
    def top(self, terminal: i32) -> i32:
        while self.parents[terminal] != GONE:
            terminal = self.parents[terminal]
        return terminal

    @cfunc
    def are_linked_below(self, one: i32, other: i32, limit: i64) -> bint:
        while self.link_lengths[one] < limit:
            one = self.parents[one]
        while self.link_lengths[other] < limit:
            other = self.parents[other]
        return one == other

    @cfunc
    def is_long(self, edge: i32) -> bint:
        ends = self.graph.edges[edge]
        for i in range(NEAREST * ends.tail, NEAREST * (ends.tail + 1)):
            for j in range(NEAREST * ends.head, NEAREST * (ends.head + 1)):
                one, other = self.labels[i], self.labels[j]
                is_near: bint = max(one.distance, other.distance) < ends.weight
                if is_near and self.are_linked_below(one.terminal, other.terminal, ends.weight):
                    return True
        return False

    def delete_long_edges(self) -> None:
        """Those with a strictly better way round through terminals, and so in no best tree."""
        graph = self.graph
        self.link_terminals()
        graph.steps += HEAP_STEPS * graph.edge_count
        for edge in range(cast(i32, graph.edges.size())):
            if graph.has_edge(edge) and self.is_long(edge):
                graph.delete_edge(edge)

    def contract_short_links(self) -> None:
        """A tree must leave each terminal, and each region.

        It may as well take the lightest way out, if the second lightest weighs as much as a whole
        path through the lightest to another terminal.
        """
        graph = self.graph
        lightest = vector[i32](graph.size, GONE)
        second = vector[i64](graph.size, FAR)
        for edge in range(cast(i32, graph.edges.size())):
            for side in range(2 if self.crosses(edge) else 0):
                region = self.base(graph.edges[edge].head if side else graph.edges[edge].tail)
                loser, rival = edge, lightest[region]
                if rival == GONE or graph.edges[edge].weight < graph.edges[rival].weight:
                    lightest[region], loser = edge, rival
                if loser != GONE:
                    second[region] = min(second[region], graph.edges[loser].weight)
        is_changed = vector[i8](graph.size)  # by region
        changed = is_changed.data()
        for terminal in range(graph.size):
            if lightest[terminal] == GONE or is_changed[terminal]:
                continue
            link = lightest[terminal]
            # The far end may have been merged since, and then its labels are another node's.
            if self.is_changed_at(link, changed) or self.length_through(link) > second[terminal]:
                link = self.nearest_vertex_edge(terminal)
            if link != GONE and not self.is_changed_at(link, changed):
                is_changed[self.base(graph.edges[link].tail)] = True
                is_changed[self.base(graph.edges[link].head)] = True
                graph.prizes[graph.contract(link)] = FAR

    @cfunc
    def is_changed_at(self, edge: i32, is_changed: pointer[i8]) -> bint:
        ends = self.graph.edges[edge]
        return is_changed[self.base(ends.tail)] or is_changed[self.base(ends.head)]

    @cfunc
    def nearest_vertex_edge(self, terminal: i32) -> i32:
        graph = self.graph
        lightest: i32 = GONE
        second: i64 = FAR
        for edge in graph.incident[terminal]:
            loser = edge
            if lightest == GONE or graph.edges[edge].weight < graph.edges[lightest].weight:
                lightest, loser = edge, lightest
            if loser != GONE:
                second = min(second, graph.edges[loser].weight)
        place = NEAREST * graph.across(lightest, terminal)
        onward = self.labels[place + (self.labels[place].terminal == terminal)].distance
        return lightest if graph.edges[lightest].weight + onward <= second else GONE


@final
@cclass
class Detours:
    """A short search from each end of an edge. It counts prizes, and accepts a tie."""

    graph: PrizeGraph
    debts: vector[i64]  # by node: what the dearest stretch that goes on from it has cost so far
    marks: vector[i64]  # by node: `mark` once it is seen, and one more once its path is settled
    mark: i64
    queue: priority_queue[pair[i64, i32]]

    def __init__(self, graph: PrizeGraph) -> None:
        self.graph = graph
        self.debts.resize(graph.size)
        self.marks.resize(graph.size)

    def delete_long_edges(self) -> None:
        graph = self.graph
        for edge in range(cast(i32, graph.edges.size())):
            ends = graph.edges[edge]
            if graph.has_edge(edge) and (
                self.finds(edge, ends.tail) or self.finds(edge, ends.head)
            ):
                graph.delete_edge(edge)

    @cfunc
    def finds(self, avoided: i32, source: i32) -> bint:
        graph = self.graph
        target, limit = graph.across(avoided, source), graph.edges[avoided].weight
        self.mark += 2
        while not self.queue.empty():
            self.queue.pop()
        self.queue.push(pair[i64, i32](0, source))
        visits: i32 = 0
        while not self.queue.empty():
            debt, node = -self.queue.top().first, self.queue.top().second
            self.queue.pop()
            if self.marks[node] > self.mark:
                continue
            self.marks[node] = self.mark + 1
            graph.steps += HEAP_STEPS
            for edge in graph.incident[node]:
                visits += 1
                graph.steps += 1
                if visits > MOST_VISITS:
                    return False
                other, through = graph.across(edge, node), debt + graph.edges[edge].weight
                if through > limit or edge == avoided or self.marks[other] > self.mark:
                    continue
                if other == target:
                    return True
                through = max(through - graph.prizes[other], 0)
                if self.marks[other] < self.mark or through < self.debts[other]:
                    self.marks[other], self.debts[other] = self.mark, through
                    self.queue.push(pair[i64, i32](-through, other))
        return False
