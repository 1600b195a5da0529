"""Race solvers on a suite.tsv, verify their solutions, and score them pairwise.

An entrant is a solver's name and its flags, as one argument: "fzn-tree -f -p 2".
Time is the wall time of the whole `minizinc` process, compilation included.
"""

import argparse
import dataclasses
import itertools
import json
import math
import re
import shlex
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.processes import measure
from benchmarks.scoring import Answer, contradicts, share
from benchmarks.solvers import include_options, solver_options
from benchmarks.verification import verify

GRACE_SECONDS = 15


@dataclasses.dataclass
class Instance:
    name: str
    files: list[Path]
    optimum: float | None


def read_suite(path: Path) -> list[Instance]:
    instances = []
    for number, line in enumerate(path.read_text().splitlines(), 1):
        columns = line.split("\t")
        if len(columns) != 4:
            raise SystemExit(f"{path}:{number}: expected name, model, data and optimum")
        name, model, data, optimum = columns
        files = [path.parent / file for file in (model, data) if file != "-"]
        instances.append(Instance(name, files, None if optimum == "-" else float(optimum)))
    return instances


def solve(instance: Instance, options: list[str], seconds: float) -> tuple[Answer, str]:
    """Run one entrant. Returns its answer and its last solution."""
    command = ["minizinc", *options, "-i", "-s", "--json-stream", "--output-mode", "dzn"]
    command += ["--output-objective", "--time-limit", str(round(seconds * 1000))]
    run = measure([*command, *map(str, instance.files)], seconds + GRACE_SECONDS)
    answer, solution = Answer("UNKNOWN", min(run.seconds, seconds)), ""
    for line in run.stdout.splitlines():
        try:
            message = json.loads(line)
        except ValueError:
            continue
        if message["type"] == "solution":
            solution = message["output"].get("dzn", "")
            objective = re.search(r"_objective = (.*);", solution)
            answer.status = "FEASIBLE" if objective else "SOLVED"
            answer.objective = float(objective[1]) if objective else None
        elif message["type"] == "statistics":
            answer.maximize |= message["statistics"].get("method") == "maximize"
            numbers = message["statistics"].items()
            answer.statistics |= {k: v for k, v in numbers if isinstance(v, int | float)}
        elif message["type"] == "status":
            names = {"OPTIMAL_SOLUTION": "OPTIMAL", "UNSATISFIABLE": "UNSAT", "ERROR": "ERROR"}
            answer.status = names.get(message["status"], answer.status)
    if run.status != 0 and not run.killed:
        answer.status = "ERROR"
    return answer, solution


def faults(instance: Instance, answers: dict[str, Answer]) -> list[str]:
    found = [f"{name}: {a.verdict}" for name, a in answers.items() if a.verdict == "REJECTED"]
    found += [f"{name}: crashed" for name, a in answers.items() if a.status == "ERROR"]
    known = dict(answers)
    if instance.optimum is not None:
        maximize = any(answer.maximize for answer in answers.values())
        known["the known optimum"] = Answer("OPTIMAL", 0, instance.optimum, maximize)
    for (name, claim), (other_name, other) in itertools.permutations(known.items(), 2):
        if contradicts(claim, other):
            found.append(f"{name} is contradicted by {other_name}")
    return [f"{instance.name}: {fault}" for fault in found]


def race(
    instances: list[Instance], entrants: list[str], seconds: float, jobs: int, checker: str | None
) -> dict[str, dict[str, Answer]]:
    with tempfile.TemporaryDirectory() as scratch:
        options, checkers = {}, {}
        include = include_options()
        for entrant in entrants:
            solver, *flags = shlex.split(entrant)
            options[entrant] = [*solver_options(solver, Path(scratch)), *include, *flags]
            checkers[entrant] = ["--solver", str(checker), "-G", "std", *include]
            if solver == checker:
                checkers[entrant] = solver_options("fzn-tree", Path(scratch))

        def run(instance: Instance) -> dict[str, Answer]:
            answers = {}
            for entrant in entrants:
                answer, solution = solve(instance, options[entrant], seconds)
                if checker and answer.has_solution:
                    answer.verdict = verify(instance.files, solution, checkers[entrant])
                answers[entrant] = answer
            cells = (
                f"{a.status:8} {'-' if a.objective is None else f'{a.objective:.12g}':>10} "
                f"{a.seconds:5.2f}s {a.verdict}"
                for a in answers.values()
            )
            print(f"{instance.name[:28]:28}", *cells, sep=" | ", flush=True)
            return answers

        print(f"{'instance':28}", *entrants, sep=" | ")
        with ThreadPoolExecutor(jobs) as pool:
            return dict(zip((i.name for i in instances), pool.map(run, instances), strict=True))


def mean_ratio(pairs: list[tuple[Answer, Answer]], statistic: str, per_second: bool) -> str:
    """The geometric mean of ours over theirs, on the instances where both report it."""
    logs = []
    for pair in pairs:
        counts = [answer.statistics.get(statistic, 0) for answer in pair]
        times = [answer.statistics.get("solveTime", 0) if per_second else 1 for answer in pair]
        if min(counts) > 0 and min(times) >= 0.5:
            logs.append(math.log(counts[0] / times[0]) - math.log(counts[1] / times[1]))
    return f"{math.exp(sum(logs) / len(logs)):.2f}x ({len(logs)} instances)" if logs else "-"


def summarise(instances: list[Instance], results: dict[str, dict[str, Answer]]) -> None:
    first, *others = entrants = list(results[instances[0].name])
    for entrant in entrants:
        answers = [(i.optimum, results[i.name][entrant]) for i in instances]
        line = f"{entrant}: closed {sum(a.closed for _, a in answers)} of {len(answers)}"
        if any(optimum is not None for optimum, _ in answers):
            near = sum(
                abs(a.objective - optimum) <= 0.01 * abs(optimum)
                for optimum, a in answers
                if optimum is not None and a.objective is not None
            )
            line += f", {near} within 1% of the optimum"
        print(line)
    for other in others:
        pairs = [(row[first], row[other]) for row in results.values()]
        print(f"share of {first} against {other}: {share(pairs):.3f}")
        print(f"  conflicts per second: {mean_ratio(pairs, 'failures', True)}")
        print(f"  propagations per second: {mean_ratio(pairs, 'propagations', True)}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("entrants", nargs="+", help="the first is scored against the others")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--only", default="", help="a regular expression on instance names")
    parser.add_argument("--jobs", type=int, default=1, help="instances to run side by side")
    parser.add_argument("--checker", default="gecode", help="the solver that verifies solutions")
    parser.add_argument("--no-verify", dest="checker", action="store_const", const=None)
    parser.add_argument("--json", type=Path, help="write every answer to this file")
    args = parser.parse_args()
    instances = [i for i in read_suite(args.suite) if re.search(args.only, i.name)]
    if not instances:
        parser.error("no instance to run")
    results = race(instances, args.entrants, args.seconds, args.jobs, args.checker)
    if args.json:
        args.json.write_text(json.dumps(results, default=dataclasses.asdict, indent=1))
    summarise(instances, results)
    found = [fault for i in instances for fault in faults(i, results[i.name])]
    for fault in found:
        print("FAULT", fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
