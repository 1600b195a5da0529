"""The progress lines and the summary of `-v`."""

import re
import signal

import pytest

from fzn_tree.flatzinc.progress import QUIET_SECONDS, ProgressLog
from tests.commands import fzn_tree, pigeons, solutions
from tests.flatzinc.test_protocol import HARD, start
from tests.harness.models import pipeline_of

KNAPSACK = """var 0..9: a; var 0..9: b; var 20..200: worth :: output_var;
constraint int_lin_le([3, 5], [a, b], 31); constraint int_lin_eq([4, 7, -1], [a, b, worth], 0);
solve :: int_search([a, b], input_order, indomain_min, complete) maximize worth;"""
IMPROVEMENT = r"fzn-tree: +(\S+) s  objective (\d+), bound (\d+), gap (\S+)%, found by (\w+) search"


@pytest.mark.parametrize("workers", ["1", "2"])
def test_each_improvement_gets_a_line_and_the_end_a_summary(workers):
    done = fzn_tree("-v", "-i", "-p", workers, text=KNAPSACK)
    lines = re.findall(IMPROVEMENT, done.stderr)
    assert [f"worth = {value};" for _, value, *_ in lines] == solutions(done.stdout)
    for _, value, bound, gap, _ in lines:
        assert int(bound) >= 43
        assert float(gap) == round(100 * (int(bound) - int(value)) / int(value), 2)
    outcome, finds, effort = done.stderr.splitlines()[-3:]
    assert outcome.endswith(" s  optimal: objective 43, bound 43, gap 0%")
    assert re.search(rf" {len(solutions(done.stdout))} solutions? \(\w+ \d", finds)
    assert re.search(r"\d+ nodes? and \d+ failures?$", effort)


def test_a_signal_prints_the_summary_too():
    with start("-v") as process:
        process.stdin.write(HARD)
        process.stdin.close()
        assert any("objective 1," in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert " s  stopped: objective 1, bound 0, gap 100.00%\n" in process.stderr.read()


def follow(text, **settings):
    """The lines and the last summary, where each event takes no time."""
    pipeline, said, held = pipeline_of(text, **settings), [], []
    progress = ProgressLog(pipeline, said.append, lambda: 1.5, held.append)
    for _ in pipeline.events():
        progress.update()
    progress.finish()
    return said, held[-1].decode().splitlines()


def test_an_enumeration_reports_only_its_first_solution():
    said, summary = follow("var 1..50: x :: output_var; solve satisfy;", all_solutions=True)
    assert said == ["   1.50 s  a solution, found by activity search"]
    assert summary[0] == "all solutions found"
    assert "50 solutions" in summary[1]


def test_a_refutation_has_no_objective():
    assert (
        follow("var 1..3: x; constraint int_lt(x, x); solve minimize x;")[1][0] == "unsatisfiable"
    )


def test_a_long_silence_is_broken():
    said, times = [], iter([0, QUIET_SECONDS - 1, QUIET_SECONDS, QUIET_SECONDS + 1])
    progress = ProgressLog(
        pipeline_of(pigeons(30)), said.append, lambda: next(times), lambda _: None
    )
    for _ in range(3):
        progress.update()
    assert said == ["   5.00 s  0 solutions, searching after 0 nodes and 0 failures"]
