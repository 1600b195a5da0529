"""Each input in tests/faults once went wrong. Its first line gives the right result under `-a`."""

import re

import pytest

from tests.commands import ROOT, fzn_tree, run, solutions
from tests.expectations import (
    COMPLETE,
    FLAGS,
    UNSATISFIABLE,
    assert_as_expected,
    expectation,
    objective,
)

# Linear models on unbounded floats, which need a linear relaxation. These alone may end with no
# proof, and a message that names one of these variables.
MAY_END_UNKNOWN = {
    "float_unbounded_equations": "apple|pear",
    "float_unbounded_optimum": "x|y",
    "float_unbounded_subtour_order": "position",
}


def faults(suffix):
    paths = sorted((ROOT / "tests/faults").glob(f"*.{suffix}"))
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def flags(path):
    return " ".join(re.findall(r"(?m)^% flags: (.*)", path.read_text())).split()


def assert_nothing_false(path, output):
    """No solution of an unsatisfiable model, and none better than the optimum."""
    kind, value = expectation(path)
    found = solutions(output)
    assert found or "=====UNKNOWN=====" in output
    sign = -1 if "solve maximize" in path.read_text() else 1
    for solution in found:
        assert kind == "optimum"
        assert sign * float(objective(solution)) >= sign * float(value) - 1e-9


@faults("mzn")
def test_a_model_gives_the_right_result(minizinc, path):
    done = run("minizinc", "--solver", "fzn-tree", *FLAGS, *flags(path), path)
    assert done.returncode == 0, done.stderr
    if path.stem in MAY_END_UNKNOWN and not {COMPLETE, UNSATISFIABLE} & set(done.stdout.split()):
        assert_nothing_false(path, done.stdout)
        assert re.search(rf"\b({MAY_END_UNKNOWN[path.stem]})\b", done.stderr)
    else:
        assert_as_expected(path, done.stdout)


@faults("fzn")
def test_a_flatzinc_file_gives_the_right_result(path):
    """The first line says UNSATISFIABLE, or gives values of one solution: the last, if optimal."""
    text = path.read_text()
    result = re.match(r"% Right result: (.*)", text)[1]
    done = fzn_tree("-a", *flags(path), path)
    assert done.returncode == 0, done.stderr
    found = solutions(done.stdout)
    if result.startswith("UNSATISFIABLE"):
        assert (found, done.stdout.split()[-1]) == ([], UNSATISFIABLE)
        return
    values = {f"{pair};" for pair in re.findall(r"\w+ = -?\d+", result)}
    assert values
    assert COMPLETE in done.stdout
    candidates = found if "solve satisfy" in text else found[-1:]
    assert any(values <= set(solution.splitlines()) for solution in candidates)
