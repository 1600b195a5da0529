"""Each form plants a solution, which may *cheat*: hold a stray cycle, or pass an apparent limit.

The row that a cheat breaks is then written as a near miss. Planted arcs are the cheapest, and the
limits leave the planted solution no room, so a claim that is wrong by the least amount excludes it.
"""

from itertools import pairwise, permutations
from random import Random

from tests.structure.planted.writer import FLOAT_SCALES, INTEGER_SCALES, Scale, Writer


def some_scale(random, floats=0.3):
    return Scale(*random.choice(FLOAT_SCALES if random.random() < floats else INTEGER_SCALES))


def cycle(nodes):
    return dict(pairwise([*nodes, nodes[0]]))


def random_tree(random, nodes):
    """Each node's parent, nearer nodes first."""
    order = [nodes[0], *random.sample(nodes[1:], len(nodes) - 1)]
    return {node: random.choice(order[max(at - 2, 0) : at]) for at, node in enumerate(order) if at}


class Arcs:
    """Successors, as integers or as a matrix. `arc[tail, head]` is a Boolean."""

    def __init__(self, w, planted, are_distinct, may_loop=False, needs_integers=False, fixed=()):
        nodes = sorted(planted)
        self.next = {}
        self.arc = {}
        is_matrix = not needs_integers and w.random.random() < 0.4
        for tail in nodes:
            heads = [head for head in nodes if head != tail or may_loop]
            if tail in fixed or (planted[tail] == tail and not may_loop):
                heads = [planted[tail]]
            prices = {h: 1 if h == planted[tail] else w.random.randint(4, 30) for h in nodes}
            if is_matrix:
                for head in heads:
                    self.arc[tail, head] = w.boolean(f"x{tail}_{head}", head == planted[tail])
                    w.costs.append((w.number(self.arc[tail, head]), prices[head]))
                w.row("eq", {w.number(self.arc[tail, head]): 1 for head in heads}, 1)
                continue
            ends = (heads[0], heads[-1]) if len(heads) == 1 else (nodes[0], nodes[-1])
            x = self.next[tail] = w.variable(f"next{tail}", *ends, planted[tail])
            if tail not in heads:
                w.post("int_ne", x, tail)
            self.arc |= {(tail, head): w.truth("int_eq_reif", x, head) for head in heads}
            w.costs.append((w.element(x, list(prices.values())), 1))
        if are_distinct and is_matrix:
            for node in nodes:
                w.row("eq", {w.number(b): 1 for arc, b in self.arc.items() if arc[1] == node}, 1)
        elif are_distinct:
            w.post("fzntree_all_different", list(self.next.values()))


def planted_graph(random, kind, nodes, has_stray):
    """The successors, and the arcs as (earlier, later) in the order in which labels rise."""
    stray = random.sample(nodes[2:], random.randint(2, 3)) if has_stray else []
    rest = [node for node in nodes if node not in stray]
    if kind == "forest":
        parents = random_tree(random, rest)
        rising = [(parent, node) for node, parent in parents.items()]
        rising += cycle(stray).items() if stray else []
        return {1: 1} | {node: parent for parent, node in rising}, rising
    loops = rest[3:4] if kind == "subcircuit" else []
    order = [1, *random.sample([v for v in rest[1:] if v not in loops], len(rest) - 1 - len(loops))]
    successors = cycle(order) | (cycle(stray) if stray else {})
    return successors | {node: node for node in loops}, list(successors.items())


