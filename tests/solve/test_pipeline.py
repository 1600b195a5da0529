import os

import pytest

from fzn_tree.parallel.forking import Forked
from fzn_tree.solve import pipeline as statuses
from tests.commands import fzn_tree, pigeons
from tests.harness.models import pipeline_of


@pytest.mark.parametrize(
    ("text", "settings", "count", "status"),
    [
        ("var 1..3: x :: output_var; solve satisfy;", {}, 1, statuses.SATISFIED),
        ("var 1..3: x :: output_var; solve satisfy;", {"solution_limit": 2}, 2, statuses.SATISFIED),
        (
            "var 1..3: x :: output_var; solve satisfy;",
            {"all_solutions": True},
            3,
            statuses.COMPLETE,
        ),
        (pigeons(4), {}, 0, statuses.UNSATISFIABLE),
        ("var int: x; solve maximize x;", {}, 0, statuses.UNBOUNDED),
    ],
)
def test_the_status_says_how_the_search_ended(text, settings, count, status):
    pipeline = pipeline_of(text, **settings)
    assert pipeline.status == statuses.UNKNOWN
    assert (len(list(pipeline.solutions())), pipeline.status) == (count, status)


@pytest.mark.parametrize(
    ("goal", "optimum"),
    [("minimize y", -8), ("maximize y", 4), ("minimize 7", 7), ("maximize 7", 7),
     ("maximize 1.5", 1.5), ("maximize f", 2.5), ("minimize f", -1.0), ("maximize i", 1)],
)  # fmt: skip
def test_objective_and_bound_are_in_the_terms_of_the_model(goal, optimum):
    pipeline = pipeline_of(f"""var 1..5: x; var -99..99: y; var -1.0..2.5: f; var bool: b; var 0..1: i;
        constraint int_lin_eq([3, 1], [x, y], 7); constraint bool2int(b, i); solve {goal};""")
    assert pipeline.objective() is None
    assert list(pipeline.solutions())
    assert pipeline.objective() == pipeline.bound() == pytest.approx(optimum, abs=2e-6)


def test_domains_can_be_read_after_propagation_and_search_can_follow():
    text = """var 1..5: x :: output_var; var 1..5: y; constraint int_ne(x, 2);
        constraint int_lin_le([1, 1], [x, y], 4); solve satisfy;"""
    pipeline = pipeline_of(text, all_solutions=True)
    assert pipeline.propagate()
    assert pipeline.domain(0) == [1, 3]
    assert sorted(solution.values[0] for solution in pipeline.solutions()) == [1, 3]


def test_workers_end_when_the_caller_stops_reading():
    pipeline, team = pipeline_of(pigeons(30, "minimize spare"), workers=2), Forked(print)
    pipeline.team = team
    events = pipeline.events()
    assert any(solution is not None for solution in events)
    processes = list(team.processes.values())
    events.close()
    assert len(processes) == 2
    for process in processes:
        with pytest.raises(ChildProcessError):
            os.waitpid(process, os.WNOHANG)


@pytest.mark.parametrize(
    ("output", "named"),
    [
        (":: var_is_introduced", "1 unnamed variable within"),
        ("", "for grid[2] within"),
        (":: output_array([2..2, 0..1])", "for grid[2,1] within"),
    ],
)
def test_the_warning_about_bounds_uses_the_modellers_names(output, named):
    text = f"""var int: X_INTRODUCED_0_; var 1..2: x :: output_var; constraint int_ne(x, X_INTRODUCED_0_);
        array [1..2] of var int: grid {output} = [x, X_INTRODUCED_0_]; solve maximize x;"""
    done = fzn_tree(text=text)
    assert named in done.stderr
    assert "X_INTRODUCED" not in done.stdout + done.stderr
