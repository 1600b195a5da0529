"""Partitions within a capacity, a depth and a number of children, against brute force."""

import itertools
import random
from collections import Counter
from fractions import Fraction
from math import dist, inf, sqrt

import networkx as nx
import pytest

from fzn_tree import InfeasibleError, cheapest_partition
from fzn_tree.api.graph_input import InputGraph
from fzn_tree.api.limited_model import LimitedModel
from fzn_tree.api.limits import Limits
from fzn_tree.options import Options
from fzn_tree.solve.pipeline import Pipeline
from tests.api.kinds_of_weight import WEIGHTS

SEEDS = range(40)
DEMANDS = [
    lambda rng: rng.randint(0, 3),
    lambda rng: rng.randint(1, 3) / 10,
    lambda rng: rng.choice([sqrt(2), sqrt(3), sqrt(5)]) + rng.randint(0, 2) * 2**-50,
]


def obeys(heads, trees, demand=None, capacity=inf, max_depth=inf, max_children=inf):
    loads = Counter()
    for start in range(len(heads)):
        node, depth = start, 0
        while heads[node] != node:
            loads[node] += Fraction(demand[start]) if demand else 1
            node, depth = heads[node], depth + 1
            if depth > min(max_depth, len(heads)):
                return False
    children = Counter(head for node, head in enumerate(heads) if head != node)
    return (
        (trees is None or len(heads) - children.total() in trees)
        and max(loads.values(), default=0) <= capacity
        and max(children.values(), default=0) <= max_children
    )


def random_limits(rng, size):
    limits = {}
    if rng.random() < 0.7:
        draw = rng.choice(DEMANDS)
        demand = [draw(rng) for _ in range(size)]
        limits = {"demand": demand, "capacity": draw(rng) + draw(rng)}
    return limits | {
        name: rng.choice([0, 1, 1, 2, 2, 2])
        for name in ("max_depth", "max_children")
        if rng.random() < 0.4
    }


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_partition_is_the_cheapest_within_the_limits(kind):
    outcomes = Counter()
    for seed in SEEDS:
        rng = random.Random(f"{kind}{seed}")
        nodes = range(rng.randint(3, 5))
        graph = {
            i: {
                j: WEIGHTS[kind](rng)
                for j in nodes
                if i == j == 0 or rng.random() < (0.3 if i == j else 0.8)
            }
            for i in nodes
        }
        trees, limits = rng.choice([None, range(1, 2), range(1, 3)]), random_limits(rng, len(nodes))
        costs = {
            heads: sum(Fraction(graph[tail][head]) for tail, head in enumerate(heads))
            for heads in itertools.product(*graph.values())
            if obeys(heads, trees, **limits)
        }
        outcomes[bool(costs)] += 1
        if not costs:
            with pytest.raises(InfeasibleError):
                cheapest_partition(graph, trees, **limits)
            continue
        found = cheapest_partition(graph, trees, **limits)
        assert costs[tuple(found.successors.values())] == min(costs.values())
        assert found.optimal
        assert found.cost == found.bound in (min(costs.values()), float(min(costs.values())))
    assert min(outcomes[True], outcomes[False]) >= 3


CHAIN = {0: {0: 0}, 1: {0: 5}, 2: {0: 5, 1: 1}, 3: {0: 9}}


@pytest.mark.parametrize(
    ("demand", "capacity", "cost"),
    [
        ({1: 0.1, 2: 0.2}, 0.3, 19),
        ({1: 0.1, 2: 0.2}, 0.1 + 0.2, 15),
        ({0: 99, 1: Fraction(1, 10), 2: Fraction(2, 10)}, Fraction(3, 10), 15),
        ({1: 3**60, 2: 2**90 + 1, 3: 5**40}, 3**60 + 2**90, 19),
        ({1: 3**60, 2: 2**90 + 1, 3: 5**40}, 3**60 + 2**90 + 1, 15),
        (None, 1.5, 19),
        (None, inf, 15),
    ],
)
def test_loads_are_compared_exactly(demand, capacity, cost):
    assert cheapest_partition(CHAIN, demand=demand, capacity=capacity).cost == cost


def test_a_demand_may_be_an_attribute():
    graph = nx.DiGraph({t: {h: {"weight": w} for h, w in row.items()} for t, row in CHAIN.items()})
    nx.set_node_attributes(graph, {1: 4, 2: 3}, "kW")
    assert [cheapest_partition(graph, demand="kW", capacity=c).cost for c in (6, 7)] == [19, 15]


def sites(size):
    rng = random.Random(size)
    places = [(rng.randrange(100), rng.randrange(100)) for _ in range(size)]
    rows = {
        i: {j: round(dist(places[i], places[j])) for j in range(size) if j != i}
        for i in range(size)
    }
    return rows | {0: {0: 0}}


def test_with_no_time_a_grown_partition_keeps_the_limits():
    limits = {"capacity": 7, "max_depth": 3, "max_children": 9}
    found = cheapest_partition(sites(30), **limits, time_limit=0)
    assert obeys(list(found.successors.values()), None, **limits)
    assert cheapest_partition(sites(30)).cost == found.bound < found.cost
    assert not found.optimal


def test_no_partition_in_time_is_not_called_infeasible():
    graph = {0: {0: 0}, 1: {0: 1, 2: 1}, 2: {0: 9}}
    with pytest.raises(TimeoutError, match="no partition with max_children=1 was found"):
        cheapest_partition(graph, max_children=1, time_limit=0)
    assert cheapest_partition(graph, max_children=1).cost == 10


@pytest.mark.parametrize(
    ("capacity", "max_depth", "phrases"),
    [(3, None, ["gathered along", "capacity cuts"]), (None, 2, ["stepped along", "directed cuts"])],
)
def test_the_solver_recognises_the_limits(capacity, max_depth, phrases):
    graph, options, lines = sites(12), Options(), []
    limits = Limits(InputGraph(graph), capacity, None, max_depth, None)
    model = LimitedModel([list(row) for row in graph.values()], [1], limits)
    options.verbose = options.eager = True
    flat = model.minimising([graph[tail][head] for tail, head in model.arcs])
    wanted = {*phrases, "holds prices on", "arborescence bound"}
    for _ in Pipeline(flat, options, lines.append).events():
        if not (wanted := {phrase for phrase in wanted if phrase not in " ".join(lines)}):
            break
    assert not wanted
    assert "not recognised" not in " ".join(lines)


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"demand": {1: 2}}, ValueError, "demand has no effect without a capacity"),
        ({"demand": {1: -2}, "capacity": 1}, ValueError, "the demand of the node 1 is -2"),
        ({"capacity": -1}, ValueError, "capacity must be a number that is not negative"),
        ({"capacity": "kW"}, TypeError, "capacity must be a number"),
        ({"max_depth": 1.5}, TypeError, "max_depth must be an int"),
        ({"max_children": -1}, ValueError, "max_children must be at least 0"),
        (
            {"demand": {3: 2}, "capacity": 1},
            InfeasibleError,
            "with capacity=1, these nodes reach no potential root: 3",
        ),
        ({"max_children": 1}, InfeasibleError, "has partitions, but none with max_children=1"),
    ],
)
def test_bad_limits_are_named(keywords, error, words):
    with pytest.raises(error, match=words):
        cheapest_partition(CHAIN, **keywords)