def labels(w, nodes, is_global=False):
    """A label rises, or falls, along each arc that does not end at a depot."""
    random = w.random
    kind = random.choice(("forest", "forest", "circuit", "routes", "subcircuit"))
    cheats = random.random() < 0.5
    planted, rising = planted_graph(random, kind, nodes, cheats and not is_global)
    depots = [1, 2] if kind == "routes" else [1]
    is_uniform = kind == "forest" or random.random() < 0.5
    steps = {node: 1 if is_uniform else random.randint(1, 3) for node in nodes}
    levels = dict.fromkeys(nodes, 0)
    flat = random.choice(rising) if cheats else None
    for earlier, later in rising:
        if later not in depots:
            levels[later] = levels[earlier] + steps[later] * ((earlier, later) != flat)
    scale, sign = some_scale(random, 0.1 if is_global else 0.3), random.choice((1, 1, -1))
    top = max(levels.values()) + random.choice((0, 0, 1, len(nodes)))
    ends = sorted((scale.label(0), scale.label(sign * top)))
    at = {v: w.variable(f"at{v}", *ends, scale.label(sign * levels[v])) for v in nodes}
    for depot in depots if random.random() < 0.7 else ():
        w.row("eq", {at[depot]: 1}, scale.label(0))
    returns = [v for v in nodes if planted[v] in depots] if random.random() < 0.4 else []
    arcs = Arcs(w, planted, kind != "forest", kind == "subcircuit", is_global, returns)
    if is_global:
        name = {"forest": "partition", "routes": "circuit"}.get(kind, kind)
        w.post(f"fzntree_{name}", list(arcs.next.values()), *[1] * (1 + (kind == "forest")))
    relation = random.choice(("le", "le", "eq"))

    def rise(guard, low, high, step, pair):
        gain = levels[pair[1]] - levels[pair[0]] if pair in rising else step
        is_met = gain >= step if relation == "le" else gain == step
        planted_sum = None if is_met else scale.amount(-gain)
        w.implies(guard, relation, {low: sign, high: -sign}, scale.amount(-step), planted_sum)

    if arcs.next and is_uniform and kind != "subcircuit" and random.random() < 0.4:
        for node, x in arcs.next.items():
            far = w.element(x, list(at.values()))
            if kind != "forest":
                pair = (node, planted[node]) if planted[node] not in depots else None
                rise(w.truth("int_lt_reif", depots[-1], x), at[node], far, 1, pair)
            elif node != 1:
                rise(w.truth("int_ne_reif", x, node), far, at[node], 1, (planted[node], node))
        return
    for (tail, head), truth in arcs.arc.items():
        low, high = (head, tail) if kind == "forest" else (tail, head)
        if tail != head and high not in depots:
            rise(truth, at[low], at[high], steps[high], (low, high))


def labels_on_a_global(w, nodes):
    labels(w, nodes, is_global=True)


def subtree_sums(parents, amounts, skipped=None):
    sums = dict(amounts)
    for node, parent in reversed(parents.items()):
        sums[parent] += sums[node] * (node != skipped)
    return sums


def loads(w, nodes):
    """Each node gathers its children's loads, but a cheat's parent leaves it out."""
    random = w.random
    parents = random_tree(random, nodes) | dict.fromkeys(random.sample(nodes[1:], 2), 1)
    unit, factor = random.choice((1, 7, 2**33 + 1, 2**54 + 1)), random.choice((1, 1, 3))
    demands = {node: random.randint(1, 3) * unit + random.randint(0, 1) for node in nodes}
    cheat = random.choice(nodes[1:]) if random.random() < 0.4 else None
    sums = subtree_sums(parents, demands, cheat)
    most = max(sums[node] for node in nodes[1:])
    arcs = Arcs(w, {1: 1} | parents, False, needs_integers=True)
    w.post("fzntree_partition", list(arcs.next.values()), 1, 1)
    load = {node: w.variable(f"load{node}", 0, most, sums[node]) for node in nodes[1:]}
    base = random.choice((0, 2**59 + 1))  # a constant that stands on both sides
    for head in nodes[1:]:
        terms = {load[head]: -factor, w.variable(f"base{head}", base, base, base): 1}
        for tail in nodes[1:]:
            if tail != head and (tail, head) != (cheat, parents.get(cheat)):
                share = w.result(0, most, "int_times", w.number(arcs.arc[tail, head]), load[tail])
                terms[share] = factor
        w.row(random.choice(("le", "eq")), terms, base - factor * demands[head])


def vans(w, nodes):
    """Each stop inherits its van, and a row for each van limits its stops."""
    random = w.random
    planted, rising = planted_graph(random, "routes", nodes, False)
    first = random.choice((1, 2**53 + 1, 2**61 + 3))
    cheat = random.choice(rising) if random.random() < 0.4 else None
    van = {1: 0, 2: 1}
    for arc in rising:
        van.setdefault(arc[1], van[arc[0]] ^ (arc == cheat))
    arcs = Arcs(w, planted, False, needs_integers=True)
    w.post("fzntree_circuit", list(arcs.next.values()), 1)
    of = {v: w.variable(f"van{v}", first, first + 1, first + van[v]) for v in nodes}
    for (tail, head), truth in arcs.arc.items():
        if head > 2:
            gap = van[tail] - van[head] if planted[tail] == head else 0
            w.implies(truth, "eq", {of[tail]: 1, of[head]: -1}, 0, gap or None)
    demands = {node: random.randint(1, 3) * random.choice((1, 2**35 + 1)) for node in nodes[2:]}
    most = max(sum(size for v, size in demands.items() if van[v] == own) for own in (0, 1))
    for own in (0, 1):
        takes = {v: w.number(w.truth("int_eq_reif", of[v], first + own)) for v in demands}
        w.row("le", {takes[v]: size for v, size in demands.items()}, most)


def sparse_edges(random, nodes, parents):
    edges = {tuple(sorted(pair)) for pair in parents.items()}
    return sorted(edges | {tuple(sorted(random.sample(nodes, 2))) for _ in nodes})


