"""Graph constraints on successor variables.

OneSucc, the first of the paper's three propagators, needs no code here: a successor variable's
equality literals are the node's arcs, and the store keeps exactly one of them true, with reasons.
"""

from itertools import chain

from fzn_tree.compile.context import Context
from fzn_tree.compile.objective.roots import first_selected, root_order
from fzn_tree.compile.posters.rooting import tree_props
from fzn_tree.compile.records.graph_record import GraphRecord
from fzn_tree.compile.views.handles import Handle
from fzn_tree.compile.views.tables import make_room, turned_arcs
from fzn_tree.engine.graph_variable import GraphVariable
from fzn_tree.engine.terms import TRUE, Variable, negation
from fzn_tree.errors import ConstraintError
from fzn_tree.propagators.tree.n_trees import NTrees

MATRIX_DENSITY = 0.08  # the matrix is the faster from this share of all possible arcs


def start(c: Context, succ: list[Handle], first: int) -> tuple[GraphRecord, list[Variable]]:
    """The record, and an encoded variable for each node; none if the model has failed."""
    record = GraphRecord(c.b, c.name, c.number, len(succ), first)
    record.successors = succ
    c.graphs.append(record)
    if not -(2**62) < first < 2**62:
        raise ConstraintError("its nodes must be numbered within -2^62..2^62")
    make_room(c.b, succ)
    return record, c.b.encode_within(succ, first, first + len(succ) - 1)


def partition(c: Context, graph: GraphVariable, trees: Handle) -> None:
    tree_props(c, graph)
    c.post(NTrees(graph, c.b.var(trees), c.options.tree_filter == "incremental"))


def wants_matrix(c: Context, succ: list[Handle]) -> bool:
    """The full pass is faster on lists at every density; see docs/benchmarks.md."""
    if c.options.graph_storage != "auto":
        return c.options.graph_storage == "matrix"
    is_dense = sum(map(c.b.size, succ)) >= MATRIX_DENSITY * len(succ) ** 2
    return is_dense and c.options.tree_filter != "dominators"


def tree_partition(c: Context, succ: list[Handle], trees: Handle, first: int) -> None:
    record, variables = start(c, succ, first)
    record.trees = trees
    if c.b.engine.infeasible:
        return
    record.rooted = GraphVariable.of_successors(c.b.engine, variables, first, wants_matrix(c, succ))
    partition(c, record.rooted, trees)


def path_partition(c: Context, succ: list[Handle], trees: Handle, first: int) -> None:
    """Read backwards, the paths are a tree partition too, rooted at their first nodes."""
    tree_partition(c, succ, trees, first)
    record = c.graphs[-1]
    record.predecessors = "at most one"
    if c.b.engine.infeasible:
        return
    arcs = []
    for node, entering in enumerate(turned_arcs(c.b, succ, first)):
        lits = [lit for _, _, lit in entering]
        is_first = c.b.new_literal()
        record.starts.append(is_first)
        c.sums.exactly_one([*lits, is_first])
        arcs += [*entering, (node, record.size, is_first)]
    partition(c, GraphVariable.of_literals(c.b.engine, [TRUE] * record.size, arcs, True), trees)


def permutation(c: Context, succ: list[Handle], first: int) -> tuple[GraphRecord, list[Variable]]:
    from fzn_tree.compile.posters.counting import all_different
    from fzn_tree.propagators.graphs.no_subtour import NoSubtour

    record, variables = start(c, succ, first)
    if variables:
        all_different(c, succ)
        c.post(NoSubtour(variables, first))
    return record, [] if c.b.engine.infeasible else variables


def circuit(c: Context, succ: list[Handle], first: int) -> None:
    """Cut open at node 0, a circuit is a path through every node, forwards and backwards."""
    record, variables = permutation(c, succ, first)
    for node, handle in enumerate(succ):
        c.b.require(negation(c.b.eq(handle, first + node)))
    if not variables or c.b.engine.infeasible:
        return
    engine, size = c.b.engine, len(succ)
    record.predecessors = "one"
    record.rooted = GraphVariable.of_successors(engine, variables, first, wants_matrix(c, succ), 0)
    tree_props(c, record.rooted)
    arcs = list(chain.from_iterable(turned_arcs(c.b, succ, first, size)))
    tree_props(c, GraphVariable.of_literals(engine, [TRUE] * size, arcs, True))


def subcircuit(c: Context, succ: list[Handle], first: int) -> None:
    from fzn_tree.propagators.graphs.reach import Reach

    _, variables = permutation(c, succ, first)
    if not variables:
        return
    nodes = [negation(c.b.eq(handle, first + node)) for node, handle in enumerate(succ)]
    roots = first_selected(c.b, nodes, root_order(c, nodes))
    to_sink = [(node, len(succ), lit) for node, lit in enumerate(roots)]
    backward = [arc for entering in turned_arcs(c.b, succ, first) for arc in entering]
    for arcs in (backward, [(head, tail, lit) for tail, head, lit in backward]):
        c.post(Reach(GraphVariable.of_literals(c.b.engine, nodes, arcs + to_sink, False)))
