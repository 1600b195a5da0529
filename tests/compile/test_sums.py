"""Sums that are shortened by earlier definitions, or split into subtotals."""

import itertools
import random

import pytest

from tests.harness.models import Model, check_both_ways, compile_text, pipeline_of


def define(model, terms, constant=0):
    """A new variable that equals a sum, as MiniZinc would write it."""
    ends = [[weight * value for value in x.values] for weight, x in terms]
    low, high = (sum(map(end, ends)) + constant for end in (min, max))
    total = model.new("int", range(low, high + 1))
    weights, variables = [w for w, _ in terms], [x for _, x in terms]
    annotation = f" :: defines_var({total})"
    model.add("int_lin_eq", [*weights, -1], [*variables, total], -constant, annotation=annotation)
    return total


def overlapping_sums(seed):
    rng = random.Random(seed)
    model = Model()
    xs = [model.new("int", range(low, low + rng.choice((2, 3)))) for low in (0, 0, -1, 1, 0)]
    terms = [(rng.choice((-2, -1, 1, 1, 3)), x) for x in xs]
    totals = []
    for _ in range(5):
        first, factor = rng.choice((0, 0, 1)), rng.choice((1, 1, -1, 2))
        part = [(factor * w, x) for w, x in terms[first : rng.randint(first + 2, 5)]]
        part += [(rng.choice((-1, 1)), rng.choice(xs + totals))] * (rng.random() < 0.3)
        weights, variables = [w for w, _ in part], [x for _, x in part]
        name = rng.choice(("define", "define", "le", "le_reif", "eq_reif", "ne"))
        if name == "define":
            totals.append(define(model, part, rng.randint(-2, 2)))
        else:
            truth = [model.new("bool")] * name.endswith("reif")
            model.add(f"int_lin_{name}", weights, variables, rng.randint(0, 5), *truth)
    return model


def test_shortened_sums_keep_every_solution():
    assert sum(bool(check_both_ways(overlapping_sums(seed))) for seed in range(150)) > 100


def test_a_later_sum_is_posted_on_the_defined_variable():
    model = Model()
    xs = [model.new("int", range(10)) for _ in range(4)]
    total = define(model, [(1, x) for x in xs], 3)
    model.add("int_lin_le", [2, 2, 2, 2], xs, 20)
    pipeline = pipeline_of(model.text())
    assert pipeline.propagate()
    assert pipeline.domain(total.index) == list(range(3, 14))
    assert pipeline.statistics()["propagators"] == 2


def test_a_pair_keeps_its_holes_beside_a_definition():
    model = Model()
    x, y = model.new("int", (0, 2, 4)), model.new("int", range(6))
    define(model, [(1, x), (-1, y)])
    model.add("int_lin_eq", [1, -1], [x, y], 0)
    pipeline = pipeline_of(model.text())
    assert pipeline.propagate()
    assert pipeline.domain(y.index) == [0, 2, 4]


@pytest.mark.parametrize("seed", range(12))
def test_subtotals_keep_every_solution(seed):
    """The terms ascend, so that brute force has few assignments to try."""
    rng = random.Random(seed)
    model = Model()
    xs = [model.new("int", (0, 1)) for _ in range(rng.randint(31, 40))]
    for x, y in itertools.pairwise(xs):
        model.add("int_le", x, y)
    terms = [(rng.randint(-9, 9) or 1, x) for x in [*xs, model.new("int", range(-1, 2))]]
    total = define(model, terms, 5)
    model.add("int_lin_ne", [1], [total], 5)
    if seed % 2:
        model.goal = (rng.choice(("minimize", "maximize")), total)
    assert check_both_ways(model)
    assert compile_text(model.text()).statistics["propagators"] >= 12
