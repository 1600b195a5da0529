"""A race's answers, by instance and then by entrant: saved, merged and verified."""

import dataclasses
import json
import shlex
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.scoring import UNCHECKED, UNVERIFIED, Answer
from benchmarks.solvers import include_options, solver_options
from benchmarks.suites import Instance
from benchmarks.verification import verify

Results = dict[str, dict[str, Answer]]


def save(results: Results, path: Path | None) -> None:
    if path:
        path.write_text(json.dumps(results, default=dataclasses.asdict, indent=1))


def load(paths: list[Path]) -> Results:
    """Where two files hold one entrant's answer to one instance, the later file wins."""
    results: Results = {}
    for path in paths:
        try:
            for name, row in json.loads(path.read_text()).items():
                answers = {entrant: Answer(**fields) for entrant, fields in row.items()}
                results.setdefault(name, {}).update(answers)
        except (OSError, ValueError, TypeError, AttributeError) as error:
            raise SystemExit(f"{path}: cannot read a race's answers: {error}") from None
    return results


def verify_all(instances: list[Instance], results: Results, checker: str, jobs: int) -> None:
    """Give a verdict to each solution that has none. No solver checks its own."""
    with tempfile.TemporaryDirectory() as scratch:
        usual = ["--solver", checker, "-G", "std", *include_options()]
        other = solver_options("gecode" if checker == "fzn-tree" else "fzn-tree", Path(scratch))

        def verify_row(instance: Instance) -> None:
            for entrant, answer in results.get(instance.name, {}).items():
                if answer.solution and answer.verdict in (UNCHECKED, UNVERIFIED):
                    options = other if shlex.split(entrant)[0] == checker else usual
                    answer.verdict = verify(instance.files, answer.solution, options)

        with ThreadPoolExecutor(jobs) as pool:
            list(pool.map(verify_row, instances))
