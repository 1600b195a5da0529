"""Race solvers on a suite.tsv, verify their solutions, and score them by family and pairwise.

An entrant is a solver's name or .msc file and its flags, as one argument: "fzn-tree -f -p 2".
Time is the wall time of the whole `minizinc` process; the time to the first solution leaves out
the flattening. What MiniZinc prints more than a second after the limit does not count. Solutions
are verified after the last timed run, or later by `benchmarks.rescore`.
"""

import argparse
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.entrants import solve
from benchmarks.report import instance_row, report
from benchmarks.results import Results, save, verify_all
from benchmarks.scoring import Answer
from benchmarks.solvers import include_options, solver_options
from benchmarks.suites import Instance, read_suite


def race(
    instances: list[Instance], entrants: list[str], seconds: float, jobs: int
) -> Iterator[dict[str, Answer]]:
    """The answers to each instance in turn."""
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(jobs) as pool:
        options = {}
        for entrant in entrants:
            solver, *flags = shlex.split(entrant)
            options[entrant] = [*solver_options(solver, Path(scratch)), *include_options(), *flags]

        def run(instance: Instance) -> dict[str, Answer]:
            return {entrant: solve(instance, options[entrant], seconds) for entrant in entrants}

        yield from pool.map(run, instances)


def add_shared_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", default="", help="a regular expression on instance names")
    parser.add_argument("--jobs", type=int, default=1, help="instances to run side by side")
    parser.add_argument("--checker", default="gecode", help="the solver that verifies solutions")
    parser.add_argument("--no-verify", dest="checker", action="store_const", const=None)
    parser.add_argument("--json", type=Path, help="write every answer to this file")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("entrants", nargs="+", help="the first is scored against the others")
    parser.add_argument("--seconds", type=float, default=20)
    add_shared_arguments(parser)
    args = parser.parse_args()
    instances = [i for i in read_suite(args.suite) if re.search(args.only, i.name)]
    if not instances:
        parser.error("no instance to run")
    results: Results = {}
    print(f"{'instance':28}", *args.entrants, sep=" | ")
    rows = race(instances, args.entrants, args.seconds, args.jobs)
    for instance, answers in zip(instances, rows, strict=True):
        results[instance.name] = answers
        print(instance_row(instance, answers), flush=True)
        save(results, args.json)
    if args.checker:
        verify_all(instances, results, args.checker, args.jobs)
        save(results, args.json)
    return report(instances, results)


if __name__ == "__main__":
    sys.exit(main())
