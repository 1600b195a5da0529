"""Read a routing problem from a network: its vans, and which rows and costs they account for.

Whatever is not understood here goes to the problem's `rest`, for the general evaluator.
"""

from __future__ import annotations

from copy import copy
from math import inf

from fzn_tree.local.routes.arc_table import ArcTable
from fzn_tree.local.routes.labels import Labels
from fzn_tree.local.routes.pricing import add_table, price
from fzn_tree.local.routes.problem import RoutingProblem, Van
from fzn_tree.local.routes.resources import RouteResource
from fzn_tree.model.canonical.algebra import flatten, walk
from fzn_tree.model.canonical.terms import results, total
from fzn_tree.structure import network as kinds
from fzn_tree.structure.prices import separate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.terms import Value
    from fzn_tree.structure.network import Graph, Network
    from fzn_tree.structure.supposition import RangedRow

ROUTED = kinds.CIRCUIT, kinds.SUBCIRCUIT, kinds.PATHS
FEWEST_STOPS = 4
MOST_DENSE = 4000  # nodes; beyond that only a plain tour is read
DENSE_SHARE = 30  # a plain tour with fewer than one in so many arcs keeps them in lists


def read_routes(network: Network) -> RoutingProblem | None:
    """None unless the network's only decisions are the arcs of some routes."""
    if len(network.graphs) != 1 or network.graphs[0].kind not in ROUTED or network.choices:
        return None
    graph = network.graphs[0]
    heads, rows = possible_heads(network, graph)
    is_plain = graph.kind == kinds.CIRCUIT and not network.resources
    ends = [(0, 0)] if is_plain else route_ends(graph, heads)
    depots = {node for pair in ends for node in pair}.union(() if is_plain else graph.route_ends())
    stops = [node for node in range(graph.size) if node not in depots and heads[node] != [node]]
    stops = list(range(graph.size)) if graph.kind == kinds.PATHS else stops
    is_dense = not is_plain or DENSE_SHARE * sum(map(len, heads)) >= graph.size**2
    if not ends or len(stops) < FEWEST_STOPS or (graph.size > MOST_DENSE and not is_plain):
        return None
    arcs = ArcTable(heads, is_dense, graph.kind == kinds.PATHS)
    problem = RoutingProblem(graph, heads, arcs, [Van(*pair, arcs) for pair in ends], stops)
    if graph.kind == kinds.SUBCIRCUIT:
        problem.optional = {stop for stop in stops if arcs.get(stop, stop) < inf}
    labels = Labels(network, problem)
    if labels.is_unreadable:
        return None
    rows = [row for row in labels.take(rows) if not take_total(network, problem, row)]
    unpriced = price(network, problem, labels)
    if unpriced and not is_dense:  # only chains can work on lists
        return None
    if rows or unpriced:
        problem.rest = rest_of(network, rows, total((w, term) for term, w in unpriced.items()))
    sort_vans(problem)
    return problem


def possible_heads(network: Network, graph: Graph) -> tuple[list[list[int]], list[RangedRow]]:
    """By node; and the rows that do more than rule arcs out."""
    barred: dict[int, set[int]] = {}
    ruled_out = [(r.selector, r.values) for r in network.relations if r.selector and not r.labels]
    rows = []
    for row in network.rows:
        selector = row.term.selector
        if row.term.is_tabular() and selector and graph.arcs_at(selector, []):
            found = zip(selector.values, results(row.term, list(selector.values)), strict=True)
            ruled_out.append((selector, [v for v, own in found if not row.low <= own <= row.high]))
        else:
            rows.append(row)
    for selector, values in ruled_out:
        for tail, head in zip(*graph.arcs_at(selector, values) or (), strict=True):
            barred.setdefault(tail, set()).add(head)
    heads = list(graph.heads)
    for tail, own in barred.items():
        heads[tail] = [head for head in heads[tail] if head not in own]
    return heads, rows


