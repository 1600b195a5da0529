"""Every form of graph and of weights gives the same answer, and bad input a clear error."""

from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

from fzn_tree import InfeasibleError, Partition, cheapest_partition, feasible_arcs, tree_partitions

MATRIX = np.array([[4, 1, 0, 0], [2, 0, 7, 0], [0, 3, 5, 0], [0, 0, 6, 9]])
ARCS = {(0, 0), (0, 1), (1, 0), (1, 2), (2, 1), (2, 2), (3, 2), (3, 3)}
FORMS = {
    **{
        f"{name}_{kind}": getattr(sp, f"{name}_{kind}")
        for name in ("bsr", "coo", "csc", "csr", "dia", "dok", "lil")
        for kind in ("array", "matrix")
    },
    "blocks": lambda m: sp.bsr_array(m, blocksize=(2, 2)),
    "ndarray": np.array,
    "float32": lambda m: m.astype(np.float32),
    "lists": np.ndarray.tolist,
    "tuples": lambda m: tuple(map(tuple, m)),
    "list of arrays": list,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_matrix_serves_as_graph_and_as_weights(form):
    convert = FORMS[form]
    assert feasible_arcs(convert(MATRIX)) == ARCS
    assert cheapest_partition(convert(MATRIX), 1) == Partition(
        {0: 0, 1: 0, 2: 1, 3: 2}, 15, 15, True
    )
    assert cheapest_partition(MATRIX, 1, convert(-MATRIX)).cost == -19
    assert cheapest_partition(MATRIX, 1, convert(np.eye(4, dtype=int))).cost == 1  # zeros weigh 0
    with pytest.raises(ValueError, match="is 2 by 2, but the graph has 4 nodes"):
        cheapest_partition(MATRIX, 1, convert(MATRIX[:2, :2]))
    with pytest.raises(ValueError, match="must be square"):
        feasible_arcs(convert(MATRIX[:2]))


@pytest.mark.parametrize("convert", [nx.to_numpy_array, nx.to_scipy_sparse_array])
@pytest.mark.parametrize(("a", "b"), [(0, 1), ("a", "b")])
def test_a_weight_matrix_follows_the_order_of_the_nodes(convert, a, b):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(b, b, 10), (b, a, 1), (a, a, 1), (a, b, 1)])
    expected = Partition({b: a, a: a}, 2, 2, True)
    assert cheapest_partition(graph, 1) == expected
    assert cheapest_partition(graph, 1, convert(graph)) == expected
    assert cheapest_partition(nx.to_dict_of_lists(graph), 1, convert(graph)) == expected


def test_the_zeros_that_fill_a_block_are_not_arcs():
    blocks = sp.kron(sp.eye(2), sp.csr_array([[1, 1], [0, 1]]), format="bsr")
    stored = blocks.data.copy()
    assert 0 in stored
    assert feasible_arcs(blocks) == feasible_arcs(blocks.toarray())
    assert (blocks.data == stored).all()


def test_a_stored_zero_is_an_arc_except_in_a_diagonal():
    matrix = sp.coo_array(([0, 3, 4], ([0, 1, 1], [0, 0, 1])), shape=(2, 2))
    for kept in (matrix, matrix.tocsr(), matrix.tocsc(), matrix.tobsr(blocksize=(1, 1))):
        assert feasible_arcs(kept) == {(0, 0), (1, 0), (1, 1)}
    with pytest.raises(InfeasibleError, match="reach no potential root: 0"):
        feasible_arcs(matrix.todia())


