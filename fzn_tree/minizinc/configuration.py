"""The solver configuration (.msc) that tells MiniZinc about this installation."""

import functools
import os
import subprocess
import sys
from pathlib import Path
from typing import TypedDict

from fzn_tree.options import EXTRA_FLAGS, STANDARD_FLAGS, Options
from fzn_tree.version import __version__

SOLVER_ID = "org.fzn-tree.fzn-tree"
PACKAGE = Path(__file__).resolve().parent.parent


class Configuration(TypedDict):
    id: str
    name: str
    description: str
    version: str
    executable: str | list[str]
    mznlib: str
    tags: list[str]
    stdFlags: list[str]
    extraFlags: list[list[str]]
    supportsMzn: bool
    supportsFzn: bool
    needsSolns2Out: bool


def library_folder() -> Path:
    """Inside an installed package, or beside the package in a checkout."""
    installed = PACKAGE / "mznlib"
    return installed if installed.is_dir() else PACKAGE.parent / "mznlib"


def include_folder() -> Path:
    return library_folder() / "portable"


def executable() -> list[str]:
    """A command that starts this very package, in any folder, with no virtual environment active.

    Never `python -m`, which imports from the working folder.
    """
    python = Path(sys.executable).absolute()
    script = python.with_name("fzn-tree")
    if starts_this_package(script):
        return [str(script)]
    return [str(python), "-P", str(PACKAGE / "__main__.py")]


@functools.cache
def starts_this_package(script: Path) -> bool:
    """The script beside the interpreter may be absent, or belong to another installation."""
    bare = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    try:
        answer = subprocess.run(
            [script, "--include-dir"], capture_output=True, env=bare, timeout=60
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return answer.stdout.rstrip(b"\n") == bytes(include_folder())


def private_configuration() -> Configuration:
    """For use without registration. MiniZinc would prefer a registered solver of the same id."""
    configuration = solver_configuration()
    configuration["id"] = "org.fzn-tree.unregistered.fzn-tree"
    return configuration


def solver_configuration() -> Configuration:
    extra_flags = []
    for flag, (attribute, kind, description) in EXTRA_FLAGS.items():
        if kind in ("bool", "off"):
            extra_flags.append([flag, description, "bool", "false"])
        else:
            # The IDE writes a small float as 1e-06, which MiniZinc 2.6.4 cannot read back.
            kind = "string" if kind == "float" else kind
            extra_flags.append([flag, description, kind, str(getattr(Options, attribute))])
    command = executable()
    return {
        "id": SOLVER_ID,
        "name": "fzn-tree",
        "description": "Clause-learning solver for trees, paths and connected subgraphs",
        "version": __version__,
        "executable": command[0] if len(command) == 1 else command,
        "mznlib": str(library_folder()),
        "tags": ["cp", "lcg", "int", "float", "set", "restart"],
        "stdFlags": list(STANDARD_FLAGS),
        "extraFlags": extra_flags,
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
