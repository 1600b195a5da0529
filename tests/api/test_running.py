"""Workers, Ctrl-C and progress."""

import io
import os
import re
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import networkx as nx
import pytest

from fzn_tree import cheapest_partition, heaviest_subgraph, steiner_tree
from fzn_tree.api import progress, solving, team
from fzn_tree.errors import WorkerError
from tests.api.test_limits import sites

CUBE = nx.hypercube_graph(8)  # far too hard to finish
EVEN = [node for node in CUBE if sum(node) % 2 == 0]


@pytest.fixture
def leaders(monkeypatch):
    started, real = [], team.spawn
    monkeypatch.setattr(team, "spawn", lambda *how: started.append(real(*how)) or started[-1])
    return started


def assert_all_ended(leader):
    """A killed worker may wait to be collected, and is then in state Z."""
    for _ in range(200):
        rows = subprocess.check_output(["ps", "-Ao", "pgid=,stat="], text=True).splitlines()
        if all(int(group) != leader.pid or "Z" in state for group, state in map(str.split, rows)):
            return
        time.sleep(0.05)
    pytest.fail("a worker is still running")


def test_workers_agree_with_one_and_never_fork_a_process_with_threads(leaders, monkeypatch):
    monkeypatch.delattr(os, "fork")
    calls = [
        lambda **more: steiner_tree(nx.grid_2d_graph(4, 4), [(0, 0), (3, 1), (1, 3)], **more),
        lambda **more: heaviest_subgraph(nx.cycle_graph(5), [3, -1, 2, -9, -1], **more),
        lambda **more: cheapest_partition(sites(8), capacity=2, **more),
    ]
    found = []
    thread = threading.Thread(target=lambda: found.extend(call(workers=2) for call in calls))
    thread.start()
    thread.join()
    assert [(f.cost, f.bound, f.optimal) for f in found] == [
        (c().cost, c().cost, True) for c in calls
    ]
    assert len(leaders) == 3
    assert_all_ended(leaders[-1])


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_interrupts_and_leaves_no_process(workers, leaders, monkeypatch):
    def interrupt_at_a_solution(self, figures):
        if figures():
            monkeypatch.undo()
            threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()

    monkeypatch.setattr(progress.Progress, "update", interrupt_at_a_solution)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        steiner_tree(CUBE, EVEN, workers=workers, progress=True, time_limit=60)
    signal.signal(signal.SIGINT, before)
    assert len(leaders) == workers - 1
    for leader in leaders:
        assert_all_ended(leader)


def test_a_leader_that_dies_is_an_error_and_no_proof(leaders, monkeypatch):
    monkeypatch.setattr(
        progress.Progress, "update", lambda _, figures: figures() and leaders[0].kill()
    )
    with pytest.raises(WorkerError, match="died"):
        steiner_tree(CUBE, EVEN, workers=2, progress=True, time_limit=60)
    assert_all_ended(leaders[0])


def test_the_time_limit_ends_a_large_model_that_is_still_loading(leaders, monkeypatch, tmp_path):
    monkeypatch.setattr(solving, "MOST_CONSTRAINTS_HERE", 0)
    (tmp_path / "sleeper.py").write_text("import time; time.sleep(600)")
    monkeypatch.syspath_prepend(tmp_path)
    spawn = team.spawn
    monkeypatch.setattr(team, "spawn", lambda _, *how: spawn("sleeper", *how))
    assert steiner_tree(nx.cycle_graph(9), [0, 2], time_limit=0.3).edges == [(0, 1), (1, 2)]
    assert_all_ended(leaders[0])


def test_progress_in_a_log_ends_with_the_result(capsys):
    found = steiner_tree(CUBE, EVEN, progress=True, time_limit=0)
    gap = 100 * (found.cost - found.bound) / found.cost
    out, err = capsys.readouterr()
    assert (out, "\r" in err) == ("", False)
    assert err.endswith(f" s: best {found.cost}, bound {found.bound}, gap {gap:.3g}%\n")
    cheapest_partition({0: {0: 2.5}}, progress=True)
    assert re.fullmatch(r"[\d.]+ s: best 2.5, bound 2.5, optimal\n", capsys.readouterr().err)
    cheapest_partition(sites(6), capacity=2)
    assert capsys.readouterr().err == ""


def test_progress_in_a_terminal_keeps_to_one_line(monkeypatch):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda self: True})()
    monkeypatch.setattr(sys, "stderr", terminal)
    heaviest_subgraph(nx.path_graph(3), [2, -1, 2], progress=True)
    assert re.fullmatch(
        r"(\r[^\n\r]*)+\r[\d.]+ s: best 3, bound 3, optimal *\n", terminal.getvalue()
    )


def test_progress_in_a_notebook_updates_one_output(monkeypatch, capsys):
    outputs = []

    def display(data, raw, display_id):
        outputs.append(data)
        return SimpleNamespace(update=lambda new, raw: data.update(new))

    kernel = SimpleNamespace(
        get_ipython=lambda: SimpleNamespace(kernel=None), display=SimpleNamespace(display=display)
    )
    monkeypatch.setitem(sys.modules, "IPython", kernel)
    steiner_tree(nx.path_graph(3), [0, 2], progress=True)
    assert [output["text/plain"].partition(": ")[2] for output in outputs] == [
        "best 2, bound 2, optimal"
    ]
    assert capsys.readouterr().err == ""
