"""The nine public names: their arguments, the forms of input, and the results."""

import dataclasses
import inspect
import pickle
from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import fzn_tree as package

RUNNING = "time_limit=None, workers=1, progress=False, client=None"
LIMITS = "capacity=None, demand=None, max_depth=None, max_children=None"
SIGNATURES = {
    "tree_partitions": "(graph, trees=None)",
    "cheapest_partition": f"(graph, trees=None, weight='weight', *, {LIMITS}, {RUNNING})",
    "steiner_tree": f"(graph, terminals=(), weight='weight', *, prize=None, root=None, {RUNNING})",
    "heaviest_subgraph": f"(graph, weight='weight', *, {RUNNING})",
    "feasible_arcs": "(graph, trees=None)",
    "minizinc_solver": "()",
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_python_functions_keep_their_arguments(name):
    """A later argument must have a default, and must not move one of these."""
    scope = {}
    exec(f"def released{SIGNATURES[name]}: pass", scope)
    released = inspect.signature(scope["released"]).parameters
    today = inspect.signature(getattr(package, name)).parameters
    for place, old in enumerate(released.values()):
        assert (today[old.name].kind, today[old.name].default) == (old.kind, old.default)
        assert old.kind is old.KEYWORD_ONLY or list(today)[place] == old.name
    assert all(new.default is not new.empty for new in today.values() if new.name not in released)


def test_python_names_and_results():
    assert {*SIGNATURES, "InfeasibleError", "Partition", "Subgraph"} <= set(package.__all__)
    assert isinstance(package.__version__, str)
    fields = [field.name for field in dataclasses.fields(package.Partition)]
    assert fields[:4] == ["successors", "cost", "bound", "optimal"]
    graph = {"a": {"a": 5, "b": 1}, "b": {"b": 2}}
    assert package.cheapest_partition(graph) == package.Partition({"a": "b", "b": "b"}, 3, 3, True)
    assert list(package.tree_partitions(graph, 2)) == [{"a": "a", "b": "b"}]
    assert package.feasible_arcs(graph, 1) == {("a", "b"), ("b", "b")}
    assert issubclass(package.InfeasibleError, ValueError)
    with pytest.raises(package.InfeasibleError):
        package.feasible_arcs({"a": ["b"], "b": ["a"]})


def hub(kind=nx.Graph):
    """The tree through 3 costs 9, and the one without it 10."""
    graph = kind()
    graph.add_weighted_edges_from([(0, 1, 5), (1, 2, 5), (0, 3, 3), (1, 3, 3), (2, 3, 3)])
    return graph


def test_a_subgraph():
    fields = [field.name for field in dataclasses.fields(package.Subgraph)]
    assert fields[:5] == ["nodes", "edges", "cost", "bound", "optimal"]
    tree = package.steiner_tree(hub(), [0, 1, 2])
    assert tree == package.Subgraph([0, 1, 2, 3], [(0, 3), (1, 3), (2, 3)], 9, 9, True)
    assert type(tree.cost) is int
    assert "<svg" in tree._repr_svg_()
    assert pickle.loads(pickle.dumps(tree)) == tree
    assert package.steiner_tree(hub(nx.MultiGraph), [0, 3]).edges == [(0, 3, 0)]
    assert package.steiner_tree(hub()) == package.Subgraph([], [], 0, 0, True)
    heaviest = package.heaviest_subgraph(nx.path_graph(5), [4, -1, 2, -9, 3])
    assert heaviest == package.Subgraph([0, 1, 2], [(0, 1), (1, 2)], 5, 5, True)
    with pytest.raises(package.InfeasibleError):
        package.steiner_tree(nx.empty_graph(2), [0, 1])


MATRIX = nx.to_numpy_array(hub())
GRAPHS = {
    "Graph": hub(),
    "MultiGraph": hub(nx.MultiGraph),
    "DiGraph": hub().to_directed(),
    "MultiDiGraph": hub(nx.MultiGraph).to_directed(),
    "dict of dicts": nx.to_dict_of_dicts(hub()),
    "that of a multigraph": nx.to_dict_of_dicts(hub(nx.MultiGraph)),
    "mapping": {u: {v: data["weight"] for v, data in hub()[u].items()} for u in hub()},
    "array": MATRIX,
    "lists": MATRIX.tolist(),
    "infinite entries": np.where(MATRIX, MATRIX, inf),
    "NaN entries": np.where(MATRIX, MATRIX, nan),
    "masked": np.ma.masked_equal(MATRIX, 0),
    "sparse array": sp.coo_array(MATRIX),
    "sparse matrix": sp.csr_matrix(MATRIX),
}


@pytest.mark.parametrize("form", GRAPHS)
def test_each_form_of_graph(form):
    assert package.steiner_tree(GRAPHS[form], [0, 1, 2]).cost == 9
    assert package.steiner_tree(GRAPHS[form], [0, 1, 2], None).cost == 2


def test_each_form_of_weight():
    graph = nx.empty_graph(4)
    graph.add_weighted_edges_from(hub().edges(data="weight"), "km")
    backwards = {(v, u): km for u, v, km in graph.edges(data="km")}
    for weight in ("km", lambda u, v: MATRIX[u, v], backwards, MATRIX, sp.csr_array(MATRIX)):
        assert package.steiner_tree(graph, [0, 1, 2], weight).cost == 9
    assert package.steiner_tree(nx.to_dict_of_lists(graph), [0, 1, 2]).cost == 2
    for number in (2**80, 0.5, Fraction(1, 4), Decimal("0.25")):
        assert package.steiner_tree({0: {1: number}, 1: {}}, [0, 1]).cost == number


@pytest.mark.parametrize("values", ["people", {2: 9}, lambda node: 9 * (node == 2), [0, 0, 9, 0]])
def test_each_form_of_the_values_of_nodes(values):
    graph = hub()
    graph.nodes[2]["people"] = 9
    assert package.steiner_tree(graph, root=0, prize=values).cost == 6
    assert package.heaviest_subgraph(graph, values).cost == 9
    rooted = nx.DiGraph(graph)
    rooted.add_edge(0, 0, weight=0)
    assert package.cheapest_partition(rooted, capacity=9, demand=values).cost == 9
    with pytest.raises(package.InfeasibleError):
        package.cheapest_partition(rooted, capacity=8, demand=values)


def test_the_limits_of_a_partition():
    cables = {"a": {"a": 0}, "b": {"a": 4}, "c": {"a": 7, "b": 1}, "d": {"b": 1, "c": 3, "a": 9}}
    costs = [
        package.cheapest_partition(cables, range(1, 3), **limit).cost
        for limit in ({}, {"capacity": 2}, {"max_depth": 1}, {"max_children": 1})
    ]
    assert costs == [6, 12, 20, 8]


def test_time_workers_and_progress(capsys):
    tree = package.steiner_tree(hub(), [0, 1, 2], time_limit=600, workers=2, progress=True)
    assert (tree.cost, tree.optimal) == (9, True)
    assert "9" in capsys.readouterr().err
    hasty = package.steiner_tree(hub(), [0, 1, 2], time_limit=0)
    assert hasty.bound <= 9 <= hasty.cost


def test_the_solver_for_minizinc_python(needs_minizinc):
    minizinc = pytest.importorskip("minizinc")
    instance = minizinc.Instance(package.minizinc_solver())
    instance.add_string('include "tree_partition.mzn"; array[1..3] of var 1..3: s;')
    instance.add_string("constraint tree(s, 1);")
    assert len(instance.solve(all_solutions=True)) == 9
