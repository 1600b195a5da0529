"""Time whole proofs and enumerations on one core, with `-p 2`, and on two Dask workers.

A suite's optimisation models are solved with `-f`, and its others with `-a`. The answers must
agree.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from benchmarks.local_cluster import local_cluster
from benchmarks.memory import flatten
from benchmarks.processes import measure
from benchmarks.solvers import FZN_TREE
from benchmarks.suites import read_suite


def is_enumeration(flat: Path) -> bool:
    return flat.read_text().rstrip().endswith("satisfy;")


def solve(flat: Path, flags: list[str], seconds: float) -> tuple[float, str | None]:
    """The time, and the optimum or the count if the search was complete."""
    goal = "-a" if is_enumeration(flat) else "-f"
    run = measure([FZN_TREE, goal, "-s", "-t", f"{1000 * seconds:.0f}", *flags, flat])
    if run.status != 0:
        raise SystemExit(f"{flat.name} {flags}: {run.stderr}")
    end = run.stdout[-5000:]
    answer = re.findall(r"stat: (?:solutions|objective)=(\S+)", end)[-1]
    is_complete = "\n==========" in end or "=UNSATISFIABLE=" in end
    return run.seconds, answer if is_complete else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", type=Path)
    parser.add_argument("--only", default="", help="a regular expression on instance names")
    parser.add_argument(
        "--seconds", type=float, default=200, help="a run that stops counts as this"
    )
    args = parser.parse_args()
    instances = [i for s in args.suites for i in read_suite(s) if re.search(args.only, i.name)]
    if not instances:
        parser.error("no instance to run")
    print("| Instance | Answer | One core | `-p 2` | Speed-up | Dask | Dask over `-p 2` |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    gains, overheads = [], []
    with tempfile.TemporaryDirectory() as scratch:
        for instance in instances:
            flat = flatten(instance, "fzn-tree", Path(scratch))
            runs = [solve(flat, flags, args.seconds) for flags in ([], ["-p", "2"])]
            with local_cluster(Path(scratch)) as cluster:
                cluster.add_workers(2)
                runs.append(solve(flat, ["--cluster", cluster.address], args.seconds))
            answers = {answer for _, answer in runs if answer is not None}
            if len(answers) > 1:
                raise SystemExit(f"{instance.name}: the answers differ: {runs}")
            one, two, dask = (f"{'> ' * (answer is None)}{time:.1f} s" for time, answer in runs)
            gains.append(runs[0][0] / runs[1][0])
            overheads.append(runs[2][0] / runs[1][0])
            cells = f"{one} | {two} | {gains[-1]:.2f} | {dask} | {overheads[-1]:.2f}"
            print(f"| {instance.name} | {min(answers, default='-')} | {cells} |", flush=True)
    means = geometric_mean(gains), geometric_mean(overheads)
    print(f"| Geometric mean | | | | {means[0]:.2f} | | {means[1]:.2f} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
