"""The relaxation changes no answer, whatever the simplex says."""

import math
import sys
from collections import Counter
from random import Random

import pytest

from fzn_tree.solve.pipeline import COMPLETE, UNSATISFIABLE
from tests.commands import fzn_tree, run, statistics
from tests.harness import fuzz
from tests.harness.models import Model, check, pipeline_of
from tests.harness.strategies import lead_with
from tests.harness.weighted import weighted
from tests.relaxation.networks import HIDDEN_TREE, NETWORKS, network, with_data

CORRUPTIONS = {
    "noise": lambda duals, random: [d * random.uniform(0, 2) + random.gauss(0, 1) for d in duals],
    "signs": lambda duals, random: [d * random.choice((1, 1, -1)) for d in duals],
    "shuffled": lambda duals, random: random.sample(duals, len(duals)),
    "huge": lambda duals, random: [d * 10.0 ** random.choice((0, 0, 12, 30, 300)) for d in duals],
    "undefined": lambda duals, random: [
        random.choice((math.nan, math.inf)) if random.random() < 0.02 else d for d in duals
    ],
}


@pytest.fixture
def relaxation_alone(monkeypatch):
    lead_with(monkeypatch, "relaxed")
    monkeypatch.setattr("fzn_tree.search.free.EAGER_RESTART_SCALE", 200)


def optimum(text, tamper=None, **settings):
    pipeline = pipeline_of(text, eager=True, free_search=True, **settings)
    if tamper and (relaxation := pipeline.problem.setup.relaxation.built()):
        relaxation.tamper = tamper
    list(pipeline.solutions())
    assert pipeline.status in (COMPLETE, UNSATISFIABLE)
    return pipeline.objective(), pipeline.statistics()


@pytest.mark.sampled
@pytest.mark.parametrize("name", [*NETWORKS, "hidden_tree"])
def test_the_optimum_is_right_with_true_and_with_corrupted_duals(minizinc, relaxation_alone, name):
    counts = Counter()
    for seed in range(4, 7):
        model = network(name, seed) if name in NETWORKS else with_data(HIDDEN_TREE, 14, seed)
        text, random = minizinc.flatten(model), Random(seed)
        expected = optimum(text, linear_relaxation=False)[0]
        assert optimum(text, check_explanations=True)[0] == expected
        found, figures = optimum(text)
        assert found == expected
        counts.update(figures)
        for corrupt in CORRUPTIONS.values():

            def tamper(duals, corrupt=corrupt, random=random):
                counts["tampered"] += 1
                return corrupt(duals, random)

            assert optimum(text, tamper, check_explanations=seed == 4)[0] == expected
    assert counts["lpSolves"] > 0
    assert counts["tampered"] > 0


@pytest.mark.sampled
@pytest.mark.parametrize("name", fuzz.WEIGHTED)
def test_each_graph_constraint_matches_brute_force_with_explanations_checked(
    relaxation_alone, name
):
    tally = Counter()
    for seed in range(40):
        model, solutions = weighted(name, seed)
        check(model, solutions, check_explanations=True, free_search=True, eager=True, tally=tally)
    assert tally["lpSolves"] > 0


def listed_costs(seed):
    """Costs on the values of variables that tables, automata, sets and shared tests tie together."""
    random, model = Random(seed), Model()
    xs = [model.new("int", range(1, 4)) for _ in range(4)]
    truths = [model.new("bool") for _ in range(3)]
    for truth in truths:
        for x in random.sample(xs, random.choice((1, 2))):
            if random.random() < 0.5:
                model.add("set_in_reif", x, frozenset(random.sample(range(1, 4), 2)), truth)
            else:
                model.add(
                    random.choice(("int_eq_reif", "int_ne_reif")), x, random.randint(1, 3), truth
                )
    model.add("fzntree_table", xs[:3], random.choices(range(1, 4), k=3 * 20))
    moves = random.choices((0, 1, 1, 2, 2, 3, 3), k=9)
    model.add("fzntree_regular", xs, 3, 3, moves, 1, frozenset({1, 2}))
    cell, side = model.new("int", range(6)), frozenset(range(1, 4))
    model.add("fzntree_element_2d", xs[0], side, xs[3], side, random.choices(range(6), k=9), cell)
    paid, cost = model.new("int", range(-15, 16)), model.new("int", range(-40, 41))
    model.add("bool_lin_eq", [random.randint(-5, 5) for _ in truths], truths, paid)
    model.add("int_lin_eq", [1, 2, random.randint(-2, 2), -1], [paid, cell, xs[1], cost], 0)
    model.goal = (random.choice(("minimize", "maximize")), cost)
    return model


def test_rows_of_tables_and_tests_match_brute_force(relaxation_alone):
    solves = 0
    for model in map(listed_costs, range(60)):
        expected = check(model, free_search=True, eager=True, check_explanations=True)
        best = {"minimize": min, "maximize": max}[model.goal[0]]
        found, figures = optimum(model.text())
        assert found == best((solution[-1] for solution in expected), default=None)
        solves += figures.get("lpSolves", 0)
    assert solves > 40


def test_a_model_that_needs_no_relaxation_imports_neither_highs_nor_numpy():
    script = """import sys
from tests.harness.models import pipeline_of
list(pipeline_of("var 1..9: x; var 1..9: y; constraint int_lt(x, y); solve maximize x;").solutions())
print("highspy" in sys.modules or "numpy" in sys.modules)"""
    assert run(sys.executable, "-c", script).stdout == "False\n"


def test_it_works_in_forked_workers(minizinc, monkeypatch):
    text = minizinc.flatten(with_data(NETWORKS["vans"], 11, 1))
    alone = statistics(fzn_tree("-s", "--no-lp", text=text).stdout)
    monkeypatch.setenv("FZN_TREE_STRESS", "1")
    together = statistics(fzn_tree("-s", "--no-local-search", "-p", 2, text=text).stdout)
    assert together["objective"] == alone["objective"]
    assert int(together["lpSolves"]) > 0
