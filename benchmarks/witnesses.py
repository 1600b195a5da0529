"""Check a suite's runs step by step, each against the best solution of a longer run.

The FlatZinc files and the witnesses stay in a folder and are used again, so the longer runs can be
made once, or by another build. Ends with status 1 if any checked run fails.
"""

import argparse
import re
import tempfile
from pathlib import Path

from benchmarks.processes import Run, measure
from benchmarks.solvers import FZN_TREE, solver_options
from benchmarks.suites import Instance, read_suite

COUNTS = ("Inferences", "Clauses", "Facts", "Rows", "Undecided")
SEPARATOR = "----------"
GRACE = 60  # seconds past the time limit, after which a run is killed
MOST_TRIES = 4  # of a checked run whose loading takes up its time


def flatten(instance: Instance, path: Path) -> None:
    """Once for both runs, since MiniZinc names and orders things differently each time."""
    with tempfile.TemporaryDirectory() as scratch:
        flags = [*solver_options("fzn-tree", Path(scratch)), "--output-mode", "dzn"]
        run = measure(["minizinc", *flags, "-c", "--no-output-ozn", "-o", path, *instance.files])
    if run.status:
        path.unlink(missing_ok=True)
        raise SystemExit(f"{instance.name}: {run.stderr}")


def solve(model: Path, seconds: float, *flags: str | Path) -> Run:
    limit = str(round(1000 * seconds))
    return measure([FZN_TREE, "-f", "-s", "-t", limit, *flags, model], seconds + GRACE)


def figures_of(run: Run) -> dict[str, str]:
    return dict(re.findall(r"%%%mzn-stat: (\w+)=(\S+)", run.stdout))


def checked_run(model: Path, witness: Path, seconds: float, flags: list[str]) -> Run:
    """The time limit covers loading, so it is raised until the search has had half of `seconds`."""
    limit = seconds
    for _ in range(MOST_TRIES):
        run = solve(model, limit, *flags, "--witness", witness)
        figures = figures_of(run)
        if run.status or is_proven(run) or float(figures.get("solveTime", 0)) >= seconds / 2:
            break
        limit = 2 * float(figures.get("initTime", limit)) + seconds
    return run


def is_proven(run: Run) -> bool:
    return "==========" in run.stdout


def check(instance: Instance, args: argparse.Namespace) -> tuple[list[str], bool]:
    """The cells of its row, and whether it has failed."""
    model, witness = (args.folder / f"{instance.name}.{end}" for end in ("fzn", "witness"))
    if not model.exists():
        flatten(instance, model)
        witness.unlink(missing_ok=True)
    if not witness.exists():
        witness.write_text(solve(model, args.longer).stdout)
    if SEPARATOR not in witness.read_text():
        return [*[""] * len(COUNTS), "no witness"], False
    run = checked_run(model, witness, args.seconds, ["-r", str(args.seed), "-p", str(args.workers)])
    figures = figures_of(run)
    counts = [f"{int(figures.get(f'witness{name}', 0)):,}" for name in COUNTS]
    if run.status:
        return [*counts, f"FAILED: {run.stderr.strip() or f'status {run.status}'}"], True
    if int(figures.get("witnessFacts", 0)) + int(figures.get("witnessInferences", 0)) == 0:
        return [*counts, "no step was checked"], False
    if is_proven(run):
        return [*counts, "passed, with a proof"], False
    is_matched = figures.get("witnessMatched", "0") != "0"
    return [*counts, "passed, until the run did as well" if is_matched else "passed"], False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--folder", type=Path, default=Path("build/witnesses"))
    parser.add_argument("--longer", type=float, default=30, help="seconds to find each witness")
    parser.add_argument("--seconds", type=float, default=6, help="of each checked run")
    parser.add_argument("--seed", type=int, default=1, help="of the checked runs")
    parser.add_argument("--workers", type=int, default=1, help="of the checked runs")
    parser.add_argument("--only", default="", help="a pattern for the instances' names")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    print(f"| Instance | {' | '.join(COUNTS)} | Result |\n|---|{'--:|' * len(COUNTS)}---|")
    failures = 0
    for instance in read_suite(args.suite):
        if re.search(args.only, instance.name):
            cells, has_failed = check(instance, args)
            print(f"| {instance.name} | {' | '.join(cells)} |", flush=True)
            failures += has_failed
    raise SystemExit(failures > 0)


if __name__ == "__main__":
    main()
