"""Automorphisms of a graph with coloured vertices and edges, by individualising and refining.

Vertices are singled out one after another, until refinement tells all the rest apart. Then, from
the last to the first, each is matched with the vertices that it could not be told from. Two
partitions are refined side by side, until they differ only in cells of one vertex. That search
may miss an automorphism, and its hashes may collide: each answer is compared edge by edge.
"""

from cython import bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.numeric import i8, i32, i64, u64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

MOST_TRIES = declare(i32, 8)  # images of one vertex, below the first
MOST_MISSES = declare(i32, 24)  # first images of one vertex that lead nowhere
SPREAD = declare(u64, 0x9E3779B97F4A7C15)


@cfunc
def scrambled(number: u64) -> u64:
    number = (number + 1) * SPREAD
    number = (number ^ (number >> 31)) * SPREAD
    return number ^ (number >> 29)


@final
@cclass
class ColouredGraph:
    """`edges` lists one end, the other end and the colour of each edge. Edges may repeat."""

    colours: vector[i32]
    starts: vector[i32]
    links: vector[pair[i32, i32]]  # (neighbour, colour), ascending for each vertex

    def __init__(self, colours: list[int], edges: list[int]) -> None:
        self.colours = colours
        flat: vector[i32] = edges
        count: i32 = self.colours.size()
        self.starts.resize(count + 1)
        at: i64
        for at in range(0, cast(i64, flat.size()), 3):
            self.starts[flat[at] + 1] += 1
            self.starts[flat[at + 1] + 1] += 1
        for vertex in range(count):
            self.starts[vertex + 1] += self.starts[vertex]
        self.links.resize(self.starts[count])
        ends: vector[i32] = self.starts
        for at in range(0, cast(i64, flat.size()), 3):
            for side in range(2):
                end: i32 = flat[at + side]
                self.links[ends[end]] = pair[i32, i32](flat[at + 1 - side], flat[at + 2])
                ends[end] += 1
        for vertex in range(count):
            sort(self.links.begin() + self.starts[vertex], self.links.begin() + ends[vertex])

    def is_kept_by(self, moves: dict[int, int]) -> bool:
        """Whether the map, with every other vertex left in place, is an automorphism."""
        if moves.keys() != set(moves.values()):
            return False
        images = vector[pair[i32, i32]]()
        old: i32
        new: i32
        for old, new in moves.items():
            images.clear()
            for at in range(self.starts[old], self.starts[old + 1]):
                neighbour: i32 = moves.get(self.links[at].first, self.links[at].first)
                images.push_back(pair[i32, i32](neighbour, self.links[at].second))
            sort(images.begin(), images.end())
            degree: i32 = self.starts[new + 1] - self.starts[new]
            if self.colours[old] != self.colours[new] or cast(i32, images.size()) != degree:
                return False
            for index in range(degree):
                if images[index] != self.links[self.starts[new] + index]:
                    return False
        return True


