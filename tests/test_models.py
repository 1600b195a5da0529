import pytest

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
