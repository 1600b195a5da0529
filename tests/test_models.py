import pytest

from benchmarks.scoring import Answer
from benchmarks.worked import row
from benchmarks.worked_data import WORKED
from tests.commands import ROOT, solutions

LAST_LINES = {
    "power_grid": "operations: 1",
    "supertree": "agreement: 44 of 49",
    "vehicle_routes": "distance: 208",
    "wildlife_corridor": "spent: 10",
    "wind_farm": "cable: 7554 m",
    "yin_yang": "# # # # #",
}


def test_every_model_is_tested():
    assert {path.stem for path in (ROOT / "models").glob("*.mzn")} == set(LAST_LINES)


@pytest.mark.parametrize("gecode", [False, True], ids=["fzn-tree", "gecode"])
@pytest.mark.parametrize("name", LAST_LINES)
def test_model_has_the_same_answer_on_both_solvers(minizinc, name, gecode):
    output = minizinc(ROOT / f"models/{name}.mzn", ROOT / f"models/{name}.dzn", gecode=gecode)
    assert solutions(output)[-1].splitlines()[-1] == LAST_LINES[name]
    assert output.endswith("==========\n") or name == "yin_yang"


def test_the_puzzle_has_one_solution(minizinc):
    assert (
        len(solutions(minizinc(ROOT / "models/yin_yang.mzn", ROOT / "models/yin_yang.dzn", "-a")))
        == 1
    )


@pytest.mark.parametrize("worked", WORKED, ids=lambda worked: worked.name)
def test_the_large_data_is_what_its_generator_writes(worked):
    assert worked.data.read_text() == worked.text()


@pytest.mark.parametrize("worked", WORKED, ids=lambda worked: worked.name)
def test_the_large_data_has_a_solution(minizinc, worked):
    [solution] = solutions(minizinc(worked.model, worked.data, "--fzn-flags", "-n 1"))
    assert solution.splitlines()[-1].split(":")[0] == LAST_LINES[worked.name].split(":")[0]


@pytest.mark.parametrize(
    ("answer", "cells"),
    [
        (Answer("FEASIBLE", 1, 2000, statistics={"objectiveBound": 1950}), "2,000 | 1,950 | 2.5%"),
        (Answer("FEASIBLE", 1, 2000), "2,000 | - | -"),
        (Answer("OPTIMAL", 1, 7), "7 | 7 | optimal"),
        (Answer("UNKNOWN", 1, statistics={"objectiveBound": 3}), "- | 3 | no solution"),
        (Answer("ERROR", 1, 7), "- | - | error"),
    ],
)
def test_the_table_gives_the_gap_as_a_share_of_the_best_value(answer, cells):
    assert row(WORKED[0], answer) == f"| `wind_farm` | 92 | {cells} |"
