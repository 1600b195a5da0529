"""Floats in the shared harness: every solution and every explanation, against exact fractions."""

import random
from array import array

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.evaluation.evaluator import Evaluator
from fzn_tree.model.float_values import encode
from fzn_tree.model.kinds.signatures import base_names
from fzn_tree.model.solution import Solution
from tests.harness.definitions import holds
from tests.harness.float_generator import ARITHMETIC, NAMES, FloatGenerator, mixed, single
from tests.harness.models import check_both_ways, check_every_way, evaluate


def test_every_float_constraint_has_a_row_in_the_harness():
    rows = [name for name in base_names() if "float" in name]
    assert {name for name in rows if "on_restart" not in name} <= set(NAMES)


@pytest.mark.sampled
@pytest.mark.parametrize("name", NAMES)
def test_on_discrete_variables_a_constraint_has_exactly_its_solutions(name):
    assert any([check_both_ways(single(name, seed)) for seed in range(30)])


@pytest.mark.sampled
@pytest.mark.parametrize("name", ARITHMETIC)
def test_on_continuous_variables_a_constraint_has_exactly_its_solutions(name):
    assert any([check_both_ways(single(name, seed, continuous=True)) for seed in range(20)])


def test_random_models_have_exactly_their_solutions():
    assert sum(bool(check_every_way(mixed(seed))) for seed in range(200)) > 80


@pytest.mark.parametrize("name", NAMES)
def test_the_evaluator_agrees_with_the_definition(name):
    rng, verdicts = random.Random(name), set()
    for seed in range(60):
        is_continuous = seed % 2 and name in ARITHMETIC
        maker = FloatGenerator(f"{name} {seed}", 300, seed % 3 == 0, is_continuous)
        maker.add(name)
        model = maker.model
        evaluator = Evaluator(read(model.text().encode(), "model.fzn"))
        for _ in range(20):
            values = [rng.choice(var.values) for var in model.variables]
            codes = array("q", [encode(v) if isinstance(v, float) else v for v in values])
            passes = evaluator.violation(Solution(codes.tobytes())) is None
            expected = holds(name, evaluate(model.constraints[0][1], values))
            assert passes == bool(expected), f"{values} in\n{model.text()}"
            verdicts.add(passes)
    assert verdicts == {True, False}
