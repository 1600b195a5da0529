import sys

import pytest

from fzn_tree.errors import SolutionError
from fzn_tree.model.solution import Solution
from fzn_tree.search.incumbent import Incumbent
from tests.commands import run, solutions
from tests.harness.models import pipeline_of

# The command line, on an engine that was never told that x is not 3.
FORGETFUL = """
import sys
from fzn_tree import cli
from fzn_tree.flatzinc.reader import read
from fzn_tree.solve import loading, problem

def load(model, options):
    return loading.load(read(model.text.replace(b"x, 3", b"x, 0"), model.path), options)

problem.load = load
sys.exit(cli.main())
"""
NOT_THREE = """var 1..5: x :: output_var;
constraint int_ne(x, 3);
solve :: int_search([x], input_order, indomain_min, complete) """


def test_only_improvements_are_taken_and_their_finders_are_recorded():
    incumbent = Incumbent(lambda _: None, lambda solution: solution.data[0])
    offers = [(5, "a"), (5, "b"), (7, "b"), (3, "b"), (2, "a")]
    taken = [incumbent.offer(Solution(bytes([cost])), finder) for cost, finder in offers]
    assert taken == [True, False, False, True, True]
    assert (incumbent.cost, incumbent.finder, incumbent.finds) == (2, "a", {"a": 2, "b": 1})


def test_a_false_solution_is_not_used_as_a_bound():
    incumbent = Incumbent(lambda s: None if s.data[0] else "zero", lambda s: s.data[0])
    incumbent.offer(Solution(b"\5"), "a")
    with pytest.raises(SolutionError, match=r"b search .* zero"):
        incumbent.offer(Solution(b"\0"), "b")
    assert (incumbent.cost, incumbent.solution.data) == (5, b"\5")


@pytest.mark.parametrize(
    ("goal", "flags", "kept"),
    [("satisfy", ["-a"], [1, 2]), ("maximize x", ["-i"], [1, 2]), ("maximize x", [], [2])],
)
def test_a_false_solution_ends_the_run_and_the_earlier_ones_are_kept(goal, flags, kept):
    done = run(sys.executable, "-c", FORGETFUL, *flags, "-", text=f"{NOT_THREE} {goal};")
    assert done.stdout == "".join(f"x = {value};\n----------\n" for value in kept)
    assert done.returncode == 1
    assert "internal error" in done.stderr
    assert ":2:12: the constraint int_ne is violated" in done.stderr
    assert "Traceback" not in done.stderr


def test_the_coordinator_checks_what_workers_send():
    text = NOT_THREE.replace("1..5", "2..3") + "maximize x;"
    done = run(sys.executable, "-c", FORGETFUL, "-p", 2, "-i", "-", text=text)
    assert set(solutions(done.stdout)) <= {"x = 2;"}
    assert "==========" not in done.stdout
    assert done.returncode == 1
    assert "int_ne is violated" in done.stderr


def test_an_enumeration_of_cheap_solutions_checks_a_repeatable_sample():
    text = "var 1..3000: x :: output_var;" + "".join(f"var 1..1: y{i};" for i in range(500))

    def checks(**settings):
        pipeline = pipeline_of(text + "solve satisfy;", all_solutions=True, **settings)
        assert sum(1 for _ in pipeline.solutions()) == 3000
        return pipeline.incumbent.checks

    assert 1 < checks(checks_all=False) == checks(checks_all=False) < 300
    assert checks(checks_all=True) == 3000
