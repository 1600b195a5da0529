"""Moves on circuits, subcircuits and paths.

Each picks a stop and one of its near neighbours, and joins the two: by reversing a piece (2-opt),
by moving one (or-opt, of any length), or by exchanging two, up to the ends of their routes.
Optional stops are added, dropped or replaced, one at a time or by a whole detour.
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
    pointer,
    void,
)
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING
from cython.cimports.fzn_tree.local.moves import Moves
from cython.cimports.fzn_tree.local.paths import Paths
from cython.cimports.fzn_tree.local.rng import below, fraction, percent, small
from cython.cimports.fzn_tree.local.tour import Piece, Tour
from cython.cimports.fzn_tree.numeric import i8, i32, i64, u64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

from fzn_tree.local.rotations import Rotations

SHORT = declare(i32, 4)  # a short piece has fewer stops than this
DRAWS = declare(i32, 8)  # for a stop that is in use
LONGEST_DETOUR = declare(i32, 12)  # the most stops that a detour replaces
DETOUR_REACH = declare(i32, 150)  # nodes that it may explore
SPARSE_SHARE = declare(i32, 4)  # with fewer than one in so many possible arcs, detours are tried


@final
@cclass
class RouteMoves(Moves):
    graph: Arcs
    tour: Tour
    paths: Paths
    near: vector[i32]  # the heads of each node's arcs, shortest first
    takes_detours: bint

    def __init__(
        self, graph: Arcs, copies: i32, depots: list[int], gap_cell: i32, seed: u64
    ) -> None:
        """`copies` of the sink join the paths; a circuit needs none."""
        Moves.__init__(self, graph.evaluator, graph.sink, seed)
        self.graph = graph
        self.tour = Tour(graph, copies, depots, gap_cell)
        self.paths = Paths(graph)
        possible: i64 = cast(i64, graph.sink) * graph.sink
        self.takes_detours = SPARSE_SHARE * cast(i64, graph.arcs.size()) < possible

    def shun_gaps(self) -> None:
        """For where labels cost: a gap starts them afresh, and so would pass for a saving."""
        self.tour.shuns_gaps = not self.takes_detours

    @ccall
    def reprice(self, pull: double) -> void:
        graph = self.graph
        self.tour.reprice(pull)
        if not self.near.empty():
            return
        ranking = vector[pair[double, i32]]()
        for tail in range(graph.sink + 1):
            ranking.clear()
            for number in range(graph.first_out[tail], graph.first_out[tail + 1]):
                arc = graph.arcs[number]
                length = self.tour.lengths[number]
                if pull and arc.on != NOTHING:
                    length = self.evaluator.slots[arc.on].guide
                ranking.push_back(
                    pair[double, i32](INFINITY if arc.head == tail else length, arc.head)
                )
            sort(ranking.begin(), ranking.end())
            if not self.tour.depots.empty():
                self.demote_copies(address(ranking))
            for entry in ranking:
                self.near.push_back(entry.second)

    @cfunc
    def demote_copies(self, ranking: pointer[vector[pair[double, i32]]]) -> void:
        """Of many depots that are equally far, one among a stop's neighbours is enough."""
        last: double = INFINITY
        for rank in range(ranking.size()):
            if self.tour.is_depot[ranking[0][rank].second]:
                is_copy: bint = ranking[0][rank].first == last
                last = ranking[0][rank].first
                if is_copy:
                    ranking[0][rank].first = INFINITY
        sort(ranking.begin(), ranking.end())

    # Starting.

    @ccall
    def build(self) -> bint:
        """Go to the nearest required stop, and to a depot at even intervals."""
        graph, tour = self.graph, self.tour
        is_open = vector[i8](tour.position.size())
        waiting = vector[i32]()
        for stop in range(cast(i32, tour.position.size())):
            is_open[stop] = tour.is_depot[stop] or graph.nodes[stop].is_required
            if is_open[stop]:
                waiting.push_back(stop)
        if waiting.empty():
            waiting.push_back(below(address(self.rng), graph.sink))
            is_open[waiting[0]] = True
        count: i32 = waiting.size()
        routes: i32 = 0
        for depot in tour.depots:
            routes += graph.first_out[tour.site(depot) + 1] - graph.first_out[tour.site(depot)] > 1
        routes = max(routes, 1)
        interval: i32 = 1 + (count - cast(i32, tour.depots.size()) + routes - 1) // routes
        order: vector[i32] = vector[i32]()
        stop = waiting[below(address(self.rng), count)]
        if not tour.depots.empty():
            stop = tour.depots[0]
        since_depot: i32 = 0
        for _ in range(count):
            while stop == NOTHING or not is_open[stop]:
                stop = waiting.back()
                waiting.pop_back()
            is_open[stop] = False
            order.push_back(stop)
            since_depot = 1 if tour.is_depot[stop] else since_depot + 1
            stop = self.nearest_open(stop, is_open.data(), since_depot >= interval)
        self.start(address(order))
        return True

    @cfunc
    def start(self, order: pointer[vector[i32]]) -> void:
        graph, tour = self.graph, self.tour
        is_plain: bint = tour.depots.empty() and cast(i32, order.size()) == graph.sink
        two_way: i64 = 0
        for arc in graph.arcs:
            two_way += arc.reverse != NOTHING
        if (
            is_plain
            and self.has_gaps(order)
            and self.takes_detours
            and 3 * two_way > 2 * cast(i64, graph.arcs.size())
        ):
            rotations = Rotations(graph, order[0], below(address(self.rng), 1 << 30))
            order[0] = rotations.close_gaps()
            self.work += rotations.work
        tour.start(order)

    @cfunc
    def has_gaps(self, order: pointer[vector[i32]]) -> bint:
        tail = order.back()
        for head in order[0]:
            if self.graph.find(tail, head) == NOTHING:
                return True
            tail = head
        return False

    @cfunc
    def nearest_open(self, stop: i32, is_open: pointer[i8], wants_depot: bint) -> i32:
        tour = self.tour
        second: i32 = NOTHING
        for depot in tour.depots:
            if is_open[depot] and tour.arc(stop, depot) != NOTHING:
                second = depot
                break
        if wants_depot and second != NOTHING:
            return second
        site = tour.site(stop)
        for rank in range(self.graph.first_out[site], self.graph.first_out[site + 1]):
            head = self.near[rank]
            if head < self.graph.sink and is_open[head] and not tour.is_depot[head]:
                return head
        return second

    @ccall
    def load(self) -> void:
        graph, tour = self.graph, self.tour
        order = vector[i32]()
        is_open = vector[i8](graph.sink + 1)
        for node in range(graph.sink):
            is_open[node] = graph.is_selected(node) or tour.is_depot[node]
        copy: i32 = graph.sink
        for start in self.starts(is_open.data()):
            if is_open[start] and copy < cast(i32, tour.position.size()):
                order.push_back(copy)
                copy += 1
            node = start
            while node != NOTHING and is_open[node]:
                is_open[node] = False
                order.push_back(node)
                node = self.chosen_head(node, is_open.data())
        for spare in range(copy, cast(i32, tour.position.size())):
            order.push_back(spare)
        if order.empty():
            order.push_back(below(address(self.rng), graph.sink))
        self.start(address(order))

    @cfunc
    def starts(self, is_open: pointer[i8]) -> vector[i32]:
        """Every node, with the first nodes of paths ahead of the others."""
        graph = self.graph
        is_entered = vector[i8](graph.sink + 1)
        for number in range(cast(i32, graph.arcs.size())):
            arc = graph.arcs[number]
            if arc.off == NOTHING and is_open[arc.tail] and graph.is_chosen(number):
                is_entered[arc.head] = True
        nodes = vector[i32]()
        for number in range(graph.first_out[graph.sink], graph.first_out[graph.sink + 1]):
            head = graph.arcs[number].head
            if head != graph.sink and graph.is_chosen(number) and not is_entered[head]:
                nodes.push_back(head)
        for node in range(graph.sink):
            nodes.push_back(node)
        return nodes

    @cfunc
    def chosen_head(self, node: i32, is_open: pointer[i8]) -> i32:
        graph = self.graph
        for arc in range(graph.first_out[node], graph.first_out[node + 1]):
            if is_open[graph.arcs[arc].head] and graph.is_chosen(arc):
                return graph.arcs[arc].head
        return NOTHING

    # Proposing.

    @cfunc
    def propose(self, allowance: double) -> double:
        tour = self.tour
        rng = address(self.rng)
        stop = self.pick_stop()
        if self.graph.has_optional_nodes:
            tour.splices.clear()
            tour.added.clear()
            if tour.position[stop] == NOTHING:
                return self.insert_near(stop)
            draw = below(rng, 100)
            if draw < 10:
                return tour.splice(stop, 1 + small(rng, SHORT), 0)
            if draw < 30 and self.takes_detours:
                return self.detour(stop)
        other = self.neighbour(stop)
        if other == NOTHING or other == stop:
            return INFINITY
        if tour.position[other] == NOTHING:
            return self.insert(stop, other)
        return self.join(tour.position[stop], tour.position[other])

    @cfunc
    @exceptval(check=False)
    def pick_stop(self) -> i32:
        tour = self.tour
        rng = address(self.rng)
        while tour.gaps and not tour.gap_tails.empty() and percent(rng, 85):
            index = below(rng, tour.gap_tails.size())
            stop = tour.gap_tails[index]
            if tour.position[stop] != NOTHING:
                following = tour.at(tour.position[stop] + 1)
                if tour.arc(stop, following) == NOTHING:
                    return following if tour.is_symmetric and below(rng, 2) else stop
            tour.is_gap_tail[stop] = False
            tour.gap_tails[index] = tour.gap_tails.back()
            tour.gap_tails.pop_back()
        stop = self.suspect(self.graph)
        if stop != NOTHING:
            return stop
        if self.graph.has_optional_nodes and percent(rng, 15):
            return below(rng, self.graph.sink)
        return self.busy_stop()

    @cfunc
    @exceptval(check=False)
    def busy_stop(self) -> i32:
        """Any stop, but seldom the depot of an empty route."""
        tour = self.tour
        stop: i32 = NOTHING
        for _ in range(DRAWS):
            stop = tour.order[below(address(self.rng), tour.order.size())]
            if not tour.is_depot[stop] or tour.route_length[stop]:
                break
        return stop

    @cfunc
    @exceptval(check=False)
    def pick_depot(self) -> i32:
        """Mostly one at either end of a route that is in use."""
        tour = self.tour
        rng = address(self.rng)
        if percent(rng, 30):
            return tour.depots[below(rng, tour.depots.size())]
        start = tour.route[self.busy_stop()]
        if below(rng, 2):
            return start
        return tour.at(tour.position[start] + tour.route_length[start] + 1)

    @cfunc
    @exceptval(check=False)
    def neighbour(self, stop: i32) -> i32:
        tour = self.tour
        rng = address(self.rng)
        if not tour.depots.empty() and percent(rng, 6):
            return self.pick_depot()
        rank = self.graph.pick_rank(rng, tour.site(stop))
        if rank == NOTHING:
            return NOTHING
        if self.near[rank] == self.graph.sink:
            return self.graph.sink + below(rng, tour.position.size() - self.graph.sink)
        if tour.is_depot[self.near[rank]] and below(rng, 2):
            return self.pick_depot()
        return self.near[rank]

    @cfunc
    @exceptval(check=False)
    def join(self, here: i32, there: i32) -> double:
        """A move after which the stops at two positions are neighbours."""
        tour = self.tour
        rng = address(self.rng)
        draw = below(rng, 100)
        if tour.is_symmetric and draw & 1:
            here, there = there, here
        if draw < 26:
            if (
                tour.depots.size() > 1
                and tour.route[tour.order[here]] != tour.route[tour.order[there]]
            ):
                return self.cross(here, there)
            return self.reverse(here, there)
        count = 1 + small(rng, SHORT)
        if draw < 36:
            return tour.exchange(Piece(here + 1, 0, False), Piece(there, count, False))
        if draw < 46:
            return tour.exchange(Piece(here - count + 1, count, False), Piece(there, 0, False))
        if draw < 52:
            return tour.exchange(Piece(here + 1, 0, False), Piece(there - count, count + 1, True))
        if draw < 58:
            return tour.exchange(Piece(here, count + 1, True), Piece(there, 0, False))
        if draw < 80:
            return self.shift(here, there)
        other_count = 1 + small(rng, SHORT)
        if draw < 90:
            return tour.exchange(
                Piece(here + 1, other_count, percent(rng, 30)), Piece(there, count, False)
            )
        return tour.exchange(
            Piece(here - count + 1, count, False),
            Piece(there - other_count, other_count, percent(rng, 30)),
        )

    @cfunc
    @exceptval(check=False)
    def reverse(self, here: i32, there: i32) -> double:
        tour = self.tour
        count = tour.wrap(there - here)
        size: i32 = tour.order.size()
        turns_rest: bint = 2 * count > size
        if not tour.depots.empty():
            depot = tour.position[tour.route[tour.order[here]]]
            turns_rest = tour.wrap(there - depot) < tour.wrap(here - depot)
        if turns_rest:
            here, count = there, size - count
        start = here + below(address(self.rng), 2)
        if count < 2:
            return INFINITY
        return tour.exchange(Piece(start, 0, False), Piece(start, count, True))

    @cfunc
    @exceptval(check=False)
    def shift(self, here: i32, there: i32) -> double:
        """Move a piece from `there` to after `here`; it ends where the hole closes cheaply."""
        tour = self.tour
        closing = self.neighbour(tour.at(there - 1))
        if closing == NOTHING or tour.position[closing] == NOTHING:
            return INFINITY
        count = tour.wrap(tour.position[closing] - there)
        return tour.exchange(Piece(here + 1, 0, False), Piece(there, count, False))

    @cfunc
    @exceptval(check=False)
    def cross(self, here: i32, there: i32) -> double:
        """Two routes exchange their ends, or the end of one becomes the start of the other."""
        tour = self.tour
        ours, theirs = tour.route[tour.order[here]], tour.route[tour.order[there]]
        rest = tour.route_length[ours] - tour.wrap(here - tour.position[ours])
        start = tour.wrap(there - tour.position[theirs])
        if start == 0:
            start = 1
        elif tour.is_symmetric and below(address(self.rng), 2):
            if below(address(self.rng), 2):
                return tour.exchange(
                    Piece(here + 1, rest, True), Piece(there - start + 1, start, True)
                )
            return tour.exchange(
                Piece(here, rest + 1, True), Piece(there - start + 1, start - 1, True)
            )
        return tour.exchange(
            Piece(here + 1, rest, False),
            Piece(tour.position[theirs] + start, tour.route_length[theirs] - start + 1, False),
        )

    # Optional stops.

    @cfunc
    def insert_near(self, node: i32) -> double:
        tour = self.tour
        stop = self.neighbour(node)
        if stop == NOTHING:
            return INFINITY
        if tour.position[stop] == NOTHING:
            stop = tour.order[below(address(self.rng), tour.order.size())]
        return self.insert(stop, node)

    @cfunc
    def insert(self, stop: i32, node: i32) -> double:
        """Visit a node beside a stop; perhaps with some near it, and perhaps in place of others."""
        tour = self.tour
        rng = address(self.rng)
        tour.added.push_back(node)
        while percent(rng, 25):
            node = self.neighbour(node)
            if node == NOTHING or tour.position[node] != NOTHING or self.is_added(node):
                break
            tour.added.push_back(node)
        size: i32 = tour.order.size()
        count: i32 = min(1 + small(rng, SHORT), size - 1) if percent(rng, 25) else 0
        if below(rng, 2):
            stop = tour.at(tour.position[stop] - count - 1)
        change = tour.splice(stop, count, 0)
        if count == 0 and size > SHORT and percent(rng, 40):
            elsewhere = tour.order[below(rng, size)]
            change += tour.splice(elsewhere, 1 + small(rng, SHORT - 1), tour.added.size())
        return change

    @cfunc
    @exceptval(check=False)
    def is_added(self, node: i32) -> bint:
        for added in self.tour.added:
            if added == node:
                return True
        return False

    @cfunc
    def detour(self, stop: i32) -> double:
        """Replace the next few stops by a short way through unvisited nodes, at noisy prices."""
        graph, tour, paths = self.graph, self.tour, self.paths
        rng = address(self.rng)
        start = tour.position[stop]
        count: i32 = 0
        for _ in range(min(below(rng, LONGEST_DETOUR), cast(i32, tour.order.size()) - 1)):
            if graph.nodes[tour.site(tour.at(start + count + 1))].is_required:
                break
            count += 1
        end = tour.site(tour.at(start + count + 1))
        if end == tour.site(stop):
            return INFINITY
        barred: i32 = tour.at(start + 1 + below(rng, count)) if count else NOTHING
        reach = graph.sink if tour.gaps else DETOUR_REACH
        paths.begin()
        paths.offer(tour.site(stop), 0, NOTHING)
        for _ in range(reach):
            node = paths.nearest()
            if node == NOTHING or node == end:
                break
            self.work += graph.first_out[node + 1] - graph.first_out[node]
            for number in range(graph.first_out[node], graph.first_out[node + 1]):
                head = graph.arcs[number].head
                if head == end:
                    is_open: bint = count > 0 or node != tour.site(stop)
                elif head == graph.sink or head == barred:
                    is_open = False
                else:
                    place = tour.position[head]
                    is_open = place == NOTHING or 0 < tour.wrap(place - start) <= count
                if is_open:
                    price = max(graph.arcs[number].price + graph.nodes[head].price, 1e-9)
                    paths.offer(head, paths.distance[node] + price * (1 + fraction(rng)), number)
        if not paths.is_reached(end):
            return INFINITY
        node = graph.arcs[paths.arc[end]].tail
        while paths.arc[node] != NOTHING:
            tour.added.insert(tour.added.begin(), node)
            node = graph.arcs[paths.arc[node]].tail
        return tour.splice(stop, count, 0)

    @cfunc
    def stage(self) -> i32:
        return self.tour.stage()

    @cfunc
    def confirm(self) -> bint:
        self.work += self.tour.order.size() // 16
        self.tour.apply()
        return True

    @cfunc
    def priced_penalty(self) -> double:
        return self.tour.gaps * self.tour.gap_weight()
