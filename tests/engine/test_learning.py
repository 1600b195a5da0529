"""Nogoods that mix bounds and equalities lose no solution."""

import itertools
import random

import pytest

from tests.commands import pigeons
from tests.harness.models import pipeline_of

SIZE = 7


def costas_like(seed):
    """Permutations in which random groups of differences are all unequal, and their list."""
    rng = random.Random(seed)
    pairs = list(itertools.combinations(range(SIZE), 2))
    groups = [rng.sample(pairs, 4) for _ in range(7)]
    names = [f"x{i}" for i in range(SIZE)]
    text = "".join(f"var 1..{SIZE}: {name} :: output_var;" for name in names)
    text += "".join(f"var -{SIZE}..{SIZE}: d{i}_{j};" for i, j in pairs)
    text += f"constraint fzntree_all_different([{', '.join(names)}]);"
    for i, j in pairs:
        text += f"constraint int_lin_eq([1, -1, -1], [x{i}, x{j}, d{i}_{j}], 0);"
    for group in groups:
        differences = ", ".join(f"d{i}_{j}" for i, j in group)
        text += f"constraint fzntree_all_different([{differences}]);"
    solutions = [
        x
        for x in itertools.permutations(range(1, SIZE + 1))
        if all(len({x[i] - x[j] for i, j in group}) == len(group) for group in groups)
    ]
    return text + "solve satisfy;", solutions


@pytest.mark.parametrize("seed", range(12))
def test_an_enumeration_with_many_conflicts_lists_every_solution(seed):
    text, expected = costas_like(seed)
    pipeline = pipeline_of(text, all_solutions=True, free_search=True)
    assert sorted(tuple(s.values[:SIZE]) for s in pipeline.solutions()) == expected
    assert pipeline.driver.engine.counters["nogoods"] > 100


def test_activity_restarts_within_its_dives():
    pipeline = pipeline_of(pigeons(8), free_search=True)
    assert not list(pipeline.solutions())
    dives = sum(count for name, count in pipeline.statistics().items() if name.endswith("Dives"))
    assert pipeline.driver.engine.counters["restarts"] > dives
