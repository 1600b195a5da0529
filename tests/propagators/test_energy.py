import random

import pytest

from fzn_tree.solve.pipeline import UNSATISFIABLE
from tests.harness.models import Model, check_both_ways, pipeline_of


def crowded(seed):
    """Tasks in windows with little room to spare, where energy has most to say."""
    rng, model = random.Random(seed), Model()
    capacity = rng.randint(1, 3)
    lengths = [rng.randint(1, 3) for _ in range(4)]
    demands = [rng.randint(1, capacity) for _ in lengths]
    horizon = sum(p * h for p, h in zip(lengths, demands, strict=True)) // capacity + 2
    shift = rng.choice((0, -7))
    starts = []
    for length in lengths:
        first = rng.choice((0, 0, rng.randint(0, horizon - length)))
        last = min(horizon - length, first + rng.randint(2, 4))
        starts.append(model.new("int", range(first + shift, last + shift + 1)))
    lengths[0] = model.new("int", rng.choice([(0, lengths[0]), (lengths[0], lengths[0] + 1)]))
    if capacity == 1:
        model.add("fzntree_disjunctive", starts, lengths, rng.random() < 0.5)
    else:
        demands[1] = model.new("int", (demands[1] - 1, demands[1]))
        room = model.new("int", (capacity - 1, capacity))
        model.add("fzntree_cumulative", starts, lengths, demands, room)
    return model


def test_crowded_resources_have_exactly_their_solutions_and_valid_explanations():
    assert sum(bool(check_both_ways(crowded(seed))) for seed in range(40)) > 15


def at_the_root(windows, constraint):
    text = "".join(f"var {low}..{high}: s{i};" for i, (low, high) in enumerate(windows))
    starts = ", ".join(f"s{i}" for i in range(len(windows)))
    pipeline = pipeline_of(f"{text} constraint {constraint.format(starts)}; solve satisfy;")
    pipeline.driver.engine.has_solution = True  # which the expensive propagators wait for
    pipeline.propagate()
    return pipeline


@pytest.mark.parametrize(
    "constraint",
    [
        "fzntree_disjunctive([{}], [3, 3, 3, 3], true)",
        "fzntree_cumulative([{}], [3, 3, 3, 3], [2, 2, 2, 2], 2)",
    ],
)
def test_it_sees_what_no_pair_and_no_compulsory_part_shows(constraint):
    assert at_the_root([(0, 8)] * 4, constraint).status == UNSATISFIABLE
    assert at_the_root([(0, 7)] * 3 + [(0, 20)], constraint).domain(3)[0] == 9
    assert at_the_root([(13, 20)] * 3 + [(0, 20)], constraint).domain(3)[-1] == 11
