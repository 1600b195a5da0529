"""What a network's labels mean for its routes: resources, loads, ties and precedences."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter
from itertools import permutations
from math import inf

from fzn_tree.local.routes.resources import RouteResource
from fzn_tree.model.canonical.algebra import DEEPEST, flatten, is_equality_test, suppose, walk
from fzn_tree.model.canonical.terms import VARIABLE, Term
from fzn_tree.structure import network as kinds
from fzn_tree.structure.arc_facts import ArcFacts
from fzn_tree.structure.components import components

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.routes.problem import RoutingProblem
    from fzn_tree.structure.arc_facts import Placed
    from fzn_tree.structure.network import Network
    from fzn_tree.structure.supposition import RangedRow, Relation


def spans_of(relation: Relation, weight: float) -> tuple[list[float], list[float]]:
    """The least and the most that a relation allows its labels on each arc, over a weight."""
    low, high = relation.rooms(relation.low, weight), relation.rooms(relation.high, weight)
    return (low, high) if weight > 0 else (high, low)


def is_implied(resource: RouteResource, placed: Placed, at_tail: float, at_head: float) -> bool:
    """MiniZinc bounds the result of each element, which says nothing new of one label."""
    relation, tails, heads = placed
    if len(relation.labels) != 1:
        return False
    return resource.implies(tails, heads, *spans_of(relation, at_head or at_tail), bool(at_head))


def waits_of(facts: ArcFacts, stops: set[int]) -> dict[int, float]:
    """By stop, a value up to which its label makes no difference to the next one.

    A van that arrives before a stop opens might as well arrive as it opens.
    """
    waits: dict[int, float] = {}
    for (relation, tails, heads), _, _ in facts.aligned:
        own = relation.extension
        if own and own.floors and own.carry == 1 and own.targets[0] is facts.labels[heads[0]]:
            for tail, step, floor in zip(tails, own.steps, own.floors, strict=True):
                waits[tail] = min(waits.get(tail, facts.labels[tail].high), floor - step)
    return {x: wait for x, wait in waits.items() if x in stops and wait > facts.labels[x].low}


class Labels:
    """Adds the resources to a problem. `take` then adds the rows on them that it can."""

    def __init__(self, network: Network, problem: RoutingProblem) -> None:
        self.network, self.problem = network, problem
        self.nodes: dict[Term, list[int]] = {}  # the stops that have each label
        self.depots: dict[Term, int] = {}
        self.resources: dict[Term, RouteResource] = {}  # by the labels of those that say all
        self.by_van: dict[Term, list[float]] = {}  # the value of each label that a van sets
        self.ties: list[list[int]] = []
        self.spent: set[RangedRow] = set()
        self.is_unreadable = False
        self.stops = set(problem.stops)
        self.is_whole = all(list(map(self.read, network.resources)))

    def read(self, resource: kinds.Resource) -> bool:
        """Whether the problem then says all that the resource's relations do."""
        if resource.kind == kinds.GATHERED:
            return False
        problem, facts = self.problem, ArcFacts(self.network, self.problem.graph, resource)
        left: set[int] = set()
        entered: set[int] = set()
        for (_, tails, heads), at_tail, at_head in facts.aligned:
            if at_tail and at_head:
                left.update(tails)
                entered.update(heads)
        linked = {*left, *entered} & self.stops
        if (left & entered) - linked or not linked:  # it goes on through the depots
            return False
        own = RouteResource(problem.arcs, problem.stops)
        lows = {node: label.low for node, label in facts.labels.items()}
        unfit = self.add_steps(own, facts, left | linked, entered | linked, lows)
        for is_start, nodes in ((False, entered | linked), (True, left - linked)):
            for node in nodes:
                own.set_window(node, lows[node], facts.labels[node].high, is_start)
        is_whole = all(is_implied(own, *aligned) for aligned in unfit)
        for stop in sorted(linked):
            self.nodes.setdefault(facts.labels[stop], []).append(stop)
        self.depots |= {facts.labels[node]: node for node in (left | entered) - linked}
        shared = [ties for x in resource.labels if len(ties := self.nodes.get(x.variable, [])) > 1]
        for tail, head in (arc for nodes in shared for arc in permutations(nodes, 2)):
            own.limit_steps([tail], [head], [0], [0])
        own.finish(problem.arcs)
        self.ties += shared
        self.is_unreadable |= bool(shared) and not own.is_constant
        if not self.add_constant(own, facts) and not self.add_load(own):
            is_fragile = own.is_two_sided and own.is_monotone and not own.is_constant
            problem.resources.append(own.relaxed() if is_fragile else own)
            problem.checks += [own] * is_fragile
        if is_whole and not any(relation.selector for relation in facts.others):
            self.resources |= {label.variable: own for label in resource.labels}
            self.spent.update(
                placed[0].row for placed, _, _ in facts.aligned if not placed[0].selector
            )
            return True
        return False

    def add_steps(
        self,
        own: RouteResource,
        facts: ArcFacts,
        left: set[int],
        entered: set[int],
        lows: dict[int, float],
    ) -> list[tuple[Placed, float, float]]:
        """`left` and `entered` have labels on those sides. Returns what is no limit on a step."""
        unfit, is_subcircuit = [], facts.graph.kind == kinds.SUBCIRCUIT
        floors: dict[int, float] = {}
        waits = waits_of(facts, self.stops)
        for (relation, tails, heads), at_tail, at_head in facts.aligned:
            weight, maximum, is_loop = at_head or -at_tail, relation.extension, tails == heads
            if is_loop and is_subcircuit:
                continue
            if maximum and maximum.floors and maximum.carry == 1:
                is_forward = maximum.targets[0] is facts.labels[heads[0]]
                ends = [maximum.steps, [inf] * len(tails)]
                if not is_forward:
                    ends = [[-inf] * len(tails), [-step for step in maximum.steps]]
                own.limit_steps(tails, heads, *ends)
                arcs = zip(tails, heads, maximum.steps, maximum.floors, strict=True)
                for tail, head, step, floor in arcs:
                    if not is_forward or floor > step + waits.get(tail, lows[tail]):
                        node = head if is_forward else tail
                        floors[node] = min(floors.get(node, inf), floor)
                continue
            if at_tail and at_head:
                fits = at_tail == -at_head and not maximum
            elif at_head:
                fits = left.isdisjoint(tails) and entered.issuperset(heads)
            else:
                fits = left.issuperset(tails) and (is_loop or entered.isdisjoint(heads))
            if fits and weight:
                least, most = spans_of(relation, weight)
                if waits and at_head:
                    most = [inf if x in waits else end for x, end in zip(heads, most, strict=True)]
                own.limit_steps(tails, heads, least, most)
            else:
                unfit.append(((relation, tails, heads), at_tail, at_head))
        lows |= waits
        lows |= {node: max(lows[node], floor) for node, floor in floors.items()}
        return unfit

    def add_constant(self, own: RouteResource, facts: ArcFacts) -> bool:
        """An inherited label that each van sets only says which stops the van may serve."""
        problem, values, barred = self.problem, [], []
        for van in problem.vans if own.is_constant else ():
            spans = own.alone(van.start, van.end)
            points = {end for low, high in spans if low <= high for end in (low, high)}
            if len(points) > 1:
                return False
            values.append(int(value) if (value := min(points, default=0.0)) % 1 == 0 else value)
            barred.append(
                [s for s, span in zip(problem.stops, spans, strict=True) if span[0] > span[1]]
            )
        for van, stops in zip(problem.vans, barred, strict=False):
            van.barred.update(stops)
        self.by_van |= {
            label: values for node, label in facts.labels.items() if values and node in self.stops
        }
        return bool(values)

    def add_load(self, own: RouteResource) -> bool:
        """Add a limit on each route's demand, if there is one. Returns whether that is all."""
        if not (own.is_additive and own.is_monotone) or own.is_constant:
            return False
        demands, is_all = own.demands(), True
        limits = [own.capacity(van.start, van.end) for van in self.problem.vans]
        for van, (capacity, says_all) in zip(self.problem.vans, limits, strict=True):
            van.loads += [(demands, capacity)] * (capacity < sum(demands))
            is_all &= says_all
        return is_all

    def take(self, rows: list[RangedRow]) -> list[RangedRow]:
        """Returns those that are left."""
        rows = [row for row in rows if not self.take_row(row)]
        leader = components(self.ties)
        rows = [row for row in rows if not self.take_precedence(row, leader)]
        order: TopologicalSorter[int] = TopologicalSorter({stop: () for stop in leader})
        for earlier, later in self.problem.precedences:
            order.add(later, earlier)
        groups: dict[int, list[int]] = {}
        try:
            for stop in filter(leader.__contains__, order.static_order()):
                groups.setdefault(leader[stop], []).append(stop)
        except CycleError:
            self.is_unreadable = True
        self.problem.groups = list(groups.values())
        return rows

    def take_row(self, row: RangedRow) -> bool:
        term = row.term
        if row in self.spent or row.family == "check":
            return row in self.spent or self.is_whole
        if term in self.resources and (row.low, row.high) == (term.low, term.high):
            return True
        if not term.is_open or term.selector is not None or term.depth > DEEPEST:
            return False
        weights, constant = flatten(term, self.network.meanings)
        if self.take_load(weights, row.low - constant, row.high - constant):
            return True
        if len(weights) == 2 and row.low == row.high == constant and not sum(weights.values()):
            one, other = weights
            if one in self.by_van and self.by_van[one] is self.by_van.get(other):
                self.ties.append(self.nodes[one] + self.nodes[other])
                return True
        read = [part for part in walk([term], only_open=True) if part.operation == VARIABLE]
        if len(read) > 1 or read[0] not in self.by_van:
            return False
        for van, value in zip(self.problem.vans, self.by_van[read[0]], strict=True):
            if not row.low <= suppose(term, read[0], value) <= row.high:
                van.barred.update(self.nodes[read[0]])
        return True

    def take_load(self, weights: dict[Term, float], low: float, high: float) -> bool:
        """A sum over the stops whose inherited label has one value, which just one van gives."""
        tests = {t.arguments[0]: t for t in weights if is_equality_test(t)}
        labels = [label for label in tests if isinstance(label, Term) and label in self.by_van]
        if len(labels) < max(len(weights), 2) or low > 0 or min(weights.values()) < 0:
            return False
        values, demands = self.by_van[labels[0]], [0.0] * self.problem.arcs.size
        wanted = tests[labels[0]].limits[0]
        for label in labels:
            is_alike = tests[label].limits[0] == wanted and self.by_van[label] is values
            stop = self.nodes[label][0]
            if not is_alike or stop in self.problem.optional or values.count(wanted) != 1:
                return False
            demands[stop] += weights[tests[label]]
        self.problem.vans[values.index(wanted)].loads.append((demands, high))
        return True

    def take_precedence(self, row: RangedRow, leader: dict[int, int]) -> bool:
        """A label that rises along a route is higher at the later of two stops on it.

        Returns whether the order is all that the row asks for.
        """
        weights, constant = flatten(row.term) if len(row.term.arguments) == 2 else ({}, 0)
        if len(weights) != 2 or min(weights.values()) != -max(weights.values()):
            return False
        resource, *others = {self.resources.get(label) for label in weights}
        if others or not resource or not resource.is_monotone or resource.is_constant:
            return False
        lower, higher = sorted(weights, key=lambda label: resource.sign * weights[label])
        if not all(label in self.nodes or label in self.depots for label in weights):
            return False
        ends = [self.nodes[x][0] if x in self.nodes else self.depots[x] for x in (lower, higher)]
        unit = abs(weights[lower])
        low, high = (row.low - constant) / unit, (row.high - constant) / unit
        if low < 0:
            ends, low, high = ends[::-1], -high, -low
        is_together = len(self.problem.vans) == 1 or leader.get(ends[0], -1) == leader.get(ends[1])
        if low < 0 or not is_together or not self.problem.optional.isdisjoint(ends):
            return False
        van = self.problem.vans[0]
        if self.stops.issuperset(ends):
            self.problem.precedences.append((ends[0], ends[1]))
        elif ends[1] != van.end and (ends[0] != van.start or van.start == van.end):
            return False
        return high == inf and resource.separate(ends[0], ends[1], low)
