"""A pytest plugin that runs the solve tests of libminizinc's own harness on fzn-tree.

In libminizinc's `tests` folder: `pytest -p fzn_tree.minizinc.harness --suite default`.
It keeps the solve tests that name Gecode, and hands each of them to fzn-tree.
"""

import contextlib
import json
import shlex
import tempfile
from pathlib import Path
from typing import Protocol, TypeGuard

import minizinc
import pytest

from fzn_tree.minizinc.configuration import private_configuration

STAND_IN_FOR = "gecode"


class Specification(Protocol):
    type: str


class SolveItem(Protocol):
    """What we use of the harness's class of that name."""

    solver: str
    spec: Specification
    user_properties: list[tuple[str, object]]


def is_solve_item(item: object) -> TypeGuard[SolveItem]:
    return type(item).__name__ == "SolveItem"


def pytest_sessionstart(session: pytest.Session) -> None:
    """The harness skips the tests of a solver that is not installed; ours need no Gecode."""
    vars(pytest).setdefault("solver_cache", {})[STAND_IN_FOR] = True
    # Where a test allows it, the harness has Gecode check a solution that it did not expect.
    # The standard library serves for that, and works with any pair of versions.
    with contextlib.suppress(LookupError):
        minizinc.Solver.lookup(STAND_IN_FOR).mznlib = ""


def pytest_collection_modifyitems(config: pytest.Config, items: list[object]) -> None:
    scratch = tempfile.TemporaryDirectory()
    config.add_cleanup(scratch.cleanup)
    path = Path(scratch.name, "fzn-tree.msc")
    configuration = private_configuration()
    if isinstance(command := configuration["executable"], list):  # minizinc-python takes one word
        script = Path(scratch.name, "fzn-tree")
        script.write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
        script.chmod(0o700)
        configuration["executable"] = str(script)
    path.write_text(json.dumps(configuration))
    kept = [
        item
        for item in items
        if is_solve_item(item) and item.solver == STAND_IN_FOR and item.spec.type == "solve"
    ]
    items[:] = kept
    for item in kept:
        item.solver = str(path)
        item.user_properties.append(("solver", "fzn-tree"))
