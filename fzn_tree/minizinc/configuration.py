"""The solver configuration (.msc) that tells MiniZinc about this installation."""

import sys
from pathlib import Path
from typing import Any

from fzn_tree.options import EXTRA_FLAGS, STANDARD_FLAGS, Options
from fzn_tree.version import __version__

SOLVER_ID = "org.fzn-tree.fzn-tree"
PACKAGE = Path(__file__).resolve().parent.parent


def library_folder() -> Path:
    """Inside an installed package, or beside the package in a checkout."""
    installed = PACKAGE / "mznlib"
    return installed if installed.is_dir() else PACKAGE.parent / "mznlib"


def include_folder() -> Path:
    return library_folder() / "portable"


def executable() -> list[str]:
    """A command that starts the solver with no virtual environment active."""
    script = Path(sys.executable).with_name("fzn-tree")
    if script.is_file():
        return [str(script.absolute())]
    return [str(Path(sys.executable).absolute()), "-m", "fzn_tree"]


def private_configuration() -> dict[str, Any]:
    """For use without registration. MiniZinc would prefer a registered solver of the same id."""
    return solver_configuration() | {"id": "org.fzn-tree.unregistered.fzn-tree"}


def solver_configuration() -> dict[str, Any]:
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
