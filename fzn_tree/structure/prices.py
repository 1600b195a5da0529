"""What each value of an input costs: exactly where the objective is a table, or else roughly."""

from __future__ import annotations

from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.algebra import flatten
from fzn_tree.model.canonical.terms import PRODUCT, RANGE, SUM, TABLE, Term, Value, summands
from fzn_tree.structure.network import STEPPED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.network import Graph, Network, Resource

    Table = tuple[Term, dict[int, float], float]  # an input, amounts by its values, and a scale

SAMPLED_NODES = 20
WIDE_SHARE = 3  # a row is a length if it has tables on one in so many of a graph's inputs


def separate(value: Value) -> tuple[list[Table], dict[Term, float], float]:
    """A sum as tables on inputs, weights on other terms, and a constant."""
    weights, constant = flatten(value)
    tables: list[Table] = []
    rest = {}
    for term, weight in weights.items():
        if term.is_tabular() and term.selector is not None:
            table, other = terms.tabulate(term)
            if other and len(table) < len(term.selector.values):
                table = {key: entry - other for key, entry in table.items()}
                constant += weight * other
            tables.append((term.selector, table, weight))
        else:
            rest[term] = weight
    return tables, rest, constant


def hints(rest: dict[Term, float]) -> list[Table]:
    """Tables that stand in for terms that are none, such as a length times a price."""
    found: list[Table] = []
    for term, weight in rest.items():
        if term.operation == PRODUCT:
            for one, other in (term.arguments, term.arguments[::-1]):
                typical = terms.lowest(other)
                if isinstance(one, Term) and one.is_tabular() and 0 < typical < inf:
                    found += [(i, t, s * weight * typical) for i, t, s in separate(one)[0]]
                    break
        elif term.operation == RANGE and not term.is_open:
            found += effects_alone(term, weight)
    return found


def route_hints(network: Network, rest: dict[Term, float]) -> list[Table]:
    """Where the labels at the ends of all routes cost, such as times of return, so do the steps."""
    found: list[Table] = []
    for resource in network.resources:
        sources = set().union(*(extension.sources or () for extension in resource.extensions))
        ends = [label.variable for label in resource.labels if label.variable not in sources]
        weight = min((rest.get(end, 0) for end in ends), default=0)
        if resource.kind == STEPPED and weight > 0:
            found += [(selector, table, weight) for selector, table, _ in steps_of(resource)]
    return found


def effects_alone(test: Term, weight: float) -> list[Table]:
    """What each arc does to a test, such as "either way along this edge", while no other is on."""
    inner, (low, high) = test.arguments[0], test.limits
    assert isinstance(inner, Term)
    if inner.operation != SUM or any(part.operation != TABLE for _, part in summands(inner)):
        return []
    tables, _, constant = separate(inner)
    usual = low <= constant <= high
    return [
        (
            selector,
            {k: (low <= constant + scale * v <= high) - usual for k, v in table.items()},
            weight,
        )
        for selector, table, scale in tables
    ]


def ranks_arcs(graph: Graph, tables: list[Table]) -> bool:
    """Whether the tables make some arcs dearer than others, beyond a price for each node."""
    if not graph.successors:
        on_edges = {flag[0] for _, _, flag in graph.edges if not isinstance(flag, bool)}
        return not on_edges or any(selector.number in on_edges for selector, _, _ in tables)
    rows: dict[int, dict[int, float]] = {}
    for selector, table, scale in tables:
        node = graph.tails.get(selector.number)
        if node is not None and (node in rows or len(rows) < SAMPLED_NODES):
            row = rows.setdefault(node, dict.fromkeys(selector.values, 0))
            for value, entry in table.items():
                row[value] += scale * entry
    for node, row in rows.items():
        row.pop(node + graph.first, None)
    samples = list(rows.values())
    return any(
        len({round(one[value] - other[value], 9) for value in one.keys() & other.keys()}) > 1
        for index, one in enumerate(samples)
        for other in samples[:index]
    ) or (len(graph.heads[0]) * 4 < graph.size and any(len(set(r.values())) > 1 for r in samples))


def guide(network: Network, priced: list[Table]) -> list[Table]:
    """Lengths that are worth keeping short, for the graphs whose arcs the objective does not rank.

    They are those of a budget, or the steps of a resource.
    """
    found: list[Table] = []
    for graph in network.graphs:
        if ranks_arcs(graph, priced):
            continue
        own = set(graph.variables) | graph.predecessors.keys()
        for tables in lengths(network, len(graph.variables)):
            tables = [table for table in tables if table[0].number in own]
            is_wide = WIDE_SHARE * len(tables) >= len(graph.variables)
            if is_wide and ranks_arcs(graph, tables):
                found += tables
                break
    return found


def lengths(network: Network, size: int) -> list[list[Table]]:
    found = []
    sums: list[tuple[Value, int]] = [(value, 1) for value in network.meanings.values()]
    sums += [(r.term, 1 if r.high < r.term.high else -1) for r in network.rows]
    for value, sign in sums:
        parts = value.arguments if isinstance(value, Term) and value.operation != SUM else [value]
        for part in parts:
            if isinstance(part, Term) and WIDE_SHARE * len(part.arguments) >= size:
                found.append([(i, table, scale * sign) for i, table, scale in separate(part)[0]])
    return found + [steps_of(resource) for resource in network.resources]


def steps_of(resource: Resource) -> list[Table]:
    steps: dict[Term, dict[int, float]] = {}
    for own in resource.extensions:
        if own.selector is not None:
            lengths = zip(own.values, map(abs, own.steps), strict=True)
            steps.setdefault(own.selector, {}).update(lengths)
    for selector, table in steps.items():  # an arc with no step is taken for a typical one
        typical = sum(table.values()) / len(table)
        table |= {value: typical for value in selector.values if value not in table}
    return [(selector, table, 1) for selector, table in steps.items()]
