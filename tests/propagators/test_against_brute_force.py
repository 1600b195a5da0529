import random
import re
from collections import Counter

import pytest

from fzn_tree.compile.posters import counting, scheduling
from fzn_tree.model.kinds.signatures import base_names
from fzn_tree.solve.pipeline import SATISFIED, Pipeline
from tests.harness import fuzz
from tests.harness.generator import BUILTINS, NAMES, single
from tests.harness.models import Model, check, check_both_ways, check_every_way
from tests.harness.weighted import weighted


def test_every_discrete_constraint_has_a_row_in_the_harness():
    names = set(base_names())
    assert {name for name in names if not re.search("float|on_restart", name)} <= set(NAMES)


@pytest.mark.sampled
@pytest.mark.parametrize("name", NAMES)
def test_constraint_has_exactly_its_solutions_and_valid_explanations(name):
    seeds = range(40 if name in BUILTINS else 150)
    assert any([check_every_way(single(name, seed)) for seed in seeds])


def test_a_large_resource_explains_its_pushes_on_demand(monkeypatch):
    monkeypatch.setattr(scheduling, "MOST_EAGER_TASKS", 0)
    assert any([check_both_ways(single("fzntree_cumulative", seed)) for seed in range(400)])


def test_nested_hall_intervals_have_valid_explanations(monkeypatch):
    monkeypatch.setattr(counting, "are_small", lambda context, handles: False)
    outcomes = []
    for seed in range(150):
        rng, model = random.Random(seed), Model()
        lows = [rng.randint(0, 4) for _ in range(6)]
        xs = [model.new("int", range(low, low + rng.choice((1, 2, 3, 4, 7)))) for low in lows]
        model.add("fzntree_all_different", xs)
        model.add("int_lin_le", [1, -1, 1], rng.sample(xs, 3), rng.randint(2, 7))
        outcomes.append(bool(check_both_ways(model)))
    assert 50 < sum(outcomes) < len(outcomes)


@pytest.mark.sampled
@pytest.mark.parametrize("name", fuzz.WEIGHTED)
def test_cost_bounds_lose_no_solution_and_no_optimum(name):
    for seed in range(60):
        model, solutions = weighted(name, seed)
        check(model, solutions, check_explanations=True, free_search=seed % 2 == 0)
        check(model, solutions, cost_bounds=False)


@pytest.mark.sampled
@pytest.mark.parametrize("block", range(8))
def test_random_models_match_brute_force_with_learning_and_presolve_on_and_off(block):
    tally = Counter()
    outcomes = [fuzz.check_seed(seed, tally) for seed in range(250 * block, 250 * (block + 1))]
    assert outcomes.count("satisfiable") > 100
    assert all(tally[name] for name in ("symmetries", "dominatedVariables", "probingDives"))


def test_the_harness_notices_a_search_that_claims_no_proof(monkeypatch):
    def solutions(pipeline):
        yield from filter(None, pipeline.events())
        pipeline.status = SATISFIED

    model = Model()
    model.new("int", range(3))
    check(model)
    monkeypatch.setattr(Pipeline, "solutions", solutions)
    with pytest.raises(AssertionError, match="the status satisfied"):
        check(model)
