"""Good trees for the bound tests to compare with.

A tree grows by shortest paths (Takahashi and Matsuyama, 1980), is spanned anew and pruned, and is
then improved by exchanging its key paths and inserting nodes. The best one's edges are favoured.
"""

from cython import bint, cast, void
from cython.cimports.fzn_tree.graph.weighted_digraph import FAR, HEAP_STEPS
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.fzn_tree.presolve.steiner.graph import GONE, PrizeGraph
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector


class Trees:
    def __init__(self, graph: PrizeGraph) -> None:
        self.graph = graph
        self.lengths.resize(2 * graph.edges.size())
        self.up.resize(graph.size)
        self.via.resize(graph.size)
        self.gains.resize(graph.size)

    def start(self) -> void:
        """Call once the graph has changed."""
        graph = self.graph
        self.best_cost, self.all_prizes, self.terminal_count = FAR, 0, 0
        self.nodes.clear()
        for node in range(graph.size):
            if graph.has_node(node):
                self.nodes.push_back(node)
                self.terminal_count += graph.prizes[node] == FAR
                self.all_prizes += 0 if graph.prizes[node] == FAR else graph.prizes[node]

    def grow(self, root: i32, patience: i64) -> void:
        """Join each node that lies within `patience` times its prize by `lengths`; 0 joins all."""
        graph = self.graph
        self.is_member.assign(graph.size, False)
        self.distance.assign(graph.size, FAR)
        self.is_member[root], self.distance[root] = True, 0
        queue = priority_queue[pair[i64, i32]]()
        queue.push(pair[i64, i32](0, root))
        while not queue.empty():
            length, node = -queue.top().first, queue.top().second
            queue.pop()
            graph.steps += HEAP_STEPS + graph.incident[node].size()
            if length > self.distance[node]:
                continue
            prize = graph.prizes[node]
            if prize and not self.is_member[node] and (not patience or length // patience <= prize):
                while not self.is_member[node]:
                    self.is_member[node], self.distance[node] = True, 0
                    queue.push(pair[i64, i32](0, node))
                    node = graph.across(self.via[node], node)
                continue
            for edge in graph.incident[node]:
                other = graph.across(edge, node)
                through = length + self.lengths[2 * edge + (graph.edges[edge].head == node)]
                if through < self.distance[other]:
                    self.distance[other], self.via[other] = through, edge
                    queue.push(pair[i64, i32](-through, other))

    def span(self, root: i32) -> void:
        """Prim's algorithm on the members."""
        graph = self.graph
        self.distance.assign(graph.size, FAR)
        self.order.clear()
        self.up[root] = GONE
        queue = priority_queue[pair[i64, i32]]()
        queue.push(pair[i64, i32](0, root))
        while not queue.empty():
            node = queue.top().second
            queue.pop()
            if self.distance[node] < 0:
                continue
            self.distance[node] = -1
            self.order.push_back(node)
            graph.steps += HEAP_STEPS + graph.incident[node].size()
            for edge in graph.incident[node]:
                other, weight = graph.across(edge, node), graph.edges[edge].weight
                if self.is_member[other] and weight < self.distance[other]:
                    self.distance[other], self.up[other] = weight, edge
                    queue.push(pair[i64, i32](-weight, other))

    def prune(self) -> i64:
        """Keep the best subtree, and return its cost, or FAR if it lacks a terminal."""
        graph = self.graph
        for node in self.order:
            self.gains[node] = graph.prizes[node]
        top = self.order[0]
        for place in range(cast(i32, self.order.size()) - 1, 0, -1):
            node = self.order[place]
            parent = graph.across(self.up[node], node)
            gain = self.gains[node]
            gain -= 0 if gain == FAR else graph.edges[self.up[node]].weight
            self.gains[parent] = min(self.gains[parent] + max(gain, 0), FAR)
        for node in self.order:
            top = node if self.gains[node] > self.gains[top] else top
        self.is_member.assign(graph.size, False)
        self.up[top] = GONE
        cost = self.all_prizes
        kept: i32 = 0
        missing = self.terminal_count
        for place in range(cast(i32, self.order.size())):
            node = self.order[place]
            edge = self.up[node]
            if node != top:
                if edge == GONE or not self.is_member[graph.across(edge, node)]:
                    continue
                if self.gains[node] <= graph.edges[edge].weight:
                    continue
                cost += graph.edges[edge].weight
            cost -= 0 if graph.prizes[node] == FAR else graph.prizes[node]
            self.is_member[node] = True
            self.order[kept] = node
            kept += 1
            missing -= graph.prizes[node] == FAR
        self.order.resize(kept)
        return FAR if missing else cost

    def settle(self, root: i32) -> i64:
        """Make a tree of the members, and keep it if it is the best. Any terminal is a root."""
        graph = self.graph
        self.span(root)
        cost = self.prune()
        if cost < self.best_cost:
            self.best_cost, self.best_nodes = cost, self.order
            for edge in range(cast(i32, graph.edges.size())):
                graph.edges[edge].is_favoured = False
            for place in range(1, cast(i32, self.order.size())):
                graph.edges[self.up[self.order[place]]].is_favoured = True
        return cost

    def finish(self, root: i32, is_thorough: bint) -> void:
        cost = self.settle(root)
        while is_thorough:
            before = cost
            if self.exchange_paths():
                cost = self.settle(self.order[0])
            if self.insert_nodes():
                cost = self.settle(self.order[0])
            if cost >= before:
                return

    def number_subtrees(self) -> void:
        """Number the tree so that each subtree is an interval."""
        graph = self.graph
        self.sizes.assign(graph.size, 1)
        for place in range(cast(i32, self.order.size()) - 1, 0, -1):
            node = self.order[place]
            self.sizes[graph.across(self.up[node], node)] += self.sizes[node]
        self.places.assign(graph.size, GONE)
        self.numbered.resize(self.order.size())
        self.exits.assign(self.order.size(), FAR)
        free = vector[i32](graph.size)
        for node in self.order:
            place = 0
            if self.up[node] != GONE:
                place = free[graph.across(self.up[node], node)]
                free[graph.across(self.up[node], node)] += self.sizes[node]
            self.places[node], self.numbered[place], free[node] = place, node, place + 1
        self.measure_exits()

    def measure_exits(self) -> void:
        """Give each node to the nearest in the tree, and see where those regions meet."""
        graph = self.graph
        bases = self.places
        self.distance.assign(graph.size, FAR)
        queue = priority_queue[pair[i64, i32]]()
        for node in self.order:
            self.distance[node] = 0
            queue.push(pair[i64, i32](0, node))
        is_settled = vector[i8](graph.size)
        while not queue.empty():
            node = queue.top().second
            queue.pop()
            if is_settled[node]:
                continue
            is_settled[node] = True
            graph.steps += HEAP_STEPS + graph.incident[node].size()
            for edge in graph.incident[node]:
                other = graph.across(edge, node)
                through = self.distance[node] + graph.edges[edge].weight
                if through < self.distance[other]:
                    self.distance[other], bases[other] = through, bases[node]
                    queue.push(pair[i64, i32](-through, other))
                elif is_settled[other] and not self.are_close(bases[node], bases[other]):
                    through += self.distance[other]
                    self.exits[bases[node]] = min(self.exits[bases[node]], through)
                    self.exits[bases[other]] = min(self.exits[bases[other]], through)

    def are_close(self, one: i32, other: i32) -> bint:
        """Whether two places are the same, or parent and child."""
        upper, lower = self.numbered[min(one, other)], self.numbered[max(one, other)]
        return upper == lower or self.graph.across(self.up[lower], lower) == upper

    def is_inner(self, place: i32) -> bint:
        """Whether it is inside a key path: not the root, and with one child and no prize."""
        node = self.numbered[place]
        if not place or self.sizes[node] == 1 or self.graph.prizes[node]:
            return False
        return self.sizes[self.numbered[place + 1]] == self.sizes[node] - 1

    def exchange_paths(self) -> bint:
        """Swap the members on a key path for those on a shorter one between the same two sides.

        Each swap keeps clear of the earlier ones, so the members stay connected.
        """
        graph = self.graph
        self.number_subtrees()
        self.is_moved.assign(graph.size, False)
        self.distance.assign(graph.size, FAR)
        is_pinned = vector[i8](graph.size)
        has_changed: bint = False
        for place in range(cast(i32, self.numbered.size()) - 1, 0, -1):
            if self.is_inner(place):
                continue
            first, limit = place, graph.edges[self.up[self.numbered[place]]].weight
            while self.is_inner(first - 1) and not is_pinned[self.numbered[first - 1]]:
                first -= 1
                limit += graph.edges[self.up[self.numbered[first]]].weight
            found = self.way_round(first, place, limit)
            if found == GONE:
                continue
            has_changed = is_pinned[found] = True
            for at in range(first, place + self.sizes[self.numbered[place]]):
                self.is_moved[self.numbered[at]] = True
                self.is_member[self.numbered[at]] &= at >= place
            while self.via[found] != GONE:
                found = graph.across(self.via[found], found)
                self.is_member[found] = True
        return has_changed

    def way_round(self, first: i32, place: i32, limit: i64) -> i32:
        """A node that the subtree at `place` reaches within `limit`, outside that at `first`."""
        graph = self.graph
        end = place + self.sizes[self.numbered[place]]
        graph.steps += (end - place) // 4
        queue = priority_queue[pair[i64, i32]]()
        seen = vector[i32]()
        for at in range(place, end):
            if (at == place or self.exits[at] < limit) and not self.is_moved[self.numbered[at]]:
                self.via[self.numbered[at]] = GONE
                seen.push_back(self.numbered[at])
        for node in seen:
            queue.push(pair[i64, i32](0, node))
        found: i32 = GONE
        while not queue.empty():
            length, node = -queue.top().first, queue.top().second
            queue.pop()
            if length > self.distance[node]:
                continue
            if self.places[node] != GONE and not first <= self.places[node] < end:
                found = node
                break
            graph.steps += HEAP_STEPS + 2 * graph.incident[node].size()
            for edge in graph.incident[node]:
                other, through = graph.across(edge, node), length + graph.edges[edge].weight
                is_barred: bint = self.is_moved[other] or place <= self.places[other] < end
                if through < min(limit, self.distance[other]) and not is_barred:
                    self.distance[other], self.via[other] = through, edge
                    seen.push_back(other)
                    queue.push(pair[i64, i32](-through, other))
        for node in seen:
            self.distance[node] = FAR
        return found

    def insert_nodes(self) -> bint:
        """Add each node whose edges would replace dearer ones on the tree's paths between them."""
        graph = self.graph
        depths = vector[i32](graph.size, GONE)
        for node in self.order:
            edge = self.up[node]
            depths[node] = 0 if edge == GONE else depths[graph.across(edge, node)] + 1
        is_replaced = vector[i8](graph.size)  # by node: its edge upward is
        replaced = vector[i32]()
        has_changed: bint = False
        for node in self.nodes:
            if depths[node] != GONE:
                continue
            nearest: i32 = GONE
            lightest: i64 = FAR
            for edge in graph.incident[node]:
                if depths[graph.across(edge, node)] != GONE and graph.edges[edge].weight < lightest:
                    nearest, lightest = edge, graph.edges[edge].weight
            if nearest == GONE:
                continue
            gain = graph.prizes[node] - lightest
            replaced.clear()
            for edge in graph.incident[node]:
                one, other = graph.across(nearest, node), graph.across(edge, node)
                dearest: i32 = GONE
                most = graph.edges[edge].weight
                while depths[other] != GONE and one != other:
                    if depths[one] < depths[other]:
                        one, other = other, one
                    if graph.edges[self.up[one]].weight > most and not is_replaced[one]:
                        dearest, most = one, graph.edges[self.up[one]].weight
                    one = graph.across(self.up[one], one)
                    graph.steps += 1
                if dearest != GONE:
                    gain += most - graph.edges[edge].weight
                    is_replaced[dearest] = True
                    replaced.push_back(dearest)
            if gain > 0:
                self.is_member[node] = has_changed = True
            else:
                for lower in replaced:
                    is_replaced[lower] = False
        return has_changed
