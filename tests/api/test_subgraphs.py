"""Steiner trees and heaviest subgraphs, against brute force in exact arithmetic."""

import itertools
import random
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from math import inf

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from fzn_tree import InfeasibleError, Subgraph, heaviest_subgraph, steiner_tree
from fzn_tree.api import minimising, rounding, solving
from fzn_tree.api.subgraph_models import SubgraphModel
from tests.api.kinds_of_weight import WEIGHTS, as_reported

SEEDS = range(40)
NAMES = ["a", 1, (2, 3), frozenset(), 4.5, b"b", "<c>"]


def random_graph(rng, draw):
    graph = rng.choice([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])()
    graph.add_nodes_from(rng.sample(NAMES, rng.randint(1, 6)))
    is_paired = graph.is_directed() and rng.random() < 0.3
    for _ in range(rng.randint(0, 5 if is_paired else 10)):
        ends = rng.choices(list(graph), k=2)
        data = {"weight": draw(rng)} if rng.random() < 0.9 else {}
        graph.add_edges_from([ends, ends[::-1]][: 1 + is_paired], **data)
    return graph


def is_tree(graph, nodes, edges, root):
    """In a directed graph, each node but the root has one arc in."""
    reached = {root}
    for _ in nodes:
        for tail, head, *_ in edges:
            if tail in reached or (head in reached and not graph.is_directed()):
                reached |= {tail, head}
    return reached == set(nodes) and len(edges) == len(nodes) - 1


def trees(graph, root):
    for node in graph if root is None else [root]:
        yield {node}, ()
    proper = [edge for edge in graph.edges if edge[0] != edge[1]]
    for count in range(1, len(graph)):
        for edges in itertools.combinations(proper, count):
            nodes = {node for edge in edges for node in edge[:2]}
            starts = nodes if root is None else nodes & {root}
            if len(nodes) == count + 1 and any(is_tree(graph, nodes, edges, s) for s in starts):
                yield nodes, edges


def check_steiner_tree(rng, draw):
    """Returns whether there was a tree."""
    graph = random_graph(rng, draw)
    terminals = rng.sample(list(graph), rng.randint(0, min(3, len(graph))))
    root = rng.choice([None, None, rng.choice(list(graph))])
    prizes = {node: draw(rng) for node in graph if rng.random() < 0.6} if rng.random() < 0.6 else {}

    def cost(nodes, edges):
        missed = sum(Fraction(prize) for node, prize in prizes.items() if node not in nodes)
        return missed + sum(Fraction(graph.edges[edge].get("weight", 1)) for edge in edges)

    costs = [cost(*tree) for tree in trees(graph, root) if tree[0].issuperset(terminals)]
    may_be_empty = root is None and not terminals
    costs += [cost((), ())] * may_be_empty
    if not costs:
        with pytest.raises(InfeasibleError):
            steiner_tree(graph, terminals, prize=prizes, root=root)
        return False
    found = steiner_tree(graph, terminals, prize=prizes, root=root)
    hasty = steiner_tree(graph, terminals, prize=prizes, root=root, time_limit=0)
    for tree in (found, hasty):
        starts = tree.nodes if root is None else [root]
        is_empty = may_be_empty and tree.nodes == tree.edges == []
        assert is_empty or any(is_tree(graph, tree.nodes, tree.edges, start) for start in starts)
        assert set(terminals) <= set(tree.nodes)
        assert tree.cost == as_reported(cost(tree.nodes, tree.edges), [tree.cost])
    assert (
        cost(hasty.nodes, hasty.edges) == min(costs) if hasty.optimal else hasty.bound <= min(costs)
    )
    assert cost(found.nodes, found.edges) == min(costs)
    assert found.cost == found.bound == as_reported(min(costs), [found.cost])
    assert found.optimal
    return True


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_steiner_tree_is_the_cheapest(kind):
    joined = [check_steiner_tree(random.Random(seed), WEIGHTS[kind]) for seed in SEEDS]
    assert len(SEEDS) / 2 < sum(joined) < len(SEEDS)