def route_ends(graph: Graph, heads: list[list[int]]) -> list[tuple[int, int]]:
    """Each van's start and end. The depots follow each other in the order of their numbers."""
    if graph.kind == kinds.PATHS:
        return [(graph.size, graph.size)] * graph.most_paths
    required = [node for node in range(graph.size) if node not in heads[node]]
    depots = set(graph.route_ends() or required[:1])
    before = {heads[d][0]: d for d in depots if len(heads[d]) == 1 and heads[d][0] in depots}
    starts = sorted(depots - set(before.values()))
    ends = []
    for node in starts[1:] + starts[:1]:
        while node in before:
            node = before.pop(node)
        ends.append(node)
    return list(zip(starts, ends, strict=True))


def take_total(network: Network, problem: RoutingProblem, row: RangedRow) -> bool:
    """A sum over all arcs may be implied, count the paths, or limit the length of a lone route."""
    graph, vans = problem.graph, problem.vans
    weights, constant = flatten(row.term, network.meanings)
    if not all(term.is_tabular() for term in weights):
        return False
    tables, _, constant = separate(total(((w, term) for term, w in weights.items()), constant))
    lengths = problem.arcs.copy()
    if not all(add_table(lengths, graph, *table) for table in tables):
        return False
    low, high = row.low - constant, row.high - constant
    extremes = [lengths.extremes(node, True) for node in range(graph.size)]
    least, most = map(sum, zip(*extremes, strict=True))
    if low <= least and most <= high:
        return True
    if graph.kind == kinds.PATHS:
        loops = ({node + graph.first: 1} for node in range(graph.size) if node in graph.heads[node])
        is_count = [{k: s * v for k, v in t.items() if v} for _, t, s in tables] == list(loops)
        for van in vans[: int(max(low, 0))] if is_count else ():
            van.must_go = True
        return is_count and high >= len(vans)
    if len(vans) > 1 or low > least or not lengths.is_dense:
        return False
    for node in set(range(graph.size)) - {vans[0].start, *problem.stops}:
        high -= extremes[node][0]
    for stop in problem.optional:
        high -= (unvisited := lengths.get(stop, stop))
        lengths.shift(stop, -unvisited, True)
    resource = RouteResource(problem.arcs, problem.stops)
    resource.take_lengths(lengths)
    for node in range(graph.size):
        resource.set_window(node, -inf, high if node == vans[0].end else inf, False)
    resource.finish(problem.arcs)
    problem.resources.append(resource)
    return True


def rest_of(network: Network, rows: list[RangedRow], objective: Value) -> Network:
    """Those rows and costs, with only the labels and meanings that they read."""
    rest = copy(network)
    rest.rows, rest.objective = rows, objective
    read = set(walk([objective, *(row.term for row in rows)], only_open=True))
    for variable, meaning in reversed(network.meanings.items()):
        read.update(walk([meaning], only_open=True) if variable in read else ())
    rest.meanings = {v: meaning for v, meaning in network.meanings.items() if v in read}
    if not any(label.variable in read for label in network.checks.labels):
        rest.checks = kinds.Resource(kinds.STEPPED, [])
        rest.resources = [r for r in rest.resources if any(x.variable in read for x in r.labels)]
    return rest


def sort_vans(problem: RoutingProblem) -> None:
    firsts: list[tuple[object, Van]] = []
    for van in problem.vans:
        costs, start, end = van.costs, van.start, van.end
        ways = [(costs.get(start, stop), costs.get(stop, end)) for stop in problem.stops]
        key = costs, van.loads, van.barred, van.must_go, costs.get(start, end), ways
        for number, (own, other) in enumerate(firsts):
            resources = problem.resources + problem.checks
            if own == key and all(
                r.are_alike(start, end, other.start, other.end) for r in resources
            ):
                van.kind = number
                break
        else:
            van.kind = len(firsts)
            firsts.append((key, van))
