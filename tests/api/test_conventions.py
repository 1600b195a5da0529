"""An input means what it means to NetworkX, SciPy and NumPy, or is refused with its cause."""

from collections import defaultdict
from decimal import Decimal
from functools import partial
from math import inf, nan
from random import Random

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse import csgraph

from fzn_tree import (
    InfeasibleError,
    cheapest_partition,
    feasible_arcs,
    heaviest_subgraph,
    steiner_tree,
    tree_partitions,
)

ROADS = [("a", "b", 2), ("b", "c", 2), ("a", "c", 90)]
KINDS = {
    "DiGraph": nx.DiGraph,
    "MultiDiGraph": nx.MultiDiGraph,
    "dicts": nx.to_dict_of_dicts,
    "keyed dicts": lambda graph: nx.to_dict_of_dicts(nx.MultiDiGraph(graph)),
    "view": lambda graph: graph.adj,
}
# Each costs 4 by length.
PROBLEMS = {
    "steiner_tree": lambda graph, **weight: steiner_tree(graph, "ac", **weight).cost,
    "cheapest_partition": lambda graph, **weight: cheapest_partition(graph, 1, **weight).cost,
}


def roads(name="length", **others):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([*ROADS, ("c", "c", 0)], weight=name, **others)
    return graph


@pytest.fixture(params=KINDS)
def kind(request):
    return KINDS[request.param]


@pytest.fixture(params=PROBLEMS)
def cost(request):
    return PROBLEMS[request.param]


def test_a_name_that_no_edge_has_lists_the_attributes(kind, cost):
    graph = kind(roads(surface="gravel"))
    with pytest.raises(ValueError, match=r"'lenght', which no edge has.* 'length', 'surface'"):
        cost(graph, weight="lenght")
    with pytest.raises(ValueError, match=r"'weight', which no edge has.* 'length', 'surface'"):
        cost(graph)
    assert cost(graph, weight="length") == 4


@pytest.mark.parametrize("number", [np.float32(1), np.int64(1), Decimal(1), 0, nan])
def test_any_number_on_one_edge_rules_out_the_default_name(number):
    graph = nx.path_graph(4)
    graph.edges[2, 3]["km"] = number
    with pytest.raises(ValueError, match="the edges have 'km'"):
        steiner_tree(graph, [0, 3])
    assert steiner_tree(graph, [0, 3], None).cost == 3


def test_edges_with_no_number_count_hops_under_the_default_name_only():
    labelled = nx.path_graph(3)
    labels = {"name": "7", "oneway": True, "lit": np.True_, "shape": np.ones(2), "ref": None}
    labelled.edges[0, 1].update(labels)
    for graph in (labelled, nx.MultiGraph(labelled), nx.to_dict_of_lists(labelled)):
        assert steiner_tree(graph, [0, 2]).cost == 2
        with pytest.raises(ValueError, match="'length', which no edge has"):
            steiner_tree(graph, [0, 2], "length")
    assert steiner_tree(nx.empty_graph(2), [0], "length").cost == 0


def test_a_name_needs_only_one_edge_or_the_graph_s_own_entries():
    assert steiner_tree(nx.Graph([(0, 1, {"km": 5}), (1, 2, {})]), [0, 2], "km").cost == 6
    assert steiner_tree({0: {1: 5}, 1: {}}, [0, 1], "km").cost == 5
    assert steiner_tree([[0, 5], [5, 0]], [0, 1], "km").cost == 5


def test_the_attributes_of_a_simple_graph_are_never_parallel_edges():
    assert steiner_tree(nx.Graph([(0, 1, {"style": {"weight": 9}})]), [0, 1]).cost == 1


def test_a_name_that_no_node_has_lists_the_attributes():
    graph = roads("weight")
    nx.set_node_attributes(graph, 1, "people")
    for call in (
        partial(heaviest_subgraph, graph),
        partial(steiner_tree, graph, prize="prize"),
        partial(cheapest_partition, graph, capacity=9, demand="demand"),
    ):
        with pytest.raises(ValueError, match="which no node has; the nodes have 'people'"):
            call()


EVERY_FUNCTION = [
    partial(steiner_tree, terminals=[0]),
    partial(heaviest_subgraph, weight=None),
    cheapest_partition,
    feasible_arcs,
    tree_partitions,
]


@pytest.mark.parametrize("function", EVERY_FUNCTION)
@pytest.mark.parametrize("blank", [nan, np.float32("nan"), Decimal("NaN"), Decimal("sNaN")])
def test_nan_in_a_graph_names_the_edge(function, blank):
    network = nx.DiGraph([(0, 0), (0, 1, {"weight": blank}), (1, 0)])
    graphs = [convert(network) for convert in KINDS.values()]
    graphs += [{0: {0: 1, 1: blank}, 1: {0: 1}}, {0: {0: 1, 1: [3, blank]}, 1: {0: 1}}]
    for graph in [*graphs, sp.csr_array([[1, nan], [1, 0]])]:
        with pytest.raises(ValueError, match=r"edge \(0, 1(, 0)?\) is NaN"):
            function(graph)