@pytest.mark.parametrize("kind", ["roots", "big M", "close", "integers"])
def test_the_proof_by_digits_needs_no_other(kind, monkeypatch):
    monkeypatch.setattr(minimising.Minimiser, "settle", minimising.Minimiser.refine)
    monkeypatch.setattr(rounding, "ROUNDED_ROOM", 2**10)
    assert sum(check_steiner_tree(random.Random(seed), WEIGHTS[kind]) for seed in SEEDS[:20])


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_heaviest_subgraph_is_the_heaviest(kind):
    for seed in SEEDS[:20]:
        rng = random.Random(seed)
        graph = random_graph(rng, WEIGHTS["small"])
        weights = {node: rng.choice([1, -1]) * WEIGHTS[kind](rng) for node in graph}
        plain = nx.Graph(graph)
        totals = {
            nodes: sum(Fraction(weights[node]) for node in nodes)
            for count in range(1, len(graph) + 1)
            for nodes in itertools.combinations(graph, count)
            if nx.is_connected(plain.subgraph(nodes))
        }
        found = heaviest_subgraph(graph, weights)
        assert totals[tuple(found.nodes)] == max(totals.values())
        assert found.cost == found.bound == as_reported(max(totals.values()), weights.values())
        assert found.optimal
        hasty = heaviest_subgraph(graph, weights, time_limit=0)
        assert hasty.cost == as_reported(totals[tuple(hasty.nodes)], weights.values())
        assert hasty.bound >= found.cost
        inside = [e for e in graph.edges if e[0] != e[1] and {*e[:2]} <= {*found.nodes}]
        assert set(found.edges) == set(inside)


def test_a_digit_that_leaves_no_room_drops_out(monkeypatch):
    monkeypatch.setattr(minimising, "TIE_SECONDS", inf)
    weights = {(0, 1): 2**600, (1, 2): 1, (1, 3): 5**20, (3, 2): 2**20 + 3, (0, 4): 2**700}
    graph = nx.Graph(list(weights))
    search = minimising.Minimiser(
        [0, 0, 0, *weights.values()], 1, solving.Settings(None, 1, False), None
    )
    search.refine(SubgraphModel(list(graph), {0, 2}, list(weights)).undirected_tree())
    assert search.bound == search.cost == 2**600 + 1


def grid(side, draw, terminals):
    rng = random.Random(1)
    graph = nx.grid_2d_graph(side, side)
    nx.set_edge_attributes(graph, {edge: draw(rng) for edge in graph.edges}, "weight")
    return graph, rng.sample(list(graph), terminals)


@pytest.mark.parametrize(
    "draw",
    [WEIGHTS["floats"], lambda rng: rng.randint(1, 4) ** 0.77, lambda rng: rng.randint(1, 30) / 10],
)
def test_floats_on_a_larger_graph_are_proven_without_the_digits(draw, monkeypatch):
    monkeypatch.setattr(minimising.Minimiser, "refine", lambda self, model: None)
    monkeypatch.setattr(minimising, "TIE_SECONDS", inf)
    assert steiner_tree(*grid(10, draw, 12)).optimal


def test_ties_that_run_out_of_time_leave_a_true_bound(monkeypatch):
    monkeypatch.setattr(minimising, "TIE_SECONDS", 0)
    monkeypatch.setattr(minimising, "TIE_SHARE", 0)
    graph = nx.Graph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 0.2}), (0, 2, {"weight": 0.3})])
    graph.add_edge(2, 3, weight=0.7)
    found = steiner_tree(graph, [0, 2])
    assert not found.optimal
    assert 0.3 - 1e-15 < found.bound <= 0.3 <= found.cost


def test_at_the_time_limit_the_optimum_lies_between_cost_and_bound():
    graph = nx.hypercube_graph(5)
    even = [node for node in graph if sum(node) % 2 == 0]
    found = steiner_tree(graph, even, time_limit=0)
    assert nx.is_tree(graph.edge_subgraph(found.edges))
    assert found.bound <= 20 <= found.cost == len(found.edges)
    assert not found.optimal
    heavy = heaviest_subgraph(graph, lambda node: -1.5 if sum(node) % 2 else 1.0, time_limit=0)
    assert heavy.cost <= 16 - 5 * 1.5 <= heavy.bound
    assert not heavy.optimal


@pytest.mark.parametrize("is_directed", [False, True])
def test_presolve_reduces_the_graph(is_directed, monkeypatch):
    runs, real = [], solving.Pipeline
    monkeypatch.setattr(solving, "Pipeline", lambda *given: runs.append(real(*given)) or runs[-1])
    graph, terminals = grid(6, lambda rng: rng.randint(1, 9), 5)
    graph = graph.to_directed() if is_directed else graph
    steiner_tree(graph, terminals, prize={(1, 1): 7}, root=terminals[0])
    heaviest_subgraph(graph, lambda node: 5 if node in terminals else -1)
    assert [run.statistics()["presolvedEdges"] < 60 for run in runs] == [True, True]


STAR = [[0, 3, 3, 1], [3, 0, 3, 1], [3, 3, 0, 1], [1, 1, 1, 0]]


