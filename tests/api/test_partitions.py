import itertools
import pickle
import random
import signal
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import fzn_tree
from fzn_tree import InfeasibleError, cheapest_partition, feasible_arcs, tree_partitions
from fzn_tree.errors import SolutionError
from tests.commands import run
from tests.harness.graph_definitions import tree_partition

COUNTS = [None, 1, 2, range(2, 4), range(1, 6, 2), range(4, 0, -3)]


def test_results_match_brute_force():
    feasible = 0
    for seed in range(400):
        rng = random.Random(seed)
        size, trees = rng.randint(0, 5), rng.choice(COUNTS)
        unit = rng.choice((1, 0.25, 0.1, 1 / 3))
        graph = {
            i: {j: rng.randint(-3, 9) * unit for j in range(size) if rng.random() < 0.55}
            for i in range(size)
        }
        allowed = range(9) if trees is None else [trees] if isinstance(trees, int) else trees
        forests = [
            s
            for s in itertools.product(*graph.values())
            if any(tree_partition(s, k, 0) for k in allowed)
        ]
        if not forests:
            for function in (tree_partitions, cheapest_partition, feasible_arcs):
                with pytest.raises(InfeasibleError):
                    function(graph, trees)
            continue
        feasible += 1
        assert sorted(tuple(p.values()) for p in tree_partitions(graph, trees)) == forests
        assert feasible_arcs(graph, trees) == {arc for succ in forests for arc in enumerate(succ)}
        best = cheapest_partition(graph, trees)
        assert tuple(best.successors.values()) in forests
        assert best.optimal
        assert (
            best.bound
            == best.cost
            == pytest.approx(min(sum(graph[i][j] for i, j in enumerate(s)) for s in forests))
        )
    assert feasible > 100


MATRIX = np.array([[4, 1, 0], [2, 0, 7], [0, 3, 5]])


@pytest.mark.parametrize(
    "convert",
    [np.array, scipy.sparse.csr_array, scipy.sparse.coo_matrix]
    + [
        lambda m, kind=kind: nx.from_numpy_array(m, create_using=kind)
        for kind in (nx.DiGraph, nx.MultiDiGraph)
    ],
)
def test_every_kind_of_graph_and_weight(convert):
    graph = convert(MATRIX)
    assert len(list(tree_partitions(graph))) == 4
    best = cheapest_partition(graph, trees=1)
    assert (best.successors, best.cost) == ({0: 0, 1: 0, 2: 1}, 9)
    for weight in (-MATRIX, lambda i, j: -MATRIX[i, j], dict(np.ndenumerate(-MATRIX))):
        assert cheapest_partition(graph, trees=1, weight=weight).cost == -13


def test_partitions_come_lazily_and_side_by_side():
    graph = {node: range(60) for node in range(60)}
    one, other = tree_partitions(graph), tree_partitions(graph)
    assert [next(one) for _ in range(50)] == [next(other) for _ in range(50)]


def test_a_time_limit_returns_the_best_so_far_and_a_bound():
    rng = random.Random(1)
    graph = {i: {j: rng.randint(1, 999) for j in range(40)} for i in range(40)}
    optimum = cheapest_partition(graph, 7).cost
    quick = cheapest_partition(graph, 7, time_limit=0)
    assert quick.bound <= optimum <= quick.cost
    assert quick.optimal == (quick.bound == quick.cost)


def test_infeasibility_is_told_in_the_users_names():
    with pytest.raises(InfeasibleError, match="reach no potential root: 'b', 'c'"):
        tree_partitions({"a": "a", "b": "c", "c": "b"})
    with pytest.raises(InfeasibleError, match="at least 2 trees are needed"):
        feasible_arcs({"a": "a", "b": "b"}, trees=1)


def test_public_classes_keep_their_qualified_names():
    for kind in (InfeasibleError, fzn_tree.Partition):
        assert kind.__module__ == "fzn_tree.api"
    best = cheapest_partition({0: [0]})
    assert pickle.loads(pickle.dumps(best)) == best


def test_solutions_are_checked_before_they_are_returned(monkeypatch):
    """With its propagators gone, the engine offers a cycle."""
    monkeypatch.setattr("fzn_tree.compile.posters.successors.partition", lambda *_: None)
    with pytest.raises(SolutionError, match="fzntree_partition"):
        list(tree_partitions({0: [0, 1], 1: [0, 1]}))


def test_no_optional_package_is_imported():
    code = "import sys, fzn_tree; fzn_tree.cheapest_partition({0: [0]}); print(*sys.modules)"
    modules = set(run(sys.executable, "-c", code).stdout.split())
    assert "fzn_tree.api" in modules
    assert not modules & {"networkx", "scipy", "numpy", "minizinc", "lark"}


def test_control_c_interrupts_a_search():
    code = """import fzn_tree, collections, signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN
partitions = fzn_tree.tree_partitions({node: range(40) for node in range(40)})
print(flush=True)
collections.deque(partitions, maxlen=0)"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        try:
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_minizinc_python_needs_no_registration(needs_minizinc):
    import minizinc

    instance = minizinc.Instance(fzn_tree.minizinc_solver())
    instance.add_string(
        'include "tree_partition.mzn"; array[1..3] of var 1..3: s; constraint tree(s, 1);'
    )
    assert len(instance.solve(all_solutions=True)) == 9
