import pytest

from benchmarks.race import read_suite, verify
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
        assert verify(instance, solution, GECODE) == "verified"
