"""A real scheduler and worker processes. Each process here refuses any address but loopback."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from benchmarks.local_cluster import local_cluster
from tests.commands import ROOT, fzn_tree, pigeons, run, solutions, statistics

pytest.importorskip("distributed")
pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc"),
]

GUARD = f"""import runpy, sys
sys.addaudithook(runpy.run_path({str(ROOT / "benchmarks/local_cluster.py")!r})["keep_to_loopback"])
"""
GUARDED = [sys.executable, "-P", "-c", f"{GUARD}from fzn_tree.cli import main; sys.exit(main())"]
PERMUTATIONS = pigeons(9).replace("var 0..0: spare", "var 1..1: spare")
ENDLESS = pigeons(30, "minimize spare")


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """For the tests that harm no process of it."""
    with local_cluster(tmp_path_factory.mktemp("dask")) as cluster:
        cluster.add_workers(1, threads=2)
        yield cluster


@pytest.fixture
def cluster(tmp_path):
    with local_cluster(tmp_path) as cluster:
        yield cluster


@pytest.fixture
def start(tmp_path):
    started = []

    def start(cluster, text, *flags):
        (tmp_path / "model.fzn").write_text(text)
        command = [*GUARDED, "--cluster", cluster.address, *flags, tmp_path / "model.fzn"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(subprocess.Popen(command, text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def searchers(cluster):
    """The processes that the cluster's workers have started, and that still run."""
    parents, found = {str(process.pid) for process in cluster.processes}, []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, parent = path.read_text().rpartition(")")[2].split()[:2]
        except OSError:
            continue
        found += [int(path.parent.name)] * (parent in parents and state != "Z")
    return found


def wait_until(is_so):
    deadline = time.monotonic() + 25  # less than any worker waits for a silent coordinator
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def wait_until_no_queue_is_left(cluster):
    script = f"""{GUARD}
import distributed, time
with distributed.Client({cluster.address!r}) as client:
    while client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.extensions["queues"].queues)):
        time.sleep(0.05)
"""
    assert run(sys.executable, "-P", "-c", script, timeout=30).returncode == 0


def wait_for(process, words):
    assert any(words in line for line in process.stderr)


def test_a_proof_agrees_with_one_process_and_is_saved(shared, tmp_path, monkeypatch):
    text, path = pigeons(9, "minimize spare"), tmp_path / "saved"
    alone = statistics(fzn_tree("-s", text=text).stdout)
    monkeypatch.setenv("FZN_TREE_STRESS", "1")
    done = run(*GUARDED, "--cluster", shared.address, "--checkpoint", path, "-s", "-", text=text)
    found = statistics(done.stdout)
    assert (done.returncode, "==========" in done.stdout.splitlines()) == (0, True)
    assert found["objective"] == found["objectiveBound"] == alone["objective"]
    assert min(int(found["splits"]), int(found["sharedClauses"])) > 0
    assert json.loads(path.read_text().splitlines()[1])["subproblems"] == []


@pytest.mark.parametrize("way", ["time limit", "Ctrl-C"])
def test_a_stop_prints_the_best_solution_and_ends_every_task(shared, start, way):
    wait_until(lambda: not searchers(shared))
    process = start(shared, ENDLESS, "-v")
    wait_for(process, "objective 1,")
    wait_until(lambda: len(searchers(shared)) == 2)
    process.send_signal(signal.SIGALRM if way == "time limit" else signal.SIGINT)
    assert process.stdout.read().startswith("spare = 1;")
    assert process.wait() == 0
    wait_until(lambda: not searchers(shared))
    wait_until_no_queue_is_left(shared)


def test_a_killed_run_with_no_worker_leaves_no_queue(cluster, start):
    process = start(cluster, ENDLESS)
    wait_for(process, "waiting for a worker")
    process.kill()
    wait_until_no_queue_is_left(cluster)


