"""Weighted successor graphs, with quantities that follow the arcs. Nodes count from 1."""

import itertools
import math

from tests.differential.builder import ones


class Graph:
    """Random candidate arcs around the planted ones. A node that points to itself is a root."""

    def __init__(self, b, following, loop_chance):
        self.b = b
        self.following = following
        self.nodes = nodes = sorted(following)
        self.length = random_lengths(b, nodes)
        self.succ = {}
        degree = b.random.choice((4, 6, len(nodes) - 1))
        for i in nodes:
            heads = {following[i], *b.random.sample([j for j in nodes if j != i], degree)}
            heads |= {i} if b.chance(loop_chance) else set()
            self.succ[i] = b.variable(sorted(heads), following[i])
        self.array = list(self.succ.values())
        self.arcs = [(i, j) for i in nodes for j in self.succ[i].domain if i != j]

    def chosen(self, i, j):
        return self.b.equal(self.succ[i], j)

    def tails(self, head):
        return [i for i, j in self.arcs if j == head]

    def walk(self, node):
        """The planted way from a node, until it would repeat."""
        seen = [node]
        while self.following[seen[-1]] not in seen:
            seen.append(self.following[seen[-1]])
        return seen

    def arc_lengths(self):
        return [self.b.element(x, list(self.length[i].values())) for i, x in self.succ.items()]

    def cost(self):
        if self.b.chance(0.6):
            return ones(self.arc_lengths())
        pairs = [(i, j) for i in self.nodes for j in self.succ[i].domain]
        return [(self.length[i][j], self.chosen(i, j)) for i, j in pairs]


def random_lengths(b, nodes):
    """Distances in the plane, or lopsided weights of which a few are negative."""
    if b.chance(0.3):
        return {i: {j: b.random.randint(-5, 60) for j in nodes} for i in nodes}
    at = {i: (b.random.randrange(60), b.random.randrange(60)) for i in nodes}
    return {i: {j: round(math.dist(at[i], at[j])) for j in nodes} for i in nodes}


def shuffled_nodes(b, fewest, most):
    size = b.random.randint(fewest, most)
    return b.random.sample(range(1, size + 1), size)


def loads(b, graph):
    """Each node gathers its children's loads."""
    demand = {i: b.random.randint(1, 4) for i in graph.nodes}
    carried = {i: sum(demand[j] for j in graph.nodes if i in graph.walk(j)) for i in graph.nodes}
    capacity = max(carried.values()) + b.random.randint(0, 2)
    load = {i: b.integer(1, capacity, carried[i]) for i in graph.nodes}
    for j in graph.nodes:
        inflow = [b.times(load[i], graph.chosen(i, j)) for i in graph.tails(j)]
        b.linear("eq", [(-1, load[j]), *ones(inflow)], -demand[j])
    return load


def depths(b, graph):
    """Each node is one deeper than its parent, or at least that, by an element or arc by arc."""
    deepest = max(len(graph.walk(i)) for i in graph.nodes) - b.random.randint(0, 1)
    depth = {i: b.integer(0, deepest, len(graph.walk(i)) - 1) for i in graph.nodes}
    by_element, relation = b.chance(0.5), b.random.choice(("eq", "le"))
    for i, parent in graph.succ.items():
        b.linear("eq", [(1, depth[i])], 0, when=graph.chosen(i, i))
        if by_element:
            above = b.element(parent, list(depth.values()))
            b.linear(relation, [(-1, depth[i]), (1, above)], -1, when=b.unequal(parent, i))
    for i, j in () if by_element else graph.arcs:
        b.linear(relation, [(-1, depth[i]), (1, depth[j])], -1, when=graph.chosen(i, j))
    return depth


def time_windows(b, graph, starts):
    """Time passes along each arc that does not enter one of `starts`; some rows are big-M."""
    step = {(i, j): abs(graph.length[i][j]) + 1 for i, j in graph.arcs if j not in starts}
    arrival = dict.fromkeys(graph.nodes, 0)
    for start in starts:
        for i, j in itertools.pairwise(graph.walk(start)):
            arrival[j] = arrival[i] + step[i, j]
    width = b.random.choice((40, 120, 400))
    time = {
        i: b.integer(max(0, t - b.random.randint(0, width)), t + b.random.randint(0, width), t)
        for i, t in arrival.items()
    }
    big = (max(arrival.values()) + width + 100) * b.chance(0.3)
    for (i, j), gap in step.items():
        terms = [(1, time[i]), (-1, time[j])]
        if big:
            b.linear("le", [*terms, (big, graph.chosen(i, j))], big - gap)
        else:
            b.linear("le", terms, -gap, when=graph.chosen(i, j))
    return time


