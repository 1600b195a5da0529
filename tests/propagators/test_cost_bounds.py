"""Graphs too large for brute force, on which the bounds branch, learn and move their multipliers."""

import random

import pytest

from fzn_tree.search.driver import Driver
from tests.harness.fuzz import WEIGHTED
from tests.harness.models import Model, compile_text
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
        for found in Driver(problem.plan, problem.options).events()
        if found
    ]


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
