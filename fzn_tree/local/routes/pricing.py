"""What each arc costs each van, and the guide that steers where the costs do not."""

from __future__ import annotations

from math import inf

from fzn_tree.model.canonical.algebra import DEEPEST, flatten, suppose, walk
from fzn_tree.model.canonical.terms import MANY, VARIABLE, Term, total
from fzn_tree.structure import prices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.routes.arc_table import ArcTable
    from fzn_tree.local.routes.labels import Labels
    from fzn_tree.local.routes.problem import RoutingProblem, Van
    from fzn_tree.structure.network import Graph, Network

MOST_CELLS = 30_000_000  # in the tables of vans that differ in their prices
GUIDE_SHARE = 0.3  # of a stop's prize: what the guide charges for its shortest arc


def add_table(
    arcs: ArcTable, graph: Graph, selector: Term, table: dict[int, float], scale: float
) -> bool:
    """False unless the table is on a successor or a predecessor."""
    node = graph.tails.get(selector.number, graph.predecessors.get(selector.number))
    if node is not None:
        arcs.add(node, selector.number in graph.tails, table, graph.first, scale)
    return node is not None


def price(network: Network, problem: RoutingProblem, labels: Labels) -> dict[Term, float]:
    """Returns the objective's terms that no arc accounts for."""
    graph, vans = problem.graph, problem.vans
    tables, rest, problem.offset = prices.separate(network.objective)
    common = problem.arcs.copy()
    for table in tables:
        add_table(common, graph, *table)
    for van in vans:
        van.costs = common
    for term in price_by_van(problem, labels, rest, common):
        del rest[term]
    for node in set(range(graph.size)).difference(problem.stops, (van.start for van in vans)):
        problem.offset += common.extremes(node, True)[0]
    own = list(dict.fromkeys(van.costs for van in vans))
    for stop in problem.stops:  # so that a visit costs something, and a prize is a penalty
        if (least := min(costs.extremes(stop, False)[0] for costs in own)) < 0:
            problem.offset += least
            for costs in own:
                costs.shift(stop, -least, True)
    hints = prices.hints(rest) + prices.route_hints(network, rest)
    guide = [] if len(own) > 1 else prices.guide(network, tables + hints)
    guided = {c: with_guide(problem, c, hints, guide) if hints or guide else c for c in own}
    dearest = 10 * graph.size * max(table.largest() for table in guided.values()) or 1
    for van in vans:
        van.prices = guided[van.costs]
    for costs in {*own, *guided.values()}:
        costs.price_missing(dearest)
    return rest


def price_by_van(
    problem: RoutingProblem, labels: Labels, rest: dict[Term, float], common: ArcTable
) -> list[Term]:
    """Take the terms on a stop's arc and its inherited label, which its van gives a value."""
    graph, found = problem.graph, {}
    for term in rest if len(problem.vans) * graph.size**2 < 10 * MOST_CELLS else ():
        read = [part for part in walk([term], only_open=True) if part.operation == VARIABLE]
        if len(read) == 1 and term.selector is not MANY and term.depth <= DEEPEST:
            nodes = labels.nodes.get(read[0], []) if read[0] in labels.by_van else []
            node = graph.tails.get(term.selector.number) if term.selector else min(nodes, default=0)
            if node in nodes and node not in problem.optional:
                found[term] = read[0], node
    kinds: dict[object, list[Van]] = {}
    for number, van in enumerate(problem.vans if found else ()):
        parts = []
        for term, (label, _) in found.items():
            own = total([(rest[term], suppose(term, label, labels.by_van[label][number]))])
            weights, constant = flatten(own)
            parts.append((constant, *weights.items()))
        kinds.setdefault(tuple(parts), []).append(van)
    if len(kinds) * graph.size**2 > MOST_CELLS:
        return []
    for key, vans in kinds.items():
        costs = common.copy()
        for (constant, *terms), (_, node) in zip(key, found.values(), strict=True):  # type: ignore[call-overload]
            tables, _, constant = prices.separate(total(((w, t) for t, w in terms), constant))
            costs.shift(node, constant, False)
            for table in tables:
                add_table(costs, graph, *table)
        for van in vans:
            van.costs = costs
    return list(found)


def with_guide(
    problem: RoutingProblem, costs: ArcTable, hints: list[prices.Table], guide: list[prices.Table]
) -> ArcTable:
    guided, lengths = costs.copy(), problem.arcs.copy()
    for arcs, tables in ((guided, hints), (lengths, guide)):
        for table in tables:
            add_table(arcs, problem.graph, *table)
    for stop in problem.optional:
        lengths.shift(stop, -lengths.get(stop, stop), True)
    shortest = sum(own for s in problem.stops if (own := lengths.extremes(s, False)[0]) < inf)
    prizes = sum(costs.get(stop, stop) for stop in problem.optional)
    guided.add_all(lengths, GUIDE_SHARE * (prizes or len(problem.stops)) / (abs(shortest) or 1))
    return guided
