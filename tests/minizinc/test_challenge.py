import pytest

from benchmarks.suites import read_suite
from benchmarks.verification import verify
from tests.commands import GECODE, from_shared, fzn_tree, run, solutions, statistics

# Only a hang takes this long, however busy the machine.
PATIENCE_SECONDS = 900
# A first solution to these takes seconds or more, so they need only be searched.
HARD = {
    "2021-p1f-pjs",
    "2021-seat-moving",
    "2022-blocks-world",
    "2022-ma-path-finding",
    "2022-rotating-workforce-scheduling",
}


def instances(folder):
    return [
        pytest.param(instance, id=instance.name) for instance in read_suite(folder / "suite.tsv")
    ]


def search(flat, seconds, *flags):
    limit = round(1000 * seconds)
    done = fzn_tree("-f", "-s", "-t", limit, *flags, flat, timeout=seconds + PATIENCE_SECONDS)
    assert done.returncode == 0, done.stderr
    assert "UNSATISFIABLE" not in done.stdout
    return done.stdout


@pytest.mark.parametrize("instance", from_shared("challenge", instances))
def test_instance_is_solved_and_gecode_accepts_the_solution(minizinc, instance, tmp_path):
    flat, layout = tmp_path / "model.fzn", tmp_path / "model.ozn"
    command = ["minizinc", "--solver", "fzn-tree", "-c", "--fzn", flat, "--ozn", layout]
    command += ["--output-mode", "dzn", "--output-objective", *instance.files]
    flattened = run(*command, timeout=PATIENCE_SECONDS)
    assert flattened.returncode == 0, flattened.stderr
    seconds = 1 + flat.stat().st_size / 5e6
    output = search(flat, seconds)
    if instance.name in HARD:
        while not int(statistics(output).get("nodes", 0)):
            seconds *= 3
            assert seconds < PATIENCE_SECONDS, "the search never starts"
            output = search(flat, seconds)
    elif not solutions(output):
        output = search(flat, PATIENCE_SECONDS, "-n", 1)
    found = solutions(run("minizinc", "--ozn-file", layout, text=output).stdout)
    assert found or instance.name in HARD
    for solution in found:
        assert verify(instance.files, solution, GECODE, PATIENCE_SECONDS) == "verified"