@final
@cclass
class Partition:
    """Vertices in a row of cells. A cell is named by the place where it starts."""

    graph: ColouredGraph
    row: vector[i32]
    place: vector[i32]  # by vertex
    cell: vector[i32]  # by vertex
    size: vector[i32]  # by cell
    splits: vector[i32]  # the cells in the order in which they were cut from the one before
    queue: vector[i32]  # cells whose neighbours are yet to be told apart
    is_queued: vector[i8]
    weight: vector[u64]  # by vertex: a hash of its edges into the cell at hand
    touched: vector[pair[pair[i32, u64], i32]]  # cell, weight, vertex
    trace: u64  # a hash of the course of the last refinement
    work: i64

    def __init__(self, graph: ColouredGraph) -> None:
        self.graph = graph
        count: i32 = graph.colours.size()
        self.cell.resize(count)
        self.size.resize(count)
        self.is_queued.resize(count)
        self.weight.resize(count)
        for vertex in range(count):
            self.row.push_back(vertex)
            self.place.push_back(vertex)
            self.touch(vertex, graph.colours[vertex])
        if count:
            self.size[0] = count
            self.enqueue(0)
            self.split_touched()
            self.refine()

    @cfunc
    def enqueue(self, cell: i32) -> void:
        if not self.is_queued[cell]:
            self.is_queued[cell] = True
            self.queue.push_back(cell)

    @cfunc
    def touch(self, vertex: i32, colour: i32) -> void:
        if not self.weight[vertex]:
            key = pair[i32, u64](self.cell[vertex], 0)
            self.touched.push_back(pair[pair[i32, u64], i32](key, vertex))
        self.weight[vertex] += (scrambled(colour) >> 28) + 1  # no sum comes round to zero

    @cfunc
    def single_out(self, vertex: i32) -> void:
        self.trace = 0
        self.touch(vertex, 0)
        self.split_touched()
        self.refine()

    @cfunc
    def refine(self) -> void:
        graph = self.graph
        while not self.queue.empty():
            cell: i32 = self.queue.back()
            self.queue.pop_back()
            self.is_queued[cell] = False
            for at in range(cell, cell + self.size[cell]):
                vertex: i32 = self.row[at]
                self.work += 1 + graph.starts[vertex + 1] - graph.starts[vertex]
                for link in range(graph.starts[vertex], graph.starts[vertex + 1]):
                    if self.size[self.cell[graph.links[link].first]] > 1:
                        self.touch(graph.links[link].first, graph.links[link].second)
            self.split_touched()

    @cfunc
    def split_touched(self) -> void:
        count: i32 = self.touched.size()
        self.work += 2 * count
        for index in range(count):
            self.touched[index].first.second = self.weight[self.touched[index].second]
            self.weight[self.touched[index].second] = 0
        sort(self.touched.begin(), self.touched.end())
        first: i32 = 0
        for index in range(1, count + 1):
            if index == count or self.touched[index].first.first != self.touched[first].first.first:
                self.split(first, index)
                first = index
        self.touched.clear()

    @cfunc
    def split(self, first: i32, last: i32) -> void:
        """Move these touched vertices to the end of their cell, and cut where weights differ."""
        cell: i32 = self.touched[first].first.first
        end: i32 = cell + self.size[cell]
        current: i32 = cell
        for index in range(first, last):
            at: i32 = end - last + index
            vertex: i32 = self.touched[index].second
            weight: u64 = self.touched[index].first.second
            self.row[self.place[vertex]] = self.row[at]
            self.place[self.row[at]] = self.place[vertex]
            self.row[at] = vertex
            self.place[vertex] = at
            if at > cell and (index == first or weight != self.touched[index - 1].first.second):
                self.size[current] = at - current
                self.size[at] = end - at
                self.splits.push_back(at)
                self.trace = scrambled(self.trace + weight) + at
                current = at
            self.cell[vertex] = current
        self.enqueue_pieces(cell, end)

    @cfunc
    def enqueue_pieces(self, cell: i32, end: i32) -> void:
        """If the whole cell has had its turn, the largest piece can tell nothing new."""
        largest: i32 = cell
        piece: i32 = cell
        while piece < end and not self.is_queued[cell]:
            if self.size[piece] > self.size[largest]:
                largest = piece
            piece += self.size[piece]
        piece = cell
        while piece < end:
            if piece != largest:
                self.enqueue(piece)
            piece += self.size[piece]

    @cfunc
    def undo(self, mark: i32) -> void:
        while cast(i32, self.splits.size()) > mark:
            piece: i32 = self.splits.back()
            self.splits.pop_back()
            cell: i32 = self.cell[self.row[piece - 1]]
            for at in range(piece, piece + self.size[piece]):
                self.cell[self.row[at]] = cell
            self.size[cell] += self.size[piece]


