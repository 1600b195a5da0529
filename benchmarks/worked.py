"""Solve the worked models on their large data, and print the gap to our own bound as a table."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.entrants import solve
from benchmarks.scoring import Answer
from benchmarks.solvers import solver_options
from benchmarks.suites import Instance
from benchmarks.worked_data import WORKED, Worked

HEADING = "| Model | Nodes | Best value | Bound | Gap |\n|---|--:|--:|--:|--:|"


def row(worked: Worked, answer: Answer) -> str:
    """The gap is a share of the best value. All four models minimise."""
    best = answer.objective if answer.has_solution else None
    bound = best if answer.closed else answer.statistics.get("objectiveBound")
    if best is None:
        gap = "error" if answer.status == "ERROR" else "no solution"
    elif answer.closed:
        gap = "optimal"
    else:
        gap = "-" if bound is None else f"{(best - bound) / (abs(best) or 1):.1%}"
    values = " | ".join("-" if value is None else f"{value:,.0f}" for value in (best, bound))
    return f"| `{worked.name}` | {worked.nodes} | {values} | {gap} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each, with its flattening")
    args = parser.parse_args()
    if not 0 < args.seconds < float("inf"):
        parser.error("--seconds must be a positive number")
    print(HEADING)
    solved = []
    with tempfile.TemporaryDirectory() as scratch:
        options = solver_options("fzn-tree", Path(scratch))
        for worked in WORKED:
            answer = solve(
                Instance(worked.name, [worked.model, worked.data]), options, args.seconds
            )
            print(row(worked, answer), flush=True)
            solved.append(answer.has_solution)
    return 0 if all(solved) else 1


if __name__ == "__main__":
    sys.exit(main())
