import pytest

from tests.commands import ROOT
from tests.expectations import FLAGS, assert_as_expected


@pytest.mark.sampled
@pytest.mark.parametrize("flags", [[], ["-f", "--check-explanations"]], ids=["plain", "checked"])
@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/corners").glob("*.mzn")), ids=lambda p: p.stem
)
def test_corner_gives_the_result_of_brute_force(minizinc, path, flags):
    assert_as_expected(path, minizinc(path, *FLAGS, *flags))
