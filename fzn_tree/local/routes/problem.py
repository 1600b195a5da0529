"""A routing problem as plain data: vans, stops, prices, resources, and what ties stops together."""

from __future__ import annotations

from fzn_tree.model.canonical.terms import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.local.routes.arc_table import ArcTable
    from fzn_tree.local.routes.resources import RouteResource
    from fzn_tree.structure.network import Graph, Network

Routes = list[list[int]]  # by van: its stops in order, without the two ends


class Van:
    """Vans of one `kind` can take each other's routes at the same cost.

    `costs` are the objective's, and `prices` add a guide to them. A loop prices leaving a stop out.
    """

    def __init__(self, start: int, end: int, costs: ArcTable) -> None:
        self.start, self.end = start, end
        self.costs = self.prices = costs
        self.barred: set[int] = set()
        self.loads: list[tuple[list[float], float]] = []  # demands by node, and a capacity
        self.must_go = False
        self.kind = 0


class RoutingProblem:
    """It is a relaxation of the network, unless `rest` is None. That holds what it leaves out."""

    def __init__(
        self,
        graph: Graph,
        heads: list[list[int]],
        arcs: ArcTable,
        vans: list[Van],
        stops: list[int],
    ) -> None:
        self.fixed = [own[0] if len(own) == 1 else node for node, own in enumerate(heads)]
        self.graph, self.arcs, self.vans, self.stops = graph, arcs, vans, stops
        self.optional: set[int] = set()
        self.resources: list[RouteResource] = []  # each insertion keeps these
        self.checks: list[RouteResource] = []  # and a finished route must meet these too
        self.groups: list[list[int]] = []  # stops that share a route, in an order that is allowed
        self.precedences: list[tuple[int, int]] = []  # between stops on one route
        self.offset: float = 0  # of the objective
        self.rest: Network | None = None

    def is_plain_tour(self) -> bool:
        van = self.vans[0]
        is_tied = self.optional or self.resources or self.checks or self.precedences or van.loads
        return len(self.vans) == 1 and van.start == van.end != self.arcs.sink and not is_tied

    def has_other_costs(self) -> bool:
        return self.rest is not None and isinstance(self.rest.objective, Term)

    def extra_cost(self, van: Van, stops: list[int]) -> float:
        """What a route adds to the cost of staying at home, if the van may."""
        get = van.costs.get
        idle = (
            0
            if van.must_go or get(van.start, van.end) >= van.costs.missing
            else get(van.start, van.end)
        )
        prizes = sum(get(stop, stop) for stop in stops if stop in self.optional)
        return sum(map(get, [van.start, *stops], [*stops, van.end])) - idle - prizes

    def values(self, routes: Routes) -> dict[int, int]:
        """Of the graph's successor variables. A stop that is on no route loops."""
        graph, heads = self.graph, list(self.fixed)
        for van, stops in zip(self.vans, routes, strict=True):
            for tail, head in zip([van.start, *stops], [*stops, van.end], strict=True):
                if tail < graph.size:
                    heads[tail] = head if head < graph.size else tail
        pairs = zip(graph.successors, heads, strict=True)
        return {variable: head + graph.first for variable, head in pairs if variable is not None}

    def routes_of(self, heads: list[int]) -> Routes:
        """From each node's successor in a solution. A route goes to the van that it starts from."""
        is_stop = set(self.stops)
        firsts = [heads[van.start] for van in self.vans if van.start != self.arcs.sink]
        if not firsts:
            entered = {head for tail, head in enumerate(heads) if head != tail}
            firsts = [stop for stop in self.stops if stop not in entered]
        routes: Routes = [[] for _ in self.vans]
        for route, node in zip(routes, firsts, strict=False):
            while node in is_stop:
                is_stop.remove(node)
                route.append(node)
                node = heads[node]
        return routes