@pytest.mark.parametrize("missing", [inf, -inf, np.float32("inf"), Decimal("Infinity")])
def test_infinity_means_no_arc(missing):
    rows = [[5, missing], [1, 7]]
    network = nx.DiGraph()
    network.add_weighted_edges_from((i, j, rows[i][j]) for i in (0, 1) for j in (0, 1))
    dense = np.array(rows, dtype=float)
    mapping = {i: dict(enumerate(row)) for i, row in enumerate(rows)}
    for graph in (rows, dense, sp.csr_array(dense), mapping, network, nx.MultiDiGraph(network)):
        assert feasible_arcs(graph) == {(0, 0), (1, 0), (1, 1)}
        assert list(tree_partitions(graph, 1)) == [{0: 0, 1: 0}]
        assert cheapest_partition(graph).cost == 6
    masked = np.ma.masked_invalid(dense)
    for weight in (rows, dense, masked, sp.coo_array(dense), lambda i, j: rows[i][j]):
        assert cheapest_partition(np.ones((2, 2)), 1, weight).successors == {0: 0, 1: 0}
    with pytest.raises(InfeasibleError, match="reach no potential root: 'a'"):
        cheapest_partition({"a": "a"}, weight={("a", "a"): missing})


def test_only_the_attribute_in_use_can_remove_an_arc():
    graph = {0: {0: {"weight": nan, "length": 3}}}
    assert cheapest_partition(graph, weight="length").cost == 3


def test_no_weight_counts_the_arcs():
    assert cheapest_partition([[5, 1], [2, 7]], 1, None).cost == 2


def test_the_lightest_parallel_arc_counts_in_each_form_of_a_multigraph():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, 0, 1), (1, 0, inf), (1, 0, 5), (1, 1, 3)])
    graph.add_edge(1, 0, key="weight", weight=2)
    for form in (graph, graph.adj, nx.to_dict_of_dicts(graph)):
        assert cheapest_partition(form) == Partition({0: 0, 1: 0}, 3, 3, True)


def test_an_attribute_that_is_a_mapping_is_not_a_parallel_arc():
    assert cheapest_partition({0: {0: {"style": {"weight": 9}, "weight": 4}}}).cost == 4


@pytest.mark.parametrize(
    "number", [Fraction, Decimal, np.int8, np.uint64, np.float16, np.longdouble]
)
def test_numbers_of_any_type_are_weights(number):
    assert cheapest_partition({0: {0: number(100)}, 1: {0: number(90), 1: number(91)}}).cost == 190


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((7,), TypeError, "the graph must be .* not int"),
        ((nx.path_graph(2),), TypeError, "must be directed"),
        ((np.ones(3),), ValueError, "must be square"),
        (([[0, 1], [1]],), ValueError, "row 1 has 1 entries"),
        (([1, 2],), TypeError, "row 0 of the graph must be a list"),
        (([("a", "b"), ("b", "a")],), TypeError, "row 0 of the graph holds a str"),
        (({1: [1, None]},), ValueError, "None, which is not a node"),
        (({1: [[1]]},), ValueError, "which is not a node"),
        (({1: 1},), TypeError, "must be a collection"),
        (({1: [1]}, 1.5), TypeError, "trees must be"),
        (({1: [1]}, range(0)), ValueError, "trees is the empty"),
        (({1: {1: "3"}},), ValueError, r"arc \(1, 1\) is '3', not a number"),
        (({1: {1: np.complex128(1)}},), ValueError, "not a number"),
        (({1: {1: np.ones(2)}},), ValueError, "not a number"),
        (({1: [1]}, 1, lambda tail, head: None), ValueError, "not a number"),
        (({1: [1]}, 1, {}), ValueError, "has no weight"),
        (({1: [1]}, 1, 2.5), TypeError, "weight must be .* not float"),
        (({1: [1]}, 1, np.ones(1)), ValueError, "the weights must be square"),
    ],
)
def test_bad_arguments_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        cheapest_partition(*arguments)


@pytest.mark.parametrize(
    ("limit", "error"), [(-1, ValueError), (nan, ValueError), ("1", TypeError)]
)
def test_a_bad_time_limit_is_named(limit, error):
    with pytest.raises(error, match="time_limit must be a number of seconds"):
        cheapest_partition({1: [1]}, time_limit=limit)
