"""Graphs given by a Boolean for each node and edge. Nodes count from 1."""

import itertools

from tests.differential.builder import ones, planted_sum


def random_tree(b, nodes):
    """Edges from parent to child."""
    return [(b.random.choice(nodes[:k]), node) for k, node in enumerate(nodes) if k]


def with_random_edges(b, size, edges, count):
    """Some may be parallel."""
    edges = edges + [tuple(b.random.sample(range(1, size + 1), 2)) for _ in range(count)]
    return b.random.sample(edges, len(edges))


def post_graph(b, name, edges, kept, used, *ends):
    tails, heads = map(list, zip(*edges, strict=True))
    b.post(name, tails, heads, list(kept.values()), used, 1, *ends)


def post_connected(b, edges, kept):
    post_graph(b, "fzntree_connected", edges, kept, [b.both(kept[u], kept[v]) for u, v in edges])


def edge_tree(b):
    """Steiner, prize-collecting and k-node trees, and paths through given nodes."""
    size = b.random.randint(14, 28)
    inside = b.random.sample(range(1, size + 1), b.random.randint(size // 2, size - 2))
    name = b.random.choice(("unrooted_tree", "unrooted_tree", "tree", "dtree", "dpath"))
    tree = list(itertools.pairwise(inside)) if name == "dpath" else random_tree(b, inside)
    edges = with_random_edges(b, size, tree, size * (3 if name[0] == "d" else 2))
    used = [b.boolean(edge in tree and edge not in edges[:k]) for k, edge in enumerate(edges)]
    kept = {node: b.boolean(node in inside) for node in range(1, size + 1)}
    root = b.random.choice((inside[0], inside[0], None)) or b.integer(1, size, inside[0])
    ends = {"unrooted_tree": [], "dpath": [root, inside[-1]]}.get(name, [root])
    post_graph(b, f"fzntree_{name}", edges, kept, used, *ends)
    weight = b.total([(b.random.randint(1, 30), edge) for edge in used])
    cost = [(1, weight)]
    demand = b.random.choice(("terminals", "prizes", "size"))
    if demand == "size":
        b.linear("eq", ones(kept.values()), len(inside))
    elif demand == "prizes":
        cost += [(-b.random.randint(0, 25), node) for node in kept.values()]
    for node in b.random.sample(inside, size // 3 if demand == "terminals" else b.chance(0.4)):
        b.clause([kept[node]])
    for node in kept if b.chance(0.4) else ():
        degree = ones(x for x, edge in zip(used, edges, strict=True) if node in edge)
        b.linear("le", degree, max(2, planted_sum(degree)))
    b.minimise(cost)


def connected_set(b):
    """The heaviest connected set, perhaps within a budget, or the cheapest that dominates."""
    size = b.random.randint(25, 50)
    order = b.random.sample(range(1, size + 1), size)
    inside = order[: size // 2]
    edges = random_tree(b, inside) + [(b.random.choice(inside), v) for v in order[size // 2 :]]
    edges = with_random_edges(b, size, edges, size // 2)
    kept = {node: b.boolean(node in inside) for node in range(1, size + 1)}
    post_connected(b, edges, kept)
    if b.chance(0.4):
        for node in kept:
            b.clause(kept[v] for v in sorted({v for edge in edges if node in edge for v in edge}))
        b.minimise([(b.random.randint(1, 4), node) for node in kept.values()])
        return
    if b.chance(0.5):
        b.near_planted([(b.random.randint(1, 9), node) for node in kept.values()], 0)
    b.minimise([(b.random.randint(-20, 25), node) for node in kept.values()])


def districts(b):
    """Connected parts of about equal weight, with a light cut or a light heaviest part."""
    size, count = b.random.randint(12, 22), b.random.randint(2, 4)
    order = b.random.sample(range(1, size + 1), size)
    parts = [order[k::count] for k in range(count)]
    edges = with_random_edges(b, size, [e for part in parts for e in random_tree(b, part)], size)
    label = {v: b.integer(1, count, order.index(v) % count + 1) for v in sorted(order)}
    people = {node: b.random.randint(1, 20) for node in label}
    totals = []
    for part in range(1, count + 1):
        kept = {node: b.equal(x, part) for node, x in label.items()}
        post_connected(b, edges, kept)
        totals.append(b.total([(people[node], x) for node, x in kept.items()]))
    for total in totals:
        b.linear("le", [(1, total)], max(t.planted for t in totals) + 2)
        b.linear("le", [(-1, total)], 2 - min(t.planted for t in totals))
    cut = [(b.random.randint(1, 3), b.unequal(label[u], label[v])) for u, v in edges]
    b.minimise(cut + [(2, b.extreme(max, totals))] * b.chance(0.3))