@pytest.mark.parametrize("function", [partial(steiner_tree, terminals=[0]), cheapest_partition])
def test_nan_among_the_weights_names_the_edge(function):
    table = {(0, 0): 1, (0, 1): nan, (1, 0): 1}
    sparse = sp.csr_array([[1, nan], [1, 0]])
    for weight in (table, lambda u, v: table[u, v], lambda u, v, _: table[u, v], sparse):
        with pytest.raises(ValueError, match=r"edge \(0, 1\) is NaN"):
            function({0: [0, 1], 1: [0]}, weight=weight)


def test_nan_is_named_on_a_parallel_edge_and_on_either_side_of_an_undirected_one():
    graph = nx.MultiGraph([(0, 1, "old", {"weight": 1}), (0, 1, "new", {"weight": nan})])
    with pytest.raises(ValueError, match=r"edge \(0, 1, 'new'\) is NaN"):
        steiner_tree(graph, [0, 1])
    with pytest.raises(ValueError, match=r"edge \(0, 1\) is NaN"):
        steiner_tree(nx.path_graph(2), [0, 1], {(0, 1): inf, (1, 0): nan})


@pytest.mark.parametrize("form", [np.array, list, np.ma.array, np.ma.masked_invalid])
def test_nan_in_a_dense_matrix_is_no_arc(form):
    matrix = form([[5, nan], [1, 7]])
    assert feasible_arcs(matrix) == {(0, 0), (1, 0), (1, 1)}
    assert list(tree_partitions(matrix, 1)) == [{0: 0, 1: 0}]
    assert heaviest_subgraph(matrix, None).edges == [(1, 0)]
    assert cheapest_partition(np.ones((2, 2)), 1, matrix).successors == {0: 0, 1: 0}
    with pytest.raises(InfeasibleError):
        steiner_tree(nx.path_graph(2), [0, 1], form([[0, nan], [nan, 0]]))


@pytest.mark.parametrize("seed", range(10))
def test_a_masked_matrix_has_scipy_s_arcs_and_distances(seed):
    random = np.random.default_rng(seed)
    matrix = np.ma.array(random.integers(0, 3, (6, 6)), mask=random.random((6, 6)) < 0.6)
    matrix[range(6), range(6)] = 0
    theirs = csgraph.csgraph_from_masked(matrix)
    distances = csgraph.dijkstra(theirs, indices=0)
    for graph in (matrix, list(matrix)):
        assert feasible_arcs(graph) == feasible_arcs(theirs)
        for end in np.flatnonzero(distances < inf):
            assert steiner_tree(graph, [end], root=0).cost == distances[end]
    looked_up = cheapest_partition(np.ones((6, 6)), None, lambda u, v: -matrix[u, v])
    assert looked_up.cost == cheapest_partition(-matrix).cost


def test_false_is_no_arc_in_a_masked_matrix():
    assert feasible_arcs(np.ma.array([[True, False], [True, False]])) == {(0, 0), (1, 0)}


FLAGS = [False, False, True, False, True]


class Series:
    """Like that of pandas: it iterates over its values, and has labels of its own."""

    def items(self):
        return zip("edcba", map(np.bool_, reversed(FLAGS)), strict=True)

    def __iter__(self):
        return (flag for _, flag in self.items())


@pytest.mark.parametrize(
    "form",
    [
        list,
        tuple,
        iter,
        np.array,
        lambda flags: list(np.array(flags)),
        lambda flags: np.ma.array([True, *flags[1:]], mask=[1, 0, 0, 0, 0]),
        lambda flags: dict(zip("abcde", flags, strict=True)),
        lambda flags: Series(),
    ],
)
def test_a_mask_of_terminals(form):
    assert steiner_tree(nx.path_graph("abcde"), form(FLAGS)).nodes == ["c", "d", "e"]


def test_a_mask_follows_the_order_of_the_nodes_and_integers_are_no_mask():
    line = nx.path_graph([4, 3, 2, 1, 0])
    assert steiner_tree(line, FLAGS).nodes == [2, 1, 0]
    assert steiner_tree(nx.to_numpy_array(line), np.array(FLAGS)).nodes == [2, 3, 4]
    assert steiner_tree(line, [False] * 5).nodes == []
    assert steiner_tree(line, np.array(FLAGS, dtype=int)).nodes == [1, 0]
    assert steiner_tree(line, {4: 1.5, 3: 0}).nodes == [4, 3]
    assert steiner_tree(nx.path_graph([True, "x", False]), [False]).nodes == [False]
    with pytest.raises(ValueError, match="has 2 values, but the graph has 5 nodes"):
        steiner_tree(line, [True, False])


