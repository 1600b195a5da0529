"""`cost`, `bound` and `optimal` hold for the weights as given, to the last bit."""

import itertools
import random
from fractions import Fraction
from math import inf, sqrt

import pytest

from fzn_tree import InfeasibleError, Partition, cheapest_partition
from fzn_tree.api.partition_model import PartitionModel
from fzn_tree.api.solving import minimise
from tests.harness.graph_definitions import tree_partition

COUNTS = [None, 1, 2, 3, range(2, 4), range(1, 6, 2), range(4, 0, -3), range(2, 10**30)]
WEIGHTS = {
    "decimals": lambda rng: rng.randint(-2, 6) / 10,
    "roots": lambda rng: sqrt(rng.randint(0, 5)),
    "big M": lambda rng: rng.choice([1e18, -1e18, 1e300, 1e-300, 1.0, 2.0, 2.5]),
    "close": lambda rng: 1 + rng.randint(0, 4) * 2**-52,
    "integers": lambda rng: rng.randint(-1, 2) * 2**70 + rng.randint(0, 3),
    "fractions": lambda rng: Fraction(rng.randint(1, 9), 3) + Fraction(rng.randint(0, 1), 7**30),
}


def test_a_huge_weight_does_not_blur_the_small_ones():
    graph = {0: {0: 1e18, 1: 2.0, 2: 1.0}, 1: {1: 0.0}, 2: {2: 0.0}}
    assert cheapest_partition(graph) == Partition({0: 2, 1: 1, 2: 2}, 1.0, 1.0, True)


def exact_cost(graph, heads):
    return sum(Fraction(graph[tail][head]) for tail, head in enumerate(heads))


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_optimum_is_that_of_exact_arithmetic(kind):
    feasible = 0
    for seed in range(100):
        rng = random.Random(seed)
        nodes, trees = range(rng.randint(1, 5)), rng.choice(COUNTS)
        graph = {i: {j: WEIGHTS[kind](rng) for j in nodes if rng.random() < 0.65} for i in nodes}
        allowed = range(9) if trees is None else [trees] if isinstance(trees, int) else trees
        costs = {
            heads: exact_cost(graph, heads)
            for heads in itertools.product(*graph.values())
            if (count := sum(i == j for i, j in enumerate(heads))) in allowed
            and tree_partition(heads, count, 0)
        }
        if not costs:
            with pytest.raises(InfeasibleError):
                cheapest_partition(graph, trees)
            continue
        feasible += 1
        least, best = min(costs.values()), cheapest_partition(graph, trees)
        assert costs[tuple(best.successors.values())] == least, (graph, trees)
        assert best.optimal
        assert best.bound == best.cost == (least if kind == "integers" else float(least))
        quick = cheapest_partition(graph, trees, time_limit=0)
        assert quick.optimal or quick.bound <= least
        assert not quick.optimal or costs[tuple(quick.successors.values())] == least
    assert feasible > 40


@pytest.mark.parametrize("seed", range(12))
def test_the_reduction_agrees_with_a_search_of_all_arcs_where_cycles_nest(seed):
    rng = random.Random(seed)
    size, top = 30, rng.choice((4, 1000))
    rows = [{node: rng.randint(1, 3 * top)} for node in range(size)]
    for _ in range(2 * size):
        tail, head = rng.sample(range(size), 2)
        rows[tail][head] = rows[head][tail] = rng.randint(1, top)
    trees = rng.randint(3, 20)
    model = PartitionModel([sorted(row) for row in rows], [trees])
    model.minimise(rows)
    optimum = exact_cost(rows, model.heads(minimise(model.flat, inf)))
    best = cheapest_partition(dict(enumerate(rows)), trees)
    assert exact_cost(rows, best.successors.values()) == best.bound == optimum
