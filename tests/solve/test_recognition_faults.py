"""A fault in recognition raises in tests. Users get one warning, and the right answer."""

import sys

import pytest

from tests.commands import ROOT, fzn_tree, run, statistics
from tests.structure.wordings import written

# Breaks a function, and then runs the command line with every strategy due at once.
BROKEN = """import importlib, sys
from fzn_tree import cli, options
def broken(*_):
    raise AssertionError("broken on purpose")
for target in sys.argv[1].split():
    module, _, name = target.rpartition(".")
    setattr(importlib.import_module(f"fzn_tree.structure.{module}"), name, broken)
options.Options.eager = property(lambda _: True, lambda *_: None)
sys.argv[1:] = sys.argv[2:]
sys.exit(cli.main())"""
BY_HAND, NETWORK = "by_hand.successors.find_successors", "recognition.recognise"
STEPS = [BY_HAND, NETWORK, "found.found_on", f"{BY_HAND} assignments.recognise_assignment"]


def solve_with_broken(steps, text, *flags):
    return run(sys.executable, "-c", BROKEN, steps, "-f", "-s", *flags, "-", text=text, cwd=ROOT)


@pytest.fixture
def tour(minizinc):
    return minizinc.flatten(written("positions", 2, minimising=True))


@pytest.mark.parametrize("flags", [(), ("-p", "2")], ids=["alone", "workers"])
@pytest.mark.parametrize("steps", STEPS)
def test_a_user_gets_one_warning_and_the_optimum(tour, monkeypatch, steps, flags):
    monkeypatch.delenv("FZN_TREE_STRICT")
    done = solve_with_broken(steps, tour, *flags)
    assert done.stderr.count("warning") == done.stderr.count("broken on purpose") == 1
    assert (done.returncode, "==========" in done.stdout) == (0, True)
    plain = fzn_tree("-s", "--no-recognition", text=tour)
    assert statistics(done.stdout)["objective"] == statistics(plain.stdout)["objective"]


@pytest.mark.parametrize("steps", STEPS)
def test_a_test_gets_the_exception(tour, steps):
    done = solve_with_broken(steps, tour)
    assert done.returncode != 0
    assert "AssertionError: broken on purpose" in done.stderr
