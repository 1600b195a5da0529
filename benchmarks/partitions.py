"""Time one random partition of a graph, by fzn-tree or by Choco, and check it."""

import json
import re
import sys
import tempfile
from pathlib import Path

from benchmarks.graphs import Graph, flatzinc, is_partition
from benchmarks.processes import Command, Run, measure
from benchmarks.solvers import FZN_TREE


def checked(graph: Graph, runs: list[Run], may_give_up: bool = False) -> Run:
    """The quickest run. Every graph here has a partition, so each run that ended must print one."""
    for run in runs:
        if run.killed or (may_give_up and run.status == 0 and "=====UNKNOWN=====" in run.stdout):
            continue
        listing = re.search(r"\[(.*)\]", run.stdout)
        if run.status != 0 or not listing or not is_partition(graph, json.loads(listing[0])):
            raise SystemExit(f"not a partition: {run.stdout[:200]} {run.stderr[-500:]}")
    return min(runs, key=lambda run: run.seconds)


def ours(graph: Graph, *flags: str, text: str = "", repeats: int = 1, limit: float = 3600) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "graph.fzn")
        path.write_text(text or flatzinc(graph))
        command: Command = [FZN_TREE, "-s", *flags, path]
        runs = [measure(command, limit, weigh=len(graph) >= 5000) for _ in range(repeats)]
        return checked(graph, runs, may_give_up="-t" in flags)


def choco(graph: Graph, limit: float = 3600) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "graph.json")
        path.write_text(json.dumps([None if isinstance(h, range) else h for h in graph]))
        script = Path(__file__).with_name("choco_tree.py")
        return checked(graph, [measure([sys.executable, script, path], limit)])


def failures(run: Run) -> int:
    found = re.findall(r"mzn-stat: failures=(\d+)", run.stdout)
    return int(found[-1]) if found else 0
