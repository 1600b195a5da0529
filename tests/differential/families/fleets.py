"""Vans on one circuit, with a depot or two for each, and the rules of routing in several wordings."""

import itertools

from tests.differential.builder import ones
from tests.differential.families.successors import random_lengths


class Fleet:
    """The stops are 1..size. Van k leaves `starts[k]` and reaches `ends[k]`."""

    def __init__(self, b):
        self.b, random = b, b.random
        size, vans = random.randint(6, 9), random.randint(1, 3)
        self.stops = list(range(1, size + 1))
        self.starts = list(range(size + 1, size + vans + 1))
        has_ends = b.chance(0.3)
        self.ends = [s + vans for s in self.starts] if has_ends else [*self.starts[1:], size + 1]
        self.nodes = sorted({*self.stops, *self.starts, *self.ends})
        self.has_prizes = b.chance(0.2)
        served = random.sample(self.stops, size - 2 * self.has_prizes)
        cuts = [0, *sorted(random.choices(range(len(served)), k=vans - 1)), len(served)]
        self.routes = [served[low:high] for low, high in itertools.pairwise(cuts)]
        self.ways = [
            [s, *r, e] for s, r, e in zip(self.starts, self.routes, self.ends, strict=True)
        ]
        following = {stop: stop for stop in self.stops}
        following |= {i: j for way in self.ways for i, j in itertools.pairwise(way)}
        places = random_lengths(b, range(1, size + 2))
        at = {node: min(node, size + 1) for node in self.nodes}
        self.length = {i: {j: abs(places[at[i]][at[j]]) * (i != j) for j in at} for i in at}
        self.succ = {}
        for i in self.stops + self.starts:
            heads = [j for j in self.stops + self.ends if j != i or i in self.stops]
            heads = [j for j in heads if j != i or self.has_prizes]
            self.succ[i] = b.variable(sorted(heads), following[i])
        closing = [*self.starts[1:], self.starts[0]] if has_ends else []
        array = [*self.succ.values(), *closing]
        b.post("fzntree_subcircuit" if self.has_prizes else "fzntree_circuit", array, 1)
        self.lengths = {
            i: b.element(x, list(self.length[i].values())) for i, x in self.succ.items()
        }

    def far(self, i, labels):
        """The label at a node's successor."""
        return self.b.element(self.succ[i], [labels.get(node, 0) for node in self.nodes])

    def link(self, relation, i, terms, limit):
        """A loop is excused."""
        is_optional = self.has_prizes and i in self.stops
        self.b.linear(
            relation, terms, limit, self.b.unequal(self.succ[i], i) if is_optional else None
        )


def loads(b, fleet, pairs):
    """What is yet to be delivered, or what has been collected. A pair's second undoes its first."""
    demand = {stop: b.random.randint(1, 5) for stop in fleet.stops}
    if pairs:
        demand = dict.fromkeys(fleet.stops, 0)
        for first, second in pairs:
            demand[first] = b.random.randint(1, 5)
            demand[second] = -demand[first]
    is_forward = bool(pairs) or b.chance(0.5)
    planted = dict.fromkeys(fleet.stops, 0) if is_forward else dict(demand)
    for route in fleet.routes:
        for at, stop in enumerate(route):
            planted[stop] = sum(demand[s] for s in (route[: at + 1] if is_forward else route[at:]))
    planted = {stop: max(load, demand[stop]) for stop, load in planted.items()}
    capacity = max(planted.values()) + b.random.randint(0, 3)
    load = {stop: b.integer(0, capacity, planted[stop]) for stop in fleet.stops}
    relation = b.random.choice(("eq", "le"))
    for i, x in fleet.succ.items():
        if is_forward:
            taken = b.element(x, [demand.get(node, 0) for node in fleet.nodes])
            terms = [(1, load.get(i, 0)), (1, taken), (-1, fleet.far(i, load))]
            is_onward = b.is_at_most([(1, x)], len(fleet.stops))
            when = b.both(is_onward, b.unequal(x, i)) if fleet.has_prizes else is_onward
            b.linear(relation, terms, 0, when)
        elif i in fleet.stops:
            fleet.link(relation, i, [(1, fleet.far(i, load)), (-1, load[i])], -demand[i])


