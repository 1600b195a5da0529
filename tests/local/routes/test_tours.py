"""Chains, and the exact mixing of tours and of routes, against brute force."""

import itertools
import math
from random import Random

import pytest

from fzn_tree.local.routes.arc_table import ArcTable
from fzn_tree.local.routes.chains import Chains
from fzn_tree.local.routes.ranking import Ranking
from fzn_tree.local.routes.rebuilding import Rebuilding
from fzn_tree.local.routes.recombination import Merging, Partitioning
from fzn_tree.solve.subsolver import solve_within
from tests.local.routes.test_plans import whole_cases

KINDS = ["plane", "one way", "sparse"]


def table(kind, size, seed):
    random = Random(seed)
    points = [(random.randrange(1000), random.randrange(1000)) for _ in range(size)]
    lengths = [{j: round(math.dist(p, q)) for j, q in enumerate(points)} for p in points]
    for node, row in enumerate(lengths):
        del row[node]
        for head in list(row):
            row[head] += random.randrange(300) * (kind == "one way")
            if (
                kind == "sparse"
                and (node * head + node + head) % 3
                and (node - head) % size not in (1, size - 1)
            ):
                del row[head]
    costs = ArcTable([list(row) for row in lengths], kind != "sparse")
    for node, row in enumerate(lengths):
        costs.add(node, True, row, 0, 1)
    costs.price_missing(1e9)
    return costs


def length(costs, order):
    assert sorted(order) == list(range(costs.size))
    return sum(map(costs.get, order, order[1:] + order[:1]))


def shortest(size, get):
    """By Held and Karp's recursion."""
    best = {(1, 0): 0}
    for _ in range(size - 1):
        longer = {}
        for (seen, last), cost in best.items():
            for node in (n for n in range(size) if not seen >> n & 1 and get(last, n) < 1e9):
                key = seen | 1 << node, node
                longer[key] = min(longer.get(key, math.inf), cost + get(last, node))
        best = longer
    return min(cost + get(last, 0) for (_, last), cost in best.items())


def chains_on(costs, seed):
    ranking = Ranking(costs)
    while ranking.ascend():
        pass
    chains = Chains(costs, ranking, seed)
    chains.rank(ranking, 6, True)
    chains.load(chains.build())
    return chains, ranking


def solved(model):
    steps = solve_within(model, 10**9)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        solution, _, is_complete = end.value
    assert is_complete
    return solution


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", [5, 40, 300])
def test_every_state_is_a_tour_of_the_stated_length_and_none_is_longer(kind, size):
    costs = table(kind, size, size)
    chains, ranking = chains_on(costs, 1)
    assert ranking.is_symmetric == (kind != "one way")
    lengths = [chains.length]
    for work in [50, 2000, 20_000] * 15:
        chains.run(work)
        lengths.append(length(costs, chains.order()))
        assert chains.length == pytest.approx(lengths[-1], abs=1e-3)
    assert lengths == sorted(lengths, reverse=True)


@pytest.mark.parametrize("kind", KINDS)
def test_chains_find_the_shortest_of_a_small_tour(kind):
    for seed in range(8):
        costs = table(kind, 11, seed)
        chains, _ = chains_on(costs, seed)
        chains.run(100_000)
        assert length(costs, chains.order()) == shortest(11, costs.get)


@pytest.mark.parametrize("kind", ["plane", "one way"])
def test_merging_finds_the_shortest_tour_on_the_arcs_in_its_window(kind):
    gains = 0
    for seed in range(25):
        random, costs, tours = Random(seed), table(kind, 13, seed), [list(range(13))]
        for _ in range(4):
            a, b, c = sorted(random.sample(range(1, 13), 3))
            order = random.choice(tours)
            middle = order[a:c][::-1] if kind == "plane" else order[b:c] + order[a:b]
            tours.append(order[:a] + middle + order[c:])
        window = set(random.sample(range(13), random.choice((10, 13))))
        arcs = {
            arc for own in tours for arc in itertools.pairwise(own + own[:1]) if window >= set(arc)
        }
        arcs.update(itertools.pairwise([*tours[0], 0]))
        arcs |= {arc[::-1] for arc in arcs if kind == "plane"}
        merging = Merging(costs, tours, window, kind == "plane")
        solution = solved(merging.model) if len(merging.paths) > 2 else None
        best = shortest(13, lambda *arc: costs.get(*arc) if arc in arcs else math.inf)  # noqa: B023
        assert length(costs, merging.tour(solution) if solution else tours[0]) == best
        gains += solution is not None
    assert gains > 5


def test_partitioning_finds_the_best_plan_of_a_pool_that_holds_every_route():
    gains = 0
    for own in whole_cases():
        problem, routes = own.problem, own.planted_routes()
        vans, stops = problem.vans, problem.stops
        if len(vans) < 2 or len(stops) > 7 or problem.optional:
            continue
        plans = [
            [list(order[a:b]) for a, b in itertools.pairwise([0, *cuts, len(stops)])]
            for order in [
                [s for route in routes for s in route],
                *(Random(k).sample(stops, len(stops)) for k in range(40)),
            ]
            for cuts in itertools.combinations_with_replacement(
                range(len(stops) + 1), len(vans) - 1
            )
        ]
        costs = {str(plan): own.summarised_cost(plan) for plan in plans}
        search = Rebuilding(problem, 0)
        for plan in (plan for plan in plans if costs[str(plan)] is not None):
            search.pool.take_in([(van, route, 0) for van, route in enumerate(plan)])
        freed = [van for van, route in enumerate(routes) if route]
        partitioning = Partitioning(problem, search.pool, routes, freed, 10_000)
        solution = solved(partitioning.model)
        found = own.full_cost(partitioning.routes(solution) if solution else routes)
        assert found <= min(cost for cost in costs.values() if cost is not None)
        gains += solution is not None
    assert gains > 3
