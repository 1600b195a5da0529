"""This checkout beside another build, in alternating runs of the same FlatZinc.

Each ratio is this checkout's cost over the other's, so above 1 is slower. The exit status is 1 if
any is above 1.1, but for the rows that count all of free search's time against its conflicts.
"""

import argparse
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks import conflicts
from benchmarks.graphs import Graph, complete, flatzinc, grid, sparse
from benchmarks.partitions import checked, failures
from benchmarks.processes import Run, measure
from benchmarks.reading import MEGABYTES, TRIVIAL_MODEL, write_large_model
from benchmarks.solvers import FZN_TREE

TOLERANCE = 1.1
# Free search spends part of its time outside the engine, where it makes no conflict.
LEARNING_ALONE = ("--no-local-search", "--no-lp", "--no-presolve")


@dataclass
class Case:
    name: str
    repeats: int
    cost: Callable[[Run], float]  # also checks the run's output
    flags: tuple[str, ...] = ()
    unit: str = "ms"
    own_flags: tuple[str, ...] = ()  # for this checkout alone
    is_judged: bool = True


def printing(text: str, times: int, run: Run) -> float:
    if run.status != 0 or run.stdout.count(text) != times:
        raise SystemExit(f"expected {times} of {text}: {run.stdout[:200]} {run.stderr[-500:]}")
    return 1e3 * run.seconds


def partitioning(graph: Graph, run: Run) -> float:
    return 1e3 * checked(graph, [run]).seconds


def per_conflict(run: Run) -> float:
    seconds = re.findall(r"solveTime=(\S+)", run.stdout)
    if run.status != 0 or not seconds or not failures(run):
        raise SystemExit(f"expected conflicts: {run.stdout[-500:]} {run.stderr[-500:]}")
    return 1e6 * float(seconds[-1]) / failures(run)


# Each part writes a model to `path`, and then yields the case that runs it.


def start_up(path: Path) -> Iterator[Case]:
    path.write_text(TRIVIAL_MODEL)
    yield Case("start-up", 60, partial(printing, "x = ", 1))


def reading(path: Path) -> Iterator[Case]:
    write_large_model(path)
    yield Case(f"reading {MEGABYTES} MB", 4, partial(printing, "UNSATISFIABLE", 1))


def trees(path: Path) -> Iterator[Case]:
    for name, graph, repeats in (
        ("4,500 nodes, out-degree 5", sparse(4500, 5, 1), 15),
        ("750 nodes, complete", complete(750), 15),
        ("100,000 nodes, out-degree 5", sparse(100_000, 5, 1), 4),
        ("2,500 nodes, complete", complete(2500), 3),
        ("200 x 200 grid", grid(200), 3),
    ):
        path.write_text(flatzinc(graph))
        yield Case(f"tree: {name}", repeats, partial(partitioning, graph))


def enumeration(path: Path) -> Iterator[Case]:
    path.write_text(flatzinc(complete(7), search="input_order, indomain_min"))
    yield Case("all forests on 7 nodes", 4, partial(printing, "----------", 8**6), ("-a",))


def conflict_rate(path: Path) -> Iterator[Case]:
    models: dict[str, Callable[[], str]] = {
        "pigeons": conflicts.pigeons,
        "random clauses": conflicts.random_clauses,
        "job shop": conflicts.job_shop,
        "market split": conflicts.market_split,
    }
    for name, model in models.items():
        path.write_text(model())
        flags = ("-s", "-t", "2000")
        yield Case(f"a conflict: {name}", 3, per_conflict, flags, "us", LEARNING_ALONE)
        if name != "pigeons":  # its annotation leaves the other strategies out
            yield Case(f"{name}, every strategy", 2, per_conflict, flags, "us", is_judged=False)


def least_costs(case: Case, programs: list[Path], path: Path) -> list[float]:
    """The programs take turns to go first, so that a drift in the machine's speed hits both."""
    costs: list[list[float]] = [[] for _ in programs]
    for repeat in range(case.repeats):
        for side in (0, 1) if repeat % 2 else (1, 0):
            flags = case.flags + (() if side else case.own_flags)
            costs[side].append(case.cost(measure([programs[side], *flags, path])))
    return [min(side) for side in costs]


def main() -> int:
    parts = {f.__name__: f for f in (start_up, reading, trees, enumeration, conflict_rate)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other build's fzn-tree executable")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all by default")
    args = parser.parse_args()
    if not args.other.is_file():
        parser.error(f"{args.other} is not a file")
    if unknown := set(args.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)}")
    print("| Case | This checkout | The other | Ratio |\n|---|---|---|---|")
    worst = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "model.fzn")
        for name in args.parts or parts:
            for case in parts[name](path):
                ours, theirs = least_costs(case, [FZN_TREE, args.other.absolute()], path)
                worst = max(worst, ours / theirs if case.is_judged else 0)
                costs = f"{ours:.1f} {case.unit} | {theirs:.1f} {case.unit}"
                print(f"| {case.name} | {costs} | {ours / theirs:.2f} |", flush=True)
    return 1 if worst > TOLERANCE else 0


if __name__ == "__main__":
    sys.exit(main())
