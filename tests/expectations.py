"""Compare a run under `-a` with the `% expect:` on the first line of its model."""

import re

import pytest

from tests.commands import solutions

FLAGS = ["-a", "--non-unique", "--output-mode", "dzn", "--output-objective"]
UNSATISFIABLE, COMPLETE = "=====UNSATISFIABLE=====", "=========="


def expectation(path):
    """`unsatisfiable`, `solutions` or `optimum`, and its value."""
    return re.match(
        r"% expect: (unsatisfiable|solutions|optimum)=?(\S*)", path.read_text()
    ).groups()


def objective(solution):
    return re.search(r"_objective = (\S+);", solution)[1]


def assert_as_expected(path, output):
    kind, value = expectation(path)
    found = solutions(output)
    assert (UNSATISFIABLE if kind == "unsatisfiable" else COMPLETE) in output
    if kind != "optimum":
        assert len(found) == len(set(found)) == int(value or 0)
    elif "." in value:  # proven to within the default gap
        gap = 1e-6 * min(abs(float(value)) or 1, 1)
        assert float(objective(found[-1])) == pytest.approx(float(value), abs=gap)
    else:
        assert objective(found[-1]) == value
