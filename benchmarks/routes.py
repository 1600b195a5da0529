"""Routes at real size: gaps beside specialist codes, under side constraints, and as sizes grow.

Every run goes through `minizinc` on one thread, and Gecode verifies each final solution.
"""

import argparse
import re
import shlex
import sys
import tempfile
from pathlib import Path
from statistics import mean

from benchmarks.entrants import solve
from benchmarks.large import write_suite
from benchmarks.memory import flatten
from benchmarks.processes import measure
from benchmarks.results import verify_all
from benchmarks.scoring import VERIFIED, Answer, shortfall
from benchmarks.solvers import FZN_TREE, solver_options
from benchmarks.suites import Instance, read_suite

ROUTES = "^(cvrp|tsp|vrptw|pdptw|tsptw|sop|fleet|team)-"
MODELS = Path(__file__).with_name("models")
SIDE_MODELS = "capacitated_routes", "routes_apart", "routes_spread"


def answers(instance: Instance, seconds: float, seeds: int, scratch: Path) -> list[Answer]:
    options = solver_options("fzn-tree", scratch)
    found = {
        f"fzn-tree -r {r}": solve(instance, [*options, "-r", str(r)], seconds) for r in range(seeds)
    }
    verify_all([instance], {instance.name: found}, "gecode", 1)
    if wrong := [own.verdict for own in found.values() if own.solution and own.verdict != VERIFIED]:
        raise SystemExit(f"{instance.name}: a solution is {wrong[0]}")
    return list(found.values())


def gap(instance: Instance, found: list[Answer]) -> float:
    """The mean, in percent. With no solution it is 100."""
    value = instance.value or 0
    return 100 * mean(
        shortfall(a.objective, value, a.maximize) if a.objective else 1 for a in found
    )


def peer_gap(command: str, instance: Instance, seconds: float, scratch: Path) -> float | None:
    """The command takes a suite and a limit. If it has a code for this, it prints a gap."""
    suite = scratch / "one.tsv"
    files = "\t".join(str(file.resolve()) for file in instance.files)
    suite.write_text(f"{instance.name}\t{files}\t{instance.value}\n")
    run = measure([*shlex.split(command), suite, str(seconds)], 10 * seconds)
    if run.status != 0:
        raise SystemExit(f"{command}: {run.stderr[-500:]}")
    return float(found[1]) if (found := re.search(r"\t(\S+)%", run.stdout)) else None


def compare(instances: list[Instance], args: argparse.Namespace, scratch: Path) -> None:
    print("| Instance | First plan | Gap | Peer's gap |\n|---|--:|--:|--:|")
    families: dict[str, list[tuple[float, float | None]]] = {}
    for instance in instances:
        found = answers(instance, args.seconds, args.seeds, scratch)
        theirs = peer_gap(args.peer, instance, args.seconds, scratch) if args.peer else None
        families.setdefault(instance.family, []).append((gap(instance, found), theirs))
        first = max(args.seconds if a.first_solution is None else a.first_solution for a in found)
        peer = "" if theirs is None else f"{theirs:.2f}%"
        print(
            f"| {instance.name} | {first:.2f} s | {gap(instance, found):.2f}% | {peer} |",
            flush=True,
        )
    for family, rows in families.items():
        peers = [theirs for _, theirs in rows if theirs is not None]
        peer = f"{mean(peers):.2f}%" if peers else ""
        print(f"| {family} | | {mean(ours for ours, _ in rows):.2f}% | {peer} |")


def side(instances: list[Instance], args: argparse.Namespace, scratch: Path) -> None:
    print(f"| Instance | {' | '.join(SIDE_MODELS)} |\n|---|--:|--:|--:|")
    for instance in (instance for instance in instances if instance.family == "cvrp"):
        gaps = []
        for name in SIDE_MODELS:
            own = Instance(
                instance.name, [MODELS / f"{name}.mzn", instance.files[1]], instance.value
            )
            gaps.append(f"{gap(own, answers(own, args.seconds, args.seeds, scratch)):.2f}%")
        print(f"| {instance.name} | {' | '.join(gaps)} |", flush=True)


def first_plan(instance: Instance, scratch: Path) -> None:
    """Of the solver alone, which stops there."""
    command = [str(FZN_TREE), "-n", "1", "-t", "60000", str(flatten(instance, "fzn-tree", scratch))]
    run = min((measure(command, weigh=True) for _ in range(3)), key=lambda run: run.seconds)
    if "----------" not in run.stdout:
        raise SystemExit(f"{instance.name}: no solution: {run.stderr[-500:]}")
    print(f"| {instance.name} | {run.seconds:.2f} s | {run.megabytes:.0f} MB |", flush=True)


def scaling(instances: list[Instance], args: argparse.Namespace, scratch: Path) -> None:
    print("| Instance | First plan | Memory |\n|---|--:|--:|")
    sparse = [read_suite(write_suite(scratch / str(n), n, 20, 1))[1] for n in (200, 2000)]
    for instance in sparse + [instance for instance in instances if instance.family == "tsp"]:
        first_plan(instance, scratch)


def main() -> int:
    parts = {part.__name__: part for part in (compare, side, scaling)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--only", default=ROUTES, help="a regular expression on instance names")
    parser.add_argument("--peer", help="a command that runs the specialists on a suite")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    instances = [own for own in read_suite(args.suite) if re.search(args.only, own.name)]
    with tempfile.TemporaryDirectory() as scratch:
        parts[args.part](instances, args, Path(scratch))
    return 0


if __name__ == "__main__":
    sys.exit(main())