def flow(w, nodes):
    """One flow feeds the nodes. A cheat sends it over an edge that is not chosen."""
    random = w.random
    parents = random_tree(random, nodes)
    unit, is_matrix = random.choice((1, 1, 5, 2**53 + 1, 2**55 - 1)), random.random() < 0.4
    demands = {v: unit * random.choice((1, 2) if is_matrix else (0, 1, 2)) for v in nodes}
    sums = subtree_sums(parents, demands)
    cheat = random.choice(nodes[1:]) if random.random() < 0.5 else None
    most = max(sums[v] for v in nodes[1:]) + random.choice((0, 0, sums[1]))
    switch = {}
    if is_matrix:
        chosen = {1: 1} | parents
        if cheat:
            chosen[cheat] = random.choice([v for v in nodes if v not in (cheat, parents[cheat])])
        switch = {(h, t): b for (t, h), b in Arcs(w, chosen, False).arc.items() if t != h}
    for one, other in () if is_matrix else sparse_edges(random, nodes, parents):
        child = one if parents.get(one) == other else other if parents.get(other) == one else None
        used = w.boolean(f"used{one}_{other}", child not in (None, cheat))
        w.costs.append((w.number(used), 1 if child else random.randint(4, 30)))
        switch[one, other] = switch[other, one] = used
    balances = {node: {} for node in nodes}
    for (tail, head), truth in switch.items():
        amount = sums[head] * (parents.get(head) == tail)
        f = w.variable(f"flow{tail}_{head}", 0, most, amount)
        balances[tail][f], balances[head][f] = -1, 1
        w.implies(truth, "le", {f: 1}, 0, amount if head == cheat and amount else None, False)
    for node in nodes[1:]:
        w.row("eq", balances[node], demands[node])


def flood(w, nodes):
    """Each kept node but the first has a kept neighbour with a lower label."""
    random = w.random
    parents = random_tree(random, nodes)
    near = {node: set() for node in nodes}
    for one, other in sparse_edges(random, nodes, parents):
        near[one].add(other)
        near[other].add(one)
    left_out = random.choice(nodes[1:])  # if it has children, they cheat
    levels = {1: 0}
    for node, parent in parents.items():
        levels[node] = levels[parent] + 1
    scale = some_scale(random)
    ends = scale.label(0), scale.label(max(levels.values()) + random.choice((0, len(nodes))))
    far = {v: w.variable(f"far{v}", *ends, scale.label(levels[v])) for v in nodes}
    kept = {v: w.boolean(f"kept{v}", v != left_out) for v in nodes}
    w.post("bool_clause", [kept[1]], [])
    w.costs += [(w.number(kept[v]), 50 if v == left_out else -3) for v in nodes]
    for v in nodes[1:]:
        lower = [w.row("le", {far[u]: 1, far[v]: -1}, scale.amount(-1), True) for u in near[v]]
        steps = [
            w.truth("array_bool_and", [kept[u], b]) for u, b in zip(near[v], lower, strict=True)
        ]
        w.clause(steps, [kept[v]], is_broken=parents[v] == left_out)


def visits(w, nodes):
    """An order of visits. A cheat repeats a place, or has one more to choose from."""
    random = w.random
    order, cheat = random.sample(nodes, len(nodes)), random.choice(("", "", "repeats", "more"))
    places = [*nodes, len(nodes) + 1] if cheat == "more" else nodes
    order[-1] = {"": order[-1], "repeats": order[1], "more": places[-1]}[cheat]
    visit = [w.variable(f"visit{k}", 1, places[-1], place) for k, place in enumerate(order)]
    w.post("fzntree_all_different", visit[: len(visit) - (cheat == "repeats")])
    closing = random.randint(0, 1)
    planted = set(pairwise(order + order[:closing]))
    base = random.choice((0, 0, 2**53 + 1, 2**58 + 1))
    lengths = dict.fromkeys(((place, place) for place in places), 40)
    lengths |= {arc: random.randint(4, 30) for arc in permutations(places, 2)}
    cells = [base + (1 if arc in planted else lengths[arc]) for arc in sorted(lengths)]
    legs = []
    for one, other in pairwise(visit + visit[:closing]):
        index = w.variable(None, 1, len(cells))
        w.row("eq", {one: len(places), other: 1, index: -1}, len(places))
        w.constraints[-1] = w.constraints[-1].replace(";", f" :: defines_var({index});")
        legs.append(w.element(index, cells))
    length = w.variable("length", 0, 1000)
    w.row("eq", dict.fromkeys(legs, 1) | {length: -1}, base * len(legs))
    w.costs.append((length, 1))


FORMS = {f.__name__: f for f in (labels, labels_on_a_global, loads, vans, flow, flood, visits)}


def planted_model(form, seed):
    """Its text, and the planted values by name."""
    w = Writer(Random(f"{form} {seed}"))
    FORMS[form](w, list(range(1, w.random.randint(7, 8))))
    return w.text(), w.planted
