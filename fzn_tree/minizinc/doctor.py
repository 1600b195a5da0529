"""`--doctor`: check each step from MiniZinc to a solution, and say how to mend a fault."""

import re
import tempfile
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
    known = [config for config in installation.solvers() or [] if config["id"] == SOLVER_ID]
    if not known:
        raise FaultError("MiniZinc does not know fzn-tree", REGISTER)
    expected = solver_configuration()
    for config in known:
        path = config["extraInfo"].get("configFile", "?")
        stale = [key for key in ("version", "mznlib") if config.get(key) != expected[key]]
        command = expected["executable"]
        stale += ["executable"] * (config.get("executable") not in (command, command[0]))
        if stale:
            is_ours = Path(path) == installation.Folders().configuration
            cause = f"{path} is from another installation (its {' and '.join(stale)} differ)"
            raise FaultError(cause, REGISTER if is_ours else f"delete it and {REGISTER}")
    return f"registered in {path}"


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
