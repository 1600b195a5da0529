"""A sound run passes the check, is the same run as without it, and has its steps decided."""

from collections import Counter

import pytest

from tests.commands import fzn_tree, pigeons, statistics
from tests.differential.families import FAMILIES, generate
from tests.harness import float_generator
from tests.harness.generator import mixed
from tests.harness.models import pipeline_of
from tests.parallel.lockstep import Lockstep
from tests.presolve.symmetric import KINDS, symmetric
from tests.presolve.test_dominance import monotone_model
from tests.presolve.test_steiner import Case
from tests.relaxation.networks import HIDDEN_TREE, NETWORKS, network, with_data
from tests.structure.wordings import WORDINGS, written
from tests.witness.runs import assignments, best_of, parts_model, printed

EAGER = {"eager": True, "free_search": True}
LONGER, SHORTER = 5_000_000, 2_000_000  # work


@pytest.mark.parametrize("generator", [mixed, float_generator.mixed])
def test_small_models_of_all_constraints(witnessed, generator):
    for seed in range(1, 120, 2):
        model = generator(seed)
        if solutions := model.brute_force():
            witness = assignments(model, best_of(model, solutions))
            witnessed(model.text(), witness, all_solutions=True, learning=seed % 3 > 0)
    assert witnessed.checks() > 200


@pytest.mark.sampled
@pytest.mark.parametrize("name", NETWORKS)
def test_every_row_and_cut_of_a_network_is_decided(minizinc, witnessed, name):
    for seed in range(3):
        text = minizinc.flatten(network(name, seed), "--output-mode", "dzn")
        if witness := printed(text):
            witnessed(text, witness, **EAGER, local_search=False, builds_early=seed == 0)
    assert witnessed.totals["witnessRows"] > 0
    assert witnessed.totals["witnessUndecided"] == 0


def test_literals_that_a_constraint_leaves_free_get_values(witnessed):
    sizes = [2, 3, 3, 4, 5]
    xs, ys = ([f"{axis}{i}" for i in range(5)] for axis in "xy")
    lines = [
        f"var 0..{9 - size}: {x}; var 0..20: {y};" for x, y, size in zip(xs, ys, sizes, strict=True)
    ]
    lines += ["var 0..30: top :: output_var;"]
    lines += [
        f"constraint int_lin_le([1, -1], [{y}, top], {-size});"
        for y, size in zip(ys, sizes, strict=True)
    ]
    lines += [
        f"constraint fzntree_diffn([{', '.join(xs)}], [{', '.join(ys)}], {sizes}, {sizes}, true);"
    ]
    text = "\n".join(
        [*lines, "solve :: int_search([top], input_order, indomain_max, complete) minimize top;"]
    )
    witnessed(text, printed(text))
    assert witnessed.totals["witnessInferences"] > 100
    assert witnessed.totals["witnessUndecided"] == 0


@pytest.mark.parametrize("goal", ["minimize f", "maximize f", "satisfy"])
def test_floats_that_are_closer_than_the_precision_count_as_one(witnessed, goal):
    text = f"""var 0.0..1.0: f :: output_var; var 0.0..1.0: g;
        constraint float_times(f, f, g); constraint float_lin_le([1.0, 1.0], [f, g], 1.0);
        solve {goal};"""
    for value in (0.0, 0.3333, 0.6180339):
        pipeline = witnessed(text, f"f = {value};", all_solutions=True, float_precision=0.01)
        assert pipeline.status == "complete"


def test_the_arcs_of_a_hidden_tree_get_values(minizinc, witnessed):
    for seed in range(4):
        text = minizinc.flatten(with_data(HIDDEN_TREE, 20, seed), "--output-mode", "dzn")
        pipeline = witnessed(text, printed(text), **EAGER, builds_early=True)
        assert pipeline.problem.context.spanning_trees
    assert witnessed.totals["witnessRows"] > 100
    assert witnessed.totals["witnessUndecided"] == 0


@pytest.mark.sampled
@pytest.mark.parametrize("name", WORDINGS)
def test_a_graph_written_by_hand_is_followed(minizinc, witnessed, name):
    text = minizinc.flatten(written(name, 2, None, minimising=True))
    pipeline = witnessed(text, printed(text, recognises_by_hand=False), **EAGER)
    assert pipeline.problem.restatement
    assert witnessed.checks() > 0


