import pytest

from benchmarks.suites import read_suite
from benchmarks.verification import verify
from tests.commands import GECODE, from_shared, fzn_tree, run, solutions, statistics


def instances(folder):
    return [
        pytest.param(instance, id=instance.name) for instance in read_suite(folder / "suite.tsv")
    ]


@pytest.mark.parametrize("instance", from_shared("challenge", instances))
def test_instance_loads_and_gecode_accepts_its_solution(minizinc, instance, tmp_path):
    flat, layout = tmp_path / "model.fzn", tmp_path / "model.ozn"
    minizinc(
        *instance.files,
        "-c",
        "--output-mode",
        "dzn",
        "--output-objective",
        "--fzn",
        flat,
        "--ozn",
        layout,
    )
    seconds = 2 + flat.stat().st_size / 5e6
    done = fzn_tree("-f", "-s", "-t", round(1000 * seconds), flat)
    assert done.returncode == 0
    assert int(statistics(done.stdout)["propagations"]) + int(statistics(done.stdout)["nodes"]) > 0
    assert "UNSATISFIABLE" not in done.stdout
    for solution in solutions(run("minizinc", "--ozn-file", layout, text=done.stdout).stdout):
        assert verify(instance.files, solution, GECODE) == "verified"


@pytest.mark.parametrize(
    ("solution", "verdict"),
    [
        ("x = 2;\n_objective = 2;", "verified"),
        ("x = 1;\n_objective = 1;", "REJECTED"),
        ("x = 2;\n_objective = 3;", "objective differs"),
    ],
)
def test_verification_is_of_the_model_as_it_was_solved(needs_minizinc, tmp_path, solution, verdict):
    model = tmp_path / "model.mzn"
    model.write_text("var 1..3: x; constraint x > lb(x); solve minimize x;")
    assert verify([model], solution, GECODE) == verdict
