import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.commands import SOLVER, fzn_tree, pigeons, solutions, statistics
from tests.search.test_free_search import penalty_model

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")


@pytest.mark.parametrize("seed", range(8))
def test_workers_print_improving_solutions_and_the_true_optimum(seed):
    text, optimum = penalty_model(seed)
    output = fzn_tree("-p", 3, "-i", text=text.replace(": cost;", ": cost :: output_var;")).stdout
    costs = [int(solution[7:-1]) for solution in solutions(output)]
    assert costs == sorted(set(costs), reverse=True)
    assert (costs[-1], output[-11:]) == (optimum, "==========\n")


@pytest.mark.parametrize(
    ("goal", "status", "objective"),
    [("satisfy", "=====UNSATISFIABLE=====", None), ("minimize spare", "==========", "1")],
)
def test_workers_that_share_clauses_still_prove_and_refute(goal, status, objective, monkeypatch):
    monkeypatch.setenv("FZN_TREE_STRESS", "1")
    output = fzn_tree("-p", 2, "-s", text=pigeons(8, goal)).stdout
    found = statistics(output)
    assert status in output.splitlines()
    assert found.get("objective") == objective
    assert min(int(found["sharedClauses"]), int(found["importedClauses"])) > 0


@pytest.mark.parametrize(("flags", "count"), [(["-a"], 50), ([], 1), (["-n", 7], 7)])
def test_each_solution_is_printed_once(flags, count):
    found = solutions(
        fzn_tree("-p", 2, *flags, text="var 1..50: x :: output_var; solve satisfy;").stdout
    )
    assert len(found) == len(set(found)) == count


@pytest.fixture
def running(tmp_path):
    """A solver that has found a solution it cannot prove optimal, and its two workers."""
    path = tmp_path / "hard.fzn"
    path.write_text(pigeons(30, "minimize spare"))
    command = [*SOLVER, "-p", "2", "-v", path]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert any("objective 1," in line for line in process.stderr)
        workers = [
            int(p.name)
            for p in Path("/proc").glob("[0-9]*")
            if state(p.name)[1:] == [str(process.pid)]
        ]
        assert len(workers) == 2
        yield process, workers
        process.kill()


def state(process):
    """Its run state and its parent; empty once it has gone."""
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[:2]
    except OSError:
        return []


@on_linux
def test_dead_workers_cost_no_solution_and_give_no_proof(running):
    process, workers = running
    os.kill(workers[0], signal.SIGKILL)
    assert any("a worker died; 1 left" in line for line in process.stderr)
    os.kill(workers[1], signal.SIGKILL)
    output = process.stdout.read()
    assert output.startswith("spare = 1;")
    assert output.endswith("----------\n")
    assert process.wait() == 1


@on_linux
def test_no_worker_outlives_a_killed_parent(running):
    process, workers = running
    process.kill()
    deadline = time.monotonic() + 30
    while any(state(worker)[:1] not in ([], ["Z"]) for worker in workers):
        assert time.monotonic() < deadline
        time.sleep(0.02)