@final
@cclass
class Automorphisms:
    """Call `advance` until `is_done`. `found` gets maps that differ on the `base` vertices.

    A vertex is matched with those nearest after it in `base`, so interchangeable rows yield the
    swaps of neighbours.
    """

    graph: ColouredGraph
    left: Partition
    right: Partition
    base: vector[i32]
    rank: vector[i32]  # by vertex: its place in `base`
    passed: i32  # how much of `base` has been singled out
    path: vector[pair[i32, i32]]  # each such vertex, and the number of splits before it
    images: vector[pair[i32, i32]]  # (-rank, vertex): those left to try for `vertex`
    vertex: i32
    misses: i32
    orbit: vector[i32]  # a union-find forest
    differing: vector[i32]
    found = declare(list, visibility="readonly")
    is_done = declare(bint, visibility="readonly")

    def __init__(self, graph: ColouredGraph, base: list[int]) -> None:
        self.graph = graph
        self.left, self.right = Partition(graph), Partition(graph)
        self.base = base
        self.rank.resize(graph.colours.size(), self.base.size())
        for index in range(self.base.size()):
            self.rank[self.base[index]] = index
        for vertex in range(graph.colours.size()):
            self.orbit.push_back(vertex)
        self.found: list[dict[int, int]] = []

    def work(self) -> int:
        """About the number of edges that have been looked at."""
        return self.left.work + self.right.work

    def advance(self, work: i64) -> None:
        limit: i64 = self.left.work + self.right.work + work
        while not self.is_done and self.left.work + self.right.work < limit:
            if self.passed < cast(i32, self.base.size()):
                self.descend()
            elif not self.images.empty() and self.misses < MOST_MISSES:
                self.try_image(limit + 20 * work)
            elif not self.path.empty():
                self.ascend()
            else:
                self.is_done = True

    @cfunc
    def descend(self) -> void:
        vertex: i32 = self.base[self.passed]
        self.passed += 1
        if self.left.size[self.left.cell[vertex]] > 1:
            self.path.push_back(pair[i32, i32](vertex, self.left.splits.size()))
            self.left.single_out(vertex)
            self.right.single_out(vertex)

    @cfunc
    def ascend(self) -> void:
        left = self.left
        self.vertex = self.path.back().first
        left.undo(self.path.back().second)
        self.right.undo(self.path.back().second)
        self.path.pop_back()
        self.images.clear()
        self.misses = 0
        cell: i32 = left.cell[self.vertex]
        for at in range(cell, cell + left.size[cell]):
            self.images.push_back(pair[i32, i32](-self.rank[left.row[at]], left.row[at]))
        left.work += self.images.size()
        sort(self.images.begin(), self.images.end())

    @cfunc
    def leader(self, vertex: i32) -> i32:
        while self.orbit[vertex] != vertex:
            self.orbit[vertex] = self.orbit[self.orbit[vertex]]
            vertex = self.orbit[vertex]
        return vertex

    @cfunc
    def try_image(self, limit: i64) -> void:
        image: i32 = self.images.back().second
        self.images.pop_back()
        if self.leader(image) == self.leader(self.vertex):
            return
        mark: i32 = self.left.splits.size()
        self.left.single_out(self.vertex)
        self.right.single_out(image)
        moves = self.complete(mark, limit) if self.are_alike() else None
        self.left.undo(mark)
        self.right.undo(mark)
        if moves is None or not self.graph.is_kept_by(moves):
            self.misses += 1
            return
        self.found.append(moves)
        for old, new in moves.items():
            root: i32 = self.leader(old)
            self.orbit[root] = self.leader(new)

    @cfunc
    def are_alike(self) -> bint:
        left, right = self.left, self.right
        return left.trace == right.trace and left.splits.size() == right.splits.size()

    @cfunc
    def complete(self, mark: i32, limit: i64) -> object:
        """Match vertices until the larger cells are the same on both sides. None if that fails."""
        left, right = self.left, self.right
        while left.work + right.work < limit:
            self.differing.clear()
            self.list_differences(left, mark)
            self.list_differences(right, mark)
            chosen: i32 = -1
            for vertex in self.differing:
                is_open: bint = left.size[left.cell[vertex]] > 1
                if is_open and (chosen < 0 or self.rank[vertex] < self.rank[chosen]):
                    chosen = vertex
            if chosen < 0:
                left.work += 8 * self.differing.size()
                moves = {}
                for vertex in self.differing:
                    moves[vertex] = right.row[left.cell[vertex]]
                return moves
            if not self.match(chosen):
                break
        return None

    @cfunc
    def list_differences(self, side: Partition, mark: i32) -> void:
        for index in range(mark, cast(i32, side.splits.size())):
            cell: i32 = side.splits[index]
            side.work += side.size[cell]
            for at in range(cell, cell + side.size[cell]):
                if self.left.cell[side.row[at]] != self.right.cell[side.row[at]]:
                    self.differing.push_back(side.row[at])

    @cfunc
    def match(self, vertex: i32) -> bint:
        """Prefer an image that could change places with the vertex."""
        left, right = self.left, self.right
        cell: i32 = left.cell[vertex]
        choices = vector[pair[i64, i32]]()
        for at in range(cell, cell + right.size[cell]):
            image: i32 = right.row[at]
            tier: i64 = (left.cell[image] != right.cell[vertex]) + (left.cell[image] == cell)
            choices.push_back(pair[i64, i32]((tier << 32) + self.rank[image], image))
        right.work += choices.size()
        sort(choices.begin(), choices.end())
        mark: i32 = left.splits.size()
        left.single_out(vertex)
        for index in range(min(cast(i32, choices.size()), MOST_TRIES)):
            right.single_out(choices[index].second)
            if self.are_alike():
                return True
            right.undo(mark)
        return False
