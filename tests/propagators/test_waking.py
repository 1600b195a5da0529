"""A propagator that sleeps through changes must still reach its fixpoint, after backtracking too."""

import itertools
import random

import pytest

from tests.harness.models import Model, pipeline_of


def wander(model, seed):
    """The bounds of every variable, after each of some random decisions and backtracks."""
    rng, pipeline = random.Random(seed), pipeline_of(model.text())
    if not pipeline.propagate():
        return
    b, searcher, level = pipeline.problem.builder, pipeline.driver.searcher, 0
    for _ in range(40):
        free = [x.index for x in model.variables if not b.is_fixed(x.index)]
        if not free or (level and rng.random() < 0.3):
            level = rng.randrange(level) if level else 0
            searcher.backtrack(level)
            continue
        [key] = b.keys([rng.choice(free)])
        key ^= rng.randrange(2)
        level += searcher.step(key, 0 if key >= 0 else searcher.lower(~key) + 1)
        yield {x: (b.lb(x.index), b.ub(x.index)) for x in model.variables}


def interval(rng, model):
    low = rng.randint(0, 6)
    return model.new("int", range(low, low + rng.randint(2, 9)))


def test_an_element_stays_bounds_consistent():
    checks = 0
    for seed in range(150):
        rng, model = random.Random(seed), Model()
        xs = [interval(rng, model) for _ in range(4)]
        index, result = model.new("int", range(1, 5)), model.new("int", range(20))
        model.add("array_var_int_element", index, xs, result, annotation=" :: bounds")
        for bounds in wander(model, seed):
            (first, last), (low, high) = bounds[index], bounds[result]
            entries = [bounds[x] for x in xs[first - 1 : last]]
            assert all(a <= high and b >= low for a, b in (entries[0], entries[-1]))
            meeting = [(a, b) for a, b in entries if a <= high and b >= low]
            assert min(a for a, _ in meeting) <= low and high <= max(b for _, b in meeting)
            assert first < last or entries == [(low, high)]
            checks += 1
    assert checks > 2000


def test_all_different_stays_bounds_consistent():
    checks = 0
    for seed in range(100):
        rng, model = random.Random(seed), Model()
        lows = [rng.randint(0, 5) for _ in range(6)]
        xs = [model.new("int", range(low, low + rng.choice((2, 2, 3, 4, 8)))) for low in lows]
        model.add("fzntree_all_different", xs, annotation=" :: bounds")
        for bounds in wander(model, seed):
            ends = sorted({end for pair in bounds.values() for end in pair})
            for start, end in itertools.combinations_with_replacement(ends, 2):
                outside = [(a, b) for a, b in bounds.values() if a < start or b > end]
                room = end - start + 1 - (len(xs) - len(outside))
                assert room > 0 or not any(start <= v <= end for pair in outside for v in pair)
                assert room >= 0
            checks += 1
    assert checks > 1000


def test_sums_stay_bounds_consistent_when_a_stronger_twin_takes_their_place():
    checks = 0
    for seed in range(150):
        rng, model, sums = random.Random(seed), Model(), []
        xs = [interval(rng, model) for _ in range(4)]
        for _ in range(3):
            terms = {
                x: rng.choice((1, 1, -1, -1, 2)) for x in rng.sample(xs, rng.choice((2, 2, 3)))
            }
            limit = sum(w * rng.choice(x.values) for x, w in terms.items())
            sums.append((terms, limit, model.new("bool")))
            for room in (1, 0):
                model.add("int_lin_le_imp", [*terms.values()], [*terms], limit + room, sums[-1][2])
        for bounds in wander(model, seed):
            for terms, limit, truth in sums:
                slack = limit - sum(w * bounds[x][w < 0] for x, w in terms.items())
                widest = max(abs(w) * (bounds[x][1] - bounds[x][0]) for x, w in terms.items())
                assert slack >= 0 or bounds[truth] == (0, 0)
                assert slack >= widest or bounds[truth] != (1, 1)
                checks += 1
    assert checks > 2000


def resource(seed, count):
    rng, model = random.Random(seed), Model()
    tasks = [
        (interval(rng, model), *(rng.choice((1, 2, 3, model.new("int", range(3)))) for _ in "dr"))
        for _ in range(count)
    ]
    capacity = rng.choice((count // 2 + 1, model.new("int", range(count // 2 + 2))))
    model.add("fzntree_cumulative", *map(list, zip(*tasks, strict=True)), capacity)
    return model, tasks, capacity


@pytest.mark.parametrize("count", [5, 16])
def test_a_time_table_leaves_no_task_on_a_full_stretch(count):
    checks = 0
    for seed in range(150):
        model, tasks, capacity = resource(seed, count)
        for bounds in wander(model, seed):
            spans = [[bounds.get(x, (x, x)) for x in task] for task in tasks]
            room = bounds.get(capacity, (capacity, capacity))[1]
            parts = [dict.fromkeys(range(s[1], s[0] + d[0]), r[0]) for s, d, r in spans]
            for own, (starts, (length, _), (height, _)) in zip(parts, spans, strict=True):
                for time in (start + step for start in starts for step in range(length)):
                    others = sum(part.get(time, 0) for part in parts if part is not own)
                    assert others + height <= room, model.text()
            checks += 1
    assert checks > 1500
