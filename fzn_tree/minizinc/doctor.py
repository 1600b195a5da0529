"""`--doctor`: check each step from MiniZinc to a solution, and say how to mend a fault."""

import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from fzn_tree.errors import InputError
from fzn_tree.minizinc import installation, settings_file
from fzn_tree.minizinc.configuration import SOLVER_ID, solver_configuration

OLDEST_MINIZINC = (2, 6)
REGISTER = "run `fzn-tree --register`"
TRIAL = 'include "tree_partition.mzn"; array[1..3] of var 1..3: s; constraint tree(s, 1);'
TRIAL_SOLUTIONS = 9


class FaultError(Exception):
    """What is wrong, and how to mend it."""


def examine() -> int:
    status = 0
    for check in (check_minizinc, check_preferences, check_registration, check_trial):
        try:
            print(f"ok     {check()}")
        except FaultError as fault:
            print("FAULT  {}\n       To mend it, {}.".format(*fault.args))
            status = 1
            if check is not check_preferences:
                break
    return status


def check_minizinc() -> str:
    answer = installation.run("--version")
    version = re.search(r"version (\d+)\.(\d+)\S*", answer.stdout) if answer else None
    if not version:
        raise FaultError("MiniZinc was not found", installation.GET_MINIZINC)
    if (int(version[1]), int(version[2])) < OLDEST_MINIZINC:
        raise FaultError(f"MiniZinc {version[0]} is too old", installation.GET_MINIZINC)
    return f"MiniZinc {version[0]}"


def check_preferences() -> str:
    path = installation.Folders().preferences
    try:
        settings_file.load(path)
    except InputError as error:
        raise FaultError(str(error), "correct the file, or move it away") from None
    return "MiniZinc's preferences are readable"


def check_registration() -> str:
    paths = [s.file for s in installation.solvers() or [] if s.id == SOLVER_ID and s.file]
    if not paths:
        raise FaultError("MiniZinc does not know fzn-tree", REGISTER)
    for path in paths:
        if cause := why_stale(path):
            is_ours = path.resolve() == installation.Folders().configuration.resolve()
            raise FaultError(cause, REGISTER if is_ours else f"delete it and {REGISTER}")
    return f"registered in {paths[-1]}"


def why_stale(path: Path) -> str:
    """Reads the file, since MiniZinc may leave the arguments of the executable out of its list."""
    try:
        config = settings_file.load(path)
    except InputError as error:
        return str(error)
    command = config.get("executable")
    if isinstance(command, list) and command[1:] == ["-m", "fzn_tree"]:
        return f"{path} runs `python -m fzn_tree`, which imports from the working folder"
    expected: Mapping[str, object] = solver_configuration()
    stale = [key for key in ("version", "mznlib", "executable") if config.get(key) != expected[key]]
    if stale:
        return f"{path} is from another installation (its {' and '.join(stale)} differ)"
    return ""


def check_trial() -> str:
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "trial.mzn")
        model.write_text(TRIAL)
        answer = installation.run("--solver", "fzn-tree", "-a", str(model))
    if not answer or answer.stdout.count("----------") != TRIAL_SOLUTIONS:
        detail = (answer.stderr or answer.stdout).strip() if answer else "it did not finish"
        raise FaultError(
            f"the trial solve failed: {detail}", f"install fzn-tree again and {REGISTER}"
        )
    return f"a trial solve found the {TRIAL_SOLUTIONS} trees on three nodes"
