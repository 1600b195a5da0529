"""The differential test can fail: each kind of wrong answer is noticed."""

import sys

import pytest

from tests.commands import SOLVER
from tests.differential import claims
from tests.differential.builder import Builder
from tests.differential.solver import Outcome
from tests.differential.trial import Trial


def small_model(sign=1):
    """x <= y, with y as the objective."""
    b = Builder(0)
    x, y = b.integer(1, 3), b.integer(1, 3)
    b.linear("le", [(1, x), (-1, y)], 0)
    b.model.objective, b.model.sign = y, sign
    return b.model


@pytest.mark.parametrize(
    ("sign", "outcome", "fault"),
    [
        (1, Outcome("run", [(2, 1)]), "breaks int_lin_le"),
        (1, Outcome("run", [(1, 4)]), "breaks the domain of v1"),
        (1, Outcome("run", [], error="exit status 1"), "exit status 1"),
        (1, Outcome("run", [], is_closed=True), "no solution costs under inf"),
        (1, Outcome("run", [(1, 3)], is_closed=True), "no solution costs under 3"),
        (-1, Outcome("run", [(1, 1)], is_closed=True), "no solution costs under -1"),
        (1, Outcome("run", [], statistics={"objectiveBound": "3"}), "no solution costs under 3"),
        (-1, Outcome("run", [], statistics={"objectiveBound": "1"}), "no solution costs under -1"),
        (1, Outcome("run", [(1, 3), (2, 3)]), "do not improve"),
        (1, Outcome("run", [(1, 3), (1, 1)], True, {"objectiveBound": "1"}), None),
        (1, Outcome("run", []), None),
    ],
)
def test_faults_of_optimisation(sign, outcome, fault):
    model, outcomes = small_model(sign), [outcome, Outcome("other", [(2, 2)])]
    known, faults = claims.witnesses(model, outcomes)
    faults += claims.optimisation_faults(model, outcomes, known)
    assert [fault in line for line in faults] == [True] * bool(fault)


@pytest.mark.parametrize(
    ("outcome", "fault"),
    [
        (Outcome("run", [(1,), (1,)]), "repeats"),
        (Outcome("run", [(1,)], is_closed=True), "other also has (2,)"),
        (Outcome("run", [(3,)]), "extends (3,)"),
        (Outcome("run", [(2,), (1,)], is_closed=True), None),
    ],
)
def test_faults_of_enumeration(outcome, fault):
    known = dict.fromkeys([(1, 1), (1, 2), (2, 2)], "other")
    faults = claims.projection_faults(outcome, small_model().variables[:1], known, True)
    assert [fault in line for line in faults] == [True] * bool(fault)


def test_a_solver_that_ignores_a_constraint_is_caught():
    script = (
        "import subprocess, sys;"
        "text = ''.join(line for line in sys.stdin if 'fzntree_circuit' not in line);"
        "subprocess.run(sys.argv[1:], input=text, text=True)"
    )
    trial = Trial.of("circuit", 0, 60, program=[sys.executable, "-c", script, *SOLVER, "-n", "1"])
    assert "breaks fzntree_circuit" in trial.faults[0]
