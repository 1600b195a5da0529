"""The search before the engine, as the command and Python meet it."""

import json
import math
import signal
import subprocess
from random import Random

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.options import Options
from fzn_tree.solve import pipeline
from fzn_tree.solve.pipeline import COMPLETE, Pipeline
from tests.commands import SOLVER, fzn_tree, solutions, statistics
from tests.differential.families import generate
from tests.local.test_local import flat, optimum


def tour(size, extra="", goal="minimize total"):
    """With 600 cities, the engine is not due for some seconds."""
    random = Random(size)
    points = [(random.randrange(9999), random.randrange(9999)) for _ in range(size)]
    nodes, legs = ", ".join(f"s{i}" for i in range(size)), ", ".join(f"d{i}" for i in range(size))
    lines = [f"var 1..{size}: s{i}; var 0..15000: d{i};" for i in range(size)]
    lines += ["var 0..99999999: total :: output_var;"]
    lines += [f"array [1..{size}] of var int: next :: output_array([1..{size}]) = [{nodes}];"]
    for i, point in enumerate(points):
        lengths = [round(math.dist(point, other)) for other in points]
        lines.append(f"constraint array_int_element(s{i}, {lengths}, d{i});")
    lines += [f"constraint int_lin_eq({[1] * size + [-1]}, [{legs}, total], 0);", extra]
    return "\n".join([*lines, "constraint fzntree_circuit(next, 1);", f"solve {goal};"])


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    path = tmp_path_factory.mktemp("opening") / "tour.fzn"
    path.write_text(tour(600))
    return path


def totals(output):
    return [int(part.split("total = ")[1].split(";")[0]) for part in solutions(output)]


@pytest.mark.parametrize("workers", [1, 2])
def test_solutions_come_before_the_engine_is_loaded(large, workers):
    done = fzn_tree("-n", 2, "-s", "-p", workers, large)
    first, second = totals(done.stdout)
    assert second < first
    assert statistics(done.stdout)["localSolutions"] == "2"
    assert "propagators" not in statistics(done.stdout)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGALRM])
def test_a_signal_or_the_time_limit_prints_the_best_plan(large, stop, workers):
    command = [*SOLVER, "-v", "-p", str(workers), large]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        assert any("found by local search" in line for line in run.stderr)
        run.send_signal(stop)
        output, errors = run.communicate(timeout=20)  # which a worker that lived on would outlast
    assert (run.returncode, len(totals(output))) == (0, 1)
    assert "stopped: objective" in errors


def test_a_checkpoint_keeps_the_plan_and_the_next_run_starts_from_it(large, tmp_path):
    path = tmp_path / "saved"
    first = totals(fzn_tree("-n", 1, "--checkpoint", path, large).stdout)
    saved = json.loads(path.read_text().splitlines()[1])
    assert first[0] in saved["solution"]["values"]
    again = fzn_tree("-n", 1, "-s", "--checkpoint", path, large).stdout
    assert totals(again)[-1] < first[0]
    assert statistics(again)["checkpointSolutions"] == "1"
    assert "propagators" not in statistics(again)


@pytest.mark.parametrize("flags", [[], ["-p", 2], ["--checkpoint", "saved"]])
def test_the_engine_goes_on_from_the_plan_and_proves_it(flags, tmp_path):
    done = fzn_tree("-a", "-s", *flags, text=tour(130), cwd=tmp_path)
    found = totals(done.stdout)
    assert found == sorted(set(found), reverse=True)
    assert "==========" in done.stdout
    finds = {k: int(v) for k, v in statistics(done.stdout).items() if k.endswith("Solutions")}
    assert sum(finds.values()) - finds["checkedSolutions"] == len(found)


def test_a_constraint_that_local_search_cannot_read_is_left_to_the_engine():
    order = "constraint fzntree_lex([s1, s0], [s2, s3], true); constraint int_le(120, s1);"
    run = Pipeline(read(tour(130, order).encode(), "model.fzn"), Options())
    assert run.opening
    values = next(run.solutions()).values
    assert 120 <= values[2] < values[4]


@pytest.mark.parametrize(
    "settings", [{"local_search": False}, {"learning": False}, {"restart": "luby"}]
)
def test_there_is_none_where_local_search_may_not_run(settings):
    options = Options()
    vars(options).update(settings)
    assert Pipeline(read(tour(130).encode(), "model.fzn"), options).opening is None


def test_one_solution_of_a_satisfaction_model_needs_no_engine():
    run = Pipeline(read(tour(130, goal="satisfy").encode(), "model.fzn"), Options())
    assert len(list(run.solutions())) == 1
    assert (run.loaded, run.status) == (None, pipeline.SATISFIED)


@pytest.mark.parametrize("family", ["fleet", "circuit", "subcircuit", "paths"])
def test_small_models_with_an_opening_forced_on_keep_their_optimum(family):
    opened = 0
    for seed in range(6):
        model, options = generate(family, seed), Options()
        options.free_search = options.eager = True
        run = Pipeline(flat(model), options)
        opened += run.opening is not None
        costs = [model.cost(solution.values) for solution in run.solutions()]
        assert costs == sorted(set(costs), reverse=True)
        assert run.objective() == optimum(model, local_search=False)[0]
        assert (run.status == COMPLETE) == bool(costs)
    assert opened
