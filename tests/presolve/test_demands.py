import itertools
import random

from fzn_tree.presolve.demands import crowd, tightened
from tests.harness.models import Model, check_both_ways, pipeline_of


def resources():
    rng = random.Random(0)
    for _ in range(400):
        capacity = rng.randint(1, 12)
        yield [rng.randint(1, capacity) for _ in range(rng.randint(1, 7))], capacity


def fitting(demands, capacity):
    choices = itertools.product((0, 1), repeat=len(demands))
    return [c for c in choices if sum(itertools.compress(demands, c)) <= capacity]


def test_the_same_tasks_fit_under_tightened_demands():
    changed = 0
    for resource in resources():
        assert fitting(*tightened(*resource)) == fitting(*resource)
        changed += tightened(*resource) != resource
    assert changed > 100
    assert tightened([2, 2, 2, 2], 7) == ([2, 2, 2, 2], 6)
    assert tightened([5, 2, 2, 2], 6) == ([6, 2, 2, 2], 6)


def test_no_more_of_a_crowd_fit_than_it_says():
    crowds = 0
    for demands, capacity in resources():
        if found := crowd(demands, [3] * len(demands), capacity):
            members, at_once = found
            crowds += 1
            assert max(sum(c[k] for k in members) for c in fitting(demands, capacity)) <= at_once
    assert crowds > 50


def test_schedules_are_kept():
    rng = random.Random(1)
    for _ in range(25):
        model = Model()
        starts = [model.new("int", range(4)) for _ in range(5)]
        lengths, demands = ([rng.randint(1, most) for _ in starts] for most in (2, 5))
        model.add("fzntree_cumulative", starts, lengths, demands, rng.randint(5, 8))
        check_both_ways(model, eager=True)


def test_room_that_no_task_can_use_does_not_count():
    """Three tasks run at once, so 31 of them need 11 steps, though their energy fits in 9."""
    model = Model()
    starts = [model.new("int", range(10)) for _ in range(31)]
    model.add("fzntree_cumulative", starts, [1] * 31, [2] * 31, 7)
    pipeline = pipeline_of(model.text())
    pipeline.driver.engine.patience = 0
    assert not pipeline.propagate()