def test_a_function_of_three_arguments(kind, cost):
    graph = kind(roads())
    assert cost(graph, weight=lambda u, v, data: data["length"]) == 4
    assert cost(graph, weight=lambda u, v, data: data.get("length", 1)) == 4
    with pytest.raises(ValueError, match=r"\('a', 'b'\) has no weight: KeyError\('lenght'\)"):
        cost(graph, weight=lambda u, v, data: data["lenght"])


def test_none_hides_an_edge():
    def weight(u, v, data):
        return None if "b" in (u, v) else data["length"]

    assert steiner_tree(nx.Graph(roads()), "ac", weight).edges == [("a", "c")]


def test_a_graph_s_own_entry_comes_as_the_attribute_weight():
    for graph in ({0: {1: 3}}, [[0, 3], [0, 0]], sp.csr_array([[0, 3], [0, 0]])):
        assert steiner_tree(graph, [0, 1], lambda u, v, data: 2 * data["weight"]).cost == 6
    assert steiner_tree({0: [1]}, [0, 1], lambda u, v, data: data.get("weight", 7)).cost == 7


def test_a_function_gets_two_arguments_if_it_can_do_with_two():
    line = nx.path_graph(3)
    assert steiner_tree(line, [0, 2], lambda u, v, scale=5: scale).cost == 10
    assert steiner_tree(line, [0, 2], lambda *ends: len(ends)).cost == 4
    assert steiner_tree(line, [0, 2], max).cost == 3
    with pytest.raises(TypeError, match=r"takes \(tail, head\) or .* not \(edge\)"):
        steiner_tree(line, [0, 2], lambda edge: 1)


def multigraph(seed, kind):
    random = Random(seed)
    graph = kind(nx.path_graph(6))
    graph.add_edges_from(random.sample(range(6), 2) for _ in range(20))
    for *_, data in graph.edges(data=True):
        data["km"] = random.randint(1, 30)
    return graph


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(5))
def test_each_way_to_weigh_a_multigraph_names_the_edges_of_networkx_s_path(seed, kind):
    graph = multigraph(seed, kind)
    keyed = nx.get_edge_attributes(graph, "km")
    ways = [
        "km",
        keyed,
        defaultdict(int, keyed),
        lambda u, v, data: data["km"],
        lambda u, v, edges: min(data["km"] for data in edges.values()),
    ]
    if not graph.is_directed():
        ways.append({(v, u, key): km for (u, v, key), km in keyed.items()})
    for weight in ways:
        tree = steiner_tree(graph, [5], weight, root=0)
        assert tree.cost == nx.dijkstra_path_length(graph, 0, 5, "km")
        assert tree.cost == sum(graph.edges[edge]["km"] for edge in tree.edges)
    for weight in (lambda u, v, edges: edges[0]["km"], lambda u, v, edges: len(edges)):
        assert steiner_tree(graph, [5], weight, root=0).cost == nx.dijkstra_path_length(
            graph, 0, 5, weight
        )


def test_a_keyed_mapping(cost):
    graph = nx.MultiDiGraph(roads())
    graph.add_edge("a", "b", "ferry", length=50)
    keyed = nx.get_edge_attributes(graph, "length")
    assert cost(graph, weight=keyed) == cost(nx.to_dict_of_dicts(graph), weight=keyed) == 4
    del keyed["a", "b", "ferry"]
    with pytest.raises(ValueError, match=r"\('a', 'b', 'ferry'\) has no weight"):
        cost(graph, weight=keyed)
    assert cost(graph, weight=keyed | {("a", "b"): 1}) == 3


def test_a_default_does_not_contradict_an_edge_that_is_listed_one_way():
    weights = defaultdict(lambda: 10, {(1, 0): 3})
    assert steiner_tree(nx.path_graph(3), [0, 2], weights).cost == 13


def test_a_successor_that_is_no_key_is_a_leaf():
    for graph in ({"a": {"c": 2, "b": 1}}, {"a": {"c": {"weight": 2}, "b": {}}}):
        tree = steiner_tree(graph, ["b", "c"], root="a")
        assert (tree.nodes, tree.cost) == (list(nx.DiGraph({"a": ["c", "b"]})), 3)
    assert heaviest_subgraph({"a": ["b", "c"]}, {"a": -1, "b": 2, "c": 2}).cost == 3
    assert steiner_tree({(0, 0): [(0, 1)]}, [(0, 0), (0, 1)]).cost == 1
    for function in (cheapest_partition, feasible_arcs, tree_partitions):
        with pytest.raises(InfeasibleError, match="'b'"):
            function({"a": ["a", "b"]})


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        ({"a": "hub", "hub": []}, "put it in a list"),
        ({"a": [("b", 3)], "b": []}, "mapping from successor to weight"),
        ({"0": [1], "1": [0]}, "the key '1' is of another type"),
        ({"a": [None]}, "empty list"),
    ],
)
def test_a_mistaken_successor_is_no_leaf(graph, words):
    with pytest.raises(ValueError, match=f"which is not a node; .*{words}"):
        heaviest_subgraph(graph, None)
