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

    predecessors = turned(successors)
    roots = [node for node, heads in enumerate(successors) if node in heads]
    if stranded := set(range(len(successors))) - reached(roots, predecessors):
        return f"these nodes reach no potential root: {listing(sorted(stranded), name)}"
    if low > len(roots):
        return f"at least {low} trees are asked for, but only {len(roots)} nodes can be roots"
    needed = separate_roots(roots, predecessors)
    if len(needed) > high:
        return (
            f"at least {len(needed)} trees are needed, but at most {high} are allowed; "
            f"no two of these nodes can share a tree: {listing(needed, name)}"
        )
    return ""


def listing(nodes: Sequence[int], name: Callable[[int], object]) -> str:
    more = f" and {len(nodes) - MOST_NAMED} more" if len(nodes) > MOST_NAMED else ""
    return ", ".join(repr(name(node)) for node in nodes[:MOST_NAMED]) + more


def reached(starts: list[int], arcs: list[list[int]]) -> set[int]:
    found: set[int] = set()
    flood(starts, arcs, found)
    return found


def turned(arcs: list[list[int]]) -> list[list[int]]:
    tails: list[list[int]] = [[] for _ in arcs]
    for tail, heads in enumerate(arcs):
        for head in heads:
            tails[head].append(tail)
    return tails


def flood(starts: Iterable[int], arcs: list[list[int]], found: set[int]) -> None:
    stack = list(starts)
    found.update(stack)
    while stack:
        for other in arcs[stack.pop()]:
            if other not in found:
                found.add(other)
                stack.append(other)


def separate_roots(roots: list[int], predecessors: list[list[int]]) -> list[int]:
    """One potential root from each sink component.

    The first pass keeps a root unless it reaches one kept earlier; the second, in reverse, drops
    those that reach one kept later.
    """
    for _ in range(2):
        found: set[int] = set()
        kept = []
        for root in roots:
            if root not in found:
                kept.append(root)
                flood([root], predecessors, found)
        roots = kept[::-1]
    return roots