@pytest.mark.parametrize("kind", KINDS)
def test_the_witness_moves_into_the_order_that_breaks_symmetries(witnessed, kind):
    moved = 0
    for seed in range(0, 40, 2):
        model = symmetric(kind, seed)
        if solutions := model.brute_force():
            witness = assignments(model, solutions[len(solutions) // 3])
            pipeline = witnessed.start(model.text(), witness, **EAGER, presolve=True)
            list(pipeline.problem.setup.presolve.break_symmetries())
            check = pipeline.witness
            assert check.breaking is None or check.witness.holds(check.switch)
            moved += check.image.data != check.given.data
            if seed < 10:
                witnessed(model.text(), witness, **EAGER, presolve=True)
    assert moved > 0


def test_the_witness_follows_the_dominated_variables(witnessed):
    moved = 0
    for model in map(monotone_model, range(40)):
        if solutions := model.brute_force():
            witness = assignments(model, best_of(model, solutions))
            pipeline = witnessed.start(model.text(), witness, **EAGER, presolve=True)
            pipeline.driver.become_worker(1)  # which probes first
            list(pipeline.solutions())
            moved += pipeline.witness.image.data != pipeline.witness.given.data
    assert moved > 5


@pytest.mark.parametrize("form", ["labels", "booleans", "integers"])
def test_the_witness_has_its_parts_renamed(witnessed, form):
    for seed in range(5):
        text = parts_model(seed, form)
        if witness := printed(text):
            assert witnessed(text, witness, **EAGER, presolve=True).problem.parts
    assert witnessed.totals["witnessInferences"] > 0


def test_a_reduced_graph_has_an_image_of_any_tree(witnessed):
    for seed in range(16):
        text = Case(seed, 12, 25).text()
        if found := printed(text).split("----------\n")[:-1]:
            witnessed(text, found[-(seed % 2)], presolve=True)  # the worst, or the best
    assert witnessed.totals["presolvedNodes"] > 0
    assert witnessed.checks() > 0


@pytest.mark.sampled
@pytest.mark.parametrize("family", FAMILIES)
def test_whole_searches_with_every_strategy(witnessed, family):
    for seed in range(3):
        model = generate(family, seed)
        text = model.flatzinc(model.decisions)
        if witness := printed(text, work=LONGER, **EAGER, seed=1):
            witnessed(text, witness, work=SHORTER, **EAGER, presolve=True)
    assert witnessed.checks() > 0


@pytest.mark.parametrize("family", ["circuit", "interchangeable", "penalties"])
def test_workers_that_split_a_proof_and_trade_what_they_learn(witnessed, family):
    tally = Counter()
    for seed in range(5):
        model = generate(family, seed)
        text = model.flatzinc(model.decisions)
        if not witnessed.path.write_text(printed(text, free_search=True)):
            continue
        settings = {"free_search": True, "presolve": True, "local_search": False, "workers": 2}
        team = Lockstep(text, seed, tally, **settings, witness=str(witnessed.path))
        team.run()
        witnessed.totals.update(team.pipeline.statistics())
    assert min(tally["splits"], witnessed.totals["witnessInferences"]) > 0


@pytest.mark.parametrize("flags", [(), ("-p", "2"), ("-a", "-p", "2")], ids=" ".join)
def test_the_command_line_takes_its_own_output(tmp_path, flags):
    text = pigeons(5, "minimize spare")
    text = text.replace("minimize spare", "satisfy") if "-a" in flags else text
    path = tmp_path / "witness.txt"
    path.write_text(fzn_tree("-n", "3", "-s", text=text).stdout)
    done = fzn_tree(*flags, "-s", "--witness", path, text=text)
    assert (done.returncode, done.stderr, "==========" in done.stdout) == (0, "", True)
    assert int(statistics(done.stdout)["witnessInferences"]) > 0


@pytest.mark.parametrize("name", ["vans", "hops", "groups", "knapsacks"])
def test_the_check_leaves_the_search_as_it_is(minizinc, witnessed, name):
    text = minizinc.flatten(network(name, 1), "--output-mode", "dzn")
    plain = pipeline_of(text, **EAGER)
    plain.load()  # a run with a witness has no search before the engine
    found = [solution.data for solution in plain.solutions()]
    checked = witnessed.start(text, printed(text), **EAGER)
    assert [solution.data for solution in checked.solutions()] == found
    assert checked.driver.engine.counters == plain.driver.engine.counters
    assert checked.driver.work == plain.driver.work


def test_it_goes_together_with_the_explanation_check(minizinc, witnessed):
    text = minizinc.flatten(network("tour", 0), "--output-mode", "dzn")
    witnessed(text, printed(text), check_explanations=True)
    assert min(witnessed.totals["inferenceChecks"], witnessed.totals["witnessInferences"]) > 0


def test_a_run_without_a_witness_loads_none_of_this(monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    imported = fzn_tree(text=pigeons(5, "minimize spare")).stderr
    assert "search.driver" in imported
    assert not any(name in imported for name in ("solve.witness", "debug_solution", "observer"))
