"""Run fzn-tree on a model, and read what it found and what it claims."""

import os
import re
from dataclasses import dataclass, field

from tests.commands import run, statistics

ASSIGNMENT = re.compile(r"(?m)^v(\d+) = (\S+);$")
TRUTH = {"false": 0, "true": 1}
HUNG_SECONDS = 600  # past the time limit; no machine is that slow


@dataclass
class Outcome:
    source: str
    solutions: list[tuple]
    is_closed: bool = False  # it claims that no other solution, or no better one, exists
    statistics: dict[str, str] = field(default_factory=dict)
    error: str = ""


def solve(program, model, flags, seconds, shown=None, environment=None):
    """Each solution holds the values of the variables in `shown`; by default, of all."""
    environment = environment or {}
    done = run(
        *program,
        *flags,
        *("-s", "-t", round(1000 * seconds), "-"),
        text=model.flatzinc(shown or model.variables),
        timeout=seconds + HUNG_SECONDS,
        env=os.environ | environment,
    )
    return Outcome(
        " ".join([*(f"{name}={value}" for name, value in environment.items()), "fzn-tree", *flags]),
        [read_solution(text) for text in done.stdout.split("----------\n")[:-1]],
        "==========" in done.stdout or "=====UNSATISFIABLE=====" in done.stdout,
        statistics(done.stdout),
        f"exit status {done.returncode}: {done.stderr[-1000:]}" if done.returncode else "",
    )


def read_solution(text):
    values = {int(index): int(TRUTH.get(word, word)) for index, word in ASSIGNMENT.findall(text)}
    return tuple(values[index] for index in sorted(values))
