"""Run fzn-tree on a model, and read what it found and what it claims."""

import os
import re
import tempfile
from dataclasses import dataclass, field

from tests.commands import run, statistics
from tests.differential.models import mask

ASSIGNMENT = re.compile(r"(?m)^v(\d+) = (.+);$")
TRUTH = {"false": 0, "true": 1}
HUNG_SECONDS = 600  # past the time limit; no machine is that slow


@dataclass
class Outcome:
    source: str
    solutions: list[tuple]
    is_closed: bool = False  # it claims that no other solution, or no better one, exists
    statistics: dict[str, str] = field(default_factory=dict)
    error: str = ""


def solve(program, model, flags, seconds, shown=None, environment=None, witness=None):
    """Each solution holds the values of the variables in `shown`; by default, of all."""
    environment = environment or {}
    with tempfile.NamedTemporaryFile("w") as file:
        print(model.assignments(witness) if witness else "", file=file, flush=True)
        done = run(
            *program,
            *flags,
            *(["--witness", file.name] if witness else []),
            *("-s", "-t", round(1000 * seconds), "-"),
            text=model.flatzinc(shown or model.variables),
            timeout=seconds + HUNG_SECONDS,
            env=os.environ | environment,
        )
    settings = [f"{name}={value}" for name, value in environment.items()]
    return Outcome(
        " ".join([*settings, "fzn-tree", *flags, *["--witness FILE"] * bool(witness)]),
        [read_solution(text) for text in done.stdout.split("----------\n")[:-1]],
        "==========" in done.stdout or "=====UNSATISFIABLE=====" in done.stdout,
        statistics(done.stdout),
        f"exit status {done.returncode}: {done.stderr[-1000:]}" if done.returncode else "",
    )


def read_solution(text):
    values = {int(index): read_value(word) for index, word in ASSIGNMENT.findall(text)}
    return tuple(values[index] for index in sorted(values))


def read_value(word):
    if word.startswith("{"):
        return mask(map(int, re.findall(r"\d+", word)))
    if ".." in word:
        first, last = map(int, word.split(".."))
        return mask(range(first, last + 1))
    return TRUTH[word] if word in TRUTH else number(word)


def number(word):
    """A large integer keeps every digit."""
    return int(word) if word.lstrip("-").isdigit() else float(word)
