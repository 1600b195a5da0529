"""The checkpoint file: one line of JSON that names the format and sums the rest, then one more.

docs/clusters.md describes the fields.
"""

from __future__ import annotations

import json
import os
import stat
from array import array
from dataclasses import dataclass, field
from hashlib import sha256
from typing import TYPE_CHECKING

from fzn_tree.errors import InputError
from fzn_tree.model.solution import Solution
from fzn_tree.model.subproblem import NO_BOUND, Subproblem
from fzn_tree.model.values import Ranges

if TYPE_CHECKING:
    from fzn_tree.model.subproblem import Step

KIND = "fzn-tree checkpoint"
FORMAT = 2
FORMATS = (1, FORMAT)  # the second only adds fields, and has other fingerprints
LONGEST_HEADER = 1000
STAGES = LISTING, COUNTING, RELISTING = "listing", "counting", "relisting"


@dataclass
class Checkpoint:
    """Its subproblems have no bounds, which are in one engine's units and soon found again."""

    model: str  # the fingerprint
    is_enumeration: bool
    subproblems: list[Subproblem]
    build: str = ""  # empty in format 1
    labels: list[int] = field(default_factory=list)  # canonical, by variable
    solution: Solution | None = None
    precision: float = 0  # the option, if the objective is a float
    # What the closed part of the search rests on, as fingerprints; empty for nothing.
    order: str = ""  # of the variables, by which symmetries were broken
    reduced: str = ""  # the model of presolve, whose variables the subproblems are then about
    reduced_labels: list[int] = field(default_factory=list)
    reduced_solution: Solution | None = None
    # Of an enumeration; see resumed_listing.py.
    listed: int = 0  # solutions that have been printed
    unprinted: list[Solution] = field(default_factory=list)  # found, and in no subproblem
    inherited: list[Subproblem] | None = None  # what another build left open, until all is counted
    stage: str = LISTING
    counted: int = 0


def encode(checkpoint: Checkpoint) -> bytes:
    fields = vars(checkpoint) | {
        "subproblems": paths_of(checkpoint.subproblems),
        "inherited": checkpoint.inherited and paths_of(checkpoint.inherited),
        "unprinted": [spell(solution) for solution in checkpoint.unprinted],
        "solution": spell(checkpoint.solution),
        "reduced_solution": spell(checkpoint.reduced_solution),
    }
    body = json.dumps(fields, separators=(",", ":")).encode() + b"\n"
    header = {"kind": KIND, "format": FORMAT, "sha256": sha256(body).hexdigest()}
    return json.dumps(header).encode() + b"\n" + body


def paths_of(subproblems: list[Subproblem]) -> list[list[Step]]:
    return [subproblem.path for subproblem in subproblems]


def spell(solution: Solution | None) -> object:
    if solution is None:
        return None
    sets = [[variable, ranges.pairs] for variable, ranges in solution.sets.items()]
    return {"values": solution.values.tolist(), "sets": sets}


def read(path: str) -> Checkpoint | None:
    """None if there is no such file."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise refusal(path, "it is not a regular file")
        with open(path, "rb") as file:
            checksum = read_header(path, file.readline(LONGEST_HEADER))
            body = file.read()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise refusal(path, error.strerror or str(error)) from None
    if sha256(body).hexdigest() != checksum:
        raise refusal(path, "it is damaged: its checksum is wrong")
    try:
        return decode(body)
    except (
        AttributeError,
        KeyError,
        OverflowError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        raise refusal(path, f"it is damaged: {error!r}") from None


def read_header(path: str, line: bytes) -> object:
    try:
        header = json.loads(line)
    except (RecursionError, ValueError):
        header = None
    if not isinstance(header, dict) or header.get("kind") != KIND:
        raise refusal(path, "it is not a checkpoint, or is damaged")
    if header.get("format") not in FORMATS:
        found = header.get("format")
        raise refusal(path, f"it has format {found!r}, and this fzn-tree reads up to {FORMAT}")
    return header.get("sha256")


def decode(body: bytes) -> Checkpoint:
    fields = json.loads(body)
    for name in ("solution", "reduced_solution"):
        if fields[name] is not None:
            fields[name] = solution_of(**fields[name])
    fields["unprinted"] = [solution_of(**spelt) for spelt in fields.get("unprinted", ())]
    fields["subproblems"] = subproblems_of(fields["subproblems"])
    if fields.get("inherited") is not None:
        fields["inherited"] = subproblems_of(fields["inherited"])
    for name in ("labels", "reduced_labels"):
        fields[name] = [whole(label) for label in fields.get(name, ())]
    fields["listed"], fields["counted"] = whole(fields["listed"]), whole(fields.get("counted", 0))
    fields["precision"] = float(fields["precision"])
    if fields.get("stage", LISTING) not in STAGES:
        raise ValueError(f"no stage is called {fields['stage']!r}")
    return Checkpoint(**fields)


def solution_of(values: list[int], sets: list[tuple[int, list[tuple[int, int]]]]) -> Solution:
    ranges = {
        whole(variable): Ranges([(whole(low), whole(high)) for low, high in pairs])
        for variable, pairs in sets
    }
    return Solution(array("q", values).tobytes(), ranges)


def subproblems_of(paths: list[list[Step]]) -> list[Subproblem]:
    return [Subproblem([step(*entry) for entry in path], NO_BOUND) for path in paths]


def step(condition: tuple[object, str, object], is_open: object) -> Step:
    variable, relation, value = condition
    if relation in ("any", "none") and isinstance(value, list):
        return (0, relation, tuple((whole(x), whole(v)) for x, v in value)), bool(is_open)
    if relation not in ("=", "!=", "<=", ">=", "has", "lacks"):
        raise ValueError(f"no relation is called {relation!r}")
    return (whole(variable), relation, whole(value)), bool(is_open)


def whole(value: object) -> int:
    if type(value) is not int or abs(value) > 2**64:
        raise ValueError(f"{value!r} is not an integer of 64 bits")
    return value


def refusal(path: str, cause: str) -> InputError:
    return InputError(f"{path}: cannot resume from this file, which is left as it is: {cause}")
