"""Say why `tree(succ, L)` has no solution, where the graph alone shows it."""

from collections.abc import Callable, Iterable, Sequence

from fzn_tree.compile.records.graph_record import GraphRecord
from fzn_tree.model.kinds.graphs import Forest

MOST_NAMED = 20


def diagnose(record: GraphRecord) -> str:
    """The record's propagators must not have run."""
    if record.trees is None:
        return ""
    b = record.b
    low, high = b.lb(record.trees), b.ub(record.trees)
    successors = [
        [
            value - record.first
            for value in b.values(handle)
            if 0 <= value - record.first < record.size
        ]
        for handle in record.successors
    ]
    cause = explain(successors, low, high, lambda node: node + record.first)
    return cause and f"{'tree' if record.kind is Forest else record.name} is infeasible: {cause}"


def explain(successors: list[list[int]], low: int, high: int, name: Callable[[int], object]) -> str:
    """`name` names a node that is counted from 0."""

    def listing(nodes: Sequence[int]) -> str:
        more = f" and {len(nodes) - MOST_NAMED} more" if len(nodes) > MOST_NAMED else ""
        return ", ".join(repr(name(node)) for node in nodes[:MOST_NAMED]) + more

    predecessors: list[list[int]] = [[] for _ in successors]
    for node, heads in enumerate(successors):
        for head in heads:
            predecessors[head].append(node)
    roots = [node for node, heads in enumerate(successors) if node in heads]
    reached: set[int] = set()
    flood(roots, predecessors, reached)
    if stranded := [node for node in range(len(successors)) if node not in reached]:
        return f"these nodes reach no potential root: {listing(stranded)}"
    if low > len(roots):
        return f"at least {low} trees are asked for, but only {len(roots)} nodes can be roots"
    needed = separate_roots(roots, predecessors)
    if len(needed) > high:
        return (
            f"at least {len(needed)} trees are needed, but at most {high} are allowed; "
            f"no two of these nodes can share a tree: {listing(needed)}"
        )
    return ""


def flood(starts: Iterable[int], arcs: list[list[int]], reached: set[int]) -> None:
    stack = list(starts)
    reached.update(stack)
    while stack:
        for other in arcs[stack.pop()]:
            if other not in reached:
                reached.add(other)
                stack.append(other)


def separate_roots(roots: list[int], predecessors: list[list[int]]) -> list[int]:
    """One potential root from each sink component.

    The first pass keeps a root unless it reaches one kept earlier; the second, in reverse, drops
    those that reach one kept later.
    """
    for _ in range(2):
        reached: set[int] = set()
        kept = []
        for root in roots:
            if root not in reached:
                kept.append(root)
                flood([root], predecessors, reached)
        roots = kept[::-1]
    return roots
