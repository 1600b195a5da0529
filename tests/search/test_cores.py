import itertools
import random

import pytest

from tests.harness.models import Model, check, pipeline_of
from tests.harness.strategies import favour


@pytest.fixture(autouse=True)
def cores_lead(monkeypatch):
    favour(monkeypatch, "cores")


def covering(seed):
    """Penalties of which each pair or triple must pay something: Booleans, and wide integers."""
    rng = random.Random(seed)
    model = Model()
    xs = [model.new("int", rng.choice(((0, 1), (0, 1), (0, 40, 95), (-3, 0, 7)))) for _ in range(7)]
    for _ in range(rng.randint(4, 12)):
        some = rng.sample(xs, rng.choice((2, 2, 3)))
        model.add("int_lin_le", [-1] * len(some), some, -rng.choice((1, 1, 1, 2)))
    weights = [rng.choice((1, 1, 2, 5, 30, -1)) for _ in xs]
    solutions = model.brute_force()
    costs = [sum(w * v for w, v in zip(weights, s, strict=True)) for s in solutions]
    cost = model.new("int", range(min(costs, default=0) - 50, max(costs, default=0) + 1))
    model.add("int_lin_eq", [*weights, -1], [*xs, cost], 0)
    model.goal = ("minimize", cost)
    model.search = f":: int_search([{cost}], input_order, indomain_max, complete)"
    return model, [(*s, c) for s, c in zip(solutions, costs, strict=True)]


def test_the_bound_never_passes_the_optimum():
    cores = 0
    for model, expected in map(covering, range(150)):
        check(model, expected, free_search=True)
        pipeline = pipeline_of(model.text(), free_search=True)
        least = min((solution[-1] for solution in expected), default=0)
        assert all(pipeline.driver.searcher.root_lower(pipeline.driver.objective) <= least
                   for _ in pipeline.solutions())  # fmt: skip
        cores += pipeline.statistics().get("cores", 0)
    assert cores > 50


def test_penalties_that_exclude_each_other_need_no_search():
    """Ten groups of eight, each of which may leave only one unpaid."""
    model = Model()
    groups = [[model.new("int", (0, 1)) for _ in range(8)] for _ in range(10)]
    for pair in (pair for group in groups for pair in itertools.combinations(group, 2)):
        model.add("int_lin_le", [-1, -1], list(pair), -1)
    cost = model.new("int", range(81))
    model.add("int_lin_eq", [1] * 80 + [-1], [*itertools.chain(*groups), cost], 0)
    model.goal = ("minimize", cost)
    pipeline = pipeline_of(model.text(), linear_relaxation=False)
    list(pipeline.solutions())
    assert (pipeline.objective(), pipeline.bound()) == (70, 70)
    assert pipeline.driver.conflicts < 300
