"""Summaries, insertion and rebuilding on generated fleets, against the engine and the evaluator."""

import functools
import itertools
import math
from collections import Counter
from random import Random

import pytest

from fzn_tree.local.completion import Completion
from fzn_tree.local.routes.fleet_search import FleetSearch
from fzn_tree.local.routes.reading import read_routes
from fzn_tree.local.routes.rebuilding import Rebuilding
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.values import Ranges
from fzn_tree.options import Options
from fzn_tree.solve.pipeline import Pipeline
from fzn_tree.solve.subsolver import solve_within
from fzn_tree.structure.recognition import recognise
from tests.differential.builder import Builder
from tests.differential.families import fleets, generate
from tests.local.test_local import flat, optimum, successors_keep_their_kind

SEEDS = range(60)


class Case:
    """A fleet with no side constraint."""

    def __init__(self, seed):
        builder = Builder(f"fleet {seed}")
        builder.half_reified = 0
        fleets.fleet(builder)
        self.model, self.flat = builder.model, flat(builder.model)
        self.canonical = CanonicalModel(self.flat)
        self.network = recognise(self.canonical)
        self.problem = read_routes(self.network)
        self.seeds = itertools.count()

    def full_cost(self, routes):
        """By the engine, with the successors fixed. None if the model forbids them."""
        model, options = self.flat.copy(), Options()
        options.local_search = options.linear_relaxation = False
        for variable, value in self.problem.values(routes).items():
            if value not in model.variable_domain(variable):
                return None
            model.set_domain(variable, Ranges([(value, value)]))
        found = list(Pipeline(model, options).solutions())
        return self.model.cost(found[-1].values) if found else None

    def summarised_cost(self, routes, fills=False):
        """None unless the summaries let the plan stand."""
        search = Rebuilding(self.problem, next(self.seeds))
        search.load(routes, len(routes), fills)
        is_kept = search.best < math.inf and (fills or search.routes() == routes)
        return search.best + self.problem.offset if is_kept else None

    def planted_routes(self):
        graph = self.problem.graph
        pairs = zip(graph.successors, graph.heads, strict=True)
        heads = [own[0] if x is None else self.model.planted[x] - 1 for x, own in pairs]
        return self.problem.routes_of(heads)


case = functools.cache(Case)


def whole_cases():
    return [case(seed) for seed in SEEDS if case(seed).problem and not case(seed).problem.rest]


def test_nearly_every_wording_is_read_whole_and_each_part_occurs():
    problems = [own.problem for own in whole_cases()]
    assert len(problems) >= 0.9 * len(SEEDS)
    for part in ("resources", "checks", "groups", "precedences", "optional"):
        assert any(getattr(problem, part) for problem in problems), part
    assert any(van.loads for problem in problems for van in problem.vans)
    assert any(len({van.costs for van in problem.vans}) > 1 for problem in problems)


def test_the_summaries_allow_and_price_a_plan_as_a_full_evaluation_does():
    verdicts = Counter()
    for seed, own in enumerate(whole_cases()):
        random, routes = Random(seed), own.planted_routes()
        for _ in range(12):
            cost = own.full_cost(routes)
            assert own.summarised_cost(routes) == cost, (seed, routes)
            verdicts[cost is None] += 1
            routes = own.planted_routes() if cost is None else routes
            source = random.choice([route for route in routes if route])
            stop, target = source.pop(random.randrange(len(source))), random.choice(routes)
            target.insert(random.randint(0, len(target)), stop)
    assert min(verdicts[True], verdicts[False]) > 100


def placements(routes, stop):
    for van, route in enumerate(routes):
        for place in range(len(route) + 1):
            yield [*routes[:van], [*route[:place], stop, *route[place:]], *routes[van + 1 :]]


def test_a_stop_or_a_pair_goes_where_it_costs_least():
    """But for the one position in a hundred that is passed over."""
    outcomes = Counter()
    for own in (own for own in whole_cases() if not own.problem.optional):
        for stop in own.problem.stops:
            group = next((group for group in own.problem.groups if stop in group), [stop])
            routes = [[s for s in route if s not in group] for route in own.planted_routes()]
            search, plans = Rebuilding(own.problem, 0), [routes]
            search.load(routes, len(routes), False)
            if search.plan.stops() != routes:  # without the stop, a way is longer
                continue
            for member in group:
                plans = [plan for other in plans for plan in placements(other, member)]
            least = min(cost for cost in map(own.summarised_cost, plans) if cost is not None)
            outcomes[len(group), own.summarised_cost(routes, True) == least] += 1
    for size in (1, 2):
        assert outcomes[size, True] > 15 * outcomes[size, False] >= 0 < outcomes[size, True]


def search(problem, seed, rounds):
    found = FleetSearch(problem, seed, solve_within, True)
    for _ in itertools.islice(found.steps, 100_000):
        yield found
        if found.rounds > rounds:
            return


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_each_plan_is_a_solution_and_the_last_is_optimal(seed):
    own, seen = case(seed), set()
    completion = Completion(own.network, own.canonical)
    least = own.model.sign * optimum(own.model, local_search=False)[0]
    for found in search(own.problem, seed, 150):
        if found.rounds > 40 and least in seen:
            break
        if found.routes and found.best not in seen:
            seen.add(found.best)
            assert successors_keep_their_kind(own.problem.graph, found.values())
            values = completion.solution(found.values()).values
            assert own.model.violation(values) is None
            assert own.model.cost(values) == found.best
    assert min(seen) == least


@pytest.mark.parametrize("family", ["fleet", "circuit", "subcircuit", "paths"])
def test_with_side_constraints_each_plan_keeps_the_kind_and_meets_the_rows(family):
    checked = 0
    for seed in range(12):
        model = generate(family, seed)
        canonical = CanonicalModel(flat(model))
        network = recognise(canonical)
        if not (problem := read_routes(network)):
            continue
        *_, found = search(problem, seed, 10)
        if found.routes:
            assert successors_keep_their_kind(problem.graph, found.values())
        if found.routes and not network.unread:
            values = Completion(network, canonical).solution(found.values()).values
            assert model.violation(values) is None
            checked += bool(problem.rest)
    assert checked


def test_a_seed_is_repeatable_and_another_seed_differs():
    def trace(seed):
        return [
            (found.work, found.search.plan.stops()) for found in search(case(1).problem, seed, 12)
        ]

    assert trace(1) == trace(1) != trace(2)
