"""Each input in tests/faults once went wrong. Its first line gives the right result under `-a`."""

import re

import pytest

from tests.commands import ROOT, fzn_tree, run, solutions
from tests.expectations import COMPLETE, FLAGS, UNSATISFIABLE, assert_as_expected


def faults(suffix):
    paths = sorted((ROOT / "tests/faults").glob(f"*.{suffix}"))
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def flags(path):
    return " ".join(re.findall(r"(?m)^% flags: (.*)", path.read_text())).split()


@faults("mzn")
def test_a_model_gives_the_right_result(minizinc, path):
    done = run("minizinc", "--solver", "fzn-tree", *FLAGS, *flags(path), path)
    assert done.returncode == 0, done.stderr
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
