"""Graph constraints on successor variables.

OneSucc, the first of the paper's three propagators, needs no code here: a successor variable's
equality literals are the node's arcs, and the store keeps exactly one of them true, with reasons.
"""

from __future__ import annotations

from fzn_tree.compile.context import TRUE, Context
from fzn_tree.compile.graph_record import GraphRecord
from fzn_tree.engine.graph_variable import GraphVariable
from fzn_tree.errors import ConstraintError
from fzn_tree.propagators.tree.n_trees import NTrees

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def tree_props(c: Context, graph: Any) -> None:
    if c.options.tree_filter == "incremental":
        from fzn_tree.propagators.tree.incremental import IncrementalTreeProps as Filter
    elif c.options.tree_filter == "original":
        from fzn_tree.propagators.tree.original import OriginalTreeProps as Filter
    else:
        from fzn_tree.propagators.tree.tree_props import TreeProps as Filter
    c.post(Filter(graph))


def start(c: Context, succ: list[int], first: int) -> tuple[GraphRecord, list[int]]:
    """The record, and an encoded variable for each node; none if the model has failed."""
    record = GraphRecord(c.b, c.name, len(succ), first)
    record.successors = succ
    c.graphs.append(record)
    if not -(2**62) < first < 2**62:
        raise ConstraintError("its nodes must be numbered within -2^62..2^62")
    return record, c.b.encode_within(succ, first, first + len(succ) - 1)


def partition(c: Context, graph: Any, trees: int) -> None:
    tree_props(c, graph)
    c.post(NTrees(graph, c.b.var(trees), c.options.tree_filter == "incremental"))


def storage(c: Context) -> str:
    """The full pass is faster on lists at every density; see docs/benchmarks.md."""
    is_full_pass = c.options.graph_storage == "auto" and c.options.tree_filter == "dominators"
    return "list" if is_full_pass else c.options.graph_storage


def tree_partition(c: Context, succ: list[int], trees: int, first: int) -> None:
    record, variables = start(c, succ, first)
    record.trees = trees
    if c.b.engine.infeasible:
        return
    record.rooted = GraphVariable.of_successors(c.b.engine, variables, first, storage(c))
    partition(c, record.rooted, trees)


def reversed_arcs(record: GraphRecord) -> list[list[tuple[int, int, int]]]:
    """For each node, the arcs into it, turned round; loops are left out."""
    entering: list[list[tuple[int, int, int]]] = [[] for _ in range(record.size)]
    for tail, head, lit in record.possible_edges():
        if tail != head:
            entering[head].append((head, tail, lit))
    return entering


def path_partition(c: Context, succ: list[int], trees: int, first: int) -> None:
    """Read backwards, the paths are a tree partition too, rooted at their first nodes."""
    tree_partition(c, succ, trees, first)
    record = c.graphs[-1]
    record.predecessors = "at most one"
    if c.b.engine.infeasible:
        return
    arcs = []
    for node, entering in enumerate(reversed_arcs(record)):
        lits = [lit for _, _, lit in entering]
        is_first = c.b.new_literal()
        c.sums.exactly_one([*lits, is_first])
        arcs += [*entering, (node, record.size, is_first)]
    partition(c, GraphVariable.of_literals(c.b.engine, [TRUE] * record.size, arcs, True), trees)


def permutation(c: Context, succ: list[int], first: int) -> tuple[GraphRecord, list[int]]:
    from fzn_tree.compile.posters.counting import all_different
    from fzn_tree.propagators.graphs.no_subtour import NoSubtour

    record, variables = start(c, succ, first)
    if variables:
        all_different(c, succ)
        c.post(NoSubtour(variables, first))
    return record, [] if c.b.engine.infeasible else variables


def circuit(c: Context, succ: list[int], first: int) -> None:
    """Cut open at node 0, a circuit is a path through every node, forwards and backwards."""
    record, variables = permutation(c, succ, first)
    for node, handle in enumerate(succ):
        c.b.require(c.b.eq(handle, first + node) ^ 1)
    if not variables or c.b.engine.infeasible:
        return
    engine, size = c.b.engine, len(succ)
    record.predecessors = "one"
    record.rooted = GraphVariable.of_successors(engine, variables, first, storage(c), 0)
    tree_props(c, record.rooted)
    arcs = [(t, h or size, lit) for entering in reversed_arcs(record) for t, h, lit in entering]
    tree_props(c, GraphVariable.of_literals(engine, [TRUE] * size, arcs, True))


def subcircuit(c: Context, succ: list[int], first: int) -> None:
    from fzn_tree.compile.posters.graphs import first_selected
    from fzn_tree.propagators.graphs.reach import Reach

    record, variables = permutation(c, succ, first)
    if not variables:
        return
    nodes = [c.b.eq(handle, first + node) ^ 1 for node, handle in enumerate(succ)]
    to_sink = [(node, len(succ), lit) for node, lit in enumerate(first_selected(c, nodes))]
    backward = [arc for entering in reversed_arcs(record) for arc in entering]
    for arcs in (backward, [(head, tail, lit) for tail, head, lit in backward]):
        c.post(Reach(GraphVariable.of_literals(c.b.engine, nodes, arcs + to_sink, False)))
