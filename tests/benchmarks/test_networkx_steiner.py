import pytest

from benchmarks.networkx_steiner import compare, summary
from benchmarks.suites import Instance

# The hub, 4, is cheapest, but lies on no shortest path between terminals.
DATA = """tail = [1, 2, 1, 1, 2, 3, 1]; head = [2, 3, 3, 4, 4, 4, 4]; % weight = [];
weight = [5, 5, 5, 3, 3, 3, 8]; terminals = 1..3;"""


def test_costs_are_compared_and_checked_against_the_published_value(tmp_path):
    path = tmp_path / "hub.dzn"
    path.write_text(DATA)
    answers = compare(Instance("hub", [path], 9), 60, ["kou"])
    assert summary("ours", [answers["fzn-tree"]], [9]).startswith("| ours | 1 | 1 | 0.00% |")
    assert summary("kou", [answers["kou"]], [9]).startswith("| kou | 0 | 0 | 11.11% |")
    with pytest.raises(SystemExit, match="hub: fzn-tree is wrong"):
        compare(Instance("hub", [path], 8), 60, [])