def times(b, fleet, waits=False):
    """By an inequality, or with the later of the arrival and the opening, at either end."""
    service, width = b.random.randint(1, 5), b.random.choice((30, 100, 400))
    arrival = dict.fromkeys(fleet.stops + fleet.ends, 0)
    for way in fleet.ways:
        for i, j in itertools.pairwise(way):
            arrival[j] = (0 if i == way[0] else arrival[i]) + service + fleet.length[i][j]
    opens = {
        i: max(0, t - b.random.randint(0, width)) * (i in fleet.stops) for i, t in arrival.items()
    }
    has_maximum = not fleet.has_prizes and b.chance(0.3)
    time = {
        i: b.integer(0 if waits else opens[i], t + b.random.randint(0, width), t)
        for i, t in arrival.items()
    }
    for i, x in fleet.succ.items():
        terms = [(1, fleet.lengths[i]), (1, time[i] if i in fleet.stops else 0)]
        if waits:
            terms[1] = (1, b.extreme(max, [time[i], opens[i]]) if i in fleet.stops else 0)
            b.linear("eq", [*terms, (-1, fleet.far(i, time))], -service)
        elif has_maximum:
            opening = b.element(x, [opens.get(node, 0) for node in fleet.nodes])
            start = b.extreme(max, [opening, b.total([*terms, (1, service)])])
            b.linear("eq", [(1, start), (-1, fleet.far(i, time))], 0)
        else:
            fleet.link("le", i, [*terms, (-1, fleet.far(i, time))], -service)
    return time


def vans(b, fleet):
    """Each stop inherits the number of its van from the start."""
    van = {start: number for number, start in enumerate(fleet.starts, 1)}
    for number, route in enumerate(fleet.routes, 1):
        van |= {stop: b.integer(1, len(fleet.routes), number) for stop in route}
    for i, x in fleet.succ.items():
        is_onward = b.is_at_most([(1, x)], len(fleet.stops))
        b.linear("eq", [(1, van[i]), (-1, fleet.far(i, van))], 0, is_onward)
    return van


def fleet(b):
    own = Fleet(b)
    cost, pairs = ones(own.lengths.values()), []
    has_vans = len(own.routes) > 1 and not own.has_prizes and b.chance(0.7)
    van = vans(b, own) if has_vans else {}
    if not own.has_prizes and b.chance(0.6):
        time = times(b, own)
        for route in own.routes if has_vans or len(own.routes) == 1 else ():
            places = b.random.sample(range(len(route)), len(route) // 2 * 2 * b.chance(0.7))
            pairs += [
                (route[min(p)], route[max(p)]) for p in zip(places[::2], places[1::2], strict=True)
            ]
        for first, second in pairs:
            b.linear("le", [(1, time[first]), (-1, time[second])], -1)
            if van:
                b.linear("eq", [(1, van[first]), (-1, van[second])], 0)
    elif b.chance(0.6):
        times(b, own, waits=not own.has_prizes)
    if b.chance(0.7):
        loads(b, own, pairs)
    if van and b.chance(0.6):  # each van has its own capacity, and its own price
        weight = {stop: b.random.randint(1, 4) for stop in own.stops}
        for number in range(1, len(own.routes) + 1):
            b.near_planted([(w, b.equal(van[stop], number)) for stop, w in weight.items()], 4)
        price = [b.random.randint(1, 3) for _ in own.routes]
        rate = {
            i: b.element(van[i], price) if i in own.stops else price[van[i] - 1] for i in own.succ
        }
        cost = ones(b.times(rate[i], own.lengths[i]) for i in own.succ)
    if b.chance(0.3):
        hire = b.random.choice((20, 500))
        cost += [(hire, b.is_at_most([(1, own.succ[s])], len(own.stops))) for s in own.starts]
    for stop in own.stops if own.has_prizes else ():
        cost.append((-b.random.randint(1, 60), b.unequal(own.succ[stop], stop)))
    b.minimise(cost)
