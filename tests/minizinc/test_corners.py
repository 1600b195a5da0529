import re

import pytest

from tests.commands import ROOT, solutions


@pytest.mark.parametrize("flags", [[], ["-f", "--check-explanations"]], ids=["plain", "checked"])
@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/corners").glob("*.mzn")), ids=lambda p: p.stem
)
def test_corner_gives_the_result_of_brute_force(minizinc, path, flags):
    kind, value = re.match(r"% expect: (\w+)=?(\S*)", path.read_text()).groups()
    output = minizinc(
        path, "-a", "--non-unique", "--output-mode", "dzn", "--output-objective", *flags
    )
    assert ("=====UNSATISFIABLE=====" if kind == "unsatisfiable" else "==========") in output
    if kind == "solutions":
        assert len(solutions(output)) == len(set(solutions(output))) == int(value)
    elif kind == "optimum":
        assert f"_objective = {value};" in solutions(output)[-1]
