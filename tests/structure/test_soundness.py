"""Recognition excludes no solution: with huge labels, tiny floats and ties, or in a near miss."""

from collections import Counter
from itertools import islice
from random import Random

import pytest

from fzn_tree.errors import InputError
from fzn_tree.flatzinc.output import Printer
from fzn_tree.flatzinc.reader import read
from fzn_tree.solve.pipeline import Pipeline
from tests.harness.models import make_options
from tests.structure.mutants import mutant
from tests.structure.planted.checks import check
from tests.structure.planted.forms import FORMS, planted_model
from tests.structure.wordings import WORDINGS, written

MOST_SOLUTIONS = 1500
RESULTS = {
    "labels": ["restated", "depths", "capacities"],
    "labels_on_a_global": ["depths", "capacities", "totals"],
    "loads": ["capacities"],
    "vans": ["capacities"],
    "flow": ["restated"],
    "flood": ["restated"],
    "visits": ["restated"],
}


@pytest.mark.parametrize("form", FORMS)
def test_a_planted_solution_survives(form):
    seen = Counter()
    for seed in range(120 if "labels" in form else 40):
        try:
            seen += check(*planted_model(form, seed))
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise
    assert all(seen[result] for result in [*RESULTS[form], "proven"]), seen


def listed(text, **settings):
    model = read(text.encode(), "model.fzn")
    pipeline = Pipeline(model, make_options(all_solutions=True, **settings))
    found = sorted(map(Printer(model).show, islice(pipeline.solutions(), MOST_SOLUTIONS)))
    return found, pipeline


def recognised_mutants(text, seeds):
    """Compares the solutions of each mutant, and yields those in which a graph was still found."""
    for seed in seeds:
        changed = mutant(text, Random(seed))
        try:
            expected, plain = listed(changed, recognises_by_hand=False)
        except InputError:
            continue
        if plain.is_finished:
            found, pipeline = listed(changed)
            assert found == expected, set(changed.splitlines()) ^ set(text.splitlines())
            if pipeline.problem.restatement:
                yield changed


@pytest.mark.sampled
@pytest.mark.parametrize("name", WORDINGS)
def test_a_mutant_of_a_wording_keeps_its_solutions(minizinc, name):
    mutants = recognised_mutants(minizinc.flatten(written(name, 0)), range(1000))
    assert len(list(islice(mutants, 10))) == 10
