"""Every row and every cut of the relaxation holds in all the solutions of a small model."""

from random import Random

import numpy as np
import pytest

from fzn_tree.search.enumeration import Enumeration
from fzn_tree.search.outcomes import EXHAUSTED, SOLUTION
from tests.harness import fuzz
from tests.harness.generator import NAMES, mixed, single
from tests.harness.models import compile_text
from tests.harness.weighted import weighted
from tests.relaxation.networks import NETWORKS, network, with_data

DIVES = 12


def rows_and_cuts(text, seed):
    """No bound is put on the objective, so all that is derived must hold in every solution."""
    setup = compile_text(text, builds_early=True).setup
    plan, relaxation = setup.plan, setup.objective and setup.relaxation.built()
    if not relaxation:
        return [], [], {}
    programme, searcher, random = relaxation.programme, plan.searcher, Random(seed)
    rows, cuts = [*programme.inequalities(), programme.objective_row(plan.objective)], []
    programme.on_cut = lambda terms, high: cuts.append((terms, high))
    lits = [key for key in programme.solution() if key >= 0]
    searcher.engine.resting = True
    for dive in range(DIVES):
        searcher.restart()
        searcher.order([relaxation], plan.fallback)
        some = random.sample(lits, min(dive % 4, len(lits)))
        searcher.assume([(lit + (random.random() < 0.6), 0) for lit in some])
        if searcher.run(10**9) == EXHAUSTED:
            break
    return rows, cuts, relaxation.statistics()


def all_solutions(text, keys):
    """By the engine alone, with the same variables: the values of some keys in each."""
    problem = compile_text(text, builds_early=True, cost_bounds=True)
    searcher, builder = problem.plan.searcher, problem.builder
    searcher.order([], problem.plan.fallback)
    searcher.engine.resting = True
    enumeration = Enumeration(searcher, [key for key in keys if key > 1], [])
    found = []
    while searcher.run(10**9) == SOLUTION:
        found.append([builder.truth(key) > 0 if key >= 0 else searcher.lower(~key) for key in keys])
        if not enumeration.advance():
            break
    return np.array(found, dtype=object if len(found) < 200 else np.int64).reshape(-1, len(keys))


def check(text, seed):
    """Returns how many rows and cuts met a solution."""
    rows, cuts, _ = rows_and_cuts(text, seed)
    distinct = {(tuple(terms), high) for terms, high in rows + cuts}
    keys = sorted({key for terms, _ in distinct for key, _ in terms})
    if not keys:
        return 0, 0
    solutions, place = all_solutions(text, keys), {key: at for at, key in enumerate(keys)}
    for terms, high in distinct if len(solutions) else ():
        totals = sum(weight * solutions[:, place[key]] for key, weight in terms)
        assert np.max(totals) <= high, f"{terms} <= {high} in\n{text}"
    return (len(rows), len(cuts)) if len(solutions) else (0, 0)


@pytest.mark.sampled
@pytest.mark.parametrize("name", NETWORKS)
def test_cuts_on_networks_hold_in_every_solution(minizinc, name):
    assert sum(check(minizinc.flatten(network(name, seed)), seed)[0] for seed in range(3)) > 0


@pytest.mark.parametrize(
    ("statistic", "name"),
    [
        *[
            ("lpConnectivityCuts", name)
            for name in ("tour", "lopsided_tour", "free_loop", "prizes")
        ],
        *[("lpCapacityCuts", name) for name in ("vans", "paths", "loads", "branches")],
        *[("lpBlossomCuts", name) for name in ("orienteering", "tour")],
        *[("lpNodeSeparatorCuts", name) for name in ("backbone", "budget")],
        *[(f"lp{kind}Cuts", "knapsacks") for kind in ("Packing", "Rounding")],
        ("lpRoundingCuts", "orienteering"),
    ],
)
def test_each_separator_finds_cuts_and_they_hold(minizinc, statistic, name):
    texts = ((minizinc.flatten(network(name, seed)), seed) for seed in range(3, 40))
    found = next(pair for pair in texts if statistic in rows_and_cuts(*pair)[2])
    assert check(*found)[1] > 0


@pytest.mark.sampled
@pytest.mark.parametrize("name", fuzz.WEIGHTED)
def test_cuts_on_the_corners_of_each_graph_constraint_hold(name):
    models = [weighted(name, seed)[0] for seed in range(40)]
    assert sum(check(model.text(), 0)[0] for model in models if model.goal) > 0


def with_objective(model, random):
    integers = [var for var in model.variables if var.kind == "int"]
    total = model.new("int", range(-500, 501))
    weights = [random.randint(-5, 5) for _ in integers]
    model.add("int_lin_eq", [*weights, -1], [*integers, total], 0)
    model.goal, model.search = ("minimize", total), ""
    return model.text()


def test_the_rows_of_every_constraint_hold():
    random = Random(0)
    models = [single(name, seed) for name in NAMES for seed in range(8)]
    models += [mixed(seed) for seed in range(600) if seed % 4]
    counts = [check(with_objective(model, random), 0) for model in models]
    assert sum(rows > 0 for rows, _ in counts) > 200
    assert sum(cuts for _, cuts in counts) > 0


def test_a_forest_whose_unused_nodes_are_leaves_gets_the_cuts_of_optional_nodes(minizinc):
    def root_bound(text, presolve):
        setup = compile_text(text, builds_early=True, presolve=presolve).setup
        plan, relaxation = setup.plan, setup.relaxation.built()
        plan.searcher.order([relaxation], plan.fallback)
        plan.searcher.run(1)
        return relaxation.root_objective

    text = minizinc.flatten(with_data(NETWORKS["spare_nodes"], 20, 0))
    assert root_bound(text, True) > root_bound(text, False) + 10
