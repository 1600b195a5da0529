"""The connected subgraph whose nodes weigh most."""

from __future__ import annotations

from fzn_tree.api.graph_input import InputGraph
from fzn_tree.api.growth import grow
from fzn_tree.api.minimising import Minimiser
from fzn_tree.api.node_values import node_values
from fzn_tree.api.pictures import Picture
from fzn_tree.api.results import Subgraph
from fzn_tree.api.scaling import ScaledWeights
from fzn_tree.api.solving import Settings
from fzn_tree.api.subgraph_models import SubgraphModel
from fzn_tree.api.weights import places_present, successors_of


def heaviest_subgraph(
    graph: object,
    weight: object = "weight",
    *,
    time_limit: float | None = None,
    workers: int = 1,
    progress: bool = False,
    client: object = None,
) -> Subgraph:
    """The connected set of one or more nodes with the greatest weight, and the edges among them.

    `weight` is a node attribute's name, a mapping, a function or a list, or None for 1 on every
    node. Arcs join their ends whatever their direction. `cost` is the weight of the set, and no
    set weighs more than `bound`.
    """
    settings = Settings(time_limit, workers, progress, client)
    source = InputGraph(graph, for_subgraphs=True)
    everyone = list(range(len(source.nodes)))
    values = [1] * len(everyone) if weight is None else node_values(source, weight, "weight")
    scaled = ScaledWeights([dict(enumerate(values))])
    costs = [-value for value in scaled.rows[0].values()]
    arcs = [(tail, head) for tail, heads in enumerate(successors_of(source)) for head in heads]

    def figures(cost: int, bound: int) -> tuple[float, float, bool]:
        least, lower, is_optimal = scaled.figures(cost, bound)
        return 0 - least, 0 - lower, is_optimal

    search = Minimiser(costs, scaled.unit.denominator, settings, figures)
    search.offer([costs.index(min(costs))] if costs else [])
    if min(costs, default=0) > 0:
        search.raise_bound(search.cost)
    edges = sorted({(min(arc), max(arc)) for arc in arcs})

    def grown() -> list[int]:
        free = [(tail, head, 0) for tail, head in edges]
        return sorted(grow(costs.index(min(costs)), free, False, scaled.rows[0])[0])

    search.run(lambda: SubgraphModel(everyone, (), edges).connected_set(), grown)
    nodes = search.best or []
    kept = set(nodes)
    arcs = [arc for arc in arcs if kept.issuperset(arc)]
    named = [source.edge(*arc, place) for arc in arcs for place in places_present(source, *arc)]
    outcome = figures(search.cost, search.bound)
    picture = Picture.of_subgraph(source, nodes, arcs, outcome, [n for n in nodes if costs[n] < 0])
    return Subgraph([source.nodes[node] for node in nodes], named, *outcome)._with(picture)
