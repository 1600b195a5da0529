"""Recognising connectivity that is written by hand changes no solution, in near misses either."""

import pytest

from fzn_tree.flatzinc.output import Printer
from fzn_tree.flatzinc.reader import read
from fzn_tree.solve.pipeline import COMPLETE, UNSATISFIABLE, Pipeline
from tests.commands import fzn_tree, pigeons
from tests.harness.models import make_options
from tests.structure.wordings import WORDINGS, written

MISSES = [(name, miss) for name, (*_, misses) in WORDINGS.items() for miss in misses]


def solved(text, **settings):
    model, said = read(text.encode(), "model.fzn"), []
    pipeline = Pipeline(model, make_options(verbose=True, **settings), said.append)
    shown = [Printer(model).show(solution).decode() for solution in pipeline.solutions()]
    assert pipeline.status in (COMPLETE, UNSATISFIABLE)
    return shown, pipeline, "\n".join(said)


def assert_same_solutions(minizinc, name, seed, miss=None):
    text = minizinc.flatten(written(name, seed, miss))
    expected = solved(text, all_solutions=True, recognises_by_hand=False)[0]
    found, _, said = solved(text, all_solutions=True)
    assert sorted(found) == sorted(expected), said
    return found, said


def assert_same_optimum(minizinc, name, seed, miss=None):
    text = minizinc.flatten(written(name, seed, miss, minimising=True))
    expected = solved(text, recognises_by_hand=False)[1].objective()
    pipeline = solved(text, eager=True, free_search=True)[1]
    assert pipeline.objective() == expected
    return pipeline.statistics()


@pytest.mark.sampled
@pytest.mark.parametrize("name", WORDINGS)
def test_a_wording_is_recognised_and_keeps_its_solutions(minizinc, name):
    for seed in range(2):
        found, said = assert_same_solutions(minizinc, name, seed)
        assert found
        assert WORDINGS[name][2] in said


@pytest.mark.sampled
@pytest.mark.parametrize("name", WORDINGS)
def test_local_search_solves_a_wording_and_the_optimum_stays(minizinc, name):
    figures = [assert_same_optimum(minizinc, name, seed) for seed in (2, 3)]
    assert any(figure.get("localSolutions") for figure in figures)


@pytest.mark.sampled
@pytest.mark.parametrize(("name", "miss"), MISSES, ids=str)
def test_a_near_miss_keeps_its_solutions(minizinc, name, miss):
    assert_same_solutions(minizinc, name, 4, miss)
    assert_same_optimum(minizinc, name, 5, miss)


def test_a_model_with_no_sign_of_a_graph_loads_no_recogniser(monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    imported = fzn_tree(text=pigeons(5)).stderr
    assert "by_hand.prefilter" in imported
    assert "by_hand.facts" not in imported


def test_a_malformed_model_gets_the_compilers_error(minizinc):
    text = minizinc.flatten(written("positions", 0)).replace(
        "solve", "constraint int_ne(1);\nsolve"
    )
    done = fzn_tree(text=text)
    assert (done.returncode, "int_ne" in done.stderr, "Traceback" in done.stderr) == (
        1,
        True,
        False,
    )
