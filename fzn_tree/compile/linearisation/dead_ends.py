"""The nodes that a forest may leave out, by an arc that only a leaf can take.

Models often hang an unused node from a dummy root, or from itself. No path runs through such an
arc, so the cuts may go without it, and read the node as optional. They are far stronger so.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.engine.terms import Literal, negation
from fzn_tree.search.prober import Prober
from fzn_tree.search.searcher import Searcher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.linearisation.cut_graph import CutGraph
    from fzn_tree.compile.linearisation.lp_builder import LpBuilder
    from fzn_tree.compile.views.builder import Builder

MOST_WORK = 3_000_000
MOST_MISSES = 3  # beyond the nodes that were found to be optional


def drop_dead_ends(lp: LpBuilder, graph: CutGraph) -> None:
    """The cut graph is a forest's, with every node in it."""
    b, sink = lp.b, graph.record.size
    roots = {sink} | {t for t, h, key in graph.links if h == sink and b.truth(Literal(key)) > 0}
    exits: dict[int, list[Literal]] = defaultdict(list)
    entering: dict[int, list[Literal]] = defaultdict(list)
    for tail, head, key in graph.links:
        entering[head].append(Literal(key))
        if head in roots and not b.truth(Literal(key)):
            exits[tail].append(Literal(key))
    dropped: dict[int, Literal] = {}
    misses, limit = 0, b.engine.work + MOST_WORK
    for node, lits in exits.items():
        if misses > len(dropped) + MOST_MISSES or b.engine.work > limit:
            break
        barred, are_exclusive = probe(b, entering[node], lits)
        misses += not barred
        if barred:
            dropped[node] = barred[0]
        if barred and are_exclusive:
            lp.at_most(lp.literals([*entering[node], barred[0]]), 1)
    if len(dropped) > misses:
        graph.links = [link for link in graph.links if dropped.get(link[0]) != link[2]]
        for node, lit in dropped.items():
            graph.nodes[node] = negation(lit)


def probe(b: Builder, causes: list[Literal], lits: list[Literal]) -> tuple[list[Literal], bool]:
    """Those of `lits` that each cause makes false, and whether no two causes hold together."""
    prober, are_exclusive = Prober(Searcher(b.engine)), True
    for cause in causes:
        falsified = prober.falsified(cause, [*lits, *causes])
        if falsified is not None:
            lits = [lit for lit in lits if lit in falsified]
            are_exclusive &= sum(other not in falsified for other in causes) == 1
        if not lits:
            break
    return lits, are_exclusive