@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        scipy.sparse.csr_array,
        lambda m: {i: dict(enumerate(r)) for i, r in enumerate(m)},
    ],
)
def test_matrices_and_mappings_are_directed_graphs(form):
    tree = Subgraph([0, 1, 2, 3], [(1, 3), (3, 0), (3, 2)], 3, 3, True)
    assert steiner_tree(form(STAR), np.array([0, 2]), root=1) == tree
    assert heaviest_subgraph(form(STAR), np.array([2, -1, 3, -4])) == Subgraph(
        [0, 2], [(0, 2), (2, 0)], 5, 5, True
    )


@pytest.mark.parametrize(
    "weight",
    [
        np.array(STAR),
        lambda u, v: STAR[u][v],
        {(v, u): STAR[u][v] for v in range(4) for u in range(v)},
    ],
)
def test_an_undirected_graph_takes_each_form_of_weight(weight):
    assert steiner_tree(nx.complete_graph(4), {0, 1, 2}, weight).edges == [(0, 3), (1, 3), (2, 3)]


@pytest.mark.parametrize(
    "prize",
    [
        "p",
        {2: 5},
        [0, 0, 5],
        lambda node: 5 * (node == 2),
        {2: Decimal(5)},
        defaultdict(lambda: 5, {1: 0}),
    ],
)
def test_each_form_of_prize(prize):
    graph = nx.path_graph(3)
    graph.nodes[2]["p"] = 5
    assert steiner_tree(graph, root=0, prize=prize) == Subgraph(
        [0, 1, 2], [(0, 1), (1, 2)], 2, 2, True
    )


def test_graphs_with_nothing_to_choose():
    nothing = Subgraph([], [], 0, 0, True)
    assert steiner_tree(nx.Graph()) == heaviest_subgraph(nx.Graph()) == nothing
    assert steiner_tree({}) == steiner_tree(nx.path_graph(3)) == nothing
    assert steiner_tree(nx.path_graph(3), [1, 1]) == Subgraph([1], [], 0, 0, True)
    assert heaviest_subgraph({"x": []}, {"x": -2}) == Subgraph(["x"], [], -2, -2, True)
    assert heaviest_subgraph({0: [], 1: [2], 2: []}, None).nodes == [1, 2]


def test_an_infinite_weight_is_no_edge():
    graph = nx.MultiGraph(
        [(0, 1, {"weight": w}) for w in (-inf, 4, inf, 3)] + [(1, 2, {"weight": inf})]
    )
    assert steiner_tree(graph, [0, 1]).edges == [(0, 1, 3)]
    assert heaviest_subgraph(graph, None).edges == [(0, 1, 1), (0, 1, 3)]
    with pytest.raises(InfeasibleError, match=r"no path leads from the terminal 0 to 2$"):
        steiner_tree(graph, [0, 2])


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"terminals": [0, "9"]}, ValueError, "the terminals include '9', which is not a node"),
        ({"terminals": [[0]]}, ValueError, r"the terminals include \[0\], which is not a node"),
        ({"terminals": 1}, TypeError, "terminals must be a collection of nodes, not 1"),
        ({"root": 7}, ValueError, "root is 7, which is not a node"),
        ({"prize": {7: 1}}, ValueError, "prize has a value for 7, which is not a node"),
        ({"prize": "prise"}, ValueError, "the attribute 'prise', which no node has"),
        ({"prize": {1: inf}}, ValueError, "the prize of the node 1 is inf"),
        ({"prize": {1: "3"}}, ValueError, "the prize of the node 1 is '3'"),
        ({"prize": [1]}, ValueError, "prize has 1 values, but the graph has 3 nodes"),
        ({"prize": 3}, TypeError, "prize must be a node attribute's name"),
        ({"weight": {(0, 1): 1}}, ValueError, r"\(1, 2\) has no weight"),
        ({"weight": np.tril(np.ones((3, 3)))}, ValueError, r"\(0, 1\) weighs 0.0 one way and 1.0"),
        ({"workers": 0}, ValueError, "workers must be at least 1"),
        ({"workers": 2.0}, TypeError, "workers must be an int"),
        ({"workers": 999}, ValueError, "workers must be at most 256"),
        ({"progress": print}, TypeError, "progress must be True or False"),
        ({"time_limit": -1}, ValueError, "time_limit must be a number of seconds"),
    ],
)
def test_bad_input_is_named(keywords, error, words):
    with pytest.raises(error, match=words):
        steiner_tree(nx.path_graph(3), **keywords)


def test_a_directed_graph_says_what_cannot_be_reached():
    graph = {"a": ["c"], "b": ["c"], "c": []}
    with pytest.raises(InfeasibleError, match="no path leads from the root 'c' to 'a', 'b'"):
        steiner_tree(graph, "ab", root="c")
    with pytest.raises(InfeasibleError, match="no node has paths to all of 'a', 'b'"):
        steiner_tree(graph, "abc")
