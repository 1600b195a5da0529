"""Graphs too large for brute force, on which the bounds branch, learn and move their multipliers."""

import itertools
import random

import pytest

from fzn_tree.relaxation.cost_bound import CostBound
from fzn_tree.search.driver import Driver
from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.plan import at_most
from tests.harness.fuzz import WEIGHTED
from tests.harness.models import Model, compile_text, pipeline_of
from tests.harness.weighted import ON_EDGES, ON_SUCCESSORS


def on_successors(model, name, rng, low):
    nodes = list(range(1, 10))
    succ = [model.new("int", sorted({i % 9 + 1, *rng.sample(nodes, 5)})) for i in nodes]
    trees = [] if name == "circuit" else [model.new("int", range(rng.randint(1, 2), 4))]
    model.add(f"fzntree_{name}", succ, *trees, 1)
    model.add(
        "fzntree_global_cardinality_low_up",
        succ,
        nodes,
        [0] * 9,
        [rng.randint(1, 2) for _ in nodes],
    )
    model.add("int_ne", *rng.sample(succ, 2))
    parts = [model.new("int", range(low, 40)) for _ in nodes]
    for var, part in zip(succ, parts, strict=True):
        model.add("array_int_element", var, [rng.randrange(low, 40) for _ in nodes], part)
    return [1] * 9, parts


def on_edges(model, name, rng, low):
    size, count = 10, 26
    share = rng.choice((0.3, 0.5, 1))
    nodes = [True if rng.random() < share else model.new("bool") for _ in range(size)]
    pairs = [(i, i + 1) for i in range(1, size)]
    pairs += [tuple(rng.sample(range(1, size + 1), 2)) for _ in range(count - len(pairs))]
    edges = [model.new("bool") for _ in pairs]
    model.add(
        f"fzntree_{name}",
        *map(list, zip(*pairs, strict=True)),
        nodes,
        edges,
        1,
        *[1, size][: ON_EDGES[name]],
    )
    parts = [model.new("int", (0, 1)) for _ in edges]
    for edge, part in zip(edges, parts, strict=True):
        model.add("bool2int", edge, part)
    for node in rng.sample(range(1, size + 1), 5):
        touching = [part for part, pair in zip(parts, pairs, strict=True) if node in pair]
        model.add("int_lin_le", [1] * len(touching), touching, 2)
    model.add("bool_clause", [], rng.sample(edges, 2))
    return [rng.randrange(low, 40) for _ in edges], parts


def costs(text, total, **settings):
    problem = compile_text(text, all_solutions=True, **settings)
    assert (
        bool(problem.plan.guides) == problem.options.cost_bounds
        or problem.builder.engine.infeasible
    )
    return [
        problem.builder.lb(total.index)
        for found in Driver(problem.plan, problem.options, problem.strategies).events()
        if found
    ]


@pytest.mark.sampled
@pytest.mark.parametrize("name", WEIGHTED)
def test_the_optimum_and_the_solutions_near_it_are_the_same_with_the_bounds_off(name):
    solved = 0
    for seed in range(25):
        rng = random.Random(seed)
        model = Model()
        weights, parts = (on_successors if name in ON_SUCCESSORS else on_edges)(
            model, name, rng, rng.choice((1, -9))
        )
        total = model.new("int", range(-500, 500))
        model.add("int_lin_eq", [*weights, -1], [*parts, total], 0)
        model.goal = ("minimize", total)
        best = costs(model.text(), total, cost_bounds=False)[-1:]
        assert costs(model.text(), total, check_explanations=True)[-1:] == best
        if best:
            solved += 1
            model.goal = None
            model.add("int_le", total, best[0] + 12)
            near = sorted(costs(model.text(), total, cost_bounds=False))
            assert sorted(costs(model.text(), total, check_explanations=True)) == near
    assert solved > 10


def tour(size, is_enumerating=False):
    """A pipeline for a random tour, and its bound."""
    rng = random.Random(1)
    model = Model()
    nodes = list(range(1, size + 1))
    succ = [model.new("int", nodes) for _ in nodes]
    model.add("fzntree_circuit", succ, 1)
    parts = [model.new("int", range(1, 100)) for _ in nodes]
    for var, part in zip(succ, parts, strict=True):
        model.add("array_int_element", var, [rng.randrange(1, 100) for _ in nodes], part)
    total = model.new("int", range(100 * size))
    model.add("int_lin_eq", [1] * size + [-1], [*parts, total], 0)
    model.goal = None if is_enumerating else ("minimize", total)
    pipeline = pipeline_of(
        model.text(),
        local_search=False,
        linear_relaxation=False,
        builds_early=True,
        all_solutions=True,
    )
    (bound,) = [p for p in pipeline.driver.engine.owned if isinstance(p, CostBound)]
    return pipeline, bound


def test_the_bound_waits_for_a_first_solution():
    pipeline, bound = tour(25)
    runs = [bound.runs for _ in pipeline.solutions()]
    assert runs[0] == 0 < bound.runs
    assert pipeline.status == "complete"


def test_the_bound_steps_in_when_the_search_runs_out_of_patience():
    pipeline, bound = tour(25)
    driver = pipeline.driver
    optimum = list(tour(25)[0].solutions())[-1].values[-1]
    driver.searcher.require(*at_most(driver.objective, optimum - 1))
    driver.engine.patience = 20
    assert list(pipeline.solutions()) == []
    assert bound.runs > 0
    assert 20 <= driver.conflicts < 500


def test_a_resting_bound_does_not_run_and_catches_up_afterwards():
    pipeline, bound = tour(25)
    driver = pipeline.driver
    driver.engine.resting = True
    driver.searcher.order(driver.plan.guides, driver.plan.fallback)
    assert driver.searcher.run(10**6) == SOLUTION
    assert driver.engine.has_solution
    driver.searcher.restart()
    assert pipeline.propagate()
    weak = driver.bound()
    assert bound.runs == 0
    driver.engine.resting = False
    assert pipeline.propagate()
    assert bound.runs > 0
    assert driver.bound() > weak


def test_a_bound_that_prunes_nothing_backs_off():
    pipeline, bound = tour(25, is_enumerating=True)
    assert len(list(itertools.islice(pipeline.solutions(), 2000))) == 2000
    assert 0 < bound.runs < pipeline.driver.engine.counters["nodes"] / 10


def test_the_guide_leads_on_while_the_bound_backs_off():
    """The first tour is so poor that the bound prunes nothing on the way to the second."""
    pipeline, _ = tour(90)
    guided = []
    for solution in pipeline.solutions():
        guided += [solution.values[-1]] * (pipeline.incumbent.finder == "guided")
        if len(guided) == 2:
            break
    assert guided[1] < guided[0] / 2
