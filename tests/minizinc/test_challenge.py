import pytest

from benchmarks.suites import read_suite
from benchmarks.verification import verify
from tests.commands import GECODE, from_shared, run, solutions, statistics

pytestmark = pytest.mark.long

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
LOADING_SECONDS = {"2022-ma-path-finding": 20}


def instances(folder):
    return [
        pytest.param(instance, id=instance.name) for instance in read_suite(folder / "suite.tsv")
    ]


def solve(instance, *flags):
    """The flags go to the solver alone, so a time limit leaves out the flattening."""
    command = ["minizinc", "--solver", "fzn-tree", "-f", "-s", "--fzn-flags", " ".join(flags)]
    command += ["--output-mode", "dzn", "--output-objective", *instance.files]
    done = run(*command, timeout=2 * PATIENCE_SECONDS)
    assert done.returncode == 0, done.stderr
    assert "UNSATISFIABLE" not in done.stdout
    return done.stdout


@pytest.mark.parametrize("instance", from_shared("challenge", instances))
def test_instance_is_solved_and_gecode_accepts_the_solution(minizinc, instance):
    seconds = LOADING_SECONDS.get(instance.name, 0) + 1
    output = solve(instance, "-t", str(1000 * seconds))
    if instance.name in HARD:
        while not int(statistics(output).get("nodes", 0)):
            seconds *= 4
            assert seconds < PATIENCE_SECONDS, "the search never starts"
            output = solve(instance, "-t", str(1000 * seconds))
    elif not solutions(output):
        output = solve(instance, "-n", "1", "-t", str(1000 * PATIENCE_SECONDS))
        assert solutions(output)
    for solution in solutions(output):
        assert verify(instance.files, solution, GECODE, PATIENCE_SECONDS) == "verified"