def test_a_worker_with_many_open_files(cluster, start, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("""import os, resource
resource.setrlimit(resource.RLIMIT_NOFILE, (2048, 2048))
files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
""")
    cluster.add_workers(1, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    output, _ = start(cluster, "var 1..3: x :: output_var; solve maximize x;").communicate()
    assert output == "x = 3;\n----------\n==========\n"


def test_runs_with_a_limit_go_on_from_the_checkpoint(shared, tmp_path):
    command = [
        *GUARDED,
        "--cluster",
        shared.address,
        "--checkpoint",
        tmp_path / "saved",
        "-n",
        50,
        "-",
    ]
    found = [s for _ in range(2) for s in solutions(run(*command, text=PERMUTATIONS).stdout)]
    assert (len(found), len(set(found))) == (100, 100)


def test_through_minizinc(shared, minizinc, tmp_path):
    path = tmp_path / "solvers/fzn-tree.msc"
    command = [shutil.which("env"), *GUARDED]  # MiniZinc would follow the link to Python
    path.write_text(json.dumps(json.loads(path.read_text()) | {"executable": command}))
    output = minizinc("var 1..4: x; var 1..3: y;", "-a", "--cluster", shared.address)
    assert (len(set(solutions(output))), output[-11:]) == (12, "==========\n")


def test_from_python(shared):
    script = f"""{GUARD}
import distributed, fzn_tree, networkx, random
graph = networkx.grid_2d_graph(7, 7)
for *_, data in graph.edges(data=True):
    data["weight"] = random.Random(str(_)).randint(1, 9)
terminals = sorted(graph)[::5]
with distributed.Client({shared.address!r}) as client:
    there = fzn_tree.steiner_tree(graph, terminals, client=client)
    print(there.optimal, there.cost == fzn_tree.steiner_tree(graph, terminals).cost)
"""
    done = run(sys.executable, "-P", "-c", script)
    assert (done.stdout, done.returncode) == ("True True\n", 0), done.stderr
    wait_until(lambda: not searchers(shared))
    wait_until_no_queue_is_left(shared)


def test_workers_join_and_die_and_each_solution_is_printed_once(cluster, start):
    process = start(cluster, PERMUTATIONS, "-a", "-s")
    wait_for(process, "waiting for a worker")
    [first] = cluster.add_workers(1)
    head = process.stdout.read(100_000)  # the search cannot end while its output is not read
    first.kill()
    cluster.add_workers(2)
    output = head + process.stdout.read()
    found = output.split("----------\n")[:-1]
    assert (len(found), len(set(found)), process.wait()) == (362880, 362880, 0)
    assert "==========" in output[-2000:].splitlines()
    assert int(statistics(output[-2000:])["rerunSubproblems"]) >= 1


def test_a_proof_survives_its_workers_and_their_processes(cluster, start):
    workers = cluster.add_workers(2)
    process = start(cluster, pigeons(11, "minimize spare"), "-v", "-s")
    wait_for(process, "objective 1,")
    wait_until(lambda: len(searchers(cluster)) == 2)
    for searcher in searchers(cluster):
        os.kill(searcher, signal.SIGKILL)
    workers[0].kill()
    output, errors = process.communicate()
    assert (statistics(output)["objective"], "==========" in output.splitlines()) == ("1", True)
    assert ("a worker died" in errors, process.returncode) == (True, 0)


def test_if_the_scheduler_goes_the_best_solution_is_printed_with_an_error(cluster, start):
    cluster.add_workers(1)
    process = start(cluster, ENDLESS, "-v")
    wait_for(process, "objective 1,")
    [searcher] = searchers(cluster)
    cluster.scheduler.kill()
    output, errors = process.stdout.read(), process.stderr.read()
    assert (output[:10], output[-11:], process.wait()) == ("spare = 1;", "----------\n", 1)
    assert f"fzn-tree: lost the Dask scheduler at {cluster.address}" in errors
    assert "Traceback" not in errors
    wait_until(lambda: not Path(f"/proc/{searcher}/cwd").exists())


@pytest.mark.parametrize(
    ("setup", "found"),
    [
        ("import fzn_tree.version; fzn_tree.version.__version__ = '9.9'", "fzn-tree 9.9"),
        ("import sys; sys.modules['fzn_tree'] = None", "no fzn-tree"),
    ],
)
def test_a_worker_of_another_version_is_refused(cluster, start, tmp_path, setup, found):
    (tmp_path / "sitecustomize.py").write_text(setup)
    cluster.add_workers(1, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    process = start(cluster, ENDLESS)
    output, errors = process.communicate()
    assert (output, process.returncode) == ("", 1)
    assert f"is refused: it has {found}" in errors
    assert errors.endswith("no worker of the Dask cluster can run this search\n")


@pytest.mark.parametrize("scheme", ["tcp", "nonsense"])
def test_a_scheduler_that_is_not_there(scheme):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{unused.getsockname()[1]}"
        done = run(*GUARDED, "--cluster", address, "-", text=ENDLESS)
    assert (done.returncode, done.stdout) == (1, "")
    assert f"fzn-tree: cannot reach the Dask scheduler at {address}" in done.stderr
    assert "Traceback" not in done.stderr
