"""Say what was recognised and what was not, in the model's own names."""

from __future__ import annotations

from collections import Counter

from fzn_tree.model.kinds.signatures import GLOBAL
from fzn_tree.structure import prices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.structure.network import Network

MOST_NAMES = 3


def describe(network: Network, model: CanonicalModel) -> list[str]:
    def named(variables: Iterable[int]) -> str:
        names = (model.user_name(v) for v in variables if v < network.variable_count)
        arrays = Counter(name.partition("[")[0] for name in names if name)
        return ", ".join(name for name, _ in arrays.most_common(MOST_NAMES)) or "unnamed variables"

    if not network.graphs:
        return ["no graph that local search can move on"]
    lines = []
    for graph in network.graphs:
        size = f"{graph.size} nodes"
        if len(graph.regions) > 1:
            size += f", {len(graph.regions)} regions"
        if graph.depots:
            size += f", {len(graph.depots)} depots"
        lines.append(f"found a {graph.kind} on {named(graph.variables)} ({size})")
    resources = Counter(
        (resource.kind, named(label.variable.number for label in resource.labels))
        for resource in network.resources
    )
    lines += [f"found that {names} is {kind} along the arcs" for kind, names in resources]
    if network.meanings:
        lines.append(f"found best values for {named(term.number for term in network.meanings)}")
    if own := [term.number for term in network.choices if term.number < network.variable_count]:
        lines.append(f"local search also chooses {named(own)}")
    if model.flat.objective is not None:
        tables, rest, _ = prices.separate(network.objective)
        parts = [f"prices on {named(table[0].number for table in tables)}"] * bool(tables)
        parts += [f"{len(rest)} terms that follow from the network"] * bool(rest)
        parts += ["terms that were not recognised"] * (not network.is_objective_whole)
        lines.append(f"the objective holds {' and '.join(parts) or 'no variable'}")
    if network.unread:
        counts = (f"{n} {name.removeprefix(GLOBAL)}" for name, n in network.unread.items())
        lines.append(f"not recognised, and left to the engine: {', '.join(counts)}")
    return lines