def degree_limits(b, graph):
    for j in graph.nodes:
        if graph.tails(j):
            b.near_planted(ones(graph.chosen(i, j) for i in graph.tails(j)), 1)


def forbidden_pairs(b, graph):
    for _ in graph.nodes:
        pair = [graph.chosen(*arc) for arc in b.random.sample(graph.arcs, 2)]
        if not all(chosen.planted for chosen in pair):
            b.clause([], pair)


def partition(b, name, following):
    graph = Graph(b, following, b.random.choice((0, 0.3, 1)))
    roots = sum(i == j for i, j in following.items())
    trees = b.integer(b.random.randint(1, roots), roots + b.random.randint(0, 1), roots)
    b.post(name, graph.array, trees, 1)
    return graph, [*graph.cost(), (b.random.choice((0, 25)), trees)]


def forest(b):
    order, roots = shuffled_nodes(b, 10, 18), b.random.randint(1, 4)
    inner = b.random.choice((roots + 3, len(order)))  # few make it shallow
    following = {
        i: b.random.choice(order[: min(k, inner)]) if k >= roots else i for k, i in enumerate(order)
    }
    graph, cost = partition(b, "fzntree_partition", following)
    extras = b.random.sample(
        (loads, depths, degree_limits, forbidden_pairs), b.random.randint(1, 2)
    )
    added = {add: add(b, graph) for add in extras}
    if loads in added and b.chance(0.4):  # a cable's price grows with its load
        price = [1 + load // 4 for load in added[loads][1].domain]
        prices = [b.element(load, price) for load in added[loads].values()]
        cost = ones(map(b.times, graph.arc_lengths(), prices))
    if depths in added and b.chance(0.4):
        cost.append((15, b.extreme(max, list(added[depths].values()))))
    b.minimise(cost)


def paths(b):
    order = shuffled_nodes(b, 9, 15)
    ends = {order[-1], *b.random.sample(order, b.random.randint(0, 3))}
    following = dict(itertools.pairwise(order)) | {end: end for end in ends}
    graph, cost = partition(b, "fzntree_path_partition", following)
    if b.chance(0.3):
        entered = {j for i, j in following.items() if i != j}
        time_windows(b, graph, [i for i in order if i not in entered])
    else:
        b.random.choice((loads, depths, forbidden_pairs))(b, graph)
    b.minimise(cost)


def circuit(b):
    order = shuffled_nodes(b, 11, 20)
    graph = Graph(b, dict(itertools.pairwise([*order, order[0]])), 0.1)
    b.post("fzntree_circuit", graph.array, 1)
    cost = graph.cost()
    if b.chance(0.6):
        time = time_windows(b, graph, order[:1])
        cost += [(1, b.extreme(max, list(time.values())))] * b.chance(0.4)
    elif b.chance(0.5):
        forbidden_pairs(b, graph)
    if b.chance(0.2):
        cost.append((5, b.extreme(max, graph.arc_lengths())))
    b.minimise(cost)


def subcircuit(b):
    order = shuffled_nodes(b, 10, 17)
    visited = order[: b.random.randint(3, 7)]
    following = {i: i for i in order} | dict(itertools.pairwise([*visited, visited[0]]))
    graph = Graph(b, following, 0.9)
    b.post("fzntree_subcircuit", graph.array, 1)
    prizes = [(-b.random.randint(1, 40), b.unequal(x, i)) for i, x in graph.succ.items()]
    if b.chance(0.7):
        b.post("int_ne", graph.succ[order[0]], order[0])
    if b.chance(0.3):
        time_windows(b, graph, order[:1])
    if b.chance(0.6):
        b.near_planted(graph.cost(), 20)
        b.minimise(prizes)
    else:
        b.minimise(prizes + graph.cost())
